"""One row of a comparison: a timed run, and then a census of the heap."""

from dataclasses import replace
from typing import Final

from efcore.core.components import strong_components
from efcore.core.loops import with_loops
from efcore.core.program import Linked, Program
from efcore.core.terms import globals_in
from efcore.evaluation.census import Census, Recount
from efcore.evaluation.clocks import Allowance
from efcore.evaluation.quickest import evaluate
from efcore.evaluation.results import Limits, Outcome, Progress
from efcore.evaluation.run import Evaluation, run
from efcore.library import is_library
from efcore.machines.start import start
from efcore.machines.strategies import Strategy

# In visits to a node, which is a few seconds' worth.
_DEAREST_RECOUNT: Final = 40_000_000
# A run that was cut short has no peak to find, only a lower bound, which is not worth a wait.
_GLANCE_SECONDS: Final = 0.25
_PENDING: Final = "peakPending"


def measure(
    program: Program, strategy: Strategy, limits: Limits, progress: Progress | None = None
) -> Outcome:
    """The counts can be shown at once, while `with_peak` takes far longer."""
    outcome = evaluate(program, strategy, limits, progress)
    outcome.extras[_PENDING] = True
    if strategy.entry.needs_loops and (names := _calls_that_reach_loops(program.link())):
        outcome.extras["libraryLoops"] = names
    return outcome


def awaits_peak(outcome: Outcome) -> bool:
    return _PENDING in outcome.extras


def without_peak(outcome: Outcome) -> Outcome:
    """What `measure` gave, as the last word."""
    extras = {name: value for name, value in outcome.extras.items() if name != _PENDING}
    return replace(outcome, extras=extras)


def with_peak(
    outcome: Outcome,
    program: Program,
    strategy: Strategy,
    limits: Limits,
    progress: Progress | None = None,
) -> Outcome:
    """Completes what `measure` gave. Counting has a time limit of its own."""
    if outcome.status == "limit":
        limits = limits._replace(timeout=_GLANCE_SECONDS)
    elif limits.timeout is not None:
        # Less than the whole, so that a quick row is still complete before one that never ends.
        limits = limits._replace(timeout=limits.timeout / 2 + outcome.stats["seconds"])
    _, census = take_census(program, strategy, limits, progress)
    extras = {**without_peak(outcome).extras, "peakExact": census.exact}
    if census.at_most is not None:
        extras["peakAtMost"] = census.at_most
    return replace(outcome, stats={**outcome.stats, "peak": census.peak.nodes}, extras=extras)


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
    """The time limit is for both of a census's runs together."""
    allowance, linked, census = Allowance(limits.timeout), program.link(), Census()
    machine = start(linked, strategy).machine
    outcome = run(Evaluation(machine, limits.max_output), limits, progress, census)
    if outcome.limit == "time" or census.cost_of_recount(machine.serial) > _DEAREST_RECOUNT:
        return outcome, census
    as_far = limits._replace(max_steps=machine.steps) if outcome.limit else limits
    machine = start(linked, strategy).machine
    recount = Recount(machine, limits.max_output, census)
    again = run(recount, as_far._replace(timeout=allowance.left), progress)
    # A run that was cut short might have gone on to a higher peak.
    # A spare processor may take up a cell that was no longer counted, which spoils the bound.
    if not (outcome.limit or again.limit or strategy.processors > 1):
        census.at_most = recount.at_most
    return outcome, census
