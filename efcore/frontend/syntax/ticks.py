"""Marks each `✓` that is a tick. To the lexer it is an operator's character like any other."""

import re
from typing import Final

from efcore.frontend.syntax import tree
from efcore.frontend.syntax.keywords import CLOSES_AN_ATOM
from efcore.frontend.syntax.lexer import RESERVED_OPERATORS, Token, operator_token

TICK: Final = "✓"
MAX_TICKS: Final = 99

_GLUED: Final = re.compile(r"([^✓]*)(✓+)(-?)")


def with_ticks(tokens: list[Token]) -> list[Token]:
    """A tick's token has its count in its text, as in `6✓`."""
    if not any(token.kind == "operator" and TICK in token.text for token in tokens):
        return tokens
    marked: list[Token] = []
    for token, after in zip(tokens, [*tokens[1:], None], strict=True):
        glued = _GLUED.fullmatch(token.text) if token.kind == "operator" else None
        if glued is None or not _is_tick(marked[-1] if marked else None, token, after, glued[1]):
            marked.append(token)
            continue
        pieces = split(token, [glued[1], *glued[2], glued[3]])
        for piece in pieces:
            piece.kind = TICK if piece.text == TICK else piece.kind
        if not glued[1] and marked and _is_count(marked[-1], token):
            count = marked.pop()
            count.kind, count.value, count.end = TICK, count.text + TICK, pieces.pop(0).end
            marked.append(count)
        marked += pieces
    return marked


def split(token: Token, lexemes: list[str]) -> list[Token]:
    """An operator's token as several."""
    pieces, start = [], token.start
    for lexeme in filter(None, lexemes):
        pieces.append(piece := operator_token(lexeme, start))
        piece.column = token.column + start - token.start
        piece.begins_line = token.begins_line and start == token.start
        start = piece.end
    return pieces


def _is_count(before: Token, token: Token) -> bool:
    return before.kind == "integer" and before.end == token.start


def _is_tick(before: Token | None, token: Token, after: Token | None, prefix: str) -> bool:
    touches = after is not None and after.start == token.end
    if before and before.kind == "(" and (not touches or (after and after.kind == ")")):
        return False
    if prefix:
        return touches or operator_token(prefix, 0).kind in RESERVED_OPERATORS
    return before is None or before.kind not in CLOSES_AN_ATOM or _is_count(before, token)


def defines_tick(root: tree.Node) -> bool:
    """Whether a statement that was read without ticks makes an operator of `✓`, at any depth."""
    for node in tree.walk(root):
        declares = isinstance(node, tree.Fixity | tree.Data | tree.Import)
        for part in [node] if declares else tree.patterns_of(node):
            if any(isinstance(each, tree.Name) and TICK in each.text for each in tree.walk(part)):
                return True
    return False
