"""`ef compare`"""

import asyncio
import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import Final

from efcore.cli import status
from efcore.cli.arguments import limits_of
from efcore.cli.reporting import (
    Attempt,
    concluded,
    print_json,
    print_stops,
)
from efcore.cli.studying import study_each
from efcore.cli.terminal import harmless, is_terminal, live_text, one_line, paint
from efcore.evaluation.measure import awaits_peak, without_peak
from efcore.evaluation.results import Json, Limits, Outcome
from efcore.frontend.analysis.goals import Goal
from efcore.frontend.loading.session import Session
from efcore.machines.strategies import Strategy, every_strategy
from efcore.studies.comparison import comparison_text
from efcore.workers.jobs import AddPeak, Measure
from efcore.workers.process import Worker, WorkerError

Outcomes = dict[str, Outcome | None]

# JSON lines come in the order asked for, unless that would keep a result waiting this long.
_PATIENCE_SECONDS: Final = 1.5


def execute(arguments: Namespace) -> int:
    strategies = list(dict.fromkeys(arguments.strategy or every_strategy()))

    def study(session: Session, goal: Goal, _arguments: Namespace) -> int:
        show = _as_json if arguments.json else _as_table
        outcomes = show(session, goal, strategies, limits_of(arguments))
        return status.worst(status.OF_OUTCOME[each.status] for each in outcomes.values() if each)

    def refusal(session: Session, refused: Attempt) -> list[Json]:
        return [refused.to_json(session, str(strategy)) for strategy in strategies]

    as_json = refusal if arguments.json else None
    return study_each(arguments, study, as_json, spaced=not as_json, may_be_endless=False)


def _as_table(session: Session, goal: Goal, strategies: list[Strategy], limits: Limits) -> Outcomes:
    print(paint(one_line(goal.text, 100), "bold", sys.stdout))
    with ExitStack() as cleanup:
        update = cleanup.enter_context(live_text()) if is_terminal(sys.stderr) else None

        def changed(outcomes: Outcomes, _patient: bool) -> None:
            if update is not None:
                update(harmless(comparison_text(outcomes)))

        outcomes = asyncio.run(_compare(goal, strategies, limits, changed))
    print(harmless(comparison_text(outcomes)))
    for outcome in filter(None, outcomes.values()):
        print_stops(session, concluded(goal, outcome))
    return outcomes


def _as_json(session: Session, goal: Goal, strategies: list[Strategy], limits: Limits) -> Outcomes:
    printed = set()

    def changed(outcomes: Outcomes, patient: bool) -> None:
        for name, outcome in outcomes.items():
            if outcome is None or awaits_peak(outcome):
                if patient:
                    break
            elif name not in printed:
                printed.add(name)
                print_json(concluded(goal, outcome).to_json(session, name))

    return asyncio.run(_compare(goal, strategies, limits, changed))


async def _compare(
    goal: Goal,
    strategies: list[Strategy],
    limits: Limits,
    changed: Callable[[Outcomes, bool], None],
) -> Outcomes:
    """All run at once, so the system's sharing of the processors lets the quick ones end first."""
    outcomes: Outcomes = dict.fromkeys(map(str, strategies))

    def record(strategy: Strategy, outcome: Outcome) -> None:
        outcomes[str(strategy)] = outcome
        changed(outcomes, True)

    jobs = [Measure(goal.program, each, limits) for each in strategies]
    running = {asyncio.ensure_future(_measure(job, partial(record, job.strategy))) for job in jobs}
    while running:
        done, running = await asyncio.wait(
            running, timeout=_PATIENCE_SECONDS, return_when="FIRST_COMPLETED"
        )
        for task in done:
            task.result()
        changed(outcomes, bool(done))
    return outcomes


async def _measure(job: Measure, record: Callable[[Outcome], None]) -> None:
    """Records the counts, and then the same with the peak."""
    outcome = None
    try:
        worker = await Worker.start()
        try:
            record(outcome := await worker.run(job))
            record(await worker.run(AddPeak(job, outcome)))
        finally:
            await worker.close()
    except WorkerError as error:
        lost = Outcome("error", message=f"not evaluated: {error}")
        record(without_peak(outcome) if outcome else lost)
