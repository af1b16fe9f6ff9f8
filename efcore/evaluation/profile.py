"""Attributes every reduction and copy of a run to the source that it came from."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from efcore.core.charges import Account, Charge, Charges, add
from efcore.core.program import Program
from efcore.core.terms import Key
from efcore.evaluation.results import Limits, Outcome, Progress
from efcore.evaluation.run import Evaluation, run
from efcore.library import is_library
from efcore.machines.profiler import Profiler, Tally
from efcore.machines.start import start
from efcore.machines.strategies import Strategy


class Profile(NamedTuple):
    """The charges of the program's own units add up to the outcome's counts.

    Work in any other unit is listed under that unit too.
    """

    outcome: Outcome
    by_unit: dict[Key, Charges]
    string_comparisons: int


def profile(
    program: Program,
    strategy: Strategy,
    limits: Limits,
    progress: Progress | None = None,
    *,
    one_file: bool = False,
) -> Profile:
    """With `one_file`, what the query's file imports is charged to it as the library is."""
    home = program.origin.unit.module

    def is_own(module: str) -> bool:
        return module == home or not (one_file or is_library(module))

    machine = start(program.link(), strategy).machine
    shares_bodies = strategy.entry.family == "graph" and strategy.entry.name != "lazy"
    profiler = machine.profiler = Profiler(program.origin, is_own, shares_bodies)
    outcome = run(Evaluation(machine, limits.max_output), limits, progress)
    return Profile(outcome, _by_unit(profiler.tallies.values()), profiler.string_comparisons)


def _by_unit(tallies: Iterable[Tally]) -> dict[Key, Charges]:
    by_unit: defaultdict[Key, Charges] = defaultdict(dict)
    for tally in tallies:
        charge = Charge(tally.beta, tally.delta, tally.copies, tally.copied, tally.entered)
        site, centre = tally.site, tally.centre and tally.centre.site
        if site and centre and any(charge):
            add(by_unit[site.unit], Account(site.start, site.end), charge)
            if centre is not site:
                add(by_unit[centre.unit], Account(centre.start, centre.end, site), charge)
    return dict(by_unit)
