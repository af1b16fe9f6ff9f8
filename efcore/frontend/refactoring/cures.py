"""Possible cures for a space leak, each with the program that it would leave, ready to be tried."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, product
from typing import Final, NamedTuple

from efcore.core.program import Program
from efcore.core.terms import Site
from efcore.frontend.analysis.goals import (
    EXPRESSION,
    Goal,
    GoalError,
    Location,
    Modules,
    expression_goal,
    selection_goal,
    unit_goal,
)
from efcore.frontend.analysis.module import Module, Placed
from efcore.frontend.loading.project import Project
from efcore.frontend.refactoring.edits import Edit, apply_edits, keeping_layout
from efcore.frontend.refactoring.strictness import Change, stricter
from efcore.frontend.source import LineIndex
from efcore.library import is_library

_TITLES: Final = {
    "twin": "use {}",
    "field": "make the growing fields of {} strict",
    "bang": "put a bang on {}",
    "seq": "force {} with `seq`",
}
_MOST_CURES: Final = 8
_MOST_OTHERS: Final = 12


class Cure(NamedTuple):
    """`lines` are those that it changes, as they would read.

    `others` are the file's other queries that it touches, before and after.
    """

    title: str
    edits: dict[str, list[Edit]]
    lines: list[tuple[Location, str]]
    program: Program
    others: list[tuple[Program, Program]]


def cures_for(
    project: Project, goal: Goal, suspended: list[Site], carriers: list[Site]
) -> list[Cure]:
    """Each kind of change alone, and then together with others."""
    changes = stricter(goal, suspended, carriers)
    present = {(each.is_deeper, each.kind) for each in changes}
    sorts = [sort for sort in product((False, True), _TITLES) if sort in present]
    # A deeper change does nothing until something forces the accumulator itself.
    chosen = [group for size in (1, 2, 3) for group in combinations(sorts, size) if not group[0][0]]
    cures = [
        _cure(project, goal, [each for each in changes if (each.is_deeper, each.kind) in group])
        for group in chosen[:_MOST_CURES]
    ]
    return [each for each in cures if each is not None]


def _cure(project: Project, goal: Goal, changes: list[Change]) -> Cure | None:
    edits = _edits(goal, changes)
    own = {key: each for key, each in goal.modules.items() if not is_library(key)}
    texts = {key: apply_edits(each.text, edits.get(key, [])) for key, each in own.items()}
    modules = project.with_texts(texts).with_imports(goal.module.key)
    if any(len(modules[key].errors) > len(each.errors) for key, each in own.items()):
        return None
    try:
        program = _same_goal(goal, modules, edits).program
    except GoalError:
        return None
    lines = [
        line
        for file, its in edits.items()
        for line in _changed_lines(file, (own.get(file) or goal.location).lines, its)
    ]
    others = list(_touched(goal, modules))[:_MOST_OTHERS]
    return Cure(_title(changes), edits, lines, program, others)


def _edits(goal: Goal, changes: list[Change]) -> dict[str, list[Edit]]:
    inner: defaultdict[str, set[Edit]] = defaultdict(set)
    headings: defaultdict[str, set[Edit]] = defaultdict(set)
    for each in changes:
        inner[each.file].update(each.edits)
        if each.heading:
            headings[goal.module.key if each.file == EXPRESSION else each.file].add(each.heading)
    edits = {}
    for file in sorted({*inner, *headings}):
        own = sorted(inner[file])
        laid_out = own if file == EXPRESSION else keeping_layout(goal.modules[file], own)
        edits[file] = sorted([*laid_out, *headings[file]])
    return edits


def _title(changes: list[Change]) -> str:
    parts = []
    for kind, wording in _TITLES.items():
        ordered = sorted((e for e in changes if e.kind == kind), key=lambda each: each.edits)
        if names := list(dict.fromkeys(f"`{each.what}`" for each in ordered)):
            parts.append(wording.format(" and ".join(names)))
    title = ", and ".join(parts)
    return title[0].upper() + title[1:]


def _same_goal(goal: Goal, modules: Modules, edits: dict[str, list[Edit]]) -> Goal:
    module, place = modules[goal.module.key], goal.location
    own = edits.get(place.file, [])
    if place.file == EXPRESSION:
        return expression_goal(modules, module, apply_edits(place.lines.text, own))

    def moved(offset: int) -> int:
        return offset + sum(len(text) - (end - start) for start, end, text in own if end <= offset)

    end = place.end if goal.node else place.start
    return selection_goal(modules, module, moved(place.start), moved(end))


def _changed_lines(
    file: str, lines: LineIndex, edits: list[Edit]
) -> Iterator[tuple[Location, str]]:
    by_line: defaultdict[int, list[Edit]] = defaultdict(list)
    for each in edits:
        by_line[lines.line_of(each.start)].append(each)
    for line, own in by_line.items():
        start, end = lines.starts[line], lines.line_end(own[-1].end)
        within = [Edit(each.start - start, each.end - start, each.text) for each in own]
        old, new = lines.text[start:end], apply_edits(lines.text[start:end], within)
        for text in new.splitlines():
            if text.strip() != old.strip():
                yield Location(file, lines, own[0].start, own[0].end), text.strip()


def _touched(goal: Goal, modules: Modules) -> Iterator[tuple[Program, Program]]:
    """A unit is analysed afresh only if an edit may have changed its meaning."""
    module = modules[goal.module.key]
    for old, new in zip(_runs(goal.module), _runs(module), strict=False):
        if old.unit is goal.unit or not (old.unit.has_value and new.unit.has_value):
            continue
        before = unit_goal(goal.modules, goal.module, old).program
        if old.unit is not new.unit or any(
            goal.modules[file].defining(name).unit is not modules[file].defining(name).unit
            for file, name, _ in before.definitions
        ):
            yield before, unit_goal(modules, module, new).program


def _runs(module: Module) -> list[Placed]:
    return [e for e in module.units if e.is_query or (e.unit.names == ["main"] and not e.ignored)]
