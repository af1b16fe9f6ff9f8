"""Evaluates a cell lazily, as far as unknown values allow, and keeps a record of its calls."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from efcore.core.terms import Site
from efcore.machines.operations import (
    A_FUNCTION,
    ERROR,
    FAIL,
    SECOND_OPERAND,
    SEQ,
    THIRD_OPERAND,
    Expansion,
    Named,
    Operation,
    Part,
    Problem,
    decide,
    select,
    weight,
)
from efcore.machines.specializer.cells import (
    ALIAS,
    APPLIED,
    APPLY,
    ATOM,
    BIND,
    BUILD,
    CALL,
    CLOSURE,
    CONSTANT,
    DATA,
    FORCED,
    FUNCTION,
    HIDDEN,
    OPERATE,
    OPERATED,
    RUNNING,
    SLOT,
    TEST,
    TESTED,
    THUNK,
    UNREAD,
    Cell,
    Code,
    Function,
    Scope,
    frame_for,
    function_of,
    suspended_call,
    value_of,
)

# What waits on the stack
UPDATE: Final = 0
RESULT: Final = 1
ARGUMENTS: Final = 2
FIRST: Final = 3
SECOND: Final = 4
SUBJECT: Final = 5
AFTER: Final = 6

# Of a long run of tail calls, so many are remembered at each end.
_CALLS_KEPT: Final = 32
_DECISIONS_OF_AN_INTERPRETER: Final = 6
_NO_CELLS: Final[list[Cell]] = []


class BusyError(Exception):
    """A cell is needed that a suspended evaluation is working on."""


@final
class World:
    """What all evaluations of one specialization share."""

    def __init__(self, built_in: Callable[[object], Cell]) -> None:
        self.built_in = built_in  # the closure of a primitive's name, or of a template
        self.top = Scope(None)
        self.beta = 0
        self.delta = 0
        self.steps = 0
        self.unfolds = True
        # It hears of each interpreted function that the program applies, and where.
        self.stage: Callable[[Cell, Site | None], None] | None = None


@final
class Frame:
    def __init__(self, kind: int, code: Code | None, cells: list[Cell], scope: Scope) -> None:
        self.kind = kind
        self.code = code
        self.cells = cells
        self.scope = scope
        self.cell: Cell | None = None
        self.steps = 0
        self.delta = 0


@final
class Evaluation:
    """It either has `code` to run, or returns `source`: a cell whose value is now settled."""

    def __init__(self, world: World, goal: Cell) -> None:
        self.world = world
        self.stack: list[Frame] = []
        self.code: Code | None = None
        self.slots = _NO_CELLS
        self.scope = goal.scope
        self.source = goal
        self._enter(goal)

    def run(self, deadline: int) -> bool:
        """Whether it finished before the world had taken so many steps."""
        world, stack = self.world, self.stack
        while world.steps < deadline:
            code = self.code
            if code is not None:
                self.code = None
                self._execute(code)
            elif stack:
                self._resume(stack.pop())
            else:
                return True
            world.steps += 1
        return False

    def unwind(self, height: int) -> None:
        """Gives up all that is above this height, which can then be evaluated anew."""
        while len(self.stack) > height:
            frame = self.stack.pop()
            if frame.kind == UPDATE and (thunk := frame.cell) is not None:
                thunk.kind, thunk.runner = THUNK, None
        self.code = None

    def leave_call(self, height: int, position: int) -> Cell:
        """Goes on as if this call, of the frame at this height, had never been unfolded."""
        self.unwind(height + 1)
        frame = self.stack[-1]
        call = frame.cells[position]
        del frame.cells[position:]
        self.scope = frame.scope
        self.source = Cell(APPLIED, None, call.cells, frame.scope, call.site)
        return self.source

    def _push(self, kind: int, code: Code | None, cells: list[Cell], cell: Cell | None) -> Frame:
        frame = Frame(kind, code, cells, self.scope)
        frame.cell = cell
        self.stack.append(frame)
        return frame

    def _give(self, kind: int, payload: object, cells: list[Cell], code: Code | None) -> None:
        self.source = Cell(kind, payload, cells, self.scope, None if code is None else code.site)

    def _delay(self, code: Code) -> Cell:
        if code.kind == SLOT:
            return self.slots[code.number]
        if code.kind == CONSTANT:
            constant = code.payload
            assert isinstance(constant, Cell)
            return constant
        return Cell(THUNK, code, self.slots, self.scope, code.site)

    def _delay_all(self, codes: list[Code], start: int) -> list[Cell]:
        return [self._delay(codes[index]) for index in range(start, len(codes))]

    def _enter(self, cell: Cell) -> None:
        if cell.kind == UNREAD:
            load = cell.payload
            assert callable(load)
            load(cell)
        self.source = cell
        if cell.kind == THUNK:
            self._push(UPDATE, None, _NO_CELLS, cell)
            code = cell.payload
            assert isinstance(code, Code)
            cell.kind, cell.runner = RUNNING, self
            self.code, self.slots, self.scope = code, cell.cells, cell.scope
            return
        value = value_of(cell)
        if value.kind == RUNNING and value.runner is not self:
            raise BusyError

    def _execute(self, code: Code) -> None:
        kind, parts = code.kind, code.parts
        if kind in (SLOT, CONSTANT):
            self._enter(self._delay(code))
        elif kind == APPLY:
            self._push(ARGUMENTS, code, self._delay_all(parts, 1), None)
            self.code = parts[0]
        elif kind == OPERATE:
            operation = _operation_of(code)
            self.world.beta += code.number
            if operation.strict == 0 or operation.code == ERROR:
                self._give(OPERATED, operation, self._delay_all(parts, 0), code)
                self.source.fails = operation.code in (ERROR, FAIL)
            else:
                self._push(FIRST, code, self.slots, None)
                self.code = parts[0]
        elif kind == TEST:
            self._push(SUBJECT, code, self.slots, None)
            self.code = parts[0]
        elif kind == BIND:
            for index in range(len(code.slots)):
                value = parts[index]
                thunk = Cell(THUNK, value, self.slots, self.scope, value.site)
                thunk.name = value.name
                self.slots[code.slots[index]] = thunk
            self.code = parts[-1]
        elif kind == BUILD:
            self._give(DATA, code.payload, self._delay_all(parts, 0), code)
        elif kind == FUNCTION:
            self._give(CLOSURE, code.payload, [self.slots[slot] for slot in code.slots], code)
        else:
            hidden = parts[0]
            if hidden.kind == APPLY:
                self._give(APPLIED, None, self._delay_all(hidden.parts, 0), hidden)
            else:
                self.source = self._delay(hidden)
            self._give(HIDDEN, None, [self.source], code)

    def _resume(self, frame: Frame) -> None:
        self.scope = frame.scope
        source, kind = self.source, frame.kind
        value = value_of(source)
        if kind == UPDATE:
            self._update(frame, value)
        elif kind == RESULT:
            self._record(frame, value)
        elif kind == AFTER:
            self._give(FORCED, None, [frame.cells[0], source], frame.code)
        elif value.fails:
            pass  # and so does whatever needs it
        elif value.kind == FORCED and _is_known_at_last(value):
            self._look_past(frame, value)
        elif kind == ARGUMENTS:
            self._apply(value, frame.cells, frame.code)
        else:
            code = frame.code
            assert code is not None
            self.slots = frame.cells
            if kind == SUBJECT:
                self._test(code, frame.cell or source, value)
            else:
                self._operate(code, frame.cell, value)

    def _update(self, frame: Frame, value: Cell) -> None:
        thunk = frame.cell
        assert thunk is not None
        thunk.runner = None
        if value is thunk:  # it is defined as itself: a call with no arguments says that
            value = self.source = Cell(APPLIED, None, [thunk], thunk.scope, thunk.site)
        thunk.kind, thunk.payload, thunk.cells, thunk.final = ALIAS, None, [self.source], value
        self.source = thunk

    def _record(self, frame: Frame, value: Cell) -> None:
        if value.kind == ATOM or not frame.cells:
            return
        is_function = value.kind in (CLOSURE, CALL)
        if is_function and self.world.delta - frame.delta >= _DECISIONS_OF_AN_INTERPRETER:
            value.is_interpreted = True
        self._give(ALIAS, None, [self.source], None)
        self.source.final, self.source.calls = value, frame.cells

    def _look_past(self, frame: Frame, forced: Cell) -> None:
        """What needs `seq x v` is done to `v`, and the `seq` is put around all of it."""
        self._push(AFTER, frame.code, forced.cells, None)
        self.source, code = forced.cells[1], frame.code
        if code is not None and frame.kind in (FIRST, SUBJECT) and code.parts[0].kind == SLOT:
            # From here on the variable is known to be evaluated.
            frame.cells = frame.cells.copy()
            frame.cells[code.parts[0].number] = self.source
        self.stack.append(frame)

    def _apply(self, value: Cell, arguments: list[Cell], code: Code | None) -> None:
        world, stage = self.world, self.world.stage
        if value.is_interpreted and stage is not None and code is not None and code.is_written:
            stage(value, code.site)
        value = value.staged or value
        if value.kind not in (CLOSURE, CALL):
            self._give(APPLIED, None, [self.source, *arguments], code)
            self.source.fails = value.kind < RUNNING
            return
        function = function_of(value)
        given = value.cells if value.kind == CALL else [value]
        wanted = 1 + len(function.parameters) - len(given)
        if len(arguments) > wanted:
            self._push(ARGUMENTS, code, arguments[wanted:], None)
            arguments = arguments[:wanted]
        self._give(CALL, None, given + arguments, code)
        call = self.source
        if len(arguments) == wanted and not (world.unfolds or function.is_primitive):
            call.kind = APPLIED
            return
        world.beta += len(arguments)
        if len(arguments) < wanted:
            return
        if len(call.cells) == 2 and value_of(arguments[0]) is value and not function.is_primitive:
            # Sharing this ties the knot of a fixed-point combinator, which is otherwise endless.
            if value.on_itself is None or value.on_itself.scope is not self.scope:
                value.on_itself = suspended_call(call, self.scope)
            self._enter(value.on_itself)
        else:
            self._unfold(call, function)

    def _unfold(self, call: Cell, function: Function) -> None:
        if not function.is_primitive:
            stack = self.stack
            if stack and stack[-1].kind == RESULT:
                calls = stack[-1].cells
                if len(calls) == 3 * _CALLS_KEPT:
                    del calls[_CALLS_KEPT : 2 * _CALLS_KEPT]
                calls.append(call)
            else:
                frame = self._push(RESULT, None, [call], None)
                frame.steps, frame.delta = self.world.steps, self.world.delta
        self.code = function.body()
        self.slots = frame_for(call, function)

    def _test(self, code: Code, subject: Cell, value: Cell) -> None:
        outcome = select(_operation_of(code), _shown(value)) if value.kind < RUNNING else None
        if outcome is None or isinstance(outcome, Problem):
            self._give(TESTED, code, [subject, *self.slots], code)
            self.source.fails = outcome is not None
            return
        self.world.delta += 1
        _mark_tested(value)
        if isinstance(outcome, Expansion):
            self._push(SUBJECT, code, self.slots, subject)
            self._apply(self.world.built_in(outcome.template), value.cells, code)
            return
        assert isinstance(outcome, int)
        if outcome < len(code.fields):
            for position, slot, _ in code.fields[outcome]:
                self.slots[slot] = value.cells[position]
        self.code = code.parts[outcome + 1]

    def _operate(self, code: Code, first: Cell | None, value: Cell) -> None:
        """`value` is the second operand's if there is a `first`."""
        operation, source = _operation_of(code), self.source
        if value.kind < RUNNING and first is None and operation.strict == 2:
            self._push(SECOND, code, self.slots, source)
            self.code = code.parts[1]
        elif value.kind >= RUNNING and operation.code == SEQ:
            self._push(AFTER, code, [source], None)
            self.code = code.parts[1]
        elif value.kind >= RUNNING or not self._reduce(code, value_of(first or source), value):
            settled = [source] if first is None else [first, source]
            self._give(
                OPERATED, operation, settled + self._delay_all(code.parts, len(settled)), code
            )
            self.source.fails = value.kind < RUNNING

    def _reduce(self, code: Code, first: Cell, last: Cell) -> bool:
        """False if it would fail, which is left for the residual to do."""
        operation, world = _operation_of(code), self.world
        x, y = _shown(first), _shown(last) if operation.strict == 2 else None
        outcome = decide(operation, x, y)
        if isinstance(outcome, Problem):
            return False
        world.delta += 1
        world.steps += weight(x, y)
        if isinstance(outcome, int | float):
            self._give(ATOM, outcome, [first, last], code)
            return True
        if operation.code != SEQ:
            _mark_tested(first)
            _mark_tested(last)
        if outcome is SECOND_OPERAND or outcome is THIRD_OPERAND:
            self.code = code.parts[1 if outcome is SECOND_OPERAND else 2]
        elif isinstance(outcome, Part):
            self._enter(first.cells[outcome.position])
        elif isinstance(outcome, Named):
            self._enter(world.built_in(outcome.name))
        elif isinstance(outcome, Expansion):
            fields = _fields(first) + (_fields(last) if operation.strict == 2 else _NO_CELLS)
            self._apply(world.built_in(outcome.template), fields, code)
        else:
            self._give(ATOM, outcome, _NO_CELLS, code)
        return True


def _operation_of(code: Code) -> Operation:
    operation = code.payload
    assert isinstance(operation, Operation)
    return operation


def _shown(value: Cell) -> object:
    return value.payload if value.kind <= DATA else A_FUNCTION


def _fields(value: Cell) -> list[Cell]:
    return value.cells if value.kind == DATA else _NO_CELLS


def _is_known_at_last(value: Cell) -> bool:
    for _ in range(1000):  # a `seq` may lead back to itself
        if value.kind != FORCED:
            break
        value = value_of(value.cells[1])
    return value.kind < RUNNING


def _mark_tested(value: Cell) -> None:
    """And so are the numbers that it was made from."""
    if value.kind != ATOM or value.is_tested:
        return
    pending = [value]
    while pending:
        number = pending.pop()
        if number.kind == ATOM and not number.is_tested:
            number.is_tested = True
            pending += number.cells
            number.cells = _NO_CELLS
