"""Tries cures, by running the program as each would leave it."""

from typing import Final, NamedTuple

from efcore.core.program import Program
from efcore.core.terms import Site
from efcore.evaluation.measure import take_census
from efcore.evaluation.quickest import evaluate
from efcore.evaluation.results import Limits, Outcome, Progress
from efcore.studies.space.curves import Curve, curve_of
from efcore.studies.space.explanation import Explanation
from efcore.studies.space.snapshot import SMALLEST_LEAK

# A fall smaller than this is within what two counts of one heap may differ by.
_LOWER: Final = 0.8
# With no more than this left of the growth, there is nothing for a larger cure to gain.
_GONE: Final = 0.1
_STEPS_FACTOR: Final = 4
_SPARE_STEPS: Final = 10_000
_STEPS_OF_OTHERS: Final = 200_000


class Candidate(NamedTuple):
    """`others` are the file's other queries that the cure touches, before and after it."""

    program: Program
    others: list[tuple[Program, Program]]


class Success(NamedTuple):
    candidate: int
    curve: Curve


def has_whole_value(outcome: Outcome) -> bool:
    is_opaque = "<function>" in (outcome.value or "")
    return outcome.status == "value" and not outcome.truncated and not is_opaque


def suspects(found: Explanation) -> tuple[list[Site], list[Site]]:
    """The expressions that a cure should make stricter, and the variables that carry them."""
    thunks, stack = found.leaks.thunks, found.leaks.stack
    if not has_whole_value(found.outcome):
        return [], []
    if thunks:
        return [each.place.site for each in thunks], [e.carrier for e in thunks if e.carrier]
    return [stack.place.site] if stack and stack.place.is_inside else [], []


def stops_growth(before: Curve, after: Curve) -> bool:
    return after.growth <= max(before.growth * _GONE, 2 * SMALLEST_LEAK)


def best_cure(
    candidates: list[Candidate],
    outcome: Outcome,
    before: Curve,
    limits: Limits,
    progress: Progress | None = None,
) -> Success | None:
    """A later candidate is taken only if it does clearly better, so the smallest come first."""
    best, peak = None, before.peak.nodes
    bounded = limits._replace(max_steps=_allowance(outcome))
    for index, (program, others) in enumerate(candidates):
        cured, census = take_census(program, before.strategy, bounded, progress)
        if not _agree(outcome, cured) or census.peak.nodes > peak * _LOWER:
            continue
        if all(_is_unharmed(*each, before, limits, progress) for each in others):
            best, peak = Success(index, curve_of(before.strategy, census)), census.peak.nodes
            if stops_growth(before, best.curve):
                break
    return best


def _allowance(outcome: Outcome) -> int:
    return _STEPS_FACTOR * int(outcome.stats["steps"]) + _SPARE_STEPS


def _agree(old: Outcome, new: Outcome) -> bool:
    return (new.status, new.value, new.truncated) == ("value", old.value, old.truncated)


def _is_unharmed(
    old: Program, new: Program, before: Curve, limits: Limits, progress: Progress | None
) -> bool:
    """More strictness can make another use of the same function fail or loop."""
    was = evaluate(old, before.strategy, limits._replace(max_steps=_STEPS_OF_OTHERS), progress)
    if was.status != "value":
        return True
    bounded = limits._replace(max_steps=_allowance(was))
    return _agree(was, evaluate(new, before.strategy, bounded, progress))
