"""Attributes every reduction and copy of a run to the source that it came from."""

from collections.abc import Iterable
from typing import NamedTuple

from efcore.core.program import Program
from efcore.core.terms import Site
from efcore.evaluation.results import Limits, Outcome, Progress
from efcore.evaluation.run import Evaluation, run
from efcore.machines.interface import Profiler
from efcore.machines.start import start
from efcore.strategies import Strategy


class Charge(NamedTuple):
    """`copied` are the copies of the site's own node, and `entered` the betas on its lambda."""

    beta: int = 0
    delta: int = 0
    copies: int = 0
    copied: int = 0
    entered: int = 0


def total(charges: Iterable[Charge]) -> Charge:
    return Charge(*map(sum, zip(*charges, strict=True)))


class Profile(NamedTuple):
    """What has no site is under None. The charges add up to the outcome's counts."""

    outcome: Outcome
    charges: dict[Site | None, Charge]
    string_comparisons: int


def profile(
    program: Program, strategy: Strategy, limits: Limits, progress: Progress | None = None
) -> Profile:
    machine = start(program.link(), strategy).machine
    profiler = machine.profiler = Profiler()
    outcome = run(Evaluation(machine, limits.max_output), limits, progress)
    charges = {
        site: Charge(each.beta, each.delta, each.copies, each.copied, each.entered)
        for site, each in profiler.tallies.items()
    }
    return Profile(outcome, charges, profiler.string_comparisons)
