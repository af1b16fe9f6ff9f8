"""Moves a run forward and back. A move is made in short slices, so that it can be abandoned."""

import gc
import time
from collections.abc import Callable, Generator
from typing import Final, Literal, NamedTuple

from efcore.core.phrases import Script
from efcore.core.terms import Site
from efcore.evaluation.memory import Heap
from efcore.evaluation.results import Limits, Outcome
from efcore.evaluation.run import describe_limit
from efcore.studies.debugging.breakpoints import Breakpoint
from efcore.studies.debugging.destinations import Arrival, stepping_out, stepping_over
from efcore.studies.stepping.following import Following
from efcore.studies.stepping.stepper import Stepper

_SLICE_SECONDS: Final = 0.03
# The heap of a run this long is collected before a replay builds it again.
_LONG_RUN: Final = 10_000


class Stop(NamedTuple):
    reason: Literal["start", "step", "breakpoint", "end"]
    breakpoints: tuple[Breakpoint, ...] = ()


Move = Generator[None, None, Stop]


class Run:
    """The stepper must have no limit on memory: a replay has to get as far as the first run did."""

    def __init__(
        self, stepper: Stepper, script: Script, origin: Site, max_memory: float | None
    ) -> None:
        self.stepper = stepper
        self.breakpoints: list[Breakpoint] = []
        self.replaying_to: int | None = None
        self._script = script
        self._origin = origin
        self._limit = max_memory
        self._heap = Heap()
        self._full_at: int | None = None

    @property
    def over(self) -> bool:
        return self.stepper.over or self.stepper.number == self._full_at

    def outcome(self) -> Outcome:
        if self.stepper.over:
            return self.stepper.outcome()
        message = describe_limit("memory", Limits(max_memory=self._limit))
        return self.stepper.walk.evaluation.outcome("memory", message)

    def begin(self, stop_on_entry: bool) -> Move:
        if self.over:
            return Stop("end")
        if hit := self._hit():
            return Stop("breakpoint", hit)
        return Stop("start") if stop_on_entry else (yield from self.go_on())

    def go_on(self) -> Move:
        return self._forward(None)

    def step_in(self) -> Move:
        return self._forward(lambda: lambda: True)

    def step_over(self) -> Move:
        return self._forward(lambda: stepping_over(self.stepper.walk, self._script))

    def step_out(self) -> Move:
        """Only for an exact stepper, since no other knows who is waiting."""

        def destination() -> Arrival:
            assert isinstance(self.stepper.walk, Following)
            return stepping_out(self.stepper.walk, self._script)

        return self._forward(destination)

    def step_back(self) -> Move:
        number = self.stepper.number
        yield from self._replay(max(0, number - 1), [])
        return Stop("step" if number else "start")

    def go_back(self) -> Move:
        """To the last step at which a breakpoint stops, or else to the start."""
        number = self.stepper.number
        if behind := [each for each in self.breakpoints if each.examined < number]:
            yield from self._replay(number, behind)
        stops = [each.last_stop_before(number) for each in self.breakpoints]
        last = max((each for each in stops if each is not None), default=None)
        yield from self._replay(last or 0, [])
        return Stop("start") if last is None else Stop("breakpoint", self._hit())

    def _forward(self, destination: Callable[[], Arrival] | None) -> Move:
        stepper, first = self.stepper, self.stepper.number
        if self.over:
            return Stop("end")
        yield from self._count_hits()
        self._hit([each for each in self.breakpoints if each.examined == first])
        has_arrived, asked = destination and destination(), first
        stop: Stop | None = None

        def is_found() -> bool:
            nonlocal stop, asked
            if stepper.number > asked:
                asked = stepper.number
                if hit := self._hit():
                    stop = Stop("breakpoint", hit)
                elif has_arrived and has_arrived():
                    stop = Stop("step")
            return stop is not None or self.over

        while True:
            furthest = stepper.furthest
            stepper.go_on_until(is_found, time.perf_counter() + _SLICE_SECONDS)
            if stop is None and stepper.number > furthest and self._heap.exceeds(self._limit):
                self._full_at = stepper.number
            if self.over:
                return Stop("end")
            if stop is not None:
                return stop
            yield
            if destination is None:
                yield from self._count_hits()
                self._hit([each for each in self.breakpoints if each.examined == asked])

    def _count_hits(self) -> Generator[None, None, None]:
        """For a hit count that was set after the run began."""
        number = self.stepper.number
        if behind := [each for each in self.breakpoints if each.counted and each.examined < number]:
            yield from self._replay(number, behind)

    def _replay(self, number: int, watching: list[Breakpoint]) -> Generator[None, None, None]:
        stepper = self.stepper

        def is_found() -> bool:
            if stepper.number < number:
                self._hit(watching)
            return stepper.number >= number

        self.replaying_to = number
        try:
            was_long = stepper.number > _LONG_RUN
            stepper.go_to(0)
            if was_long:
                gc.collect()
            while True:
                stepper.go_on_until(is_found, time.perf_counter() + _SLICE_SECONDS)
                if stepper.over or stepper.number >= number:
                    return
                yield
        finally:
            self.replaying_to = None

    def _hit(self, among: list[Breakpoint] | None = None) -> tuple[Breakpoint, ...]:
        number, ahead = self.stepper.number, self.stepper.walk.ahead
        site = ahead.source if ahead else None
        hit = []
        for each in self.breakpoints if among is None else among:
            # A hit count that was set during a step has yet to count the hits before it.
            if each.counted and each.examined < number:
                continue
            is_query = number == 0 and each.covers(self._origin)
            if each.stops_at(number, self._origin if is_query else site):
                hit.append(each)
        return tuple(hit)
