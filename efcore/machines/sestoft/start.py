"""Starts Sestoft's machine, on a program put into the restricted syntax."""

from typing import TYPE_CHECKING

from efcore.core.limits import deep_recursion
from efcore.core.program import Linked
from efcore.machines.closures.translate import Image
from efcore.machines.sestoft.machine import SestoftMachine
from efcore.machines.sestoft.restricting import fresh_names, restricted
from efcore.machines.started import Started

if TYPE_CHECKING:
    from efcore.machines.inspection import Inspector


def start_sestoft(program: Linked, remembers: bool = False) -> Started:
    names = fresh_names()
    with deep_recursion():
        definitions = {key: restricted(term, names) for key, term in program.definitions.items()}
        image = Image(restricted(program.main, names), definitions, splits_lets=False)
    machine = SestoftMachine(image)
    machine.trims = not remembers

    def inspector() -> "Inspector":
        from efcore.machines.sestoft.inspector import SestoftInspector

        return SestoftInspector(machine, image)

    return Started(machine, inspector, image)
