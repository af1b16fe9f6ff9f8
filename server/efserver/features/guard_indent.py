"""Indents a guard as it is typed. Until its `|` comes, `f x` may as well be a query."""

import re
from dataclasses import dataclass
from typing import Final

from lsprotocol import types

from efcore.frontend.analysis.module import Module
from efcore.frontend.refactoring.edits import Edit
from efcore.frontend.syntax.lexer import Token, tokenize
from efserver.server import EfServer

# An editor drops an answer that the next key overtakes, so later keys of the line ask again.
_TRIGGERS: Final = types.DocumentOnTypeFormattingOptions("|", ["=", ">", "\n"])
_BAR_FIRST: Final = re.compile(r" *\|")
_OPENS_A_BLOCK: Final = ("let", "where", "of", "do")
_BRACKETS: Final = ("(", "[", "{")
_CLOSERS: Final = (")", "]", "}", "in")
_WIDEST_STEP: Final = 8


@dataclass
class _Item:
    """The equation or alternative that a layout block has reached, or else an open bracket."""

    column: int
    is_bracket: bool = False
    declares_data: bool = False
    bar: int | None = None  # where its next `|` belongs
    has_body: bool = False


def register(server: EfServer) -> None:
    server.on(types.TEXT_DOCUMENT_ON_TYPE_FORMATTING, _indent, _TRIGGERS)


def _indent(server: EfServer, params: types.DocumentOnTypeFormattingParams) -> list[types.TextEdit]:
    module = server.module(params.text_document.uri)
    lines = module.lines
    cursor = lines.line_of(server.positions.offset(lines, params.position))
    last = cursor - (params.ch == "\n")
    if last < 1 or not (found := _BAR_FIRST.match(lines.line_text(last))):
        return []
    # Guards above it may have been typed too fast to be moved.
    first, present = last, found.end() - 1
    while first > 1 and lines.line_text(first - 1).startswith(found.group()):
        first -= 1
    step = min(max(params.options.tab_size, 1), _WIDEST_STEP)
    wanted = _guard_column(module, lines.starts[first] + present, step)
    if wanted is None:
        return []
    # A new line has taken its indentation from the guard's, and so moves with it.
    moved = lines.starts[first : cursor + 1]
    return server.text_edits(module, [Edit(at, at, " " * (wanted - present)) for at in moved])


def _guard_column(module: Module, offset: int, step: int) -> int | None:
    """Where the `|` at the offset belongs, if layout would part it from what it continues."""
    start = module.start_of_item(max(offset - 1, 0))
    text = module.text[start : module.lines.line_end(offset)]
    tokens = [each for each in tokenize(text, 0, module.dialect) if each.kind != "comment"]
    before = [each for each in tokens if each.start < offset - start]
    bar = next(iter(tokens[len(before) :]), None)
    if bar is None or bar.kind != "|" or bar.start != offset - start:
        return None
    items = _open_items(before)
    if any(item.bar == bar.column for item in items):
        return None
    for item in reversed(items):
        if item.is_bracket or item.column < bar.column:
            return None
        if item.bar is not None:
            return item.bar
        if not item.has_body:
            return item.column + step
    return None


def _open_items(tokens: list[Token]) -> list[_Item]:
    """Outermost first. The parser cannot say, as an unfinished equation has no tree."""
    items: list[_Item] = []
    previous = None
    for token in tokens:
        if previous is None or _opens_a_block(previous):
            items.append(_Item(token.column, declares_data=token.text == "data"))
        elif token.begins_line:
            _follow_layout(items, token)
        if token.kind in _BRACKETS:
            items.append(_Item(token.column, is_bracket=True))
        elif token.kind in _CLOSERS:
            _close(items, token)
        elif items:
            _note(items[-1], token)
        previous = token
    return items


def _opens_a_block(token: Token) -> bool:
    return token.kind != "string" and token.text in _OPENS_A_BLOCK


def _follow_layout(items: list[_Item], first: Token) -> None:
    while items and (first.column == 0 or not items[-1].is_bracket):
        if items[-1].column <= first.column and not items[-1].is_bracket:
            break
        items.pop()
    if not items or (items[-1].column == first.column and not items[-1].is_bracket):
        items[-1:] = [_Item(first.column, declares_data=first.text == "data")]


def _close(items: list[_Item], closer: Token) -> None:
    if closer.kind != "in":
        while len(items) > 1 and not items.pop().is_bracket:
            pass
    elif len(items) > 1 and not (closer.begins_line or items[-1].is_bracket):
        items.pop()


def _note(item: _Item, token: Token) -> None:
    if token.kind == "where":
        item.bar, item.has_body = None, True
    elif item.bar is None and not item.has_body:
        if token.kind == "|" or (token.kind == "=" and item.declares_data):
            item.bar = token.column
        item.has_body = token.kind in ("=", "->", "<-", "::")
