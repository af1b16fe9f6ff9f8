"""Runs a program to count its heap, and again to look at the heap where it was largest."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Final

from efcore.core.program import Program
from efcore.core.terms import Key
from efcore.evaluation.census import Point
from efcore.evaluation.measure import take_census
from efcore.evaluation.results import Limits, Outcome, Progress
from efcore.evaluation.run import Evaluation, run
from efcore.machines.calculus.machine import CalculusMachine
from efcore.machines.start import start
from efcore.space.chains import Chain, longest_chain
from efcore.space.garbage import Garbage, largest_garbage
from efcore.strategies import Strategy, with_trimming

# A leak is reported if it is this many nodes, and this much of the heap.
_SMALLEST_LEAK: Final = 30
_TRIMMED_SHARE: Final = 0.5
_CHAIN_SHARE: Final = 1 / 30
# Following links is slow, and a chain has shown itself long before a heap is this large.
_LARGEST_SEARCH: Final = 150_000


@dataclass
class TrimmingLeak:
    garbage: Garbage
    strategy: Strategy
    peak: int
    points: list[Point]


@dataclass
class Explanation:
    """A holder of None is the machine's own: primitives, and code that has no source."""

    outcome: Outcome
    peak: Point
    is_exact: bool
    points: list[Point]
    holders: Counter[Key | None] = field(default_factory=Counter)
    chain: Chain | None = None
    trimming: TrimmingLeak | None = None


def explain(
    program: Program, strategy: Strategy, limits: Limits, progress: Progress | None = None
) -> Explanation:
    outcome, census = take_census(program, strategy, limits, progress)
    outcome.stats["peak"] = census.peak.nodes
    is_exact = census.exact and outcome.status != "limit"
    found = Explanation(outcome, census.peak, is_exact, census.plot())
    garbage = _examine(found, program, strategy, limits, progress)
    if garbage is not None and garbage.nodes >= _SMALLEST_LEAK:
        cure = with_trimming(strategy)
        as_far = limits._replace(max_steps=int(outcome.stats["steps"]) + 1)
        trimmed = take_census(program, cure, as_far, progress)[1]
        if trimmed.peak.nodes <= census.peak.nodes * _TRIMMED_SHARE:
            found.trimming = TrimmingLeak(garbage, cure, trimmed.peak.nodes, trimmed.plot())
    return found


def _examine(
    found: Explanation,
    program: Program,
    strategy: Strategy,
    limits: Limits,
    progress: Progress | None,
) -> Garbage | None:
    """By the peak a chain may already be under evaluation, so earlier steps are searched too."""
    machine, make_inspector = start(program.link(), strategy)
    evaluation, inspector = Evaluation(machine, limits.max_output), make_inspector()

    def live_at(step: int) -> list[object]:
        run(evaluation, Limits(step, None, None), progress)
        return machine.live()

    rising = [each for each in found.points if each.step <= found.peak.step]
    last = [each for each in rising if each.nodes <= _LARGEST_SEARCH][-1:] or [Point(0, 0, 0)]
    for quarter in range(1, 5):
        live = live_at(last[0].step * quarter // 4)
        chain = longest_chain(inspector, live)
        shortest = found.chain.length if found.chain else _SMALLEST_LEAK
        if chain and chain.length >= max(shortest, last[0].nodes * _CHAIN_SHARE):
            found.chain = chain
    for node in live_at(found.peak.step):
        site = inspector.outline(node)[0]
        found.holders[site.unit if site else None] += 1
    return largest_garbage(machine) if isinstance(machine, CalculusMachine) else None
