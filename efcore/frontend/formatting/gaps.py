"""Writes the white space before each word, as the smallest edits of what was there."""

from typing import Final, NamedTuple

from efcore.frontend.formatting.words import Word
from efcore.frontend.source import LINE_BREAK

_MOST_LINE_BREAKS: Final = 2


class Change(NamedTuple):
    start: int
    end: int
    text: str


def has_blank_line(gap: str) -> bool:
    return len(gap) > 1 and len(LINE_BREAK.findall(gap)) > 1


def gap_before(word: Word, old: str, line_ending: str) -> str:
    """`line_ending` is for a line break that is new. An old one keeps its own."""
    if not word.breaks:
        return " " * (word.space + word.padding)
    endings = LINE_BREAK.findall(old)[:_MOST_LINE_BREAKS] or [line_ending]
    if endings == ["\r", "\n"]:  # side by side they would be one
        endings = ["\r", "\r\n"]
    return "".join(endings) + indentation(word, old)


def indentation(word: Word, old: str) -> str:
    return LINE_BREAK.split(old)[-1] if word.is_frozen else " " * word.column


def changes(start: int, old: str, new: str) -> list[Change]:
    """Of one gap. The end of a line and the start of the next change apart, around its break."""
    if old == new:
        return []
    ours, theirs = LINE_BREAK.search(old), LINE_BREAK.search(new)
    if ours and theirs and ours.group() == theirs.group():
        trailing = [Change(start, start + ours.start(), "")] if ours.start() else []
        return trailing + changes(start + ours.end(), old[ours.end() :], new[theirs.end() :])
    if ours or theirs:  # trimming might cut a CRLF in two
        return [Change(start, start + len(old), new)]
    same = min(len(old) - len(old.lstrip(" ")), len(new) - len(new.lstrip(" ")))
    return [Change(start + same, start + len(old), new[same:])]


def applied(text: str, edits: list[Change], offset: int = 0) -> str:
    """`text` begins at `offset` of the file. The edits are in order."""
    pieces, position = [], 0
    for start, end, new in edits:
        pieces += [text[position : start - offset], new]
        position = end - offset
    return "".join(pieces) + text[position:]
