"""Cuts a file into top-level items without parsing it, so that each can be parsed alone."""

import re
from itertools import islice
from typing import NamedTuple

from efcore.frontend.source import layout_column
from efcore.frontend.syntax.lexer import (
    CHARACTER,
    LINE_COMMENT,
    STRING,
    SYMBOL,
    block_comment_end,
    tokenize,
)

_LANDMARK = re.compile(
    rf"""(?=[\r\n"“'{{}}-])(?:
        [\r\n](?P<indent>[^\S\r\n]*+)(?=\S) | {STRING} | (?<!{SYMBOL}){LINE_COMMENT} | \{{-? | \}}
        | (?<![\w']){CHARACTER}
    )""",
    re.VERBOSE,
)
_BLANK = re.compile(rf"(?:[\s\ufeff]+|{LINE_COMMENT})*+")
_COMMENT = re.compile(rf"\{{-|{LINE_COMMENT}")
# No item begins with these, so the thesis's programs may put them in the first column.
_CONTINUATION = re.compile(rf"(?:where|in|then|else|of)(?![\w'])|[)\],]|\|(?!{SYMBOL})")
_STRATEGY = re.compile(r"\{-#\s*STRATEGY\b\s*(\S*?)\s*#-\}", re.IGNORECASE)
_OPTIONS = re.compile(r"\{-#\s*(LANGUAGE|OPTIONS_GHC)\b([^#{}]*)#-\}", re.IGNORECASE)
_EXTENSION = {"LANGUAGE": re.compile(r"\w+"), "OPTIONS_GHC": re.compile(r"(?<=-X)\w+")}
_SHEBANG = re.compile(r"(?:\ufeff?#![^\r\n]*)?")
_HEADER = re.compile(r"module\s+[A-Z]")
_WHERE = re.compile(r"\bwhere\b")
_WHERES_TRIED = 20


class Item(NamedTuple):
    offset: int
    column: int
    text: str


class Pragma(NamedTuple):
    """A strategy or a language extension, and the span of its name."""

    start: int
    end: int
    name: str
    is_strategy: bool


def split_items(text: str) -> tuple[list[Item], list[Pragma]]:
    pragmas: list[Pragma] = []
    position = _first_token(text, after_shebang(text), pragmas)
    starts = [(position, layout_column(text, position))]
    # The declarations after a module's header may stand in any column.
    if _HEADER.match(text, position) and (body := _header_end(text, position)):
        position = _first_token(text, body, pragmas)
        starts.append((position, layout_column(text, position)))
    column = starts[-1][1]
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


def after_shebang(text: str) -> int:
    found = _SHEBANG.match(text)
    return found.end() if found else 0


def _header_end(text: str, start: int) -> int | None:
    for where in islice(_WHERE.finditer(text, start), _WHERES_TRIED):
        kinds = [token.kind for token in tokenize(text[start : where.end()])]
        if "=" in kinds or kinds[-1] == "where":
            return None if "=" in kinds else where.end()
    return None


def _first_token(text: str, position: int, pragmas: list[Pragma]) -> int:
    while blank := _BLANK.match(text, position):
        position = blank.end()
        end = _pass_comment(text, position, pragmas) if text.startswith("{-", position) else None
        if end is None:
            break
        position = end
    return position


def _pass_comment(text: str, start: int, pragmas: list[Pragma]) -> int | None:
    if pragma := _STRATEGY.match(text, start):
        pragmas.append(Pragma(*pragma.span(1), pragma.group(1), True))
    elif pragma := _OPTIONS.match(text, start):
        for word in _EXTENSION[pragma.group(1).upper()].finditer(text, *pragma.span(2)):
            pragmas.append(Pragma(*word.span(), word.group(), False))
    return block_comment_end(text, start)
