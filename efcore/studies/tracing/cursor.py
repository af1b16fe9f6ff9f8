"""Moves to any step of a run. Machines only go forward, so going back is a replay."""

import time
from collections.abc import Callable
from typing import Final

from efcore.core.program import Linked
from efcore.evaluation.memory import Heap
from efcore.evaluation.results import LimitName, Limits
from efcore.evaluation.run import Evaluation
from efcore.machines.interface import UNBOUNDED
from efcore.machines.start import start
from efcore.machines.strategies import Strategy

_SLICE: Final = 20_000


class Cursor:
    """Always rests just before a rule, or at the end of the run.

    At `deadline` a move stops short, and may be taken up again. At `time_limit` the run ends.
    """

    def __init__(self, program: Linked, strategy: Strategy, limits: Limits) -> None:
        self._program = program
        self._strategy = strategy
        self._limits = limits
        self.deadline = float("inf")
        self.time_limit = float("inf")
        self.furthest = 0
        self._heap = Heap()
        self._restart()

    @property
    def step(self) -> int:
        return self.evaluation.machine.steps

    @property
    def reductions(self) -> int:
        return self.evaluation.machine.beta + self.evaluation.machine.delta

    @property
    def over(self) -> bool:
        return self.evaluation.over or self.limit is not None

    def go_to_step(self, step: int) -> None:
        if step < self.step:
            self._restart()
        self._advance(step, UNBOUNDED)

    def go_to_reduction(self, reductions: int) -> None:
        """Stop before the beta or delta that follows so many others."""
        if reductions < self.reductions:
            self._restart()
        self._advance(UNBOUNDED, reductions)

    def go_on_until(self, found: Callable[[], bool]) -> None:
        """Go from one reduction to the next, for at least one."""
        self._advance(self.step + 1, UNBOUNDED)
        self._advance(UNBOUNDED, self.reductions)
        while not (self.over or found() or time.perf_counter() > self.deadline):
            self._advance(UNBOUNDED, self.reductions + 1)

    def _restart(self) -> None:
        started = start(self._program, self._strategy)
        self.evaluation = Evaluation(started.machine, self._limits.max_output)
        self.inspector = started.inspector()
        self.limit: LimitName | None = None
        self.evaluation.advance(0)

    def _advance(self, step: int, reductions: int) -> None:
        machine, most = self.evaluation.machine, self._limits.max_steps
        step = step if most is None else min(step, most)
        while not self.over and self.step < step:
            if self.reductions >= reductions and machine.next_rule and machine.next_rule.reduces:
                return
            if time.perf_counter() > self.deadline:
                return
            with self._heap:
                self.evaluation.advance(min(step, self.step + _SLICE), reductions)
                if self._heap.exceeds(self._limits.max_memory):
                    self.limit = "memory"
            if time.perf_counter() > self.time_limit and not self.over:
                self.limit = "time"
            self.furthest = max(self.furthest, self.step)
        if self.step == most and not self.over:
            self.limit = "steps"
