"""`ef steps`. Each term is printed as it is made, so an endless run can be piped to `head`."""

import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from itertools import islice

from efcore.cli import status
from efcore.cli.arguments import limits_of
from efcore.cli.excerpts import location_json
from efcore.cli.reporting import (
    Attempt,
    concluded,
    print_failure,
    print_json,
    print_stops,
)
from efcore.cli.studying import study_each
from efcore.cli.terminal import harmless, paint, tell
from efcore.core.terms import Site
from efcore.evaluation.results import Json
from efcore.frontend.analysis.goals import Goal
from efcore.frontend.analysis.script import script_of
from efcore.frontend.analysis.vocabulary import vocabulary_of
from efcore.frontend.loading.session import Session
from efcore.studies.stepping.formats import as_latex, as_markdown, as_text
from efcore.studies.stepping.lines import Line
from efcore.studies.stepping.stepper import Stepper


def execute(arguments: Namespace) -> int:
    def refusal(session: Session, refused: Attempt) -> Iterator[Json]:
        strategy = str(session.strategy(arguments.strategy))
        yield {"type": "result", **refused.to_json(session, strategy)}

    if _wants_json(arguments):
        return study_each(arguments, _derive, refusal)
    return study_each(arguments, _derive, spaced=True)


def _wants_json(arguments: Namespace) -> bool:
    return bool(arguments.json or arguments.format == "json")


def _derive(session: Session, goal: Goal, arguments: Namespace) -> int:
    is_json = _wants_json(arguments)
    strategy, limits = session.strategy(arguments.strategy), limits_of(arguments)
    stepper = Stepper(
        goal.program, script_of(goal), vocabulary_of(goal), strategy, limits, arguments.over_library
    )
    if limits.timeout is not None:
        stepper.time_limit = time.perf_counter() + limits.timeout
    lines = islice(stepper.lines(), None if arguments.count is None else arguments.count + 1)
    if is_json:
        for line in lines:
            print_json(_line_json(session, goal, line))
    else:
        for text in _written(lines, arguments.format):
            print(text)
    if not stepper.over:
        tell(paint(f"stopped after {stepper.number:,} steps, as --count asks", "dim"))
        return status.DONE
    result = concluded(goal, stepper.outcome())
    if is_json:
        print_json({"type": "result", **result.to_json(session, str(strategy))})
    else:
        print_stops(session, result)
        print_failure(session, result)
    return status.OF_OUTCOME[result.outcome.status]


def _written(lines: Iterator[Line], form: str) -> Iterator[str]:
    if form != "text":
        return map(harmless, as_markdown(lines) if form == "markdown" else as_latex(lines))
    begin, end = "\ue000", "\ue001"  # private characters, which outlast `harmless`
    opening, _, closing = paint(" ", "redex", sys.stdout).partition(" ")
    marks = str.maketrans({begin: opening or "‹", end: closing or "›"})
    return (harmless(each).translate(marks) for each in as_text(lines, lambda e: begin + e + end))


def _line_json(session: Session, goal: Goal, line: Line) -> Json:
    def locate(site: Site | None) -> Json | None:
        return site and location_json(session, goal.locate(site))

    reason, start = line.reason, len(line.term.before)
    return {
        "type": "step",
        "term": line.term.text,
        "reason": reason and reason.text,
        "location": reason and locate(reason.source or reason.caller),
        "redex": [start, start + len(line.term.redex)] if line.term.redex else None,
        "waiting": [each.text for each in line.waits],
        "cut": line.is_cut,
    }
