"""Starts a graph machine."""

from typing import TYPE_CHECKING

from efcore.core.loops import with_loops
from efcore.core.program import Linked
from efcore.machines.graph.complete import CompleteMachine
from efcore.machines.graph.copying import CopyingMachine
from efcore.machines.graph.floating import float_program
from efcore.machines.graph.hnf import HnfMachine
from efcore.machines.graph.instantiate import Graph
from efcore.machines.graph.machine import GraphMachine
from efcore.machines.graph.optimal import OptimalMachine
from efcore.machines.started import Started
from efcore.machines.strategies import Strategy

if TYPE_CHECKING:
    from efcore.machines.inspection import Inspector

_MACHINES: dict[str, type[GraphMachine]] = {
    "lazy": CopyingMachine,
    "full": CopyingMachine,
    "hnf": HnfMachine,
    "complete": CompleteMachine,
    "optimal": OptimalMachine,
}


def start_graph(program: Linked, strategy: Strategy, remembers: bool = False) -> Started:
    graph = Graph(
        with_loops(program)[0] if strategy.entry.needs_loops else program, remembers=remembers
    )
    machine = _MACHINES[strategy.entry.name](graph.take_root(), graph.primitives, graph.size)
    if strategy.entry.name == "full":
        float_program(machine.top)
    if isinstance(machine, HnfMachine):
        machine.floats_dynamically = "dynamic" in strategy.options

    def inspector() -> "Inspector":
        from efcore.machines.graph.inspector import GraphInspector

        return GraphInspector(machine, graph)

    return Started(machine, inspector, graph)
