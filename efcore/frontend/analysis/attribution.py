"""Reads a profile against the syntax tree: what was charged to a definition or an expression."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from efcore.core.charges import Account, Charge, Charges, Span, add, total
from efcore.core.terms import Key
from efcore.frontend.analysis.patterns import constructor_of
from efcore.frontend.analysis.symbols import Symbol
from efcore.frontend.analysis.unit import Unit
from efcore.frontend.syntax import tree
from efcore.library import known_as, makes_ranges


class Callee(NamedTuple):
    """A library function with its hidden helpers. Those that make ranges have no name."""

    name: str | None
    parts: dict[Key, Charges]

    @property
    def charge(self) -> Charge:
        return total(each for charges in self.parts.values() for each in charges.values())


class DefinitionCharge(NamedTuple):
    """`nesting` is 0 for a top-level definition, whose charge includes its local ones'."""

    name: str
    start: int
    nesting: int
    entered: int
    charge: Charge


class Attribution:
    """For one unit. An expression's charge includes the library's work for it."""

    def __init__(self, unit: Unit, charges: Mapping[Account, Charge]) -> None:
        self.unit = unit
        self._charges = charges

    def at(self, node: tree.Node) -> Charge:
        """Of a call, this is its last application alone, and nothing that it calls."""
        node = tree.unbracketed(node)
        return self._charges.get(Account(node.start, node.end), Charge())

    def within(self, node: tree.Node) -> Charge:
        return total(self.charges_within(node).values())

    def charges_within(self, node: tree.Node) -> Charges:
        return {
            account: charge
            for account, charge in self._charges.items()
            if node.start <= account.start and account.end <= node.end
        }

    def times_reduced(self, node: tree.Node) -> int:
        charge = self.at(node)
        return max(charge.beta, charge.delta)

    def times_entered(self, definition: tree.Node) -> int | None:
        """Calls with every argument, or evaluations of a constant. None if it needs no work."""
        if isinstance(definition, tree.Function) and definition.clauses[0].patterns:
            return self.at(definition.name).entered
        body = definition.clauses[0].body if isinstance(definition, tree.Function) else definition
        while isinstance(body, tree.Where | tree.Let | tree.PatternBinding | tree.Bracket):
            body = body.inner if isinstance(body, tree.Bracket) else body.body
        if isinstance(body, tree.Lambda):
            return self.at(body).entered
        return self.times_reduced(body) if is_reducible(body) else None

    def definitions(self) -> Iterator[DefinitionCharge]:
        enclosing: list[int] = []
        for node in tree.walk(self.unit.node):
            if isinstance(node, tree.Function) or node is self.unit.node:
                while enclosing and enclosing[-1] <= node.start:
                    enclosing.pop()
                name = (
                    node.name.text
                    if isinstance(node, tree.Function)
                    else ", ".join(self.unit.names)
                )
                entered = self.times_entered(node) or 0
                yield DefinitionCharge(name, node.start, len(enclosing), entered, self.within(node))
                enclosing.append(node.end)

    @cached_property
    def own(self) -> dict[tree.Node, Charge]:
        """Each site's charge, given to the innermost node that holds it."""
        nodes = [(n.start, -n.end, 0, i, n) for i, n in enumerate(tree.walk(self.unit.node))]
        sites = [(s, -e, 1, i, c) for i, ((s, e, _), c) in enumerate(self._charges.items())]
        owned: dict[tree.Node, Charge] = {}
        enclosing = [self.unit.node]
        for _, negated_end, _, _, item in sorted([*nodes, *sites], key=lambda each: each[:4]):
            while len(enclosing) > 1 and enclosing[-1].end < -negated_end:
                enclosing.pop()
            if isinstance(item, tree.Node):
                enclosing.append(item)
            elif isinstance(item, Charge):
                owned[enclosing[-1]] = total([owned.get(enclosing[-1], Charge()), item])
        return owned

    def pieces(self) -> Iterator[tuple[int, int, Charge]]:
        """Each charged node's own text: what its compound parts leave over."""
        for node, charge in self.own.items():
            if not charge.work:
                continue
            position = node.start
            parts = [
                part for part in tree.children(node) if tree.children(part) or part in self.own
            ]
            for part in [
                *sorted(parts, key=lambda each: each.start),
                tree.Node(node.end, node.end),
            ]:
                yield from (
                    (*span, charge) for span in _lines_of(self.unit.text, position, part.start)
                )
                position = max(position, part.end)

    def is_unneeded(self, node: tree.Node) -> bool:
        inside = self.within(node) if is_reducible(node) and not self.times_reduced(node) else None
        return inside is not None and not inside.work

    def unneeded(self) -> Iterator[tree.Node]:
        """The largest expressions in which nothing was ever reduced."""
        pending = [self.unit.node]
        while pending:
            node = pending.pop()
            if self.is_unneeded(node):
                yield node
            else:
                pending += expression_children(node)


def callees(charges: Charges) -> list[Callee]:
    """The parts of the charges that were spent in the library, the largest first."""
    found: dict[str | None, Callee] = {}
    for (_, _, inside), charge in charges.items():
        if inside:
            name = None if makes_ranges(inside.unit) else known_as(inside.unit)
            parts = found.setdefault(name, Callee(name, {})).parts
            add(parts.setdefault(inside.unit, {}), Account(inside.start, inside.end), charge)
    return sorted(found.values(), key=lambda each: (-each.charge.work, each.name or ""))


def is_reducible(node: tree.Node) -> bool:
    """Whether needing the expression always takes a reduction at its own site."""
    if isinstance(node, tree.Apply | tree.Infix):
        head = tree.unbracketed(node.function if isinstance(node, tree.Apply) else node.operator)
        symbol = head.target if isinstance(head, tree.Name) else None
        given = len(node.arguments) if isinstance(node, tree.Apply) else 2
        return not (isinstance(symbol, Symbol) and symbol.is_pattern and symbol.arity == given)
    if isinstance(node, tree.Negate):
        return not isinstance(tree.unbracketed(node.operand), tree.Literal)
    if isinstance(node, tree.Comprehension):
        return isinstance(node.qualifiers[0], tree.Generator)
    if isinstance(node, tree.Case):
        first = tree.unbracketed(node.clauses[0].patterns[0])
        head = first.function if isinstance(first, tree.Apply) else first
        if constructor := constructor_of(head):
            return not constructor.type.declaration.is_newtype
        return isinstance(first, tree.Literal | tree.Tuple | tree.List | tree.Infix)
    return isinstance(node, tree.If | tree.Range | tree.LeftSection)


def expression_children(node: tree.Node) -> list[tree.Node]:
    """The children that are neither patterns nor quoted."""
    if isinstance(node, tree.Clause | tree.Lambda | tree.PatternBinding):
        return [node.body]
    if isinstance(node, tree.Generator):
        return [node.source]
    return [] if isinstance(node, tree.Quote) else tree.children(node)


def _lines_of(text: str, start: int, end: int) -> Iterator[Span]:
    for line in text[start:end].splitlines(keepends=True):
        code = line.split("-- ")[0]
        if code.strip():
            yield start + len(code) - len(code.lstrip()), start + len(code.rstrip())
        start += len(line)
