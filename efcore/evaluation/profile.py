"""Attributes every reduction and copy of a run to the source that it came from."""

from typing import NamedTuple

from efcore.core.charges import Charge, Charges, total
from efcore.core.program import Program
from efcore.core.terms import Key
from efcore.evaluation.results import Limits, Outcome, Progress
from efcore.evaluation.run import Evaluation, run
from efcore.machines.interface import Profiler
from efcore.machines.start import start
from efcore.machines.strategies import Strategy


class Profile(NamedTuple):
    """The charges add up to the outcome's counts."""

    outcome: Outcome
    by_unit: dict[Key, Charges]
    string_comparisons: int


def profile(
    program: Program, strategy: Strategy, limits: Limits, progress: Progress | None = None
) -> Profile:
    machine = start(program.link(), strategy).machine
    profiler = machine.profiler = Profiler()
    outcome = run(Evaluation(machine, limits.max_output), limits, progress)
    by_unit: dict[Key, Charges] = {}
    for site, tally in profiler.tallies.items():
        charge = Charge(tally.beta, tally.delta, tally.copies, tally.copied, tally.entered)
        # Work inside a primitive that no call is responsible for falls to the query itself.
        unit, begin, end = site or program.origin
        charges = by_unit.setdefault(unit, {})
        charges[begin, end] = total([charges.get((begin, end), Charge()), charge])
    return Profile(outcome, by_unit, profiler.string_comparisons)
