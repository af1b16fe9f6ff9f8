"""Ticks against the size of the input, to tell a constant factor from an asymptotic gain."""

import math
from typing import Final, NamedTuple

from efcore.core.terms import Term
from efcore.studies.improvement.contexts import sized_context
from efcore.studies.improvement.trials import Rivals, ticks
from efcore.studies.improvement.values import FILLINGS, Filling

_SCOUTING_SIZES: Final = (4, 8, 16)
_SIZES: Final = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)
_EXAMPLE_SIZE: Final = 3
_MOST_TICKS: Final = 300_000
_MOST_OUTPUT: Final = 4_000
_DIFFERENT_ORDER: Final = 0.5


class Point(NamedTuple):
    size: int
    old: int
    new: int


class Growth(NamedTuple):
    """An order is the k of nᵏ, fitted to the largest sizes."""

    example: Term
    points: list[Point]
    old_order: float
    new_order: float

    @property
    def is_asymptotic(self) -> bool:
        return abs(self.old_order - self.new_order) >= _DIFFERENT_ORDER

    @property
    def is_loss(self) -> bool:
        return self.is_asymptotic and self.new_order > self.old_order


def measure_growth(rivals: Rivals) -> Growth | None:
    """Of the ways to make the input larger, the one that parts the two the most."""
    ways = [(filling, picks_item) for filling in FILLINGS for picks_item in (False, True)]
    scouted = [(way, _growth(rivals, *way, _SCOUTING_SIZES)) for way in ways]
    usable = [(way, found) for way, found in scouted if found]
    if not usable:
        return None
    way, _ = max(usable, key=lambda each: each[1].is_asymptotic)
    return _growth(rivals, *way, _SIZES)


def _growth(
    rivals: Rivals, filling: Filling, picks_item: bool, sizes: tuple[int, ...]
) -> Growth | None:
    points: dict[int, Point] = {}
    for size in sizes:
        context = sized_context(rivals.shape, filling, size, picks_item=picks_item)
        _, old, new = rivals.trial(context, _MOST_TICKS, _MOST_OUTPUT)
        if "limit" in (old.status, new.status) or old.truncated or new.truncated:
            break
        if old.status == new.status == "value":
            points[size] = Point(size, ticks(old), ticks(new))
    largest = max((n for n in points if n / 2 in points and n / 4 in points), default=None)
    if largest is None:
        return None
    _, olds, news = zip(*[points[largest // part] for part in (4, 2, 1)], strict=True)
    if olds[0] == olds[2] and news[0] == news[2]:
        return None
    example = sized_context(rivals.shape, filling, _EXAMPLE_SIZE, picks_item=picks_item)
    return Growth(example, [*points.values()], _order(*olds), _order(*news))


def _order(quarter: int, half: int, whole: int) -> float:
    """From differences, so that a fixed overhead does not hide it."""
    if half <= quarter or whole <= half:
        return max(0.0, math.log2(max(1, whole) / max(1, quarter)) / 2)
    return max(0.0, math.log2((whole - half) / (half - quarter)))
