"""Reads a program's graph, so that sharing is the graph machine's by construction.

A node is *named* if it is a definition, is shared, or is used under a lambda that it lies outside.
Any other is compiled where it stands. A value that needs nothing from the heap is *static*. A
top-level constant is not: it is captured like any variable, so that it dies when nothing needs it.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Final, NamedTuple

from efcore.core.terms import Site
from efcore.machines.graph.instantiate import Graph
from efcore.machines.graph.nodes import (
    APP,
    ATOM,
    DATA,
    LAM,
    VAR,
    Node,
    child_at,
    follow,
    is_field,
    operands,
    reachable,
)
from efcore.machines.operations import FAIL, MATCH, Operation

Nodes = frozenset[Node]

# Whose code a node is
OWN: Final = 0
FOREIGN: Final = 1
BUILT_IN: Final = 2


class Function(NamedTuple):
    """Lambdas with nothing between them. A parameter that is never used is None."""

    lambdas: list[Node]
    parameters: list[Node | None]
    body: Node


class Scopes:
    def __init__(self, roots: list[Node], graph: Graph, is_own: Callable[[str], bool]) -> None:
        self._nesting = graph.nesting
        self._is_own = is_own
        nodes = reachable(roots)
        self._uses: Counter[Node] = Counter(dict.fromkeys(roots, 2))
        for node in nodes:
            self._uses[node] += 2 * (node.serial in graph.global_keys)
            place = node.depth + (node.kind == LAM), self.owner(node)
            for child in _parts(node):
                self._uses[child] += 1 if (child.depth, self.owner(child)) == place else 2
        self._mentioned: dict[Node, Nodes] = {}
        self._enclosures: dict[tuple[Node, int], tuple[list[Node], Nodes]] = {}
        self._static = self._find_static(nodes)

    def owner(self, node: Node) -> int:
        if node.site is None:
            return BUILT_IN
        return OWN if self._is_own(node.site.unit.module) else FOREIGN

    def is_named(self, node: Node) -> bool:
        if node.kind == ATOM or is_failure(node):
            return False
        return node.kind == VAR or self._uses[node] > 1 or is_field(node)

    def is_in_place(self, node: Node) -> bool:
        """Whether it is work that can be compiled where it stands."""
        return node.kind < VAR and not self.is_named(node)

    def is_static(self, node: Node) -> bool:
        return node in self._static

    def needs(self, *nodes: Node) -> Nodes:
        """The named nodes that uses of these read."""
        return frozenset[Node]().union(*map(self._mentions, nodes)) - self._static

    def free_in(self, node: Node) -> Nodes:
        """Those that its own code reads."""
        return self._mentioned_in(node) - self._static

    def alternative(self, case: Node, index: int) -> tuple[list[Node], Nodes]:
        """The fields that it binds, and what else it needs."""
        own, outer = self._enclosed(case, index + 1)
        return sorted(filter(is_field, own), key=serial_of), outer - self._static

    def bound_in(self, binder: Node, index: int) -> list[Node]:
        """The named nodes that belong to a lambda's body, or to this child of a `case`."""
        return sorted(set(self._enclosed(binder, index)[0]) - self._static, key=serial_of)

    def function(self, node: Node) -> Function:
        lambdas: list[Node] = []
        parameters: list[Node | None] = []
        while True:
            own, body = self._enclosed(node, 0)[0], follow(node.a)
            lambdas.append(node)
            parameters.append(next((each for each in own if each.kind == VAR), None))
            shares_work = any(each.kind != VAR and each not in self._static for each in own)
            if shares_work or body.kind != LAM or self.is_named(body):
                return Function(lambdas, parameters, body)
            node = body

    def _mentions(self, node: Node) -> Nodes:
        return frozenset([node]) if self.is_named(node) else self._mentioned_in(node)

    def _mentioned_in(self, node: Node) -> Nodes:
        if node not in self._mentioned:
            parts = _parts(node)
            first_body = 0 if node.kind == LAM else 1 if is_case(node) else len(parts)
            self._mentioned[node] = frozenset[Node]().union(
                *[self._mentions(part) for part in parts[:first_body]],
                *[self._enclosed(node, index)[1] for index in range(first_body, len(parts))],
            )
        return self._mentioned[node]

    def _enclosed(self, binder: Node, index: int) -> tuple[list[Node], Nodes]:
        """The named nodes that a lambda's or an alternative's body has of its own, and the rest."""
        if (binder, index) not in self._enclosures:
            nesting, outside = self._nesting, self._nesting[binder.serial]
            found = self._mentions(child_at(binder, index))
            own = [each for each in found if nesting[each.serial] > outside]
            for shared in own:  # grows as one shared node needs another
                further = self._mentioned_in(shared) - found
                own += [each for each in further if nesting[each.serial] > outside]
                found |= further
            self._enclosures[binder, index] = own, found.difference(own)
        return self._enclosures[binder, index]

    def _find_static(self, nodes: list[Node]) -> Nodes:
        """Supposes that every value is, and then strikes out those that need one that is not."""
        static, dependants = set(), defaultdict(list)
        for node in nodes:
            # A library's inner function remembers who it works for.
            is_hired = self.owner(node) == FOREIGN and self._nesting[node.serial] > 0
            if node.kind in (ATOM, DATA) or is_failure(node) or (node.kind == LAM and not is_hired):
                static.add(node)
                for needed in self._mentioned_in(node) if node.kind == LAM else _parts(node):
                    dependants[needed].append(node)
        struck = [node for node in nodes if node not in static]
        for node in struck:  # grows
            for dependant in dependants[node]:
                if dependant in static:
                    static.remove(dependant)
                    struck.append(dependant)
        return frozenset(static)


def spine(scopes: Scopes, node: Node) -> tuple[Node, list[Node], list[Site | None]]:
    """The function, its arguments, and the site of each application."""
    applications = [node]
    while (function := follow(applications[-1].a)).kind == APP and scopes.is_in_place(function):
        applications.append(function)
    applications.reverse()
    return function, [follow(each.b) for each in applications], [e.site for e in applications]


def serial_of(node: Node) -> int:
    return node.serial


def is_case(node: Node) -> bool:
    return isinstance(node.payload, Operation) and node.payload.code == MATCH


def is_failure(node: Node) -> bool:
    return isinstance(node.payload, Operation) and node.payload.code == FAIL


def _parts(node: Node) -> list[Node]:
    """A pattern's variable is always bound before it is used, so it needs nothing."""
    return [] if is_field(node) else operands(node)
