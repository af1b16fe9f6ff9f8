"""One row of a comparison: a timed run, and then a second that counts the heap."""

import time
from typing import Final

from efcore.core.components import strong_components
from efcore.core.loops import with_loops
from efcore.core.program import Linked, Program
from efcore.core.terms import globals_in
from efcore.evaluation.census import Census
from efcore.evaluation.results import Limits, Outcome, Progress
from efcore.evaluation.run import Evaluation, evaluate, run
from efcore.library import is_library
from efcore.machines.start import start
from efcore.machines.strategies import Strategy

# Counting the heap is much slower than evaluating, and must not keep a row waiting for long.
_CENSUS_SECONDS: Final = (0.25, 2.0)


def measure(
    program: Program, strategy: Strategy, limits: Limits, progress: Progress | None = None
) -> Outcome:
    began = time.perf_counter()
    outcome = evaluate(program, strategy, limits, progress)
    shortest, usual = _CENSUS_SECONDS
    took = time.perf_counter() - began
    left = max(usual, 2 * took) if limits.timeout is None else limits.timeout - took
    budget = (
        shortest if outcome.status == "limit" else max(shortest, min(left, max(usual, 2 * took)))
    )
    _, census = take_census(program, strategy, limits._replace(timeout=budget))
    outcome.stats["peak"] = census.peak.nodes
    outcome.extras["peakExact"] = census.exact
    if strategy.entry.needs_loops and (names := _calls_that_reach_loops(program.link())):
        outcome.extras["libraryLoops"] = names
    return outcome


def _calls_that_reach_loops(program: Linked) -> list[str]:
    """Of the library functions that the user's own code names."""
    needs = {key: globals_in(term) for key, term in program.definitions.items()}
    changed = set(with_loops(program)[1])
    for group in strong_components(needs, needs.__getitem__):
        if any(key in changed or changed.intersection(needs[key]) for key in group):
            changed.update(group)
    own = [globals_in(program.main), *[needs[key] for key in needs if not is_library(key.module)]]
    called = {key for keys in own for key in keys if is_library(key.module)}
    return sorted({key.name for key in called & changed})


def take_census(
    program: Program, strategy: Strategy, limits: Limits, progress: Progress | None = None
) -> tuple[Outcome, Census]:
    evaluation = Evaluation(start(program.link(), strategy).machine, limits.max_output)
    census = Census()
    outcome = run(evaluation, limits, progress, census)
    # A run that was cut short might have gone on to a higher peak.
    census.exact = census.exact and outcome.status != "limit"
    return outcome, census
