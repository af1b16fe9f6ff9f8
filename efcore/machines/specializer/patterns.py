"""Compares two calls, and makes a pattern that both fit. Every cell here has been measured."""

from __future__ import annotations

from typing import final

from efcore.machines.specializer.cells import (
    ATOM,
    CALL,
    CLOSURE,
    UNKNOWN,
    Cell,
    Scope,
    function_of,
    value_of,
)
from efcore.machines.specializer.shapes import is_number, label_of, seen_as, shape_at


def _are_alike(x: Cell, y: Cell) -> bool:
    """Whether they can be compared part by part."""
    is_opaque = shape_at(x).is_leaf or shape_at(y).is_leaf
    if is_opaque or x.kind != y.kind or label_of(x) != label_of(y):
        return False
    if x.kind != CALL:
        return True
    # A pattern cannot have a call of an unknown.
    first, second = seen_as(x.cells[0]), seen_as(y.cells[0])
    return shape_at(first).exact == shape_at(second).exact or _are_alike(first, second)


def _run_different_code(x: Cell, y: Cell) -> bool:
    """An interpreter's closures hold syntax. With that left unknown, the interpreter would stay."""
    if x.kind not in (CLOSURE, CALL):
        return False
    shapes = [(shape_at(a), shape_at(b)) for a, b in zip(x.cells, y.cells, strict=True)]
    return any(a.is_closed and b.is_closed and a.loose != b.loose for a, b in shapes)


def differences(old: Cell, new: Cell, most: int) -> list[tuple[Cell, Cell]]:
    """The outermost places where they are not known to be the same. It stops after `most`."""
    found: list[tuple[Cell, Cell]] = []
    pending, outermost = [(old, new)], (old, seen_as(old.cells[0]))
    seen: set[tuple[Cell, Cell]] = set()
    while pending and len(found) < most:
        x, y = pending.pop()
        x, y = seen_as(x), seen_as(y)
        if shape_at(x).exact != shape_at(y).exact and (x, y) not in seen:
            seen.add((x, y))
            if _are_alike(x, y) and (x in outermost or not _run_different_code(x, y)):
                pending += zip(x.cells, y.cells, strict=True)
            else:
                found.append((x, y))
    return found


def is_idle_change(old: Cell, new: Cell) -> bool:
    """Whether one of the differences is in a number that has decided nothing."""
    if is_number(old):
        return not old.is_tested and shape_at(new).loose == 0
    return shape_at(old).loose == 0 and is_number(new) and not new.is_tested


def unknowns_in(call: Cell) -> set[Cell]:
    found: set[Cell] = set()
    seen, pending = {call}, [call]
    while pending:
        for part in pending.pop().cells:
            value, shape = seen_as(part), shape_at(part)
            if shape.is_closed or value in seen:
                continue
            seen.add(value)
            if shape.is_leaf:
                found.add(value_of(value))
            else:
                pending.append(value)
    return found


@final
class Pattern:
    """A call with `parameters` in place of whatever is unknown in two calls, or differs.

    The first `captured` of them stand for the callee's own free variables.
    """

    def __init__(self, old: Cell, new: Cell) -> None:
        self.scope = Scope(None)
        self.parameters: list[Cell] = []
        self._copies: dict[tuple[Cell, Cell], Cell] = {}
        self._unfilled: list[tuple[Cell, Cell]] = []
        self.call = Cell(new.kind, None, [], self.scope, new.site)
        names = function_of(new).parameters
        self.call.cells.append(self._common(old.cells[0], new.cells[0], None))
        self.captured = len(self.parameters)
        for index in range(1, len(new.cells)):
            self.call.cells.append(
                self._common(old.cells[index], new.cells[index], names[index - 1])
            )
        self._copies.clear()

    def arguments(self, call: Cell) -> list[Cell] | None:
        """What each parameter stands for in a call, or None if that does not fit."""
        given: dict[Cell, Cell] = {}
        pending = [(self.call, call)]
        seen: set[tuple[Cell, Cell]] = set()
        while pending:
            model, cell = pending.pop()
            x, y = seen_as(model), seen_as(cell)
            if x.kind == UNKNOWN and x.scope is self.scope:
                if value_of(given.setdefault(x, cell)) is not value_of(cell):
                    return None
            elif (x is not y or x.scope is self.scope) and (x, y) not in seen:
                seen.add((x, y))
                if _are_alike(x, y):
                    pending += zip(x.cells, y.cells, strict=True)
                elif not (x.kind == ATOM and shape_at(x).exact == shape_at(y).exact):
                    return None
        return [given[each] for each in self.parameters]

    def _common(self, old: Cell, new: Cell, name: str | None) -> Cell:
        root = self._copy(old, new, name, is_callee=not self.call.cells)
        pending = [(root, 0)] if self._unfilled else []
        sources = {root: self._unfilled.pop()} if pending else {}
        while pending:  # depth first, so that the parameters are in reading order
            copy, index = pending.pop()
            x, y = sources[copy]
            if index < len(x.cells):
                pending.append((copy, index + 1))
                own = function_of(x).captured[index] if x.kind == CLOSURE else None
                part = self._copy(x.cells[index], y.cells[index], own)
                copy.cells.append(part)
                if self._unfilled:
                    sources[part] = self._unfilled.pop()
                    pending.append((part, 0))
        return root

    def _copy(self, old: Cell, new: Cell, name: str | None, is_callee: bool = False) -> Cell:
        x, y = seen_as(old), seen_as(new)
        first, second = shape_at(x), shape_at(y)
        if first.is_closed and second.is_closed and first.exact == second.exact:
            return old
        copy = self._copies.get((x, y))
        if copy is None:
            if _are_alike(x, y) and (is_callee or not _run_different_code(x, y)):
                copy = Cell(x.kind, x.payload, [], self.scope, x.site)
                self._unfilled.append((x, y))
            else:
                copy = Cell(UNKNOWN, None, [], self.scope, None)
                copy.name = name or old.name or x.name or new.name
                self.parameters.append(copy)
            self._copies[x, y] = copy
        return copy
