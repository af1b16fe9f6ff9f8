"""A program's graph as it was built, and the view that the specializer has of a running one."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, Protocol

from efcore.core.constructors import Constructor
from efcore.core.program import Linked
from efcore.core.templates import Template
from efcore.machines.graph.instantiate import Graph
from efcore.machines.graph.nodes import Node, reachable
from efcore.machines.graph.scopes import Scopes


class Listing:
    """No machine changes its nodes. `parameters` are the variables that its root has free."""

    def __init__(self, graph: Graph, root: Node | None = None) -> None:
        self.graph = graph
        self.root = root or graph.take_root()
        self.parameters = graph.free
        self.roots = [self.root, *graph.primitives.values()]

    @cached_property
    def nodes(self) -> list[Node]:
        return reachable(self.roots)

    @cached_property
    def scopes(self) -> Scopes:
        return Scopes(self.roots, self.graph, lambda _module: True)

    def is_global(self, node: Node) -> bool:
        return node.serial in self.graph.global_keys


def listing_of(residual: Template) -> Listing:
    return Listing(Graph(Linked(residual.body, {}), free=residual.parameters, specializes=True))


class Constructed(NamedTuple):
    constructor: Constructor
    fields: Sequence[Hashable]
    name: str | None = None


class Suspended(NamedTuple):
    """A function or a thunk: a listing's node, and a handle for each named node that it reads."""

    node: Node
    captured: Mapping[Node, Hashable]


class Known(NamedTuple):
    atom: object


class View(Protocol):
    """A heap that stands still. Two handles are equal if they are for the same object."""

    def read(self, handle: Hashable) -> Known | Constructed | Suspended | None:
        """None if it is being evaluated."""

    def constant(self, node: Node) -> Hashable:
        """The handle for a top-level value that needs nothing from the heap, if it has one."""
