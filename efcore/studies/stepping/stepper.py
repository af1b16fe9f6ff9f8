"""Moves to any step of a derivation. Machines only go forward, so going back is a replay."""

import time
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Final

from efcore.core.limits import deep_recursion
from efcore.core.phrases import Script
from efcore.core.pretty import Vocabulary
from efcore.core.program import Linked, Program
from efcore.evaluation.memory import Heap
from efcore.evaluation.results import Json, LimitName, Limits, Outcome
from efcore.evaluation.run import describe_limit
from efcore.machines.strategies import Strategy
from efcore.studies.stepping.following import Following
from efcore.studies.stepping.grouping import Grouping
from efcore.studies.stepping.lines import Line
from efcore.studies.stepping.notes import compile_with_notes
from efcore.studies.stepping.observer import Observer, can_follow
from efcore.studies.stepping.walk import Walk
from efcore.studies.tracing.snapshot import View

_BETWEEN_CHECKS: Final = 200
# Copying and looking up take no step on paper, but a loop can be made of nothing else.
_LONGEST_STEP: Final = 200_000


class Stepper:
    """Always rests before a step, or at the end. `number` counts the steps that it has taken."""

    def __init__(
        self,
        program: Program,
        script: Script,
        vocabulary: Vocabulary,
        strategy: Strategy,
        limits: Limits,
        over_library: bool = False,
    ) -> None:
        self.time_limit = float("inf")  # the run ends when the clock reaches this
        self.furthest = 0
        self.is_exact = can_follow(strategy)
        self._program = program
        self._script = script
        self._vocabulary = vocabulary
        self._strategy = strategy
        self._limits = limits
        self._over_library = over_library
        self._heap = Heap()
        self._restart()

    @property
    def over(self) -> bool:
        return self.walk.over or self.limit is not None

    def outcome(self) -> Outcome:
        limit, evaluation = self.limit, self.walk.evaluation
        if self._is_stuck:
            message = (
                f"step limit: the machine took {_LONGEST_STEP:,} steps and applied no equation"
            )
            return evaluation.outcome(limit, message)
        return evaluation.outcome(limit, limit and describe_limit(limit, self._limits))

    def line(self) -> Line:
        with deep_recursion():
            return self.walk.line(self.number)

    def picture(self, view: View) -> Json:
        with deep_recursion():
            return self.walk.picture(view)

    def lines(self) -> Iterator[Line]:
        """From here to the end."""
        yield self.line()
        while not self.over:
            self.advance()
            if self.limit is None:
                yield self.line()

    def go_to(self, number: int, deadline: float = float("inf")) -> None:
        if number < self.number:
            self._restart()
        self.go_on_until(lambda: self.number >= number, deadline)

    def go_to_transition(self, transition: int, deadline: float = float("inf")) -> None:
        """To the first step that does not come before this transition of the machine."""
        if transition <= self.walk.evaluation.machine.steps:
            self._restart()
        self.go_on_until(lambda: self.walk.evaluation.machine.steps >= transition, deadline)

    def go_on_until(self, found: Callable[[], bool], deadline: float = float("inf")) -> None:
        with self._heap, deep_recursion():
            while not (self.over or found() or time.perf_counter() > deadline):
                self.walk.work()
                self._come_to_rest()
                self.number += 1
        self.furthest = max(self.furthest, self.number)

    def advance(self) -> None:
        self.go_to(self.number + 1)

    @cached_property
    def _linked(self) -> Linked:
        if not self.is_exact:
            return self._program.link()
        return self._program.link(lambda term: compile_with_notes(term, self._script))

    def _restart(self) -> None:
        script, strategy, max_output = self._script, self._strategy, self._limits.max_output
        self.number, self._is_stuck = 0, False
        self.limit: LimitName | None = None
        self.walk: Walk
        with self._heap, deep_recursion():
            if self.is_exact:
                observer = Observer(self._linked, script, strategy, max_output)
                self.walk = Following(observer, script, self._over_library)
            else:
                self.walk = Grouping(self._linked, script, strategy, self._vocabulary, max_output)
            self._next_check = _BETWEEN_CHECKS
            self._come_to_rest()

    def _come_to_rest(self) -> None:
        walk, machine = self.walk, self.walk.evaluation.machine
        most, began = self._limits.max_steps, machine.steps
        while not self.over:
            self._is_stuck = machine.steps - began > _LONGEST_STEP
            if self._is_stuck or (most is not None and machine.steps >= most):
                self.limit = "steps"
            elif machine.steps >= self._next_check:
                self._next_check = machine.steps + _BETWEEN_CHECKS
                if self._heap.exceeds(self._limits.max_memory):
                    self.limit = "memory"
                elif time.perf_counter() > self.time_limit:
                    self.limit = "time"
            elif walk.ahead is not None:
                return
            else:
                walk.work()
