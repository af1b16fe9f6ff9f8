"""Specializes one value of a heap, from start to finish."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from typing import Final, NamedTuple

from efcore.core.limits import deep_recursion
from efcore.core.terms import Site
from efcore.machines.graph.nodes import Node
from efcore.machines.interface import Effort
from efcore.machines.specializer.engine import Budget, Engine, Stop
from efcore.machines.specializer.evaluator import World
from efcore.machines.specializer.importing import Importer
from efcore.machines.specializer.listing import Listing, View
from efcore.machines.specializer.planning import Audience, Planner
from efcore.machines.specializer.staging import Stager
from efcore.machines.specializer.writing import Draft, write

# Staging has to begin with the lowest interpreter, so work that takes longer starts again.
_STEPS_WITHOUT_STAGING: Final = 100_000


class Job(NamedTuple):
    """`listings` has the one that each node is in. `home` is the site of the residual's calls."""

    view: View
    main: Listing
    listings: Mapping[Node, Listing]
    root: Hashable
    audience: Audience
    budget: Budget
    home: Site


class _NeedsStagingError(Exception):
    pass


def specialize_value(
    job: Job, effort: Effort, check: Callable[[], None]
) -> tuple[Draft, list[Stop]]:
    """`effort` is up to date whenever `check` is called, which may raise to end the work."""
    with deep_recursion():
        applied: Counter[Site | None] = Counter()
        try:
            return _attempt(job, effort, check, applied)
        except _NeedsStagingError:
            return _attempt(job, effort, check, applied)


def _attempt(
    job: Job, effort: Effort, check: Callable[[], None], applied: Counter[Site | None]
) -> tuple[Draft, list[Stop]]:
    """It stages if some interpreted functions were `applied`. Otherwise it counts them."""
    stages = bool(applied)
    world = World(lambda wanted: importer.built_in(wanted))
    importer: Importer = Importer(job.view, job.main, job.listings, world.top)
    beta, delta, steps = effort.beta, effort.delta, effort.steps

    def account() -> None:
        effort.beta, effort.delta = beta + world.beta, delta + world.delta
        effort.steps = steps + world.steps
        check()

    def watch() -> None:
        account()
        if not stages and world.steps > _STEPS_WITHOUT_STAGING and applied:
            raise _NeedsStagingError

    engine = Engine(world, job.budget, watch)
    stager = Stager(engine, importer, job.home, applied)
    world.stage = stager.stage if stages else lambda _function, site: applied.update([site])
    plan = Planner(engine, job.audience, importer.cell(job.root)).plan()
    account()
    stops = list(plan.stops)
    if not world.unfolds:
        stops.append(_exhaustion(job.budget, world.steps))
    return write(plan, world.top, job.home), stops


def _exhaustion(budget: Budget, steps: int) -> Stop:
    reached = f"{budget.steps:,} steps" if steps >= budget.steps else "its limit of size"
    return Stop(
        None,
        f"specializing reached {reached}, so the calls that remained are left as they are."
        " Leave a large input unknown, or put `residualize` on what need not be unfolded",
    )
