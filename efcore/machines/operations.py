"""What each primitive does, once for every machine.

A machine evaluates the strict operands and shows them here as atoms or `Shape`s. The outcome is an
atom, a `Choice`, a `Named` primitive or a `Problem`.
"""

from typing import Final

from efcore.core import atoms, limits
from efcore.core.atoms import Constant, Tag, show_briefly
from efcore.core.primitives import SIGNATURES
from efcore.core.terms import Shape
from efcore.machines.interface import Rule

# Bound here so that compiled code reads them from C variables.
TRUE: Final[object] = atoms.TRUE
FALSE: Final[object] = atoms.FALSE
NIL: Final[object] = atoms.NIL
A_PAIR: Final[object] = Shape.PAIR
A_FUNCTION: Final[object] = Shape.FUNCTION
_MAX_BITS: Final[int] = limits.MAX_INTEGER_BITS
_WORD: Final = 1 << 60

ADD: Final = 0
SUBTRACT: Final = 1
MULTIPLY: Final = 2
DIVIDE: Final = 3
MODULO: Final = 4
EQUAL: Final = 5
UNEQUAL: Final = 6
LESS: Final = 7
AT_MOST: Final = 8
GREATER: Final = 9
AT_LEAST: Final = 10
IF: Final = 11
AND: Final = 12
OR: Final = 13
SEQ: Final = 14
HEAD: Final = 15
TAIL: Final = 16
IS_PAIR: Final = 17
NEGATE: Final = 18
ERROR: Final = 19
PRIMITIVE: Final = 20
MATCH: Final = 21
FAIL: Final = 22

_NAMES: Final = "+ - * div mod == /= < <= > >= if && || seq head tail isPair negate error primitive"
_DESCRIPTIONS: Final = {
    "if": "The condition is known, so one branch is chosen and the other is dropped.",
    "case": "The value is known, so the pattern's test chooses what comes next.",
    "&&": "The left operand is known: False is the answer, and True passes to the right operand.",
    "||": "The left operand is known: True is the answer, and False passes to the right operand.",
    "seq": "The first operand is evaluated, so the second takes over.",
    "head": "The operand is a pair, so its first part is selected.",
    "tail": "The operand is a pair, so its second part is selected.",
}


class Operation:
    """`constant` is the test of a `MATCH`, or the message of a `FAIL`."""

    def __init__(self, code: int, name: str, strict: int, constant: object = None) -> None:
        self.code = code
        self.name = name
        self.strict = strict
        self.constant = constant
        computed = f"The operands of {name} are evaluated, so it is replaced by its result."
        self.reduced = Rule(f"prim {name} reduced", _DESCRIPTIONS.get(name, computed), True)
        self.in_progress = Rule(
            f"prim {name} in-progress", f"{name} needs an operand's value, so that is evaluated."
        )
        self.blocked = Rule(
            f"prim {name} blocked", f"{name} cannot go on until a variable has a value."
        )


OPERATIONS: Final = {
    name: Operation(code, name, SIGNATURES[name].strict) for code, name in enumerate(_NAMES.split())
}


def match_operation(test: object) -> Operation:
    """Its operands are the subject, and what follows if the test passes and if it fails."""
    return Operation(MATCH, "case", 1, test)


def fail_operation(message: str) -> Operation:
    return Operation(FAIL, "error", 0, message)


class Choice:
    """The result is not an atom, but something that the machine holds."""


SECOND_OPERAND: Final = Choice()
THIRD_OPERAND: Final = Choice()
HEAD_OF_OPERAND: Final = Choice()
TAIL_OF_OPERAND: Final = Choice()
COMPARE_PARTS: Final = Choice()


class Named:
    def __init__(self, name: str) -> None:
        self.name = name


class Problem:
    def __init__(self, message: str) -> None:
        self.message = message


