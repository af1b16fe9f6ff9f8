"""Keeps in line the words that their author padded into a column."""

from collections.abc import Callable
from typing import Final, NamedTuple

from efcore.core.records import record
from efcore.frontend.formatting.words import OPENERS, Word

_ROUNDS: Final = 6
_NUMBERS: Final = ("integer", "fraction")
_OPERANDS: Final = (*_NUMBERS, *OPENERS, "name", "string", "character", "_")


@record
class _Line:
    words: list[Word]
    neighbours: list["_Line"]


class _Cell(NamedTuple):
    """It is in line at `reach` columns past the start of its word."""

    line: _Line
    word: Word
    reach: int


_Cells = dict[tuple[int, str], _Cell]


def align(paragraph: list[Word], lay_out_again: Callable[[list[Word]], None]) -> None:
    """`paragraph` is words that are laid out, with no blank line among them.

    Padding moves the lines that hang from what follows it, and they may be padded too. So it is
    worked out until it settles, and a column that only chases itself is given up.
    """
    columns = _find_columns(paragraph)
    # From the author's own padding, what has settled before settles at once, and in the same way.
    words = [cell.word for column in columns for cell in column if not cell.word.is_frozen]
    for word in words:
        word.padding = max(0, word.old_gap - word.space)
    lay_out_again([word for word in words if word.padding])
    while columns:
        for _ in range(_ROUNDS):
            if not (changed := _pad(columns)):
                return
            lay_out_again(changed)
        restless = set(changed)
        for word in words:
            word.padding = 0
        lay_out_again(words)
        columns = [each for each in columns if restless.isdisjoint(cell.word for cell in each)]


def _find_columns(paragraph: list[Word]) -> list[list[_Cell]]:
    """From left to right."""
    if not any(map(_is_padded, paragraph)):
        return []
    lines = _lines(paragraph)
    figures = [each for each in _columns(lines, _right_edges) if len({e.reach for e in each}) > 1]
    taken = {cell.word for column in figures for cell in column}
    others = _columns(lines, lambda line: _left_edges(line, taken))
    return sorted([*figures, *others], key=lambda column: column[0].word.old_column)


def _pad(columns: list[list[_Cell]]) -> list[Word]:
    """Returns the words whose padding has changed."""
    before = {cell.word: cell.word.padding for column in columns for cell in column}
    moved: dict[_Line, int] = {}
    for column in columns:
        edges = [e.word.column - e.word.padding + moved.get(e.line, 0) + e.reach for e in column]
        target = max(edges)
        for (line, word, _), edge in zip(column, edges, strict=True):
            if not word.is_frozen:
                moved[line] = moved.get(line, 0) + target - edge - word.padding
                word.padding = target - edge
    return [word for word, padding in before.items() if word.padding != padding]


def _is_padded(word: Word) -> bool:
    return not word.breaks and word.old_gap > word.space


def _lines(paragraph: list[Word]) -> list[_Line]:
    """Two lines are neighbours if nothing, or only lines that are indented more, come between."""
    lines: list[_Line] = []
    outer: list[_Line] = []
    for word in paragraph:
        if lines and not word.breaks:
            # What follows a string or a comment of several lines cannot be moved by padding.
            if not lines[-1].words[-1].has_lines:
                lines[-1].words.append(word)
            continue
        while outer and outer[-1].words[0].column > word.column:
            outer.pop()
        is_level = outer and outer[-1].words[0].column == word.column
        line = _Line([word], [*lines[-1:], *([outer.pop()] if is_level else [])])
        for above in line.neighbours:
            above.neighbours.append(line)
        lines.append(line)
        outer.append(line)
    return lines


def _columns(lines: list[_Line], cells_of: Callable[[_Line], _Cells]) -> list[list[_Cell]]:
    unused = {line: cells_of(line) for line in lines}
    columns = []
    for line in lines:
        for key in [key for key, cell in unused[line].items() if _is_padded(cell.word)]:
            column = [unused[line].pop(key)]
            for cell in column:
                for other in cell.line.neighbours:
                    if key in unused[other] and _overlap(cell, unused[other][key]):
                        column.append(unused[other].pop(key))
            if len(column) > 1:
                columns.append(column)
    return columns


def _overlap(one: _Cell, other: _Cell) -> bool:
    """A line that begins further right may hang from the word, and would run from its padding."""
    indent = max(one.line.words[0].column, other.line.words[0].column)
    return indent < min(one.word.column, other.word.column)


def _left_edges(line: _Line, taken: set[Word]) -> _Cells:
    return {
        (word.old_column, "" if word.kind in _OPERANDS else word.text): _Cell(line, word, 0)
        for word in line.words[1:]
        if word.space and word.old_gap and word not in taken
    }


def _right_edges(line: _Line) -> _Cells:
    """Of numbers, each with its sign."""
    cells: _Cells = {}
    words = line.words
    for index, number in enumerate(words):
        if number.kind in _NUMBERS:
            start = index - (index > 0 and words[index - 1].kind == "-" and not number.space)
            word = words[start]
            if start and (word.space or words[start - 1].kind in OPENERS):
                reach = len(number.text) + index - start
                cells[word.old_column + reach, ""] = _Cell(line, word, reach)
    return cells
