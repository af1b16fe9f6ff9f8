"""Starts the calculus's machine."""

from typing import TYPE_CHECKING

from efcore.core.limits import deep_recursion
from efcore.core.program import Linked
from efcore.core.variables import with_local_recursion
from efcore.machines.calculus.machine import CalculusMachine
from efcore.machines.calculus.parallel import ParallelMachine
from efcore.machines.calculus.rules import ROWS
from efcore.machines.closures.translate import Image
from efcore.machines.started import Started
from efcore.machines.strategies import Strategy

if TYPE_CHECKING:
    from efcore.machines.inspection import Inspector


def start_calculus(program: Linked, strategy: Strategy) -> Started:
    row, options, definitions = ROWS[strategy.entry.name], strategy.options, program.definitions
    if "unfold" in options:
        with deep_recursion():
            definitions = with_local_recursion(definitions)
    image = Image(program.main, definitions, splits_lets=True)
    if row.is_parallel:
        machine: CalculusMachine = ParallelMachine(image, row, options, strategy.processors)
    else:
        machine = CalculusMachine(image, row, options)

    def inspector() -> "Inspector":
        from efcore.machines.calculus.inspector import CalculusInspector

        return CalculusInspector(machine, image)

    return Started(machine, inspector, image)
