"""Builds tree nodes as the rules of grammar.lark are reduced. A method gets its rule's parts."""

from itertools import pairwise
from typing import Any, cast

from efcore.core.constructors import NIL, UNIT
from efcore.frontend.diagnostics import SourceError
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.declarations import DeclarationBuilder, Parts, name_of, nodes_in
from efcore.frontend.syntax.lexer import Token
from efcore.frontend.syntax.ticks import MAX_TICKS, TICK

Nodes = list[tree.Node]

_ASSOCIATIVITY: dict[str, tree.Associativity] = {
    "infixl": "left",
    "infixr": "right",
    "infix": "none",
}


def _closed(chain: tree.Chain) -> tree.Node:
    return chain if chain.operators else chain.operands[0]


def _with_where(body: tree.Node, where: tree.Locals | None) -> tree.Node:
    if where is None or not where.declarations:
        return body
    return tree.Where(body.start, where.end, body, where.declarations)


def _clauses(keyword: Token, block: Any) -> list[tree.Clause]:
    if not block.declarations:
        message = (
            f"expected an alternative, `pattern -> expression`, indented after `{keyword.text}`"
        )
        raise SourceError(keyword.start, keyword.end, message)
    return list(block.declarations)


class TreeBuilder(DeclarationBuilder):
    def query(self, parts: Parts) -> tree.Node:
        expression, where = parts
        if isinstance(expression, tree.Annotated):
            named = tree.unbracketed(expression.inner)
            if isinstance(named, tree.Name):
                return tree.Signature(expression.start, expression.end, [named], expression.type)
        body = _with_where(expression, where)
        return tree.Query(body.start, body.end, body)

    def equation(self, parts: Parts) -> tree.Node:
        left, body = parts
        return tree.Equation(left.start, body.end, _closed(left), body)

    def signature(self, parts: Parts) -> tree.Node:
        names = []
        for chain in nodes_in(parts):
            name = tree.unbracketed(_closed(chain))
            if not isinstance(name, tree.Name):
                raise SourceError(name.start, name.end, "expected a name before `::`")
            names.append(name)
        return tree.Signature(parts[0].start, parts[-1].end, names, parts[-1].skipped)

    def fixity(self, parts: Parts) -> tree.Node:
        keyword, level = parts[:2]
        if level is not None and level.value > 9:
            raise SourceError(level.start, level.end, "expected a precedence from 0 to 9")
        precedence = 9 if level is None else level.value
        associativity = _ASSOCIATIVITY[keyword.kind]
        return tree.Fixity(keyword.start, parts[-1].end, associativity, precedence, nodes_in(parts))

    def block(self, parts: Parts) -> tree.Locals:
        return tree.Locals(parts[0].start, parts[-1].end, nodes_in(parts))

    alternatives = block

    def locals(self, parts: Parts) -> tree.Node:
        keyword, block = parts
        return tree.Locals(keyword.start, block.end, block.declarations)

    where = locals

    def plain_body(self, parts: Parts) -> tree.Node:
        return _with_where(parts[1], parts[2])

    def guarded_body(self, parts: Parts) -> tree.Node:
        *guards, where = parts
        return _with_where(tree.Guards(guards[0].start, guards[-1].end, guards), where)

    def guard(self, parts: Parts) -> tree.Node:
        return tree.Guard(parts[0].start, parts[3].end, parts[1], parts[3])

    def alternative(self, parts: Parts) -> tree.Node:
        pattern, body = parts
        return tree.Clause(pattern.start, body.end, None, [_closed(pattern)], body)

    def elements(self, parts: Parts) -> Nodes:
        return nodes_in(parts)

    qualifiers = elements

    def generator(self, parts: Parts) -> tree.Node:
        return tree.Generator(parts[0].start, parts[2].end, _closed(parts[0]), parts[2])

    def closed_chain(self, parts: Parts) -> tree.Node:
        return _closed(parts[0])

    def annotated(self, parts: Parts) -> tree.Node:
        return tree.Annotated(parts[0].start, parts[1].end, _closed(parts[0]), parts[1].skipped)

    def begin_chain(self, parts: Parts) -> tree.Node:
        return tree.Chain(parts[0].start, parts[0].end, parts, [])

    def extend_chain(self, parts: Parts) -> tree.Chain:
        chain: tree.Chain = parts[0]
        chain.operators.append(parts[1])
        chain.operands.append(parts[2])
        chain.end = parts[2].end
        return chain

    open_chain = extend_chain

    def lambda_(self, parts: Parts) -> tree.Node:
        return tree.Lambda(parts[0].start, parts[-1].end, parts[1:-2], parts[-1])

    def let(self, parts: Parts) -> tree.Node:
        return tree.Let(parts[0].start, parts[3].end, parts[1].declarations, parts[3])

    def if_(self, parts: Parts) -> tree.Node:
        return tree.If(parts[0].start, parts[5].end, parts[1], parts[3], parts[5])

    def case(self, parts: Parts) -> tree.Node:
        return tree.Case(parts[0].start, parts[3].end, parts[1], _clauses(parts[2], parts[3]))

    def lambda_case(self, parts: Parts) -> tree.Node:
        return tree.LambdaCase(parts[0].start, parts[1].end, _clauses(parts[0], parts[1]))

    def do(self, parts: Parts) -> tree.Node:
        statements = nodes_in(parts)
        last = statements[-1] if statements else parts[0]
        if not statements or isinstance(last, tree.Generator | tree.Locals):
            raise SourceError(last.start, last.end, "a `do` block must end with an action")
        return tree.Do(parts[0].start, parts[-1].end, statements)

    def assignment(self, parts: Parts) -> tree.Node:
        return tree.Assignment(parts[0].start, parts[2].end, parts[0].items[0], parts[2])

    def record(self, parts: Parts) -> tree.Node:
        return tree.Record(parts[0].start, parts[-1].end, parts[0], nodes_in(parts[1:]))

    def bang(self, parts: Parts) -> tree.Node:
        return tree.Bang(parts[0].start, parts[1].end, parts[1])

    def lazy(self, parts: Parts) -> tree.Node:
        return tree.Lazy(parts[0].start, parts[1].end, parts[1])

    def unit(self, parts: Parts) -> tree.Node:
        return tree.Literal(parts[0].start, parts[1].end, UNIT)

    def negate(self, parts: Parts) -> tree.Node:
        return tree.Negate(parts[0].start, parts[1].end, parts[1])

    def tick(self, parts: Parts) -> tree.Node:
        sign, ticked = parts
        count = sign.text.removesuffix(TICK) or "1"
        if not (count.isdigit() and 1 <= int(count) <= MAX_TICKS):
            raise SourceError(sign.start, sign.end, f"expected from 1 to {MAX_TICKS} ticks")
        for _ in range(int(count)):
            ticked = tree.Let(sign.start, ticked.end, [], ticked)
        return cast(tree.Node, ticked)

    def apply(self, parts: Parts) -> tree.Node:
        return tree.Apply(parts[0].start, parts[-1].end, parts[0], parts[1:])

    def name(self, parts: Parts) -> tree.Node:
        return name_of(parts[0])

    operator = name

    def as_(self, parts: Parts) -> tree.Node:
        return tree.As(parts[0].start, parts[2].end, name_of(parts[0]), parts[2])

    def wildcard(self, parts: Parts) -> tree.Node:
        return tree.Wildcard(parts[0].start, parts[0].end)

    def literal(self, parts: Parts) -> tree.Node:
        return tree.Literal(parts[0].start, parts[0].end, parts[0].value)

    def nil(self, parts: Parts) -> tree.Node:
        return tree.Literal(parts[0].start, parts[1].end, NIL)

    def operator_name(self, parts: Parts) -> tree.Node:
        return tree.Bracket(parts[0].start, parts[2].end, name_of(parts[1]))

    def bracket(self, parts: Parts) -> tree.Node:
        return tree.Bracket(parts[0].start, parts[2].end, parts[1])

    def tuple(self, parts: Parts) -> tree.Node:
        start, end, items = parts[0].start, parts[-1].end, nodes_in(parts)
        slots = [after for before, after in pairwise(parts) if isinstance(before, Token)]
        if len(items) == len(slots):
            return tree.Tuple(start, end, items)
        places = tuple(place for place, each in enumerate(slots) if isinstance(each, tree.Node))
        return tree.TupleConstructor(start, end, len(slots), items, places)

    def left_section(self, parts: Parts) -> tree.Node:
        return tree.LeftSection(parts[0].start, parts[3].end, _closed(parts[1]), parts[2])

    def right_section(self, parts: Parts) -> tree.Node:
        return tree.RightSection(parts[0].start, parts[3].end, name_of(parts[1]), parts[2])

    def list(self, parts: Parts) -> tree.Node:
        return tree.List(parts[0].start, parts[2].end, parts[1])

    def range(self, parts: Parts) -> tree.Node:
        opening, elements, dots, last, closing = parts
        if len(elements) > 2:
            raise SourceError(dots.start, dots.end, "a range has at most two elements before `..`")
        second = elements[1] if len(elements) == 2 else None
        return tree.Range(opening.start, closing.end, elements[0], second, last)

    def comprehension(self, parts: Parts) -> tree.Node:
        opening, elements, bar, qualifiers, closing = parts
        if len(elements) > 1:
            raise SourceError(bar.start, bar.end, "a comprehension has one expression before `|`")
        return tree.Comprehension(opening.start, closing.end, elements[0], qualifiers)