def decide(operation: Operation, x: object, y: object) -> object:
    code = operation.code
    if code <= AT_LEAST:
        if isinstance(x, int) and isinstance(y, int):
            return on_integers(code, x, y)
        if code <= MODULO:
            return _wrong(operation, "integers", y if isinstance(x, int) else x)
        return _compare(operation, x, y)
    if code == MATCH:
        return SECOND_OPERAND if passes(x, operation.constant) else THIRD_OPERAND
    if code <= OR:
        if x is not TRUE and x is not FALSE:
            return _wrong(operation, "True or False", x)
        if code == IF:
            return SECOND_OPERAND if x is TRUE else THIRD_OPERAND
        return SECOND_OPERAND if (x is TRUE) == (code == AND) else x
    if code == SEQ:
        return SECOND_OPERAND
    if code <= TAIL:
        if x is A_PAIR:
            return HEAD_OF_OPERAND if code == HEAD else TAIL_OF_OPERAND
        if x is NIL:
            return Problem(f"`{operation.name}` of the empty list")
        return _wrong(operation, "a pair or a list", x)
    if code == IS_PAIR:
        return TRUE if x is A_PAIR else FALSE
    if code == NEGATE:
        return -x if isinstance(x, int) else _wrong(operation, "an integer", x)
    if code == PRIMITIVE:
        if not isinstance(x, str):
            return _wrong(operation, "a string", x)
        return Named(x) if x in SIGNATURES else Problem(f"no primitive is named {_describe(x)}")
    if code == ERROR:
        return Problem(str(x) if isinstance(x, str) else f"error called with {_describe(x)}")
    return Problem(str(operation.constant))


def passes(value: object, test: object) -> bool:
    if value is test:
        return True
    if isinstance(value, int):
        return isinstance(test, int) and value == test
    return isinstance(value, str) and isinstance(test, str) and value == test


def on_integers(code: int, x: int, y: int) -> object:
    if code >= EQUAL:
        return _verdict(code, x < y, x == y)
    if code == ADD:
        return _checked(x + y)
    if code == SUBTRACT:
        return _checked(x - y)
    if code == MULTIPLY:
        return _checked(x * y)
    if y == 0:
        return Problem("division by zero")
    return x // y if code == DIVIDE else x % y


def is_small(number: int) -> bool:
    return -_WORD < number < _WORD


def weight(x: object, y: object) -> int:
    """Roughly how many ordinary steps an operation on these is worth."""
    if isinstance(x, int) and not is_small(x):
        return x.bit_length() >> 4
    return y.bit_length() >> 4 if isinstance(y, int) and not is_small(y) else 0


def _checked(number: int) -> object:
    if is_small(number) or number.bit_length() <= _MAX_BITS:
        return number
    return Problem(limits.INTEGER_TOO_LARGE)


def _verdict(code: int, less: bool, equal: bool) -> object:
    if code == EQUAL:
        holds = equal
    elif code == UNEQUAL:
        holds = not equal
    elif code == LESS:
        holds = less
    elif code == AT_MOST:
        holds = less or equal
    else:
        holds = not less and (code == AT_LEAST or not equal)
    return TRUE if holds else FALSE


def _compare(operation: Operation, x: object, y: object) -> object:
    code = operation.code
    if x is y:
        if x is A_FUNCTION:
            return Problem(f"`{operation.name}` cannot compare two functions")
        return COMPARE_PARTS if x is A_PAIR else _verdict(code, False, True)
    if code <= UNEQUAL:
        return _verdict(code, False, passes(x, y))
    if isinstance(x, Tag) and isinstance(y, Tag) and x.rank != y.rank:
        return _verdict(code, x.rank < y.rank, False)
    if isinstance(x, str) and isinstance(y, str):
        return _verdict(code, x < y, x == y)
    if (x is FALSE and y is TRUE) or (x is NIL and y is A_PAIR):
        return _verdict(code, True, False)
    if (x is TRUE and y is FALSE) or (x is A_PAIR and y is NIL):
        return _verdict(code, False, False)
    return Problem(f"`{operation.name}` cannot order {_describe(x)} and {_describe(y)}")


def not_a_function(value: object) -> str:
    return f"{_describe(value)} is not a function, but it is applied to an argument"


def _wrong(operation: Operation, wanted: str, found: object) -> Problem:
    return Problem(f"`{operation.name}` needs {wanted}, but got {_describe(found)}")


def _describe(value: object) -> str:
    if isinstance(value, Shape):
        return str(value.value)
    assert isinstance(value, int | str | Constant)
    return show_briefly(value)
