"""Evaluates each open document's queries and constants, and keeps what an edit cannot change."""

import asyncio
import itertools
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Final, NamedTuple

from efcore.analysis.fingerprints import fingerprints
from efcore.analysis.goals import Goal, Modules, unit_goal
from efcore.analysis.module import Module, Placed
from efcore.evaluation.expectations import limits_for
from efcore.evaluation.results import Limits, Outcome
from efcore.source import PRELUDE
from efcore.strategies import Strategy
from efcore.workers.jobs import Evaluate
from efcore.workers.process import WorkerError
from efserver.pool import Lane, Pool, Priority, deadline_for

# Work is tried for this long in each lane before it starts again in the next. So a loop holds up
# quicker work only for the short time that the quicker work's own lane allows.
_TRIAL_SECONDS: Final = (0.02, 0.3, None)


class WorkKey(NamedTuple):
    """Everything that an outcome depends on."""

    fingerprint: int
    strategy: Strategy
    limits: Limits


@dataclass(eq=False)
class Work:
    key: WorkKey
    goal: Callable[[], Goal]
    priority: Priority
    task: asyncio.Task[None] | None = None
    outcome: Outcome | None = None


class Entry(NamedTuple):
    placed: Placed
    work: Work


@dataclass
class Board:
    """One version of a document, with the work on it."""

    modules: Modules
    module: Module
    strategy: Strategy
    limits: Limits
    entries: dict[int, Entry] = field(default_factory=dict)  # by offset

    def goal(self, entry: Entry) -> Goal:
        return unit_goal(self.modules, self.module, entry.placed)

    @property
    def pending(self) -> int:
        return sum(entry.work.outcome is None for entry in self.entries.values())


class Background:
    def __init__(
        self, pool: Pool, on_result: Callable[[str], None], on_crash: Callable[[str], None]
    ) -> None:
        self._pool = pool
        self._on_result = on_result
        self._on_crash = on_crash
        self._boards: dict[str, Board] = {}
        self._generations = itertools.count()
        slow = max(2, min(4, (os.cpu_count() or 2) - 1))
        self._lanes = (Lane(1, brief=True), Lane(2), Lane(slow))

    def board(self, modules: Modules, key: str, strategy: Strategy, limits: Limits) -> Board:
        """The board for a document as it is now. Work that it no longer needs is cancelled."""
        module, old = modules[key], self._boards.get(key)
        if old and (old.module, old.strategy, old.limits) == (module, strategy, limits):
            return old
        board = self._boards[key] = Board(modules, module, strategy, limits)
        earlier = {entry.work.key: entry.work for entry in old.entries.values()} if old else {}
        current: dict[WorkKey, Work] = {}
        generation = -next(self._generations)
        chosen = _to_evaluate(module)
        prints = fingerprints(modules, module, [placed.unit for placed in chosen])
        for placed in chosen:
            expected = placed.expectation
            budget = limits_for(expected.value, limits) if expected else limits
            wanted = WorkKey(prints[placed.unit], strategy, budget)
            work = current.get(wanted) or earlier.pop(wanted, None)
            goal = _goal_maker(modules, module, placed)
            if work is None:
                work = Work(wanted, goal, (generation, not placed.is_query, placed.offset))
                work.task = asyncio.ensure_future(self._evaluate(key, work))
            # Holding the old goal would keep an old version of the file alive.
            work.goal = goal
            current[wanted] = work
            board.entries[placed.offset] = Entry(placed, work)
        _cancel(list(earlier.values()))
        return board

    def close(self, key: str) -> None:
        if board := self._boards.pop(key, None):
            _cancel([entry.work for entry in board.entries.values()])

    async def _evaluate(self, document: str, work: Work) -> None:
        for attempts_left in (1, 0):
            try:
                work.outcome = await self._through_the_lanes(work)
                break
            except WorkerError as error:
                if attempts_left:
                    self._on_crash(f"{error}. It has been replaced, and the query is tried again.")
                else:
                    work.outcome = Outcome("error", message=f"not evaluated: {error}, twice")
        self._on_result(document)

    async def _through_the_lanes(self, work: Work) -> Outcome:
        full = work.key.limits
        for lane, trial in zip(self._lanes, _TRIAL_SECONDS, strict=True):
            is_trial = trial is not None and trial < (full.timeout or trial + 1)
            limits = full._replace(timeout=trial) if is_trial else full
            outcome = await self._run(lane, work, limits)
            if outcome.limit != "time" or not is_trial:
                break
        return outcome

    async def _run(self, lane: Lane, work: Work, limits: Limits) -> Outcome:
        return await self._pool.run(
            lane,
            lambda: Evaluate(work.goal().program, work.key.strategy, limits),
            work.priority,
            deadline=deadline_for(limits.timeout),
        )


def _to_evaluate(module: Module) -> list[Placed]:
    if module.key == PRELUDE:
        return []
    return [
        placed
        for placed in module.units
        if (
            placed.is_query
            or placed.unit.is_constant
            or placed.expectation
            or placed.unit.key.name == "main"
        )
        and placed.unit.has_value
        and not placed.ignored
    ]


def _goal_maker(modules: Modules, module: Module, placed: Placed) -> Callable[[], Goal]:
    return lambda: unit_goal(modules, module, placed)


def _cancel(works: list[Work]) -> None:
    for work in works:
        if work.task is not None:
            work.task.cancel()
