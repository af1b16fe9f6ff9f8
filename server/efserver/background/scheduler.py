"""Evaluates each open document's queries and constants, and keeps what an edit cannot change."""

import asyncio
import itertools
import os
from collections.abc import Callable
from contextlib import suppress
from typing import Final

from efcore.evaluation.expectations import expects_error, limits_for
from efcore.evaluation.profile import Profile
from efcore.evaluation.results import Limits, Outcome
from efcore.frontend.analysis.fingerprints import fingerprints
from efcore.frontend.analysis.goals import Goal, Modules, unit_goal
from efcore.frontend.analysis.module import Module, Placed
from efcore.library import is_library
from efcore.machines.strategies import Strategy
from efcore.workers.jobs import Evaluate, EvaluateForHint, Politely, TakeProfile
from efcore.workers.process import WorkerError
from efserver.background.advice import find_advice, is_slow
from efserver.background.board import Board, Entry, Work, WorkKey, is_run
from efserver.background.pool import Lane, Pool, deadline_for
from efserver.workspace.settings import Settings

# Work is tried for this long in each lane before it starts again in the next. So a loop holds up
# quicker work only for the short time that the quicker work's own lane allows.
_TRIAL_SECONDS: Final = (0.02, 0.3, None)
# A machine that is profiled is up to this much slower.
_PROFILING_FACTOR: Final = 8
_QUICK_PROFILE_STEPS: Final = 10_000
# In characters. It fills a hint, and a few lines of a hover.
_PREVIEW_LENGTH: Final = 300
_LAST: Final = (1,)


class Background:
    def __init__(
        self,
        pool: Pool,
        settings: Settings,
        on_result: Callable[[str], None],
        on_crash: Callable[[str], None],
    ) -> None:
        self._pool = pool
        self._settings = settings
        self._on_result = on_result
        self._on_crash = on_crash
        self._boards: dict[str, Board] = {}
        self._generations = itertools.count()
        slow = max(2, min(4, (os.cpu_count() or 2) - 1))
        self._lanes = (Lane(1, brief=True), Lane(2), Lane(slow))
        self._profiling_lane, self._advice_lane = Lane(1), Lane(1)

    def board(self, modules: Modules, key: str, strategy: Strategy) -> Board:
        """The board for a document as it is now. Work that it no longer needs is cancelled."""
        module, old, limits = modules[key], self._boards.get(key), self._settings.background
        if old and (old.module, old.strategy, old.limits) == (module, strategy, limits):
            return old
        board = self._boards[key] = Board(modules, module, strategy, limits)
        earlier = {entry.work.key: entry.work for entry in old.entries.values()} if old else {}
        current: dict[WorkKey, Work] = {}
        generation = -next(self._generations)
        chosen = _to_evaluate(module)
        prints = fingerprints(modules, module, [placed.unit for placed in chosen])
        for placed in chosen:
            wanted = WorkKey(prints[placed.unit], strategy, _limits_for(placed, limits))
            work = current.get(wanted) or earlier.pop(wanted, None)
            goal = _goal_maker(modules, module, placed)
            if work is None:
                work = Work(wanted, goal, (generation, not placed.is_query, placed.offset))
                work.task = asyncio.ensure_future(self._evaluate(key, Entry(placed, work)))
            # Holding the old goal would keep an old version of the file alive.
            work.goal = goal
            current[wanted] = work
            board.entries[placed.offset] = Entry(placed, work)
        for work in earlier.values():
            work.cancel()
        return board

    def close(self, key: str) -> None:
        if board := self._boards.pop(key, None):
            for entry in board.entries.values():
                entry.work.cancel()

    def profile(self, board: Board) -> None:
        """Start on the profiles that have become possible."""
        for _, work in board.profiled:
            if work.outcome and not (work.profile or work.profiling):
                work.profiling = asyncio.ensure_future(
                    self._profile(board.module.key, work, work.outcome)
                )

    async def _evaluate(self, document: str, entry: Entry) -> None:
        work = entry.work
        for attempts_left in (1, 0):
            try:
                work.outcome, work.profile = await self._through_the_lanes(work)
                break
            except WorkerError as error:
                if attempts_left:
                    self._on_crash(f"{error}. It has been replaced, and the query is tried again.")
                else:
                    work.outcome = Outcome("error", message=f"not evaluated: {error}, twice")
        self._on_result(document)
        wants_advice = self._settings.gives_advice and not entry.is_partial
        if work.outcome and is_slow(work.outcome) and wants_advice:
            with suppress(WorkerError):
                work.advice = await find_advice(self._pool, self._advice_lane, work, work.outcome)
                self._on_result(document)

    async def _through_the_lanes(self, work: Work) -> tuple[Outcome, Profile | None]:
        full = work.key.limits
        for lane, trial in zip(self._lanes, _TRIAL_SECONDS, strict=True):
            is_trial = trial is not None and trial < (full.timeout or trial + 1)
            outcome, profile = await self._run(
                lane, work, full._replace(timeout=trial) if is_trial else full
            )
            if outcome.limit != "time" or not is_trial:
                break
        return outcome, profile

    async def _run(self, lane: Lane, work: Work, limits: Limits) -> tuple[Outcome, Profile | None]:
        return await self._pool.run(
            lane,
            lambda: EvaluateForHint(Evaluate(work.goal().program, work.key.strategy, limits)),
            work.priority,
            deadline=deadline_for(limits.timeout),
        )

    async def _profile(self, document: str, work: Work, outcome: Outcome) -> None:
        limits, steps = work.key.limits, int(outcome.stats["steps"])
        if outcome.status != "limit":
            limits = limits._replace(timeout=limits.timeout and limits.timeout * _PROFILING_FACTOR)

        def job() -> TakeProfile:
            return TakeProfile(Evaluate(work.goal().program, work.key.strategy, limits))

        try:
            if steps < _QUICK_PROFILE_STEPS and outcome.stats["seconds"] < (_TRIAL_SECONDS[0]):
                work.profile = await self._pool.run(self._lanes[0], job, _LAST)
            else:
                work.profile = await self._pool.run(
                    self._profiling_lane, lambda: Politely(job()), (steps,)
                )
        except WorkerError:
            work.profile = Profile(Outcome("limit", limit="time"), {})
        self._on_result(document)


def _to_evaluate(module: Module) -> list[Placed]:
    def is_wanted(placed: Placed) -> bool:
        return is_run(placed) or placed.unit.is_constant or bool(placed.expectation)

    units = [] if is_library(module.key) else module.units
    return [each for each in units if is_wanted(each) and each.unit.has_value and not each.ignored]


def _limits_for(placed: Placed, limits: Limits) -> Limits:
    expected = placed.expectation.value if placed.expectation else ""
    # An error that is expected may lie beyond any preview.
    if not is_run(placed) and not expects_error(expected):
        limits = limits._replace(max_output=_PREVIEW_LENGTH)
    return limits_for(expected, limits)


def _goal_maker(modules: Modules, module: Module, placed: Placed) -> Callable[[], Goal]:
    return lambda: unit_goal(modules, module, placed)
