"""Ticks against the size of the input, to tell a constant factor from an asymptotic change."""

from collections.abc import Iterator
from random import Random
from typing import Final, NamedTuple

from efcore.core.constructors import PAIR
from efcore.core.terms import Term, Var, apply
from efcore.studies.improvement.building import HOLE, call, fingerprint, oddity
from efcore.studies.improvement.contexts import signature
from efcore.studies.improvement.literals import Literals
from efcore.studies.improvement.observing import observe
from efcore.studies.improvement.orders import CLASSES, growth_class
from efcore.studies.improvement.running import Rival
from efcore.studies.improvement.shapes import Shape
from efcore.studies.improvement.trials import Ration, Rivals, Trial
from efcore.studies.improvement.values import Style, Values

_SCOUTING_SIZES: Final = (4, 8, 16, 32)
_SIZES: Final = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256)
_EXAMPLE_SIZE: Final = 3
_FIXED_SIZE: Final = 2
_SCOUTING: Final = Ration(ticks=20_000, parts=3_000)
_MEASURING: Final = Ration(ticks=300_000, parts=100_000)
_FEWEST_POINTS: Final = 4
_WORTH_MEASURING: Final = 1.25


class Point(NamedTuple):
    size: int
    old: int
    new: int


class Growth(NamedTuple):
    """A class is None if the measurements fit none. `is_special` says that plainer calls differ."""

    example: Term
    points: list[Point]
    old_class: str | None
    new_class: str | None
    is_special: bool = False

    @property
    def direction(self) -> int:
        """1 for an asymptotic gain, -1 for such a loss, and 0 if neither is shown."""
        if (
            self.old_class
            and self.new_class
            and not self.old_class == self.new_class == "exponential"
        ):
            change = CLASSES.index(self.old_class) - CLASSES.index(self.new_class)
            return (change > 0) - (change < 0)
        ratio = _parting(self.points)
        return (ratio >= 2) - (ratio <= 1 / 2)


class _Way(NamedTuple):
    """How a call is made larger. If `grown` is given, only that argument grows.

    With `picks_item` the result is endless, and the size is also the position of the item wanted.
    """

    style: Style
    grown: int | None = None
    picks_item: bool = False


