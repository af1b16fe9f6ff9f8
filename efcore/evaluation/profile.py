"""Attributes every reduction and copy of a run to the source that it came from."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from efcore.core.charges import Account, Charge, Charges, add
from efcore.core.program import Program
from efcore.core.terms import Key
from efcore.evaluation.quickest import Ran, run_quickest
from efcore.evaluation.results import Limits, Outcome, Progress
from efcore.machines.profiler import Tally
from efcore.machines.strategies import Strategy


class Profile(NamedTuple):
    """The charges of the program's own units add up to the outcome's counts.

    Work in any other unit is listed under that unit too.
    """

    outcome: Outcome
    by_unit: dict[Key, Charges]


def profile(
    program: Program,
    strategy: Strategy,
    limits: Limits,
    progress: Progress | None = None,
    *,
    one_file: bool = False,
) -> Profile:
    ran = run_quickest(program, strategy, limits, progress, profiles=True, one_file=one_file)
    found = profile_of(ran)
    assert found is not None
    return found


def profile_of(ran: Ran) -> Profile | None:
    outcome, profiler = ran
    if profiler is None:
        return None
    return Profile(outcome, _by_unit(profiler.tallies.values()))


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
