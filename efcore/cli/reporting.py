"""Evaluates one goal for a command, and prints what came of it."""

import json
import sys
from collections.abc import Callable
from typing import NamedTuple

from efcore.cli import status
from efcore.cli.excerpts import location_json, report
from efcore.cli.terminal import harmless, is_terminal, live_progress, paint, tell
from efcore.evaluation.results import Json, Outcome, Progress
from efcore.evaluation.wording import summary
from efcore.frontend.analysis.goals import Goal, GoalError, Location, error_location, stop_locations
from efcore.frontend.analysis.module import Placed
from efcore.frontend.loading.session import Session

Subject = str | Placed


class Attempt(NamedTuple):
    """`goal` is None if the expression has a static error. `location` is that of any error."""

    expression: str
    outcome: Outcome
    goal: Goal | None
    location: Location | None

    def to_json(self, session: Session, strategy: str) -> Json:
        place = self.location and location_json(session, self.location)
        result = {**self.outcome.to_json(self.expression, strategy), "location": place}
        if stops := self.stops():
            result["stops"] = [
                {"message": message, "location": location_json(session, where)}
                for message, where in stops
            ]
        return result

    def stops(self) -> list[tuple[str, Location]]:
        return stop_locations(self.goal, self.outcome.stops) if self.goal else []


def subjects(session: Session, file: str | None, expressions: list[str] | None) -> list[Subject]:
    if file is None and not expressions:
        raise status.UsageError("give a FILE, or an expression with -e")
    chosen: list[Subject] = [*(expressions or session.queries())]
    if not chosen and not session.module.errors:
        message = (
            f"{session.name} has no query and no `main`: add one, or give an expression with -e"
        )
        tell(paint(message, "dim"))
    return chosen


def goal_or_refusal(session: Session, subject: Subject) -> Goal | Attempt:
    try:
        return session.goal(subject)
    except GoalError as error:
        text = subject if isinstance(subject, str) else subject.unit.key.name or subject.unit.text
        return Attempt(text, Outcome("error", message=str(error)), None, error.location)


def attempt(
    session: Session, subject: Subject, evaluate: Callable[[Goal, Progress | None], Outcome]
) -> Attempt:
    goal = goal_or_refusal(session, subject)
    if isinstance(goal, Attempt):
        return goal
    with live_progress(goal.text) as progress:
        return concluded(goal, evaluate(goal, progress))


def concluded(goal: Goal, outcome: Outcome) -> Attempt:
    location = error_location(goal, outcome.sites) if outcome.status == "error" else None
    return Attempt(goal.text, outcome, goal, location)


def print_json(item: Json) -> None:
    print(json.dumps(item))


def print_attempt(session: Session, result: Attempt, *, stats: bool) -> None:
    outcome = result.outcome
    if outcome.value is not None:
        is_whole_output = outcome.is_output and not outcome.truncated
        # On a terminal, the counts must not end up on the output's last line.
        needs_break = stats and not outcome.value.endswith("\n") and bool(outcome.value)
        text = harmless(outcome.value) if is_terminal(sys.stdout) else outcome.value
        print(text, end="" if is_whole_output and not needs_break else "\n")
    print_stops(session, result)
    print_failure(session, result)
    if result.goal is not None and (stats or outcome.status == "limit"):
        tell(paint("  " + summary(outcome.stats), "dim"))


def print_stops(session: Session, result: Attempt) -> None:
    for message, where in result.stops():
        report(session, where, "note", message)


def print_failure(session: Session, result: Attempt) -> None:
    where = result.location or (result.goal.location if result.goal else None)
    # A static error in a file was shown when the file was loaded.
    shown = result.goal is None and where is not None and where.file in session.modules
    if where is not None and result.outcome.status != "value" and not shown:
        severity = "error" if result.outcome.status == "error" else "warning"
        report(session, where, severity, result.outcome.message or "")
