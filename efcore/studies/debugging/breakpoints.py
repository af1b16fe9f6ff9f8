"""Decides at which steps a breakpoint stops. The answer is the same in every replay."""

import operator
import re
from array import array
from bisect import bisect_left
from collections.abc import Callable
from typing import Final

from efcore.core.terms import Site

_HIT_COUNT: Final = re.compile(r"\s*(==?|>=?|<=?|%)?\s*([1-9][0-9]{0,17})\s*")
_COMPARISONS: Final[dict[str, Callable[[int, int], bool]]] = {
    "=": operator.eq,
    "==": operator.eq,
    ">": operator.gt,
    ">=": operator.ge,
    "<": operator.lt,
    "<=": operator.le,
    "%": lambda hits, period: hits % period == 0,
}


class ConditionError(Exception):
    """A condition gave neither `True` nor `False`."""


def hit_test(text: str) -> Callable[[int], bool]:
    """Raises ValueError."""
    if not (found := _HIT_COUNT.fullmatch(text)):
        raise ValueError(f"`{text}` is not a hit count: write one such as `3`, `>= 3` or `% 3`")
    return lambda hits: _COMPARISONS[found[1] or "=="](hits, int(found[2]))


class Breakpoint:
    """Hits count from the start of the run. It has been shown all the steps before `examined`."""

    def __init__(
        self,
        number: int,
        covers: Callable[[Site], bool],
        condition: Callable[[], bool] | None = None,
        counted: Callable[[int], bool] | None = None,
    ) -> None:
        self.number = number
        self.counted = counted
        self.examined = 0
        self.problems: dict[int, str] = {}  # the steps at which its condition failed, and why
        self.covers = covers
        self._condition = condition
        self._hits = 0
        self._stops = array("q")

    def stops_at(self, step: int, site: Site | None) -> bool:
        """The run must be resting before this step."""
        if step < self.examined:
            return self.last_stop_before(step + 1) == step
        is_next = step == self.examined
        stops = site is not None and self.covers(site) and self._holds(step)
        if is_next:
            self.examined += 1
            self._stops.extend([step] * stops)
        return stops

    def last_stop_before(self, step: int) -> int | None:
        index = bisect_left(self._stops, step)
        return self._stops[index - 1] if index else None

    def _holds(self, step: int) -> bool:
        try:
            if self._condition and not self._condition():
                return False
        except ConditionError as error:
            self.problems[step] = str(error)
            return True
        self._hits += 1
        return self.counted is None or self.counted(self._hits)
