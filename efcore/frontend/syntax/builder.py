"""Builds tree nodes as lark reduces the rules of grammar.lark. Each method gets a rule's parts."""

from typing import Any

from efcore.core.atoms import NIL
from efcore.frontend.diagnostics import SourceError
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.lexer import Token

Parts = list[Any]
Nodes = list[tree.Node]

_ASSOCIATIVITY: dict[str, tree.Associativity] = {
    "infixl": "left",
    "infixr": "right",
    "infix": "none",
}


def name_of(token: Token) -> tree.Name:
    backticks = token.kind == "operator" and (token.text[0].isalpha() or token.text[0] == "_")
    return tree.Name(token.start + backticks, token.end - backticks, token.text)


def _nodes(parts: Parts) -> list[Any]:
    return [part for part in parts if isinstance(part, tree.Node)]


def _closed(chain: tree.Chain) -> tree.Node:
    return chain if chain.operators else chain.operands[0]


def _with_where(body: tree.Node, where: tree.Locals | None) -> tree.Node:
    if where is None or not where.declarations:
        return body
    return tree.Where(body.start, where.end, body, where.declarations)


class TreeBuilder:
    def query(self, parts: Parts) -> tree.Node:
        expression, where = parts
        if isinstance(expression, tree.Annotated):
            named = tree.unbracketed(expression.inner)
            if isinstance(named, tree.Name):
                return tree.Signature(expression.start, expression.end, [named])
        body = _with_where(expression, where)
        return tree.Query(body.start, body.end, body)

    def import_(self, parts: Parts) -> tree.Node:
        for dot in parts[2::2]:
            if dot.text != ".":
                raise SourceError(dot.start, dot.end, "expected `.` between the parts of a name")
        module = tree.Name(parts[1].start, parts[-1].end, "".join(p.text for p in parts[1:]))
        return tree.Import(parts[0].start, module.end, module)

    def data(self, parts: Parts) -> tree.Node:
        constructors = next((part for part in parts if isinstance(part, list)), [])
        last = [part for part in parts if part is not None][-1]
        end = last[-1].end if last is constructors else last.end
        return tree.Data(parts[0].start, end, parts[1].text, constructors)

    def constructor(self, parts: Parts) -> tree.Node:
        for part in parts[1:]:
            if isinstance(part, Token) and part.text != "!":
                message = "a constructor is a name followed by its fields, and cannot be infix"
                raise SourceError(part.start, part.end, message)
        arity = len(_nodes(parts))
        return tree.Constructor(parts[0].start, parts[-1].end, name_of(parts[0]), arity)

    def field(self, parts: Parts) -> tree.Node:
        return tree.Node(parts[0].start, parts[-1].end)

    def equation(self, parts: Parts) -> tree.Node:
        left, body = parts
        return tree.Equation(left.start, body.end, _closed(left), body)

    def signature(self, parts: Parts) -> tree.Node:
        names = []
        for chain in _nodes(parts):
            name = tree.unbracketed(_closed(chain))
            if not isinstance(name, tree.Name):
                raise SourceError(name.start, name.end, "expected a name before `::`")
            names.append(name)
        return tree.Signature(parts[0].start, parts[-1].end, names)

    def fixity(self, parts: Parts) -> tree.Node:
        keyword, level = parts[:2]
        if level is not None and level.value > 9:
            raise SourceError(level.start, level.end, "expected a precedence from 0 to 9")
        precedence = 9 if level is None else level.value
        associativity = _ASSOCIATIVITY[keyword.kind]
        return tree.Fixity(keyword.start, parts[-1].end, associativity, precedence, _nodes(parts))

    def block(self, parts: Parts) -> tree.Locals:
        return tree.Locals(parts[0].start, parts[-1].end, _nodes(parts))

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
        return _nodes(parts)

    qualifiers = constructors = elements

    def generator(self, parts: Parts) -> tree.Node:
        return tree.Generator(parts[0].start, parts[2].end, _closed(parts[0]), parts[2])

    def closed_chain(self, parts: Parts) -> tree.Node:
        return _closed(parts[0])

    def annotated(self, parts: Parts) -> tree.Node:
        return tree.Annotated(parts[0].start, parts[1].end, _closed(parts[0]))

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
        subject, *clauses = _nodes(parts)
        if not clauses:
            message = "expected an alternative, `pattern -> expression`, indented after `of`"
            raise SourceError(parts[2].start, parts[2].end, message)
        return tree.Case(parts[0].start, parts[-1].end, subject, clauses)

    def negate(self, parts: Parts) -> tree.Node:
        return tree.Negate(parts[0].start, parts[1].end, parts[1])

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

    def tuple_constructor(self, parts: Parts) -> tree.Node:
        return tree.TupleConstructor(parts[0].start, parts[-1].end, len(parts) - 1)

    def tuple(self, parts: Parts) -> tree.Node:
        if len(parts) == 3:
            return tree.Bracket(parts[0].start, parts[2].end, parts[1])
        return tree.Tuple(parts[0].start, parts[-1].end, _nodes(parts))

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
