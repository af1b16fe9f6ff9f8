"""Reads a graph back as a term. Sharing becomes `let`, and delayed substitutions are made."""

from collections import deque
from collections.abc import Callable
from dataclasses import field
from typing import cast

from efcore.core import terms
from efcore.core.atoms import Atom
from efcore.core.constructors import PAIR, Constructor
from efcore.core.joins import inline_joins
from efcore.core.limits import deep_recursion
from efcore.core.records import record
from efcore.core.terms import Term, Variable
from efcore.machines.graph.nodes import (
    APP,
    ATOM,
    DATA,
    LAM,
    SUBST,
    VAR,
    Node,
    Substitution,
    child_at,
    children,
    follow,
    operands,
)
from efcore.machines.inspection import elision
from efcore.machines.operations import FAIL, FIELD, MATCH, Operation, select


@record
class _Scope:
    """One depth under one binder. Shared nodes of that depth are bound in `lets`."""

    variable: Variable | None
    lambdas: int
    lets: list["_Entry"] = field(default_factory=list)


@record
class _Entry:
    """A node as it appears in one scope. A body under two substitutions appears twice."""

    node: Node
    scopes: list[_Scope]
    parent: "_Entry | None"
    uses: int = 0
    written_uses: int = 0
    escapes: bool = False  # used under a lambda that it is outside of
    parts: list["_Entry | Term"] | None = None
    inner: _Scope | None = None
    variable: Variable | None = None


def read_back(
    root: Node,
    reference: Callable[[Node], Term | None],
    name: Callable[[Node], str | None],
    most_nodes: int,
) -> Term:
    """`reference` gives the term for a node that is to be written as its name."""
    reader = _Reader(reference, name)
    top = _Scope(None, 0)
    first = reader.explore(root, top, most_nodes)
    with deep_recursion():
        return inline_joins(reader.with_lets(top, reader.use(first)))


