"""Cuts a file into top-level items without parsing it, so that each can be parsed alone."""

import re
from typing import NamedTuple

from efcore.frontend.source import layout_column
from efcore.frontend.syntax.lexer import LINE_COMMENT, STRING, SYMBOL, block_comment_end

_LANDMARK = re.compile(
    rf"""(?=[\r\n"“{{}}-])(?:
        [\r\n](?P<indent>[^\S\r\n]*+)(?=\S) | {STRING} | (?<!{SYMBOL}){LINE_COMMENT} | \{{-? | \}}
    )""",
    re.VERBOSE,
)
_BLANK = re.compile(rf"(?:[\s\ufeff]+|{LINE_COMMENT})*+")
_COMMENT = re.compile(rf"\{{-|{LINE_COMMENT}")
# No item begins with these, so the thesis's programs may put them in the first column.
_CONTINUATION = re.compile(rf"(?:where|in|then|else|of)(?![\w'])|[)\],]|\|(?!{SYMBOL})")
_PRAGMA = re.compile(r"\{-#\s*STRATEGY\b\s*(\S*?)\s*#-\}", re.IGNORECASE)


class Item(NamedTuple):
    offset: int
    column: int
    text: str


class Pragma(NamedTuple):
    """`start` and `end` are those of the strategy's name."""

    start: int
    end: int
    strategy: str


def split_items(text: str) -> tuple[list[Item], list[Pragma]]:
    pragmas: list[Pragma] = []
    position = _first_token(text, pragmas)
    column = layout_column(text, position)
    starts = [(position, column)]
    open_braces: list[int] = []
    while found := _LANDMARK.search(text, position):
        position = found.end()
        indent = found.group("indent")
        if indent is not None:
            if len(indent) > column or _COMMENT.match(text, position):
                continue
            width = len(indent.replace("\f", "").expandtabs(8))
            if width <= column and not _CONTINUATION.match(text, position):
                column = width
                starts.append((position, column))
        elif found.group() == "{-":
            position = _pass_comment(text, found.start(), pragmas) or len(text)
        elif found.group() == "{":
            open_braces.append(len(starts))
        elif found.group() == "}" and open_braces:
            # Layout is off between explicit braces.
            del starts[open_braces.pop() :]
            column = starts[-1][1]
    ends = [start for start, _ in starts[1:]] + [len(text)]
    items = [
        Item(start, column, text[start:end])
        for (start, column), end in zip(starts, ends, strict=True)
        if start < end
    ]
    return items, pragmas


def _first_token(text: str, pragmas: list[Pragma]) -> int:
    position = 0
    while blank := _BLANK.match(text, position):
        position = blank.end()
        end = _pass_comment(text, position, pragmas) if text.startswith("{-", position) else None
        if end is None:
            break
        position = end
    return position


def _pass_comment(text: str, start: int, pragmas: list[Pragma]) -> int | None:
    if pragma := _PRAGMA.match(text, start):
        pragmas.append(Pragma(pragma.start(1), pragma.end(1), pragma.group(1)))
    return block_comment_end(text, start)
