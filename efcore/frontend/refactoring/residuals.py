"""Gives a residual a name, and a place in the file."""

import re
from collections.abc import Iterator
from itertools import chain, count
from typing import Final

from efcore.core.atoms import shorten
from efcore.frontend.analysis.goals import Goal
from efcore.frontend.loading.project import Project
from efcore.frontend.refactoring.edits import Edit, apply_edits
from efcore.frontend.source import layout_column

_WORD: Final = re.compile(r"\w[\w']*")
_SIMPLE_CALL: Final = re.compile(r"[\w'\s]+")
_LONGEST_NAME: Final = 24
_LONGEST_QUOTATION: Final = 60


def fresh_name(goal: Goal) -> str:
    """`power_3` for `power 3`, and `power'` for `power`. Nothing in the file is so called."""
    symbols, parameters = goal.module.symbols, {binder.name for binder in goal.parameters}
    words = [word for word in _WORD.findall(goal.text) if word not in parameters]
    head = words[0] if words and goal.text.startswith(words[0]) else ""
    stem = "_".join(words)
    if head not in symbols or not head[0].islower():
        stem = "residual"
    elif not _SIMPLE_CALL.fullmatch(goal.text) or len(stem) > _LONGEST_NAME:
        stem = head
    taken = set(_WORD.findall(goal.module.text))
    names = chain([stem, f"{stem}'"], (f"{stem}'{number}" for number in count(2)))
    return next(name for name in names if name not in taken and name not in symbols)


def definition_edit(project: Project, goal: Goal, name: str, definition: str) -> Edit | None:
    """None if there is no place where the file reads it as a definition, without an error."""
    module = goal.module
    for edit in _insertions(goal, definition):
        texts = {module.key: apply_edits(module.text, [edit])}
        edited = project.with_texts(texts).with_imports(module.key)[module.key]
        if name in edited.definitions and len(edited.errors) <= len(module.errors):
            return edit
    return None


def _insertions(goal: Goal, definition: str) -> Iterator[Edit]:
    """After the item that holds the goal. A comment may go on from there, so also at the end."""
    module, lines = goal.module, goal.module.lines
    indent = " " * layout_column(module.text, _first_on_last_line(goal))
    quoted = shorten(" ".join(goal.text.split()), _LONGEST_QUOTATION)
    written = [f"-- The residual of `{quoted}`.", *definition.split("\n")]
    ending = lines.line_ending
    text = "".join(ending + indent + line for line in written)
    ends = [len(module.text.rstrip())]
    if placed := module.unit_at(goal.location.start):
        ends.insert(0, placed.expectation.end if placed.expectation else placed.end)
    for end in map(lines.line_end, ends):
        following = lines.line_of(end) + 1
        if following == len(lines.starts):
            yield Edit(end, end, ending + text)
        else:
            # At the end of the line, the text would join a selection that ends there.
            start, is_crowded = lines.starts[following], bool(lines.line_text(following).strip())
            yield Edit(start, start, text + ending + ending * is_crowded)


def _first_on_last_line(goal: Goal) -> int:
    """An item that shows how far the top level is indented."""
    lines, units = goal.module.lines, goal.module.units
    last = lines.line_of(units[-1].offset) if units else 0
    return next((each.offset for each in units if lines.line_of(each.offset) == last), 0)
