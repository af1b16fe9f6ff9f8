"""Runs a program to count its heap, again to examine it, and under any strategy that needs less."""

from dataclasses import dataclass
from typing import Final

from efcore.core.program import Program
from efcore.evaluation.measure import take_census
from efcore.evaluation.results import Limits, Outcome, Progress
from efcore.machines.strategies import Strategy, parse_strategy, with_trimming
from efcore.studies.space.curves import Curve, curve_of
from efcore.studies.space.examination import Examination, examine
from efcore.studies.space.snapshot import SMALLEST_LEAK

_CURED_SHARE: Final = 0.5
# Specialized code doubles the heap of almost any small run.
_SMALLEST_COST_OF_SHARING: Final = 500
_LAZY: Final = parse_strategy("lazy")
# `lazy` may take exponentially more steps, and is not waited for.
_LAZY_STEPS_FACTOR: Final = 10


@dataclass
class Explanation:
    """`trimmed` and `unshared` are the same run under a strategy that needs much less heap.

    `under_lazy` has the leaks that show under `lazy`, if none does under the strategy itself.
    """

    outcome: Outcome
    curve: Curve
    heap: Examination
    under_lazy: Examination | None = None
    trimmed: Curve | None = None
    unshared: Curve | None = None

    @property
    def leaks(self) -> Examination:
        return self.under_lazy or self.heap


def explain(
    program: Program, strategy: Strategy, limits: Limits, progress: Progress | None = None
) -> Explanation:
    outcome, census = take_census(program, strategy, limits, progress)
    outcome.stats["peak"] = census.peak.nodes
    curve = curve_of(strategy, census)
    heap = examine(program, curve, limits, progress)
    found = Explanation(outcome, curve, heap)
    if heap.garbage is not None and heap.garbage.nodes >= SMALLEST_LEAK:
        _try_trimming(found, program, limits, progress)
    elif strategy.entry.family == "graph" and strategy != _LAZY:
        _try_lazy(found, program, limits, progress)
    return found


def _try_trimming(
    found: Explanation, program: Program, limits: Limits, progress: Progress | None
) -> None:
    cure, steps = with_trimming(found.curve.strategy), int(found.outcome.stats["steps"])
    outcome, census = take_census(program, cure, limits._replace(max_steps=steps + 1), progress)
    went_as_far = outcome.limit in (None, "steps", found.outcome.limit)
    if went_as_far and census.peak.nodes <= found.curve.peak.nodes * _CURED_SHARE:
        found.trimmed = curve_of(cure, census)


def _try_lazy(
    found: Explanation, program: Program, limits: Limits, progress: Progress | None
) -> None:
    """Further sharing keeps a heap of its own, in which a leak can hide."""
    steps, peak = _LAZY_STEPS_FACTOR * int(found.outcome.stats["steps"]), found.curve.peak.nodes
    plain = explain(program, _LAZY, limits._replace(max_steps=steps), progress)
    if plain.heap.has_leak and not found.heap.has_leak:
        found.under_lazy = plain.heap
    most = min(peak * _CURED_SHARE, peak - _SMALLEST_COST_OF_SHARING)
    if plain.outcome.status != "limit" and plain.curve.peak.nodes <= most:
        found.unshared = plain.curve
