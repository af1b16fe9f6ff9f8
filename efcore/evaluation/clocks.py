"""Time as the processor gives it, so that a busy machine changes neither a limit nor a count."""

import sys
import time
from typing import Final

# The clock stops a run only if it has had less than a thirtieth of a processor.
_BACKSTOP_FACTOR: Final = 30
_BACKSTOP_SECONDS: Final = 10
# Windows counts processor time in steps this long.
_TICK_SECONDS: Final = 0.016 if sys.platform == "win32" else 0.0


class Allowance:
    """Seconds of this thread's processor time, from now. None allows any number."""

    def __init__(self, seconds: float | None, spent: float = 0.0) -> None:
        self._seconds = seconds
        self._processor, self._clock = time.thread_time() - spent, time.perf_counter()

    @property
    def used(self) -> float:
        return time.thread_time() - self._processor

    @property
    def left(self) -> float | None:
        return None if self._seconds is None else max(0.0, self._seconds - self.used)

    def refusal(self) -> str | None:
        """Why the run must stop, if it must."""
        if self._seconds is None:
            return None
        used, waited = self.used, time.perf_counter() - self._clock
        if used >= self._seconds:
            return f"time limit of {self._seconds:g} s reached"
        if waited >= _BACKSTOP_FACTOR * self._seconds + _BACKSTOP_SECONDS:
            return (
                f"machine too busy: in {waited:,.0f} s this run was given only {used:.2f} s "
                f"of its {self._seconds:g} s of processor time"
            )
        return None


class Stopwatch:
    """Adds up processor time spent inside `with`. Where that is coarse, the clock refines it."""

    def __init__(self) -> None:
        self._processor = self._clock = 0.0

    def __enter__(self) -> None:
        self._clock -= time.perf_counter()
        self._processor -= time.thread_time()

    def __exit__(self, *_exception: object) -> None:
        self._processor += time.thread_time()
        self._clock += time.perf_counter()

    @property
    def seconds(self) -> float:
        return max(0.0, min(self._clock, self._processor + _TICK_SECONDS))
