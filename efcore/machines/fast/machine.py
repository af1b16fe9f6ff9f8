"""Runs compiled code. It counts the steps that the graph machine would take, often several at once.

The graph machine takes a step to go to an unevaluated function or operand, and none to go on to a
node that the redex has turned out to be.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from efcore.core.terms import Site
from efcore.machines.fast.code import (
    BRANCH,
    CALL,
    CONSTANT,
    DATA,
    LAMBDA,
    LOCAL,
    NO_VALUES,
    PRIMITIVE,
    Code,
    Cost,
    Data,
    Function,
    Thunk,
)
from efcore.machines.interface import BLACK_HOLE, WAITING_SITES, Fault, Machine
from efcore.machines.operations import (
    A_FUNCTION,
    MATCH,
    SECOND_OPERAND,
    THIRD_OPERAND,
    Choice,
    Expansion,
    Named,
    Part,
    Problem,
    decide,
    not_a_function,
    select,
    weight,
)

# What a frame waits to do with a value.
_UPDATE: Final = 0  # write it into the thunk `held`
_APPLY: Final = 1  # apply it to `values`, from the index `held`
_FIRST: Final = 2  # use it as the first operand of `code`
_SECOND: Final = 3  # use it as the second operand, the first being `held`


@final
class Frame:
    __slots__ = ("below", "code", "held", "kind", "site", "values")

    def __init__(
        self,
        kind: int,
        code: Code | None,
        values: list[object],
        held: object,
        site: Site | None,
        below: Frame | None,
    ) -> None:
        self.kind = kind
        self.code = code
        self.values = values
        self.held = held
        self.site = site
        self.below = below


@final
class FastMachine(Machine):
    """Either `code` is being run in `environment`, or it is None and `value` is being returned."""

    def __init__(
        self, top: object, primitives: dict[str, object], code_of: Callable[..., Code], stride: int
    ) -> None:
        super().__init__()
        self.stride = stride
        self.top = top
        self.primitives = primitives
        self.code_of_template = code_of
        self.code: Code | None = None
        self.environment = NO_VALUES
        self.value: object = None
        self.frame: Frame | None = None
        # A primitive's own code has no site, so its errors are placed at the call.
        self.site: Site | None = None

    def root(self) -> object:
        return self.top

    def demand(self, value: object) -> None:
        self.enter(value)

    def answer(self) -> object:
        return _shown(self.value)

    def parts(self) -> list[object]:
        return _fields(self.value)

    def run(self) -> bool:
        while True:
            code, frame = self.code, self.frame
            if code is None and frame is None:
                return self.fault is None
            if self.steps >= self.step_limit:
                return False
            if code is not None:
                self.execute(code, self.environment)
            elif frame is not None:
                self.frame = frame.below
                self.resume(frame, self.value)

    def execute(self, code: Code, environment: list[object]) -> None:
        kind = code.kind
        if kind == PRIMITIVE:
            self.begin_primitive(code, environment)
        elif kind == CALL:
            self.call(code, environment)
        else:
            self.enter(_build(code, environment))

    def resume(self, frame: Frame, value: object) -> None:
        held, code = frame.held, frame.code
        if frame.kind == _UPDATE:
            assert isinstance(held, Thunk)
            held.value = value
            return
        self.site = frame.site
        if code is None:
            assert isinstance(held, int)
            self.apply(value, frame.values, held)
        elif frame.kind == _FIRST:
            self.after_first(code, frame.values, value)
        else:
            self.finish_primitive(code, NO_VALUES, held, value)

    def enter(self, target: object) -> None:
        target = _settled(target)
        if not isinstance(target, Thunk):
            self.code = None
            self.value = target
            return
        code, frame = target.code, self.frame
        if code is None:
            self.stop(BLACK_HOLE)
            return
        self.code = code
        self.environment = target.environment
        target.code = None
        target.environment = NO_VALUES
        if frame is not None and frame.kind == _UPDATE:
            target.value = frame.held  # one update will serve both, so a loop takes no stack
        else:
            self.frame = Frame(_UPDATE, None, NO_VALUES, target, code.site, frame)

    def go_to(self, needed: Code | None, environment: list[object]) -> None:
        """Evaluate a function or an operand, now that its frame is pushed."""
        assert needed is not None
        if needed.kind > CONSTANT:
            self.steps += needed.kind >= CALL
            self.code = needed
            self.environment = environment
            return
        self.enter(_build(needed, environment))
        entered = self.code
        if entered is not None and entered.kind >= CALL:
            self.steps += 1

    def call(self, code: Code, environment: list[object]) -> None:
        arguments = code.arguments
        self.steps += len(arguments) - 1
        self.site = code.site
        function = self.peek(code.a, environment)
        if (
            isinstance(function, Function)
            and function.given + len(arguments) <= function.code.arity
        ):
            values = function.environment.copy()
            slot = len(function.code.captures) + function.given
            for argument in arguments:
                values[slot] = _build(argument, environment)
                slot += 1
            self.take_betas(function, values, len(arguments))
            return
        values = [_build(argument, environment) for argument in arguments]
        if function is None:
            self.frame = Frame(_APPLY, None, values, 0, code.site, self.frame)
            self.go_to(code.a, environment)
        else:
            self.apply(function, values, 0)

    def apply(self, function: object, arguments: list[object], first: int) -> None:
        if not isinstance(function, Function):
            self.stop(not_a_function(_shown(function)))
            return
        count = min(function.code.arity - function.given, len(arguments) - first)
        values = function.environment.copy()
        slot = len(function.code.captures) + function.given
        for index in range(count):
            values[slot + index] = arguments[first + index]
            arguments[first + index] = None
        if first + count < len(arguments):
            self.frame = Frame(_APPLY, None, arguments, first + count, self.site, self.frame)
        self.take_betas(function, values, count)

    def take_betas(self, function: Function, values: list[object], count: int) -> None:
        code, given = function.code, function.given + count
        self.beta += count
        self.steps += count
        self.copies += code.copies_after[given] - code.copies_after[function.given]
        self.weigh(len(values) >> 3)
        if given < code.arity:
            self.code = None
            self.value = Function(code, values, given)
            return
        if code.lets:
            _allocate(code.lets, values)
        self.code = code.a
        self.environment = values

    def begin_primitive(self, code: Code, environment: list[object]) -> None:
        self.pay(code.cost)
        if code.site is not None:
            self.site = code.site
        if code.operation.strict == 0:
            self.stop(str(code.operation.constant))
            return
        first = self.peek(code.a, environment)
        if first is None:
            self.frame = Frame(
                _FIRST, code, _trimmed(code, environment), None, self.site, self.frame
            )
            self.go_to(code.a, environment)
        else:
            self.after_first(code, environment, first)

    def after_first(self, code: Code, environment: list[object], first: object) -> None:
        if code.operation.code == MATCH:
            self.match(code, environment, first)
            return
        second: object = None
        if code.operation.strict == 2:
            second = self.peek(code.b, environment)
            if second is None:
                self.frame = Frame(_SECOND, code, NO_VALUES, first, self.site, self.frame)
                self.go_to(code.b, environment)
                return
        self.finish_primitive(code, environment, first, second)

    def finish_primitive(self, code: Code, environment: list[object], x: object, y: object) -> None:
        outcome = decide(code.operation, _shown(x), _shown(y))
        if isinstance(outcome, Problem):
            self.stop(outcome.message)
            return
        self.delta += 1
        self.steps += 1
        if outcome is SECOND_OPERAND or outcome is THIRD_OPERAND:
            self.code = code.b if outcome is SECOND_OPERAND else code.c
            self.environment = environment
        elif not isinstance(outcome, Choice):
            self.weigh(weight(x, y))
            self.code = None
            self.value = outcome
        elif isinstance(outcome, Part):
            assert isinstance(x, Data)
            self.enter(x.field(outcome.position))
        elif isinstance(outcome, Named):
            self.enter(self.primitives[outcome.name])
        elif isinstance(outcome, Expansion):
            self.code = self.code_of_template(outcome.template)
            self.environment = _fields(x) + _fields(y)

    def match(self, code: Code, environment: list[object], subject: object) -> None:
        outcome = select(code.operation, _shown(subject))
        if isinstance(outcome, Problem):
            self.stop(outcome.message)
            return
        self.delta += 1
        self.steps += 1
        if isinstance(outcome, Expansion):
            self.frame = Frame(_FIRST, code, environment, None, self.site, self.frame)
            self.go_to(self.code_of_template(outcome.template), _fields(subject))
            return
        assert isinstance(outcome, int)
        branch = code.arguments[outcome]
        if branch.kind != BRANCH:
            self.code = branch
            self.environment = environment
            return
        values = branch.blank.copy()
        slot = 0
        for captured in branch.captures:
            values[slot] = environment[captured]
            slot += 1
        if isinstance(subject, Data):
            for position in branch.fields:
                values[slot] = subject.field(position)
                slot += 1
        if branch.lets:
            _allocate(branch.lets, values)
        self.code = branch.a
        self.environment = values

    def peek(self, code: Code | None, environment: list[object]) -> object:
        """The value of a function or an operand if it can be had without a frame, or else None."""
        assert code is not None
        value = self.compute(code, environment, True)
        if value is not None and code.quick is not None:
            self.pay(code.quick)
        return value

    def compute(self, code: Code | None, environment: list[object], may_force: bool) -> object:
        assert code is not None
        if code.kind <= CONSTANT:
            value = _settled(environment[code.slot] if code.kind == LOCAL else code.value)
            if not isinstance(value, Thunk):
                return value
            return self.force_quickly(value) if may_force else None
        if code.quick is None:
            return None
        x = self.compute(code.a, environment, may_force)
        if x is None:
            return None
        y: object = None
        if code.operation.strict == 2:
            y = self.compute(code.b, environment, may_force)
            if y is None:
                return None
        if weight(x, y):
            return None
        outcome = decide(code.operation, _shown(x), _shown(y))
        if isinstance(x, Data) and isinstance(outcome, Part):
            part = _settled(x.field(outcome.position))
            return None if isinstance(part, Thunk) else part
        return None if isinstance(outcome, Expansion | Problem) else outcome

    def force_quickly(self, thunk: Thunk) -> object:
        """It is needed next in any case, so its cost is paid even if the caller then gives up."""
        code = thunk.code
        if code is None or code.quick is None:
            return None
        value = self.compute(code, thunk.environment, False)
        if value is not None:
            self.pay(code.quick)
            thunk.value = value
            thunk.code = None
            thunk.environment = NO_VALUES
        return value

    def pay(self, cost: Cost) -> None:
        self.beta += cost.beta
        self.delta += cost.delta
        self.copies += cost.copies
        self.steps += cost.steps

    def stop(self, message: str) -> None:
        sites, frame = [self.site], self.frame
        while frame is not None and len(sites) < WAITING_SITES:
            sites.append(frame.site)
            frame = frame.below
        self.fault = Fault(message, sites)
        self.code = self.frame = None


def _settled(value: object) -> object:
    """The value of a thunk that has one, and otherwise the thunk that will get it."""
    while isinstance(value, Thunk) and value.value is not None:
        value = value.value
    return value


def _shown(value: object) -> object:
    if isinstance(value, Data):
        return value.constructor
    return A_FUNCTION if isinstance(value, Function) else value


def _fields(value: object) -> list[object]:
    return value.fields() if isinstance(value, Data) else []


def _build(code: Code | None, environment: list[object]) -> object:
    assert code is not None
    kind = code.kind
    if kind == LOCAL:
        return environment[code.slot]
    if kind == CONSTANT:
        return code.value
    if kind == DATA:
        second = None if code.b is None else _build(code.b, environment)
        more = (
            [_build(each, environment) for each in code.arguments] if code.arguments else NO_VALUES
        )
        return Data(code.value, _build(code.a, environment), second, more)
    if kind != LAMBDA:
        return Thunk(code.a, [environment[slot] for slot in code.captures])
    values = code.blank.copy()
    for index in range(len(code.captures)):
        values[index] = environment[code.captures[index]]
    return Function(code, values, 0)


def _allocate(lets: list[Code], environment: list[object]) -> None:
    """In two rounds, since they may refer to each other."""
    for code in lets:
        environment[code.slot] = Thunk(code.a, NO_VALUES)
    for code in lets:
        thunk = environment[code.slot]
        assert isinstance(thunk, Thunk)
        thunk.environment = [environment[slot] for slot in code.captures]


def _trimmed(code: Code, environment: list[object]) -> list[object]:
    """A waiting frame must not hold on to what the graph machine would have let go."""
    kept = code.kept
    if kept is None:
        return environment
    if not kept:
        return NO_VALUES
    values: list[object] = [None] * len(environment)
    for slot in kept:
        values[slot] = environment[slot]
    return values