class _Reader:
    def __init__(
        self, reference: Callable[[Node], Term | None], name: Callable[[Node], str | None]
    ) -> None:
        self._reference = reference
        self._name = name
        self._entries: dict[tuple[_Scope, Node], _Entry] = {}
        self._queue: deque[_Entry] = deque()
        self._matched: dict[tuple[object, object], list[Variable]] = {}
        self._expanding: _Entry | None = None
        self._unmatched: set[Node] = set()  # the variables of a `case` that has yet to fire

    def explore(self, root: Node, top: _Scope, most_nodes: int) -> _Entry | Term:
        """Breadth first, so that what is left out is what is farthest from the root."""
        first = self._enter(root, [top], 0)
        for _ in range(most_nodes):
            if not self._queue:
                break
            self._expanding = self._queue.popleft()
            if not _is_within_itself(self._expanding):
                self._expand(self._expanding)
        return first

    def _enter(self, child: Node | None, scopes: list[_Scope], lambdas: int) -> _Entry | Term:
        node = follow(child)
        while node not in self._unmatched and (field := _known_field(node)) not in (None, node):
            node = follow(field)
        if node.kind == ATOM:
            return terms.Lit(node.site, cast(Atom, node.payload))
        if known := self._reference(node):
            return known
        scopes = scopes if node.depth + 1 >= len(scopes) else scopes[: node.depth + 1]
        if node.kind == VAR:
            return terms.Var(node.site, scopes[-1].variable or Variable(str(node.payload)))
        entry = self._entries.get((scopes[-1], node))
        if entry is None:
            entry = self._entries[scopes[-1], node] = _Entry(node, scopes, self._expanding)
            self._queue.append(entry)
        entry.uses += 1
        entry.escapes |= lambdas > scopes[-1].lambdas and node.kind != LAM and not _fails(node)
        return entry

    def _expand(self, entry: _Entry) -> None:
        node, scopes = entry.node, entry.scopes
        lambdas = scopes[-1].lambdas
        shared = node.payload
        if node.kind == LAM:
            entry.inner = _Scope(Variable(str(node.payload)), lambdas + 1)
            entry.parts = [self._enter(node.a, [*scopes, entry.inner], lambdas + 1)]
        elif isinstance(shared, Substitution):
            inner = entry.inner = _Scope(Variable(str(shared.name), role="join"), lambdas)
            moved = scopes[shared.bind + shared.shift + 1 :]
            below = [*scopes[: shared.bind], inner]
            below += [_Scope(each.variable, lambdas, inner.lets) for each in moved]
            body = self._enter(node.a, below, lambdas)
            entry.parts = [self._enter(shared.argument, scopes, lambdas), body]
        else:
            self._unmatched.update(children(node)[len(operands(node)) :])
            entry.parts = [self._enter(child, scopes, lambdas) for child in operands(node)]

    def use(self, entry: _Entry | Term) -> Term:
        if isinstance(entry, Term):
            return entry
        if entry.parts is None:
            return elision()
        operation = entry.node.payload
        if isinstance(operation, Operation) and operation.code == FIELD:
            variables = self._matched.get((_identity(entry.parts[0]), operation.constant))
            if variables:
                variable = variables[operation.position]
                variable.name = operation.name
                return terms.Var(entry.node.site, variable)
        entry.written_uses += 1
        if (entry.uses == 1 and not entry.escapes) or _fails(entry.node):
            return self._write(entry)
        if entry.variable is None:
            fallback = "f" if entry.node.kind == LAM else "s"
            entry.variable = Variable(self._name(entry.node) or fallback)
            entry.scopes[-1].lets.append(entry)
        return terms.Var(entry.node.site, entry.variable)

    def with_lets(self, scope: _Scope, body: Term) -> Term:
        # The bindings stand outside any `case` of the body, and cannot use its variables.
        matched, self._matched = self._matched, {}
        values = [self._write(entry) for entry in scope.lets]  # the list grows meanwhile
        self._matched = matched
        variables = [entry.variable for entry in scope.lets if entry.variable]
        return terms.Let(None, variables[::-1], values[::-1], body) if values else body

    def _write(self, entry: _Entry) -> Term:
        node, parts, inner = entry.node, entry.parts or [], entry.inner
        if inner is not None and inner.variable is not None:
            body = self.with_lets(inner, self.use(parts[-1]))
            if node.kind == SUBST:
                return terms.Let(node.site, [inner.variable], [self.use(parts[0])], body)
            return terms.Lam(node.site, inner.variable, body)
        if node.kind == APP:
            return terms.App(node.site, self.use(parts[0]), self.use(parts[1]))
        if node.kind == DATA:
            fields = [self.use(part) for part in parts]
            return terms.Construct(node.site, cast(Constructor, node.payload), fields)
        operation = cast(Operation, node.payload)
        if operation.code == FAIL:
            return terms.Fail(node.site, str(operation.constant))
        if operation.code == MATCH:
            return self._case(entry, operation, parts)
        if operation.code == FIELD:
            return _selection(operation, self.use(parts[0]))
        return terms.Delta(node.site, operation.name, [self.use(part) for part in parts])

    def _case(self, entry: _Entry, operation: Operation, parts: list[_Entry | Term]) -> Term:
        site, subject, outer = entry.node.site, self.use(parts[0]), self._matched
        alternatives = []
        for test, body in zip(operation.tests, parts[1:], strict=False):
            variables = [Variable("_") for _ in range(getattr(test, "arity", 0))]
            self._matched = {**outer, (_identity(parts[0]), test): variables}
            written = self._alternative(entry.scopes[-1], body)
            alternatives.append(terms.Alternative(site, cast(Atom, test), variables, written))
        self._matched = outer
        return terms.Case(site, subject, alternatives, self.use(parts[-1]))

    def _alternative(self, scope: _Scope, body: _Entry | Term) -> Term:
        """What is shared only within it is bound within it, where its variables can be used."""
        first = len(scope.lets)
        term = self.use(body)
        while own := [each for each in scope.lets[first:] if each.written_uses == each.uses]:
            scope.lets[first:] = [each for each in scope.lets[first:] if each not in own]
            variables = [each.variable for each in own if each.variable]
            term = terms.Let(None, variables, [self._write(each) for each in own], term)
        return term


def _known_field(node: Node) -> Node | None:
    """What a pattern's variable stands for, if the match has been made."""
    operation = node.payload
    if not (isinstance(operation, Operation) and operation.code == FIELD):
        return None
    subject = follow(node.a)
    matches = subject.kind == DATA and select(operation, subject.payload) == 0
    return child_at(subject, operation.position) if matches else None


def _selection(field: Operation, subject: Term) -> Term:
    """A pattern's variable, outside its `case`."""
    constructor = cast(Constructor, field.constant)
    if constructor is PAIR:
        return terms.Delta(None, ("head", "tail")[field.position], [subject])
    variables = [Variable("_") for _ in range(constructor.arity)]
    wanted = variables[field.position] = Variable(field.name)
    row = terms.Alternative(None, constructor, variables, terms.Var(None, wanted))
    return terms.Case(None, subject, [row], terms.Fail(None, "the pattern does not match"))


def _is_within_itself(entry: _Entry) -> bool:
    """A cyclic substitution stands for an endless unfolding, which no `let` can write."""
    outer = entry.parent if entry.node.kind == SUBST else None
    while outer is not None and outer.node is not entry.node:
        outer = outer.parent
    return outer is not None


def _identity(part: _Entry | Term) -> object:
    return part.variable if isinstance(part, terms.Var) else part


def _fails(node: Node) -> bool:
    return isinstance(node.payload, Operation) and node.payload.code == FAIL
