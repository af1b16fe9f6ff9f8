"""Parses one top-level item. It always returns a tree and a list of errors."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from efcore.core.records import record
from efcore.frontend.diagnostics import Diagnostic, SourceError
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.declarations import name_of
from efcore.frontend.syntax.dialect import NEEDS_HASKELL, PLAIN, Dialect
from efcore.frontend.syntax.keywords import (
    SOFT_KEYWORDS,
    mark_keywords,
    mark_prefixes,
    unparsed_declaration,
)
from efcore.frontend.syntax.layout import StatementReader
from efcore.frontend.syntax.lexer import Token, tokenize
from efcore.frontend.syntax.proofs import PROOF_KEYWORDS, read_proof
from efcore.frontend.syntax.ticks import TICK, defines_tick, with_ticks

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
    soft_names: frozenset[str] = frozenset()  # the soft keywords that it uses as names
    defines_tick: bool = False


def parse_item(text: str, column: int = 0, dialect: Dialect = PLAIN) -> ParsedItem:
    """`text` begins in `column`. It holds several statements if `;` separates them."""
    tokens = tokenize(text, column, dialect)
    if tokens and tokens[0].kind == "name" and tokens[0].text in PROOF_KEYWORDS - dialect.own_words:
        code = [token for token in tokens if token.kind != "comment"]
        if read := read_proof(code, lambda term: _expression(term, dialect)):
            return ParsedItem([Statement(read[0], column)], read[1])
    item = _parse(tokens, column, dialect)
    if TICK in text and TICK not in dialect.own_words:
        plain = dialect._replace(own_words=dialect.own_words | {TICK})
        unticked = _parse(tokenize(text, column, plain), column, plain)
        item.defines_tick = any(defines_tick(each.node) for each in unticked.statements)
    return item


def parse_expression(
    text: str, column: int = 0, dialect: Dialect = PLAIN
) -> tuple[tree.Node | None, list[Diagnostic]]:
    """A selection or a command-line expression, whose later lines may stand anywhere."""
    return _expression(tokenize(text, column, dialect), dialect, (0, len(text)))


def _expression(
    tokens: list[Token], dialect: Dialect, span: tuple[int, int] | None = None
) -> tuple[tree.Node | None, list[Diagnostic]]:
    start, end = span or (tokens[0].start, tokens[-1].end)
    parsed = _parse(tokens, -1, dialect)
    if parsed.errors:
        return None, parsed.errors[:1]
    nodes = [statement.node for statement in parsed.statements]
    if len(nodes) == 1 and isinstance(nodes[0], tree.Query):
        return nodes[0].expression, []
    if len(nodes) == 1 and isinstance(nodes[0], tree.Signature):
        only = nodes[0]
        return tree.Annotated(only.start, only.end, only.names[0], only.type), []
    found = "nothing" if not nodes else "a declaration" if len(nodes) == 1 else "several"
    return None, [Diagnostic(start, end, f"expected one expression, but found {found}", "syntax")]


def _parse(everything: list[Token], margin: int, dialect: Dialect) -> ParsedItem:
    tokens = [token for token in everything if token.kind != "comment"]
    mark_keywords(tokens, dialect)
    if TICK not in dialect.own_words:
        tokens = with_ticks(tokens)
    # An unclosed comment after a finished statement is not that statement's fault.
    unclosed = tokens.pop() if len(tokens) > 1 and _is_unclosed_comment(tokens[-1]) else None
    item = _with_prefixes(tokens, margin)
    words = {token.text for token in tokens if token.kind == "name"}
    item.soft_names = SOFT_KEYWORDS & words
    if item.errors and "do" in words:
        do = next(token for token in tokens if token.kind == "name" and token.text == "do")
        do.kind = "do"
        if not _with_prefixes(tokens, margin).errors:
            item.errors = [Diagnostic(do.start, do.end, "`do` needs Haskell mode", NEEDS_HASKELL)]
    if unclosed is not None:
        item.errors.append(Diagnostic(unclosed.start, unclosed.start + 2, unclosed.text, "syntax"))
    _attach_expectations(item.statements, everything)
    return item


def _with_prefixes(tokens: list[Token], margin: int) -> ParsedItem:
    """Outside a pattern, `a !b` is still the operator that it has always been."""
    marked = mark_prefixes(tokens)
    item = _statements(tokens, margin)
    if not marked:
        return item
    in_patterns = {start for each in item.statements for start in _prefixes_in_patterns(each.node)}
    operators = [token for token in marked if token.start not in in_patterns]
    for token in operators:
        token.kind = "operator"
    again = _statements(tokens, margin) if operators else item
    return item if item.errors and again.errors else again


def _prefixes_in_patterns(root: tree.Node) -> Iterator[int]:
    for node in tree.walk(root):
        for pattern in tree.patterns_of(node):
            yield from (e.start for e in tree.walk(pattern) if isinstance(e, tree.Bang | tree.Lazy))


def _statements(tokens: list[Token], margin: int) -> ParsedItem:
    item = ParsedItem([], [])
    index = 0
    while index < len(tokens):
        first = tokens[index]
        if first.kind == ";":
            index += 1
            continue
        if first.kind != "name" and (unparsed := unparsed_declaration(tokens[index:])):
            item.statements.append(Statement(unparsed[0], first.column))
            index += unparsed[1]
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
    return item


def _is_unclosed_comment(token: Token) -> bool:
    return token.kind == "error" and token.text.endswith("`-}`")


def _defined_name(tokens: list[Token]) -> tree.Name | None:
    """The name that a broken equation was to define, so that its uses are not errors too."""
    depth = 0
    operator = None
    for token in tokens:
        depth += (token.kind in "([") - (token.kind in ")]")
        if depth == 0 and token.kind in ("operator", "-") and token.value not in (":", "!", "~"):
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
