"""Turns what a worker found into a check's verdict."""

from typing import Final, Literal, NamedTuple

from efcore.core.atoms import shorten
from efcore.evaluation.expectations import mismatch
from efcore.evaluation.results import Outcome
from efcore.evaluation.wording import one_line_value
from efcore.frontend.analysis.goals import Goal, Location, Modules, error_location
from efcore.frontend.analysis.lemmas import Mention, proof_in
from efcore.frontend.analysis.module import Module, Placed
from efcore.frontend.syntax.parser import Expectation
from efcore.machines.strategies import Strategy
from efcore.workers.proofs import Checked

Status = Literal["passed", "failed", "limit", "error"]

_ENDLESS_VALUE_SHOWN: Final = 200


class Problem(NamedTuple):
    """`expected` and `actual` are given if there are two texts to compare."""

    message: str
    location: Location
    expected: str | None = None
    actual: str | None = None


class Verdict(NamedTuple):
    status: Status
    summary: str
    problems: tuple[Problem, ...] = ()


def not_run(reason: str, location: Location) -> Verdict:
    return Verdict("error", "not run", (Problem(reason, location),))


def of_outcome(goal: Goal, expected: Expectation, strategy: Strategy, outcome: Outcome) -> Verdict:
    cost = f"{outcome.stats['beta']:,} β under {strategy}"
    problem = mismatch(expected.value, outcome)
    if problem is None:
        return Verdict("passed", cost)
    if outcome.status == "limit":
        return Verdict("limit", f"stopped after {cost}", (Problem(problem, goal.location),))
    comment = goal.location._replace(start=expected.start, end=expected.end)
    problems = [Problem(problem, comment, expected.value, _actual(expected.value, outcome))]
    if outcome.status == "error":
        origin = error_location(goal, outcome.sites)
        if origin.file != comment.file or not goal.origin <= origin.start < comment.end:
            problems.append(Problem(outcome.message or "error", origin))
    return Verdict("failed", cost, tuple(problems))


def _actual(expected: str, outcome: Outcome) -> str:
    """As a `-- =>` comment would have it."""
    if outcome.status == "error":
        return f"error: {outcome.message}"
    text = one_line_value(outcome)
    return shorten(text, len(expected) + _ENDLESS_VALUE_SHOWN) if outcome.truncated else text


def of_proof(module: Module, placed: Placed, checked: Checked) -> Verdict:
    if checked.passes:
        return Verdict("passed", checked.summary)
    name = Mention(module, placed, proof_in(placed).name).location
    if checked.verdict is None:
        return Verdict("limit", "not checked", (Problem(checked.summary, name),))
    problems = tuple(
        Problem(
            remark.message,
            name._replace(
                start=placed.offset + remark.span.start, end=placed.offset + remark.span.end
            ),
        )
        for remark in checked.verdict.remarks
    )
    return Verdict("failed", checked.summary, problems or (Problem(checked.summary, name),))


def first_static_error(modules: Modules, module: Module) -> Problem | None:
    """In the file, or else in one that it imports. Any of them makes `ef test` fail."""
    for each in (module, *modules.values()):
        for error in each.errors:
            line = each.lines.line_of(error.start) + 1
            return Problem(
                f"{each.name} has an error on line {line}: {error.message}",
                Location(each.key, each.lines, error.start, error.end),
            )
    return None


def in_broken_file(verdict: Verdict, error: Problem) -> Verdict:
    """Nothing passes there, since the broken part may be the very thing that was meant."""
    if verdict.status != "passed":
        return verdict
    message = f"{error.message.rstrip('.')}. Until that is fixed, no check passes"
    return Verdict("error", "the program has an error", (error._replace(message=message),))
