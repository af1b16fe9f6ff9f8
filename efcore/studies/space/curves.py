"""The live heap over one run, and its shape."""

from collections.abc import Iterator
from itertools import accumulate
from typing import Final, NamedTuple

from efcore.evaluation.census import Census, Point
from efcore.machines.strategies import Strategy

# A heap is level if it is never much larger than in this part of the run, once it has settled.
_EARLY: Final = (1 / 20, 1 / 4)
_LEVEL: Final = 1.05


class Curve(NamedTuple):
    """`peak` is the largest heap seen. The true one is `at_most` nodes, if that is known."""

    strategy: Strategy
    peak: Point
    at_most: int | None
    points: list[Point]

    @property
    def is_exact(self) -> bool:
        return self.at_most == self.peak.nodes

    @property
    def rise(self) -> tuple[Point, Point]:
        """Its largest climb. That need not end at the peak, which may be the program's own code."""
        lowest: Iterator[Point] = accumulate(
            self.points, lambda low, each: each if each.nodes < low.nodes else low
        )
        return max(zip(lowest, self.points, strict=True), key=lambda e: e[1].nodes - e[0].nodes)

    @property
    def growth(self) -> int:
        low, high = self.rise
        return high.nodes - low.nodes

    @property
    def is_level(self) -> bool:
        first, last = (self.points[-1].step * share for share in _EARLY)
        early = [each.nodes for each in self.points if first <= each.step <= last]
        later = [each.nodes for each in self.points if each.step > last]
        return max(later, default=0) <= _LEVEL * max(early, default=0)


def curve_of(strategy: Strategy, census: Census) -> Curve:
    return Curve(strategy, census.peak, census.at_most, census.plot())
