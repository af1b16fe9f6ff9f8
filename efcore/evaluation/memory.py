"""Watches a run's memory, and decides when Python's cycle collector is worth running."""

import gc
import time
from typing import Final, Self

from efcore.evaluation.resident import resident_bytes

_CHECK_SECONDS: Final = 0.002
# In objects. An early, cheap collection shows whether the program makes cyclic garbage at all.
_SMALL_HEAP: Final = 100_000
_LARGE_HEAP: Final = 4_000_000


class Heap:
    """Within this context, cycles are collected only when the heap has grown by a set factor.

    Python's own schedule rescans a growing graph so often that it triples the running time.
    """

    _left_behind = False

    def __init__(self) -> None:
        # An earlier run's garbage must not become this run's baseline.
        if Heap._left_behind:
            gc.collect()
            Heap._left_behind = False
        self._baseline = resident_bytes()
        self._survivors = 0
        self._threshold = _SMALL_HEAP
        self._checked_at = 0.0
        self._was_enabled = False

    def __enter__(self) -> Self:
        self._was_enabled = gc.isenabled()
        gc.disable()
        return self

    def __exit__(self, *_exception: object) -> None:
        Heap._left_behind = self._survivors + gc.get_count()[0] > _SMALL_HEAP
        if self._was_enabled:
            gc.enable()

    def exceeds(self, megabytes: float | None) -> bool:
        """Whether the process has grown by more than this. It collects first if that is due."""
        made = gc.get_count()[0]
        if made > self._threshold:
            self._collect(made)
        if megabytes is None or time.perf_counter() < self._checked_at + _CHECK_SECONDS:
            return False
        self._checked_at = time.perf_counter()
        # A last collection may save the run, but on a large heap it would take many seconds.
        made = gc.get_count()[0]
        if self.megabytes() > megabytes and self._survivors < 4 * made < 4 * _LARGE_HEAP:
            self._collect(made)
        return self.megabytes() > megabytes

    def megabytes(self) -> float:
        return max(0, resident_bytes() - self._baseline) / 1e6

    def _collect(self, made: int) -> None:
        freed = gc.collect()
        self._survivors = max(0, self._survivors + made - freed)
        if freed * 3 > made:
            self._threshold = max(_SMALL_HEAP, self._survivors)
        else:
            self._threshold = max(_LARGE_HEAP, 8 * self._survivors)
