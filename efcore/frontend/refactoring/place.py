"""A selection in a definition or query, and the questions that side conditions ask about it."""

from collections.abc import Iterator
from functools import cached_property

from efcore.core.constructors import is_wordlike
from efcore.frontend.analysis.module import Module, Placed
from efcore.frontend.analysis.symbols import Binder
from efcore.frontend.syntax import tree


class Place:
    """Offsets count from the start of the unit. `path` leads to the selection, outermost first."""

    def __init__(self, module: Module, placed: Placed, start: int, end: int) -> None:
        self.module = module
        self.placed = placed
        self.unit = placed.unit
        self.path = tree.path_to(self.unit.node, start - placed.offset, end - placed.offset)

    @cached_property
    def _parents(self) -> dict[tree.Node, tree.Node]:
        return {child: node for node in tree.walk(self.unit.node) for child in tree.children(node)}

    def ancestors(self, node: tree.Node) -> Iterator[tree.Node]:
        while node in self._parents:
            node = self._parents[node]
            yield node

    def parent(self, node: tree.Node) -> tree.Node | None:
        return self._parents.get(node)

    def with_brackets(self, node: tree.Node) -> tree.Node:
        while type(parent := self.parent(node)) is tree.Bracket:
            node = parent
        return node

    def is_quoted(self, node: tree.Node) -> bool:
        """Quoted code is data, so any change to it changes the result."""
        return any(isinstance(each, tree.Quote) for each in self.ancestors(node))

    def is_pattern(self, node: tree.Node) -> bool:
        return any(
            is_within(node, pattern)
            for each in self.ancestors(node)
            for pattern in tree.patterns_of(each)
        )

    def uses(self, binder: Binder) -> list[tree.Name]:
        return [
            name
            for name in names_under(self.unit.node)
            if name.target is binder and name.start != binder.start
        ]

    def is_prefix(self, name: tree.Name) -> bool:
        """Whether an expression could stand in its place."""
        return is_wordlike(name.text) and getattr(self.parent(name), "operator", None) is not name

    @property
    def named(self) -> tree.Name | None:
        return self.path[-1] if self.path and isinstance(self.path[-1], tree.Name) else None

    @property
    def binding(self) -> tuple[Binder, tree.Function, tree.Let | tree.Where] | None:
        """The local definition whose name is selected, and the `let` or `where` that holds it."""
        binder = self.named.target if self.named else None
        if not (isinstance(binder, Binder) and isinstance(binder.declaration, tree.Function)):
            return None
        holder = self.parent(binder.declaration)
        if not isinstance(holder, tree.Let | tree.Where):
            return None
        return binder, binder.declaration, holder


def names_under(node: tree.Node) -> list[tree.Name]:
    return [each for each in tree.walk(node) if isinstance(each, tree.Name)]


def is_within(inner: tree.Node | Binder, outer: tree.Node) -> bool:
    return outer.start <= inner.start and inner.end <= outer.end


def free_names(node: tree.Node) -> list[tree.Name]:
    return [
        name
        for name in names_under(node)
        if not (isinstance(name.target, Binder) and is_within(name.target, node))
    ]


def would_capture(binder: Binder, *nodes: tree.Node) -> bool:
    """If its scope grew to take in the nodes."""
    return any(name.text == binder.name for node in nodes for name in free_names(node))


def binder_of(pattern: tree.Node) -> Binder | None:
    name = tree.unbracketed(pattern)
    return name.target if isinstance(name, tree.Name) and isinstance(name.target, Binder) else None


def plain_clause(function: tree.Function) -> tree.Clause | None:
    """Its only equation, if that has no guard and no `where`, and so reads as a lambda."""
    clause, *others = function.clauses
    return None if others or isinstance(clause.body, tree.Guards | tree.Where) else clause


def is_value(clause: tree.Clause) -> bool:
    return bool(clause.patterns) or isinstance(
        tree.unbracketed(clause.body), tree.Lambda | tree.LambdaCase | tree.Literal
    )
