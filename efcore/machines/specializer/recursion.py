"""The calls on the way to a place in the residual, and whether one more would go on for ever.

It would if an earlier call had the same known arguments, or differed only in numbers that decided
nothing. It is taken to if it counts up to an unknown, or its arguments keep growing around
unknowns, or have not shrunk for as many turns as the budget allows.
"""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import field
from typing import Final, NamedTuple

from efcore.core.records import record
from efcore.machines.specializer.cells import Cell, Function, function_of
from efcore.machines.specializer.patterns import differences, is_idle_change, unknowns_in
from efcore.machines.specializer.shapes import is_number, seen_as, shape_at

# A recursion that no unknown test guards may be far longer than a chain of such tests.
_UNGUARDED_FACTOR: Final = 25
_MOST_COMPARED: Final = 30
_MOST_DIFFERENCES: Final = 100
_GROWTHS: Final = 2


@record
class Entry:
    """`depth` is its cell's place on the way, and `tests` counts the unknown ones above it."""

    call: Cell
    depth: int
    tests: int
    is_root: bool = False  # the pattern of the definition whose body this is
    grown: list["Entry"] = field(default_factory=list)
    # Its place in the longest run of calls that do not shrink, and what it displaced there.
    run: list[int] | None = None
    rank: int = 0
    displaced: int | None = None


class Repetition(NamedTuple):
    """`turns` is given if only the budget says so, and then whether unknown tests guard them."""

    earlier: Entry
    is_exact: bool = False
    turns: int = 0
    is_guarded: bool = False


class Way:
    def __init__(self, unfolding: int) -> None:
        self.values: list[Cell] = []
        self.entries: list[Entry] = []
        self._unfolding = unfolding
        self._by_function: defaultdict[Function, list[Entry]] = defaultdict(list)
        self._by_exact: defaultdict[int, list[Entry]] = defaultdict(list)
        self._by_loose: defaultdict[int, list[Entry]] = defaultdict(list)
        self._by_outline: defaultdict[object, list[Entry]] = defaultdict(list)
        self._runs: defaultdict[tuple[Function, bool], list[int]] = defaultdict(list)

    def add(self, entry: Entry) -> None:
        self.entries.append(entry)
        for index in self._indexes(entry.call):
            index.append(entry)
        if entry.run is not None:
            size = shape_at(entry.call).size
            entry.displaced = entry.run[entry.rank] if entry.rank < len(entry.run) else None
            entry.run[entry.rank : entry.rank + 1] = [size]

    def leave(self) -> None:
        """The last cell, with its calls."""
        self.values.pop()
        while self.entries and self.entries[-1].depth == len(self.values):
            entry = self.entries.pop()
            for index in self._indexes(entry.call):
                index.pop()
            if entry.run is not None:
                kept = [] if entry.displaced is None else [entry.displaced]
                entry.run[entry.rank : entry.rank + 1] = kept

    def calls_of(self, function: Function) -> list[Entry]:
        return self._by_function[function]

    def repetition(self, entry: Entry, counts: bool) -> Repetition | None:
        """Of a run of tail calls only one `counts` as a turn, since the others led to no test."""
        shape = shape_at(entry.call)
        if (same := self._by_exact[shape.exact]) and self.is_within(same[-1]):
            return Repetition(same[-1], is_exact=True)
        for earlier in reversed(self._by_loose[shape.loose][-_MOST_COMPARED:]):
            changes = differences(earlier.call, entry.call, _MOST_DIFFERENCES)
            is_idle = all(is_idle_change(*each) for each in changes)
            is_idle = is_idle and any(is_number(old) for old, _ in changes)
            is_counting = earlier.tests < entry.tests and any(_counts_up(*e) for e in changes)
            if (is_idle or is_counting) and self.is_within(earlier):
                return Repetition(earlier)
        return self._growth(entry) or (self._long_run(entry) if counts else None)

    def is_within(self, earlier: Entry) -> bool:
        """Whether we are in that call's own work, and not in that of one of its arguments."""
        return unknowns_in(earlier.call).isdisjoint(self.values[earlier.depth :])

    def _growth(self, entry: Entry) -> Repetition | None:
        shape = shape_at(entry.call)
        if shape.is_closed:
            return None
        for earlier in reversed(self._by_outline[_outline(entry.call)][-_MOST_COMPARED:]):
            is_guarded = earlier.tests < entry.tests
            if is_guarded and shape_at(earlier.call).size < shape.size and _grows(earlier, entry):
                entry.grown = [*earlier.grown, earlier]
                if len(entry.grown) >= _GROWTHS and self.is_within(entry.grown[0]):
                    return Repetition(entry.grown[0])
                break
        return None

    def _long_run(self, entry: Entry) -> Repetition | None:
        function, size = function_of(entry.call), shape_at(entry.call).size
        above = self.calls_of(function)
        last = next((each for each in reversed(above) if each.depth < entry.depth), None)
        is_guarded = last is not None and last.tests < entry.tests
        entry.run = self._runs[function, is_guarded]
        entry.rank = bisect_right(entry.run, size)
        turns = max(1, self._unfolding) * (1 if is_guarded else _UNGUARDED_FACTOR)
        if entry.rank + is_guarded < turns:  # the first turn is under no test
            return None
        # Far enough back, all that changes without end differs, and what only cycles may not.
        smaller = [each for each in above if shape_at(each.call).size <= size]
        early = smaller[: (len(smaller) + 1) // 2]
        counts = [len(differences(e.call, entry.call, _MOST_DIFFERENCES)) for e in early]
        changed = [(count, n) for n, count in enumerate(counts) if count]
        if not changed:
            return None
        return Repetition(early[min(changed)[1]], turns=turns, is_guarded=is_guarded)

    def _indexes(self, call: Cell) -> list[list[Entry]]:
        shape = shape_at(call)
        return [
            self._by_function[function_of(call)],
            self._by_exact[shape.exact],
            self._by_loose[shape.loose],
            self._by_outline[_outline(call)],
        ]


def _counts_up(old: Cell, new: Cell) -> bool:
    """Toward a bound that is not known."""
    x, y = old.payload, new.payload
    return old.meets_unknown and isinstance(x, int) and isinstance(y, int) and abs(x) < abs(y)


def _outline(call: Cell) -> object:
    """What is wholly known. In an interpreter, that says which of its program's functions runs."""
    callee = seen_as(call.cells[0])
    shapes = map(shape_at, [*([] if shape_at(callee).is_leaf else callee.cells), *call.cells[1:]])
    return function_of(call), *(each.loose if each.is_closed else 0 for each in shapes)


def _grows(earlier: Entry, later: Entry) -> bool:
    def is_allowed(old: Cell, new: Cell) -> bool:
        return not shape_at(new).is_closed or is_idle_change(old, new)

    # Most pairs differ in their syntax, which a glance shows.
    return all(
        all(is_allowed(*each) for each in differences(earlier.call, later.call, most))
        for most in (1, _MOST_DIFFERENCES)
    )
