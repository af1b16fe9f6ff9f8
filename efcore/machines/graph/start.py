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
    # Stepping by equation follows the program as it is written.
    specializes = strategy.entry.name == "lazy" and not remembers
    written = with_loops(program)[0] if strategy.entry.needs_loops else program
    graph = Graph(written, remembers=remembers, specializes=specializes)
    if specializes and "specialize" in graph.primitives:
        machine = _specializing(graph)
    else:
        machine = _MACHINES[strategy.entry.name](graph.take_root(), graph.primitives, graph.size)
    if strategy.entry.name == "full":
        float_program(machine.top)
    if isinstance(machine, HnfMachine):
        machine.floats_dynamically = "dynamic" in strategy.options

    def inspector() -> "Inspector":
        from efcore.machines.graph.inspector import GraphInspector

        return GraphInspector(machine, graph)

    return Started(machine, inspector, graph)


def _specializing(graph: Graph) -> GraphMachine:
    """It runs a copy of the graph, since the specializer reads the program as it was."""
    from efcore.machines.graph.specializing import Specializer, working_copy
    from efcore.machines.specializer.listing import Listing

    listing = Listing(graph)
    copies = working_copy(listing, [], lambda node: node.serial)
    primitives = {name: copies[node] for name, node in graph.primitives.items()}
    machine = CopyingMachine(copies[listing.root], primitives, graph.size)
    machine.specializer = Specializer(listing, copies).reduce
    return machine
