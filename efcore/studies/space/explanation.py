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
from efcore.library import ranges_module
from efcore.machines.calculus.machine import CalculusMachine
from efcore.machines.start import start
from efcore.machines.strategies import Strategy, parse_strategy, with_trimming
from efcore.studies.space.chains import Chain, longest_chain
from efcore.studies.space.garbage import Garbage, largest_garbage

RANGES: Final = Key(ranges_module(haskell=True), "(ranges)")

# A leak is reported if it is this many nodes, and this much of the heap.
_SMALLEST_LEAK: Final = 30
_CURED_SHARE: Final = 0.5
_CHAIN_SHARE: Final = 1 / 30
# Specialized code doubles the heap of almost any small run.
_SMALLEST_COST_OF_SHARING: Final = 500
_LAZY: Final = parse_strategy("lazy")
# `lazy` may take exponentially more steps, and is not waited for.
_LAZY_STEPS_FACTOR: Final = 10
# Following links is slow, and a chain has shown itself long before a heap is this large.
_LARGEST_SEARCH: Final = 150_000


@dataclass
class Alternative:
    """The same run under a strategy that needs much less heap."""

    strategy: Strategy
    peak: Point
    is_exact: bool
    points: list[Point]


@dataclass
class Explanation:
    """A holder of None is the machine's own: primitives, and code that has no source."""

    outcome: Outcome
    strategy: Strategy
    peak: Point
    is_exact: bool
    points: list[Point]
    holders: Counter[Key | None] = field(default_factory=Counter)
    chain: Chain | None = None
    is_chain_from_lazy: bool = False
    garbage: Garbage | None = None
    trimmed: Alternative | None = None
    unshared: Alternative | None = None


def explain(
    program: Program, strategy: Strategy, limits: Limits, progress: Progress | None = None
) -> Explanation:
    outcome, census = take_census(program, strategy, limits, progress)
    outcome.stats["peak"] = census.peak.nodes
    found = Explanation(outcome, strategy, census.peak, census.exact, census.plot())
    _examine(found, program, limits, progress)
    if found.garbage is not None and found.garbage.nodes >= _SMALLEST_LEAK:
        _try_trimming(found, program, limits, progress)
    elif strategy.entry.family == "graph" and strategy != _LAZY:
        _try_lazy(found, program, limits, progress)
    return found


def _try_trimming(
    found: Explanation, program: Program, limits: Limits, progress: Progress | None
) -> None:
    cure = with_trimming(found.strategy)
    as_far = limits._replace(max_steps=int(found.outcome.stats["steps"]) + 1)
    _, census = take_census(program, cure, as_far, progress)
    if census.peak.nodes <= found.peak.nodes * _CURED_SHARE:
        found.trimmed = Alternative(cure, census.peak, census.exact, census.plot())


def _try_lazy(
    found: Explanation, program: Program, limits: Limits, progress: Progress | None
) -> None:
    """Further sharing keeps a heap of its own, in which a chain of thunks can hide."""
    steps = _LAZY_STEPS_FACTOR * int(found.outcome.stats["steps"])
    plain = explain(program, _LAZY, limits._replace(max_steps=steps), progress)
    if found.chain is None and plain.chain is not None:
        found.chain, found.is_chain_from_lazy = plain.chain, True
    most = min(found.peak.nodes * _CURED_SHARE, found.peak.nodes - _SMALLEST_COST_OF_SHARING)
    if plain.outcome.status != "limit" and plain.peak.nodes <= most:
        found.unshared = Alternative(_LAZY, plain.peak, plain.is_exact, plain.points)


def _examine(
    found: Explanation, program: Program, limits: Limits, progress: Progress | None
) -> None:
    """By the peak a chain may already be under evaluation, so earlier steps are searched too."""
    machine, make_inspector, _ = start(program.link(), found.strategy)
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
        maker = site.unit if site else None
        # The user wrote a range, and knows none of the helpers that make its items.
        found.holders[RANGES if maker and maker.module == RANGES.module else maker] += 1
    if isinstance(machine, CalculusMachine):
        found.garbage = largest_garbage(machine)
