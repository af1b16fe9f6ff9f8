"""Sums up what is known of a call's arguments, so that calls can be compared at a glance."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from efcore.core.components import strong_components
from efcore.machines.specializer.cells import (
    ATOM,
    CLOSURE,
    RUNNING,
    THUNK,
    UNREAD,
    Cell,
    Scope,
    Shape,
    function_of,
    value_of,
)
from efcore.machines.specializer.evaluator import BusyError

_UNKNOWN: Final = Shape(0, 0, 1, False, True)
_MOST_PARTS: Final = 40_000
_FEWEST_PARTS: Final = 2_000
_WEIGHT_OF_A_THUNK: Final = 10
_ROUNDS_IN_A_CYCLE: Final = 3
_LARGEST_SIZE: Final = 1 << 50


def seen_as(cell: Cell) -> Cell:
    """Its value, unless it was given up on before it had one."""
    return cell if cell.shape is not None else value_of(cell)


def shape_at(cell: Cell) -> Shape:
    """Of a cell that has been measured, or of a part of one."""
    shape = seen_as(cell).shape
    assert shape is not None
    return shape


def is_number(cell: Cell) -> bool:
    return cell.kind == ATOM and isinstance(cell.payload, int | float)


def label_of(value: Cell) -> object:
    """All that there is to a known value besides its parts."""
    payload = value.payload
    if value.kind == ATOM:
        # 1, 1.0 and -0.0, or a tag and its name, are equal but are not the same.
        told_apart = repr(payload) if isinstance(payload, float) else payload
        return type(payload), getattr(payload, "constructor", told_apart)
    return len(value.cells) if payload is None else payload


@final
class Shapes:
    """`try_out` evaluates a cell if that takes little work, and says whether it did."""

    def __init__(self, top: Scope, try_out: Callable[[Cell], bool]) -> None:
        self.measured = 0
        self._top = top
        self._try_out = try_out
        self._numbers: dict[object, int] = {}
        self._most_parts = _MOST_PARTS

    def of(self, cell: Cell) -> Shape:
        if seen_as(cell).shape is None:
            self.measured += 1
            fresh, is_cyclic = self._explore(cell)
            if is_cyclic:
                for group in strong_components(fresh, _unmeasured_parts):
                    self._measure(group)
            else:
                for each in fresh:
                    self._measure([each])
        return shape_at(cell)

    def _explore(self, root: Cell) -> tuple[list[Cell], bool]:
        """Evaluates every part. Gives the values with no shape yet, parts first."""
        fresh: list[Cell] = []
        is_open: dict[Cell, bool] = {}
        path: list[Cell] = []
        positions: list[int] = []
        is_cyclic, effort = False, 0
        cell: Cell | None = root
        while cell is not None or path:
            if cell is not None:
                effort += _WEIGHT_OF_A_THUNK if cell.kind == THUNK else 1
                value = self._settled(cell)
                if value.shape is None and value in is_open:
                    is_cyclic = is_cyclic or is_open[value]
                elif value.shape is None:
                    is_open[value] = True
                    path.append(value)
                    positions.append(0)
                cell = None
            elif effort > self._most_parts:
                start = _start_of_repetition(path)
                for endless in path[start:]:
                    self._give_up(endless)
                del path[start:], positions[start:]
                self._most_parts, effort = max(_FEWEST_PARTS, self._most_parts // 2), 0
            elif positions[-1] < len(path[-1].cells):
                cell = path[-1].cells[positions[-1]]
                positions[-1] += 1
            else:
                is_open[path[-1]] = False
                fresh.append(path.pop())
                positions.pop()
        return fresh, is_cyclic

    def _settled(self, cell: Cell) -> Cell:
        """Its value, which already has a shape if it has no parts to look into."""
        if cell.shape is None and cell.kind in (UNREAD, THUNK) and not self._try_out(cell):
            self._give_up(cell)
        value = seen_as(cell)
        if value.shape is not None:
            return value
        if value.kind == RUNNING:
            raise BusyError
        if value.kind > RUNNING:
            value.shape = _UNKNOWN
        elif value.kind == ATOM:
            exact = self._number(label_of(value))
            value.shape = Shape(exact, 0 if is_number(value) else exact, 1, True, True)
        elif value.kind == CLOSURE and function_of(value).is_global:
            exact = self._number(value)
            value.shape = Shape(exact, exact, 1, True, True)
        return value

    def _give_up(self, cell: Cell) -> None:
        """It may be endless, so it is like nothing but itself."""
        exact = self._number(cell)
        cell.shape = Shape(exact, exact, 1, cell.scope is self._top, True)

    def _measure(self, group: list[Cell]) -> None:
        """Values that all lead to each other get the same shapes wherever one starts."""
        size, is_closed, is_cyclic = len(group), True, False
        for value in group:
            for part in value.cells:
                shape = seen_as(part).shape
                if shape is None:
                    is_cyclic = True
                else:
                    size, is_closed = size + shape.size, is_closed and shape.is_closed
        size = min(size, _LARGEST_SIZE)
        for value in group:
            value.shape = Shape(-1, -1, size, is_closed, False)
            if is_closed:
                value.scope = self._top
        for _ in range(_ROUNDS_IN_A_CYCLE if is_cyclic else 1):
            refined = [self._refined(value, size, is_closed) for value in group]
            for index in range(len(group)):
                group[index].shape = refined[index]

    def _refined(self, value: Cell, size: int, is_closed: bool) -> Shape:
        exact, loose = [label_of(value)], [label_of(value)]
        for part in value.cells:
            shape = shape_at(part)
            exact.append(shape.exact)
            loose.append(shape.loose)
        return Shape(self._number(tuple(exact)), self._number(tuple(loose)), size, is_closed, False)

    def _number(self, key: object) -> int:
        return self._numbers.setdefault(key, len(self._numbers) + 1)


def _unmeasured_parts(value: Cell) -> list[Cell]:
    return [part for part in map(seen_as, value.cells) if part.shape is None]


def _start_of_repetition(path: list[Cell]) -> int:
    """The first value that was made as the last one was. The root is always kept."""
    last = path[-1]
    for index in range(1, len(path)):
        if path[index].site == last.site and path[index].payload is last.payload:
            return index
    return len(path)
