"""Finds the entry of an environment that keeps the most alive though it will never be used."""

from collections import defaultdict
from typing import NamedTuple

from efcore.core.terms import Site, Variable
from efcore.machines.calculus.machine import CalculusMachine
from efcore.machines.closures.describing import entries
from efcore.machines.closures.heap import Cell, reach


class Garbage(NamedTuple):
    nodes: int
    variable: str
    holder: Site | None


def largest_garbage(machine: CalculusMachine) -> Garbage | None:
    needed: set[Cell] = set()
    cells = reach(machine.roots(), needed, False)
    held: defaultdict[tuple[Variable, Site | None], list[Cell]] = defaultdict(list)
    for cell in cells:
        assert isinstance(cell, Cell)
        for variable, entry, is_needed in entries(cell):
            if not is_needed and entry not in needed:
                held[variable, cell.site].append(entry)
    found = []
    for (variable, holder), roots in held.items():
        kept = reach(roots, needed, True)
        needed.difference_update(kept)
        found.append(Garbage(len(kept), variable.name, holder))
    return max(found, key=lambda each: each.nodes, default=None)
