"""Compiled code, and the values that it makes. An environment is a flat list of values."""

from __future__ import annotations

from typing import Final, final

from efcore.core.terms import Site
from efcore.machines.operations import Operation, fail_operation

LOCAL: Final = 0
CONSTANT: Final = 1
LAMBDA: Final = 2
DATA: Final = 3
DELAY: Final = 4
CALL: Final = 5
PRIMITIVE: Final = 6
BRANCH: Final = 7

NO_VALUES: Final[list[object]] = []
_NO_OPERATION: Final = fail_operation("")


@final
class Cost:
    """What the graph machine would count."""

    def __init__(self) -> None:
        self.beta = 0
        self.delta = 0
        self.copies = 0
        self.steps = 0


@final
class Code:
    """
    | Kind      | Uses                                                                |
    |-----------|---------------------------------------------------------------------|
    | LOCAL     | `slot`                                                              |
    | CONSTANT  | `value`                                                             |
    | LAMBDA    | `captures`, then `arity` parameters, then `lets`; the body is `a`   |
    | DATA      | the constructor `value`, on `a`, `b` and then `arguments`           |
    | DELAY     | `captures`; the body is `a`; as one of `lets` it goes in `slot`     |
    | CALL      | the function `a`, and `arguments`                                   |
    | PRIMITIVE | `operation` on `a`, `b`, `c`; a `case` has its bodies in `arguments`|
    | BRANCH    | `captures`, then `fields` of the subject, then `lets`; the body `a` |
    """

    def __init__(self, kind: int, site: Site | None) -> None:
        self.kind = kind
        self.site = site
        self.slot = 0
        self.value: object = None
        self.operation: Operation = _NO_OPERATION
        self.a: Code | None = None
        self.b: Code | None = None
        self.c: Code | None = None
        self.arguments: list[Code] = []
        self.captures: list[int] = []
        self.fields: list[int] = []
        self.lets: list[Code] = []
        self.arity = 0
        # An environment of the right size, with nothing in it.
        self.blank: list[object] = NO_VALUES
        # The copies made by the first so many betas of a LAMBDA.
        self.copies_after: list[int] = []
        # The slots that are still needed while `a` is being evaluated, if not all are.
        self.kept: list[int] | None = None
        # What a PRIMITIVE costs before its operands are looked at.
        self.cost = Cost()
        # The whole cost of a PRIMITIVE that is only arithmetic, once its variables have values.
        self.quick: Cost | None = None
        self.height = 0


@final
class Thunk:
    """`code` is None once it has been entered. `value` may be the thunk that took over from it."""

    __slots__ = ("code", "environment", "value")

    def __init__(self, code: Code | None, environment: list[object]) -> None:
        self.code = code
        self.environment = environment
        self.value: object = None


@final
class Function:
    __slots__ = ("code", "environment", "given")

    def __init__(self, code: Code, environment: list[object], given: int) -> None:
        self.code = code
        self.environment = environment
        self.given = given


@final
class Data:
    __slots__ = ("constructor", "first", "more", "second")

    def __init__(
        self, constructor: object, first: object, second: object, more: list[object]
    ) -> None:
        self.constructor = constructor
        self.first = first
        self.second = second
        self.more = more

    def field(self, position: int) -> object:
        if position < 2:
            return self.second if position else self.first
        return self.more[position - 2]

    def fields(self) -> list[object]:
        return [self.first] if self.second is None else [self.first, self.second, *self.more]
