"""Finds the entry of an environment that keeps the most alive though it will never be used."""

from collections import defaultdict
from typing import Final, NamedTuple

from efcore.core.terms import Site, Variable
from efcore.machines.calculus.machine import CalculusMachine
from efcore.machines.closures.describing import entries
from efcore.machines.closures.heap import Cell, reach
from efcore.studies.space.places import Place, Places

# Many entries keep much the same nodes, and the user's own are the ones worth naming.
_WEIGHT_OF_LIBRARY: Final = 0.8


class Garbage(NamedTuple):
    """`binder` is where the user's code binds the variable, though perhaps not by name."""

    nodes: int
    variable: str
    binder: Site | None
    holder: Place | None


def largest_garbage(machine: CalculusMachine, places: Places) -> Garbage | None:
    needed: set[Cell] = set()
    cells = reach(machine.roots(), needed, False)
    held: defaultdict[tuple[Variable, Place | None], list[Cell]] = defaultdict(list)
    for cell in cells:
        assert isinstance(cell, Cell)
        for variable, entry, is_needed in entries(cell):
            if not is_needed and entry not in needed:
                held[variable, places.of(cell.site)].append(entry)
    found = []
    for (variable, holder), roots in held.items():
        kept = reach(roots, needed, True)
        needed.difference_update(kept)
        binder = variable.site if holder and not holder.is_inside else None
        found.append(Garbage(len(kept), variable.name, binder, holder))
    return max(
        found,
        key=lambda each: each.nodes * (1 if each.binder else _WEIGHT_OF_LIBRARY),
        default=None,
    )
