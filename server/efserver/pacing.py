"""Runs long work on the event loop a slice at a time, so that requests are answered meanwhile.

A thread will not do, since the front end changes the recursion limit, which all threads share.
"""

import asyncio
import time
from collections.abc import Iterable
from typing import Final, TypeVar

from efcore.frontend.analysis.steps import Steps

T = TypeVar("T")

# Enough for the analysis of an ordinary edit, which then waits for nothing.
_FIRST_SECONDS: Final = 0.05
_SLICE_SECONDS: Final = 0.02
# A real pause, since reading one message takes several turns of the loop.
_REST_SECONDS: Final = 0.001


class Pacer:
    def __init__(self) -> None:
        self._turn = asyncio.Lock()
        self._running = 0

    async def run(self, steps: Steps[T]) -> T:
        """Nothing else runs between the last step and the caller's next line."""
        self._running += 1
        try:
            _advance(steps, _FIRST_SECONDS if self._running == 1 else _SLICE_SECONDS)
            while True:
                async with self._turn:
                    await asyncio.sleep(_REST_SECONDS)
                    _advance(steps, _SLICE_SECONDS)
        except StopIteration as finished:
            result: T = finished.value
            return result
        finally:
            self._running -= 1

    async def collect(self, parts: Iterable[Iterable[T]]) -> list[T]:
        """Joins what a generator makes, with a step for each part."""

        def steps() -> Steps[list[T]]:
            whole: list[T] = []
            for part in parts:
                whole += part
                yield
            return whole

        return await self.run(steps())


def _advance(steps: Steps[T], seconds: float) -> None:
    end = time.perf_counter() + seconds
    while time.perf_counter() < end:
        next(steps)
