"""Changes to source that leave its layout meaning what it meant."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from typing import NamedTuple

from efcore.frontend.analysis.module import Module, Placed
from efcore.frontend.source import LINE_BREAK, layout_column
from efcore.frontend.syntax import tree


class Edit(NamedTuple):
    start: int
    end: int
    text: str


def apply_edits(text: str, edits: list[Edit]) -> str:
    pieces, position = [], 0
    for start, end, new in sorted(edits):
        pieces += [text[position:start], new]
        position = end
    return "".join(pieces) + text[position:]


def keeping_layout(module: Module, edits: list[Edit]) -> list[Edit]:
    """The edits, and the re-indenting of each block whose first entry they move sideways."""
    by_unit: defaultdict[int, list[Edit]] = defaultdict(list)
    units = {}
    for edit in sorted(edits):
        if placed := module.unit_at(edit.start):
            by_unit[placed.offset].append(edit)
            units[placed.offset] = placed
    indents = [each for at, own in by_unit.items() for each in _reindent(module, units[at], own)]
    return sorted(edits + indents)


def _blocks(placed: Placed) -> list[tuple[int, int]]:
    spans = []
    for node in tree.walk(placed.unit.node):
        entries = getattr(node, "declarations", None) or getattr(node, "statements", None)
        if entries := node.clauses if isinstance(node, tree.Case | tree.LambdaCase) else entries:
            spans.append((placed.offset + entries[0].start, placed.offset + entries[-1].end))
    return sorted(spans, key=lambda span: (span[0], -span[1]))


def _reindent(module: Module, placed: Placed, edits: list[Edit]) -> list[Edit]:
    lines, text = module.lines, module.text
    blocks, done = _blocks(placed), list(edits)
    shifts: dict[int, int] = {}
    for line in range(lines.line_of(placed.offset) + 1, lines.line_of(placed.end) + 1):
        start, content = lines.starts[line], lines.line_text(line)
        first = start + len(content) - len(content.lstrip())
        rewritten = any(edit.start < first and edit.end >= start for edit in edits)
        block = next((begin for begin, end in reversed(blocks) if begin < start <= end), None)
        if block is None or rewritten or not content.strip():
            continue
        if block not in shifts:
            shifts[block] = _column_after(module, done, block) - layout_column(text, block)
        if shifts[block]:
            done.append(
                Edit(start, first, " " * max(1, layout_column(text, first) + shifts[block]))
            )
            done.sort()
    return [edit for edit in done if edit not in edits]


def _column_after(module: Module, edits: list[Edit], offset: int) -> int:
    """The column of an offset once the edits before it are made."""
    start = module.lines.starts[module.lines.line_of(offset)]
    last = bisect_right(edits, offset, key=lambda edit: edit.end)
    first = bisect_left(edits, start, key=lambda edit: edit.end)
    lead = ""
    if first < last and edits[first].start < start:  # it joins this line to an earlier one
        start = edits[first].start
        lead = " " * _column_after(module, edits[:first], start)
    moved = [Edit(each.start - start, each.end - start, each.text) for each in edits[first:last]]
    line = LINE_BREAK.split(lead + apply_edits(module.text[start:offset], moved))[-1]
    return len(line.expandtabs(8))