class Growths:
    """`failures` are the calls met on the way in which the new one was worse."""

    def __init__(self, rivals: Rivals, shape: Shape, literals: Literals, patience: int) -> None:
        self.failures: list[Trial] = []
        self._rivals = rivals
        self._shape = shape
        self._literals = literals
        self._scouting, self._measuring = (
            each._replace(ticks=min(each.ticks, patience)) for each in (_SCOUTING, _MEASURING)
        )

    def measure(self) -> list[Growth]:
        """The way that parts the two most, and then any that has the opposite outcome."""
        scouted = [(way, _parting(points)) for way in self._ways() if (points := self._scout(way))]
        gains = [each for each in scouted if each[1] >= _WORTH_MEASURING]
        losses = [each for each in scouted if each[1] <= 1 / _WORTH_MEASURING]
        chosen = [_plainest(gains, 1), _plainest(losses, -1)]
        found = [
            growth._replace(is_special=way.grown is not None or way.style != scouted[0][0].style)
            for way in chosen
            if way and (growth := self._growth(way))
        ]
        if telling := [each for each in found if each.direction]:
            return telling[:1] + [e for e in telling[1:] if e.direction != telling[0].direction]
        plainest = next((growth for way, _ in scouted[:3] if (growth := self._growth(way))), None)
        return [plainest] if plainest else []

    def _ways(self) -> Iterator[_Way]:
        seen = set()
        plain = Style(layout="mixed")
        count = len(signature(self._values(plain), self._shape)[0])
        for way in (
            _Way(plain),
            *[_Way(plain, grown) for grown in range(count if count > 1 else 0)],
            _Way(Style(layout="rising")),
            _Way(Style(layout="falling")),
            _Way(Style("list", "mixed")),
            _Way(Style("function", "mixed")),
        ):
            term = self._call(way, _SCOUTING_SIZES[0])
            if (key := fingerprint(term)) not in seen and not oddity(term):
                seen.add(key)
                result = observe(self._rivals.old.start(term), *self._scouting)
                yield way._replace(picks_item=result.is_cut and result.parts[0].head is PAIR)

    def _values(self, style: Style) -> Values:
        return Values(Random(0), style, self._literals)

    def _call(self, way: _Way, size: int) -> Term:
        values = self._values(way.style)
        given = [
            values.argument(shape, size if way.grown in (None, index) else _FIXED_SIZE)
            for index, shape in enumerate(signature(values, self._shape)[0])
        ]
        term = apply(None, Var(None, HOLE), *given)
        for _ in range(size - 1 if way.picks_item else 0):
            term = call("tail", term)
        return call("head", term) if way.picks_item else term

    def _trial(self, way: _Way, size: int, ration: Ration) -> Trial:
        trial = self._rivals.trial(self._call(way, size), ration)
        if trial.finding in ("differ", "dearer"):
            self.failures.append(trial)
        return trial

    def _scout(self, way: _Way) -> list[Point]:
        """A side that runs out of ticks is given the ticks that it had: it needs at least those."""
        points: list[Point] = []
        for size in _SCOUTING_SIZES:
            trial = self._trial(way, size, self._scouting)
            if trial.finding == "differ" or (trial.old.gaps and not trial.old.has_stalled):
                return []
            points.append(Point(size, trial.old.ticks, trial.new.ticks))
            if not trial.old.is_whole or trial.finding == "new stalls":
                break
        return points if len({point[1:] for point in points}) > 1 else []

    def _growth(self, way: _Way) -> Growth | None:
        olds, news = (self._ticks_by_size(rival, way) for rival in self._rivals)
        # The slower side may have stopped at sizes that the other passed over.
        for ticks, rival, other in ((olds, self._rivals.old, news), (news, self._rivals.new, olds)):
            for size in [n for n in other if n not in ticks and n < max(ticks, default=0)]:
                if (count := self._ticks(rival, way, size)) is not None:
                    ticks[size] = count
        points = [Point(n, olds[n], news[n]) for n in sorted(olds.keys() & news.keys())]
        if len(points) < _FEWEST_POINTS:
            return None
        worst = max(points, key=lambda point: (point.new > point.old, point.size))
        if self._trial(way, worst.size, self._measuring).finding == "differ":
            return None
        example = self._call(way, _EXAMPLE_SIZE)
        growth = Growth(example, points, growth_class(olds), growth_class(news))
        is_flat = all(max(each.values()) < 3 * min(each.values()) for each in (olds, news))
        return None if is_flat and not growth.direction else growth

    def _ticks_by_size(self, rival: Rival, way: _Way) -> dict[int, int]:
        """If it soon runs out of ticks, the sizes in between are measured too."""
        found: dict[int, int] = {}
        for size in _SIZES:
            if (count := self._ticks(rival, way, size)) is not None:
                found[size] = count
            elif found:
                break
        if found and max(found) < _SIZES[9]:
            step = 1 if max(found) < 16 else 2
            for size in range(step * min(found), _SIZES[9], step):
                count = found.get(size) or self._ticks(rival, way, size)
                if count is None:
                    break
                found[size] = count
        return found

    def _ticks(self, rival: Rival, way: _Way, size: int) -> int | None:
        result = observe(rival.start(self._call(way, size)), *self._measuring)
        return result.ticks if result.is_whole else None


def _parting(points: list[Point]) -> float:
    """By what factor the old one's lead in ticks grows while the size is multiplied by four."""
    last = points[-1]
    first = min(points[:-1], key=lambda point: abs(4 * point.size - last.size))
    return (max(1, last.old) / max(1, last.new)) / (max(1, first.old) / max(1, first.new))


def _plainest(scouted: list[tuple[_Way, float]], sign: int) -> _Way | None:
    """The first way that parts them nearly as much as any does."""
    most = max((parting**sign for _, parting in scouted), default=0)
    return next((way for way, parting in scouted if parting**sign >= most**0.5), None)
