"""Starts the machine for a strategy. A machine's modules are loaded only when it is used."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from efcore.core.program import Linked
from efcore.machines.interface import Machine
from efcore.strategies import Strategy

if TYPE_CHECKING:
    from efcore.machines.inspection import Inspector


class Started(NamedTuple):
    machine: Machine
    inspector: Callable[[], "Inspector"]


def start(program: Linked, strategy: Strategy, *, observed: bool = False) -> Started:
    """An `observed` machine can be stepped exactly, profiled and inspected."""
    from efcore.machines.graph.start import start_graph

    return start_graph(program, strategy)
