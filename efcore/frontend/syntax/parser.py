"""Parses one top-level item. It always returns a tree and a list of errors."""

import re
from typing import NamedTuple

from efcore.core.records import record
from efcore.frontend.diagnostics import Diagnostic, SourceError
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.builder import name_of
from efcore.frontend.syntax.layout import StatementReader
from efcore.frontend.syntax.lexer import Token, tokenize

_EXPECTATION = re.compile(r"--+\s+=>\s*(.*?)\s*$")


class Expectation(NamedTuple):
    """The value in a `-- =>` comment, and that value's span."""

    start: int
    end: int
    value: str


@record
class Statement:
    node: tree.Node
    column: int
    expectation: Expectation | None = None


@record
class ParsedItem:
    statements: list[Statement]
    errors: list[Diagnostic]


def parse_item(text: str, column: int = 0) -> ParsedItem:
    """`text` begins in `column`. It holds several statements if `;` separates them."""
    return _parse(tokenize(text, column), column)


def parse_expression(text: str, column: int = 0) -> tuple[tree.Node | None, list[Diagnostic]]:
    """A selection or a command-line expression, whose later lines may stand anywhere."""
    parsed = _parse(tokenize(text, column), margin=-1)
    if parsed.errors:
        return None, parsed.errors[:1]
    nodes = [statement.node for statement in parsed.statements]
    if len(nodes) == 1 and isinstance(nodes[0], tree.Query):
        return nodes[0].expression, []
    if len(nodes) == 1 and isinstance(nodes[0], tree.Signature):
        return nodes[0].names[0], []
    found = "nothing" if not nodes else "a declaration" if len(nodes) == 1 else "several"
    return None, [Diagnostic(0, len(text), f"expected one expression, but found {found}", "syntax")]


def _parse(everything: list[Token], margin: int) -> ParsedItem:
    tokens = [token for token in everything if token.kind != "comment"]
    _mark_declaration_keywords(tokens)
    # An unclosed comment after a finished statement is not that statement's fault.
    unclosed = tokens.pop() if len(tokens) > 1 and _is_unclosed_comment(tokens[-1]) else None
    item = ParsedItem([], [])
    index = 0
    while index < len(tokens):
        first = tokens[index]
        if first.kind == ";":
            index += 1
            continue
        reader = StatementReader(tokens, index, margin)
        try:
            node = reader.read()
        except SourceError as error:
            item.errors.append(error.diagnostic)
            broken = tree.Broken(first.start, tokens[-1].end, _defined_name(tokens[index:]))
            item.statements.append(Statement(broken, first.column))
            break
        item.statements.append(Statement(node, first.column))
        index = reader.index
    if unclosed is not None:
        item.errors.append(Diagnostic(unclosed.start, unclosed.start + 2, unclosed.text, "syntax"))
    _attach_expectations(item.statements, everything)
    return item


def _is_unclosed_comment(token: Token) -> bool:
    return token.kind == "error" and token.text.endswith("`-}`")


def _mark_declaration_keywords(tokens: list[Token]) -> None:
    """These words are ordinary names, except where a declaration starts with them."""
    in_data = False
    for index, token in enumerate(tokens[:-1]):
        if token.kind != "name":
            continue
        before = tokens[index - 1].kind if index else ";"
        after = tokens[index + 1].kind
        if token.value in ("data", "import"):
            if before == ";" and after == "name":
                token.kind, in_data = token.text, token.value == "data"
        elif token.value in ("infix", "infixl", "infixr"):
            starts = before in (";", "{", "let", "where") or token.begins_line
            if starts and after in ("integer", "operator", "-"):
                token.kind = token.text
        elif in_data and token.value == "deriving":
            token.kind, in_data = "deriving", False


def _defined_name(tokens: list[Token]) -> tree.Name | None:
    """The name that a broken equation was to define, so that its uses are not errors too."""
    depth = 0
    operator = None
    for token in tokens:
        depth += (token.kind in "([") - (token.kind in ")]")
        if depth == 0 and token.kind in ("operator", "-") and token.value != ":":
            operator = operator or token
        elif token.kind == "=" or (token.kind == "|" and depth == 0):
            if tokens[0].kind == "(" and tokens[1].kind == "operator":
                operator = tokens[1]
            named = operator or tokens[0]
            return name_of(named) if named.kind in ("name", "operator", "-") else None
        elif token.kind in ("let", "where", "if", "case", "\\", "::"):
            break
    return None


def _attach_expectations(statements: list[Statement], tokens: list[Token]) -> None:
    for token in tokens:
        if token.kind == "comment" and (found := _EXPECTATION.match(token.text)):
            earlier = [each for each in statements if each.node.start < token.start]
            if earlier and earlier[-1].expectation is None:
                start, end = token.start + found.start(1), token.start + found.end(1)
                earlier[-1].expectation = Expectation(start, end, found.group(1))
