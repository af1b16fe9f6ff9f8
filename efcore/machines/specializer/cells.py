"""The specializer's code and heap. A value is known, or is work that waits for an unknown.

| Kind     | `cells`                     | `payload`       |
|----------|-----------------------------|-----------------|
| UNREAD   |                             | its loader      |
| THUNK    | the frame                   | its `Code`      |
| RUNNING  | the frame                   | its `Code`      |
| ALIAS    | what it turned out to be    |                 |
| ATOM     | the numbers it is made from | the atom        |
| DATA     | fields                      | the constructor |
| CLOSURE  | what it captures            | its `Function`  |
| CALL     | a closure, then arguments   |                 |
| UNKNOWN  |                             |                 |
| APPLIED  | a function, then arguments  |                 |
| OPERATED | operands                    | the `Operation` |
| TESTED   | the subject, then the frame | its `Code`      |
| FORCED   | the operands of `seq`       |                 |
| HIDDEN   | that of `residualize`       |                 |

As a value, a CALL has too few arguments. One that has them all is a record of a call that was
unfolded, and is kept in `calls` of the alias for its result.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from efcore.core.terms import Site

UNREAD: Final = 0
THUNK: Final = 1
ALIAS: Final = 2
ATOM: Final = 3
DATA: Final = 4
CLOSURE: Final = 5
CALL: Final = 6
# From here on a value is not known. One that needs itself is as good as unknown.
RUNNING: Final = 7
UNKNOWN: Final = 8
APPLIED: Final = 9
OPERATED: Final = 10
TESTED: Final = 11
FORCED: Final = 12
HIDDEN: Final = 13

# Kinds of code
SLOT: Final = 0
CONSTANT: Final = 1
FUNCTION: Final = 2
BUILD: Final = 3
APPLY: Final = 4
OPERATE: Final = 5
TEST: Final = 6
BIND: Final = 7
HIDE: Final = 8


@final
class Code:
    """`number` is a SLOT's index, or the betas that an OPERATE stands for.

    `slots` are those that a FUNCTION captures or a BIND fills. `fields` has, for each test of a
    TEST, the position, slot and name of each variable that is used.
    """

    def __init__(self, kind: int, site: Site | None, payload: object, parts: list[Code]) -> None:
        self.kind = kind
        self.site = site
        self.payload = payload
        self.parts = parts
        self.number = 0
        self.name: str | None = None
        self.is_written = False  # of an APPLY: it is the program's, and no residual's
        self.slots: list[int] = []
        self.fields: list[list[tuple[int, int, str]]] = []


@final
class Function:
    """Its frame is what it captures, its arguments, and then `spare` slots for its own names."""

    def __init__(
        self, parameters: list[str], site: Site | None, translate: Callable[[Function], Code]
    ) -> None:
        self.parameters = parameters
        self.site = site
        self.name: str | None = None
        self.captured: list[str | None] = []
        self.primitive: str | None = None
        self.is_primitive = False  # even if it has some operands already, and so no name
        self.is_global = False
        self.is_library = False
        self.spare = 0
        self._translate = translate
        self._body: Code | None = None

    def body(self) -> Code:
        body = self._body
        if body is None:
            body = self._body = self._translate(self)
        return body


@final
class Scope:
    """Where the residual binds shared cells. `function` is the nearest one under a lambda."""

    def __init__(self, within: Scope | None) -> None:
        self.function: Scope = self if within is None else within.function


@final
class Shape:
    """What is known of a value. `loose` is `exact` with every number taken for an unknown.

    One that `is_closed` has no unknown in it, and an `is_leaf` one is not looked into.
    """

    def __init__(self, exact: int, loose: int, size: int, is_closed: bool, is_leaf: bool) -> None:
        self.exact = exact
        self.loose = loose
        self.size = size
        self.is_closed = is_closed
        self.is_leaf = is_leaf


@final
class Cell:
    """`outside` is how the residual can refer to it, if it was there before specializing began."""

    def __init__(
        self, kind: int, payload: object, cells: list[Cell], scope: Scope, site: Site | None
    ) -> None:
        self.kind = kind
        self.payload = payload
        self.cells = cells
        self.scope = scope
        self.site = site
        self.name: str | None = None
        self.outside: object = None
        self.final: Cell | None = None  # of an ALIAS: the value at the end of its chain
        self.calls: list[Cell] | None = None
        self.shape: Shape | None = None
        self.runner: object = None
        self.fails = False  # it is sure to, whatever the unknowns are
        self.is_tested = False  # a number on which some decision has depended
        self.meets_unknown = False  # a number that the residual puts in order with another
        self.is_interpreted = False  # a function that it took many decisions to make
        self.on_itself: Cell | None = None  # a closure's result when it is its own argument
        self.staged: Cell | None = None  # the same function, specialized


def value_of(cell: Cell) -> Cell:
    while cell.kind == ALIAS:
        target = cell.final
        assert target is not None
        cell = target
    return cell


def function_of(call: Cell) -> Function:
    """Of a closure, or of a call of one."""
    function = (call if call.kind == CLOSURE else value_of(call.cells[0])).payload
    assert isinstance(function, Function)
    return function


def suspended_call(call: Cell, scope: Scope) -> Cell:
    """The callee's body, which is entered even when no other call may be unfolded."""
    function = function_of(call)
    body = function.body()
    return Cell(THUNK, body, frame_for(call, function), scope, call.site)


def frame_for(call: Cell, function: Function) -> list[Cell]:
    # A spare slot is filled before it is read, so anything will do.
    return value_of(call.cells[0]).cells + call.cells[1:] + [call] * function.spare
