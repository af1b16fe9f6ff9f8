"""What each primitive does, once for every machine.

A machine evaluates the strict operands and shows them here as atoms, constructors or `A_FUNCTION`.
The outcome is an atom, a `Choice` or a `Problem`.
"""

from collections.abc import Callable
from typing import Final, final

from efcore.core import computing, constructors, limits, templates
from efcore.core.atoms import Char, Opaque, describe
from efcore.core.computing import Field, PrimitiveError, own_instance
from efcore.core.constructors import Constructor, Tag, tag_of
from efcore.core.primitives import NAMED_PRIMITIVES, PRIMITIVES
from efcore.core.templates import Template
from efcore.machines.interface import Rule

# Bound here so that compiled code reads them from C variables.
TRUE: Final[object] = constructors.TRUE
FALSE: Final[object] = constructors.FALSE
NIL: Final[object] = constructors.NIL
EMPTY_STRING: Final[object] = constructors.EMPTY_STRING
A_PAIR: Final[object] = constructors.PAIR
A_TUPLE_PAIR: Final[object] = constructors.TUPLE_PAIR
A_FUNCTION: Final[object] = Opaque.FUNCTION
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
SPECIALIZE: Final = 21
COMPUTED: Final = 22
FAIL: Final = 23
MATCH: Final = 24
FIELD: Final = 25

_NAMES: Final = """
    + - * div mod == /= < <= > >= if && || seq head tail isPair negate error primitive specialize
"""
_DESCRIPTIONS: Final = {
    "if": "The condition is known, so one branch is chosen and the other is dropped.",
    "case": "The value is known, so an alternative is chosen and its variables are bound.",
    "&&": "The left operand is known: False is the answer, and True passes to the right operand.",
    "||": "The left operand is known: True is the answer, and False passes to the right operand.",
    "seq": "The first operand is evaluated, so the second takes over.",
    "specialize": "The operand is specialized to what is known by now; its residual takes over.",
    "head": "The operand is a pair, so its first part is selected.",
    "tail": "The operand is a pair, so its second part is selected.",
}


@final
class Operation:
    """`constant` is the message of a `FAIL`, or else the first of `tests`."""

    def __init__(self, code: int, name: str, strict: int, constant: object = None) -> None:
        self.code = code
        self.name = name
        self.strict = strict
        self.constant = constant
        self.compute: Callable[..., object] | None = None
        # Of a `MATCH` or a `FIELD`
        self.tests: list[object] = []
        self.position = 0
        self.outcomes: dict[object, object] = {}
        computed = f"The operands of {name} are evaluated, so it is replaced by its result."
        self.reduced = Rule(f"prim {name} reduced", _DESCRIPTIONS.get(name, computed), True)
        self.in_progress = Rule(
            f"prim {name} in-progress", f"{name} needs an operand's value, so that is evaluated."
        )
        self.blocked = Rule(
            f"prim {name} blocked", f"{name} cannot go on until a variable has a value."
        )


def _operations() -> dict[str, Operation]:
    codes = {name: code for code, name in enumerate(_NAMES.split())}
    found: dict[str, Operation] = {}
    for name, definition in PRIMITIVES.items():
        found[name] = Operation(codes.get(name, COMPUTED), name, definition.strict)
        found[name].compute = definition.compute
    return found


OPERATIONS: Final = _operations()


def match_operation(tests: list[object]) -> Operation:
    return _testing(Operation(MATCH, "case", 1, tests[0]), tests)


def field_operation(constructor: object, position: int, variable: str) -> Operation:
    """What a pattern's variable stands for, until the match binds it."""
    operation = _testing(Operation(FIELD, "field", 1, constructor), [constructor])
    operation.name, operation.position = variable, position
    return operation


def _testing(operation: Operation, tests: list[object]) -> Operation:
    operation.tests = tests
    for index in range(len(tests) - 1, -1, -1):
        operation.outcomes[tests[index]] = index
    return operation


def fail_operation(message: str) -> Operation:
    return Operation(FAIL, "error", 0, message)


class Choice:
    """The result is not an atom, but something that the machine holds or builds."""


@final
class Part(Choice):
    """A field of the first operand."""

    def __init__(self, position: int) -> None:
        self.position = position


@final
class Named(Choice):
    def __init__(self, name: str) -> None:
        self.name = name


@final
class Expansion(Choice):
    """The template, on the fields of the evaluated operands."""

    def __init__(self, template: Template) -> None:
        self.template: object = template


@final
class Problem:
    def __init__(self, message: str) -> None:
        self.message = message


SECOND_OPERAND: Final = Choice()
THIRD_OPERAND: Final = Choice()
_FIRST_PART: Final = Part(0)
_SECOND_PART: Final = Part(1)


def select(operation: Operation, x: object) -> object:
    """The index of the test that passes, or else their number, or a `Problem`.

    An `Expansion` says that the subject is to be seen in another way, and then tested again.
    """
    outcome = operation.outcomes.get(x)
    if outcome is not None:
        return outcome
    if isinstance(x, int) or not isinstance(x, Constructor):
        return len(operation.tests)
    outcome = operation.outcomes[x] = _select_by_kinship(operation.tests, x)
    return outcome


def _select_by_kinship(tests: list[object], x: Constructor) -> object:
    if x is constructors.OUTPUT:
        return Problem(computing.action_is_tested())
    candidates = [test for test in tests if isinstance(test, Constructor)]
    for test in candidates:
        if test.kin == x.kin:
            return tests.index(test)
    if x.as_pair and A_PAIR in candidates:
        return Expansion(templates.as_pair(x))
    spelt = tuple(test for test in candidates if test.as_pair)
    if spelt and _is_pair(x):
        return Expansion(templates.as_one_of(spelt))
    if any(isinstance(test, int | float) for test in tests) and (refusal := own_instance(x, "Num")):
        return Problem(refusal)
    return len(tests)


def decide(operation: Operation, x: object, y: object) -> object:
    code = operation.code
    if code <= AT_LEAST:
        if isinstance(x, int) and isinstance(y, int):
            return on_integers(code, x, y)
        if isinstance(x, int | float) and isinstance(y, int | float):
            return _on_doubles(operation, x, y)
        if code <= MODULO:
            wanted = "numbers" if isinstance(x, float) or isinstance(y, float) else "integers"
            return _wrong(operation, wanted, y if isinstance(x, int | float) else x)
        return _compare(operation, x, y)
    if code <= OR:
        if x is not TRUE and x is not FALSE:
            return _wrong(operation, "True or False", x)
        if code == IF:
            return SECOND_OPERAND if x is TRUE else THIRD_OPERAND
        return SECOND_OPERAND if (x is TRUE) == (code == AND) else x
    if code == SEQ:
        return SECOND_OPERAND
    if code <= TAIL:
        if _is_pair(x):
            return _FIRST_PART if code == HEAD else _SECOND_PART
        return _select_from_other(operation, x)
    if code == IS_PAIR:
        return TRUE if _is_pair(x) or (isinstance(x, Constructor) and x.as_pair) else FALSE
    if code == NEGATE:
        return -x if isinstance(x, int | float) else _wrong(operation, "an integer", x)
    if code == PRIMITIVE:
        if not isinstance(x, str):
            return _wrong(operation, "a string", x)
        known = x in NAMED_PRIMITIVES
        return Named(x) if known else Problem(f"no primitive is named {describe(x)}")
    if code == ERROR:
        if x is A_PAIR:
            return Expansion(templates.on_text("error"))
        return Problem(str(x) if isinstance(x, str) else f"error called with {describe(x)}")
    return _computed(operation, x, y) if code == COMPUTED else Problem(str(operation.constant))


def _computed(operation: Operation, x: object, y: object) -> object:
    compute = operation.compute
    assert compute is not None
    try:
        result = compute(x) if operation.strict == 1 else compute(x, y)
    except PrimitiveError as error:
        return Problem(str(error).replace("{name}", operation.name, 1))
    if isinstance(result, bool):
        return TRUE if result else FALSE
    if isinstance(result, Field):
        return Part(result.position)
    if isinstance(result, int):
        return _checked(result)
    return Expansion(result) if isinstance(result, Template) else result


def _is_pair(value: object) -> bool:
    return value is A_PAIR or value is A_TUPLE_PAIR


def _is_nil(value: object) -> bool:
    return value is NIL or value is EMPTY_STRING


def _select_from_other(operation: Operation, x: object) -> object:
    """`head` or `tail` of what is not a pair."""
    if _is_nil(x):
        return Problem(f"`{operation.name}` of the empty list")
    if not (isinstance(x, Constructor) and x.as_pair):
        return _wrong(operation, "a pair or a list", x)
    if operation.code == HEAD:
        return tag_of(x)
    if x.arity > 1:
        return Expansion(templates.fields_as_tuple(x))
    return _FIRST_PART if x.arity else NIL


def _on_doubles(operation: Operation, first: object, second: object) -> object:
    code = operation.code
    if code in (DIVIDE, MODULO):
        return _wrong(operation, "integers", first if isinstance(first, float) else second)
    x, y = computing.double(first), computing.double(second)
    if code <= MULTIPLY:
        return x + y if code == ADD else x - y if code == SUBTRACT else x * y
    if x != x or y != y:  # what is not a number is unequal to everything, and in no order
        return TRUE if code == UNEQUAL else FALSE
    return _verdict(code, x < y, x == y)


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
    if isinstance(x, str) and isinstance(y, str):
        if code > UNEQUAL and isinstance(x, Tag) and isinstance(y, Tag):
            ahead: int = y.constructor.rank - x.constructor.rank
            return _verdict(code, ahead > 0 if ahead else x < y, x == y)
        return _verdict(code, code > UNEQUAL and x < y, x == y)
    if _is_nil(x) and (_is_nil(y) or _is_pair(y)):
        return _verdict(code, _is_pair(y), _is_nil(y))
    if _is_pair(x) and _is_nil(y):
        return _verdict(code, False, False)
    if isinstance(x, Char) and isinstance(y, Char):
        return _verdict(code, x.text < y.text, x is y)
    if isinstance(x, Constructor) and isinstance(y, Constructor):
        outcome = operation.outcomes.get((x, y))
        if outcome is None:
            outcome = operation.outcomes[x, y] = _compare_constructed(operation, x, y)
        return outcome
    if x is A_FUNCTION and y is A_FUNCTION:
        return Problem(f"`{operation.name}` cannot compare two functions")
    return _compare_unlike(operation, x, y)


def _compare_constructed(operation: Operation, x: Constructor, y: Constructor) -> object:
    code = operation.code
    # An order must agree with an equality of the program's own, so that spoils both.
    if refusal := own_instance(x, "Ord" if code > UNEQUAL else "Eq") or own_instance(x, "Eq"):
        return Problem(refusal)
    if x is constructors.OUTPUT or y is constructors.OUTPUT:
        return Problem(computing.action_is_tested())
    if x.kin == y.kin:
        if x.arity:
            return Expansion(templates.comparison(operation.name, x))
        return _verdict(code, False, True)
    if x.as_pair and y.as_pair and x.name != y.name:
        return _compare(operation, tag_of(x), tag_of(y))
    if (x.as_pair or _is_pair(x)) and (y.as_pair or _is_pair(y)):
        return Expansion(templates.comparison_as_pairs(operation.name, x, y))
    if x.type is y.type:
        return _verdict(code, x.rank < y.rank, False)
    if (_is_nil(x) and y.as_pair) or (x.as_pair and _is_nil(y)):
        return _verdict(code, y.as_pair, False)
    return _compare_unlike(operation, x, y)


def _compare_unlike(operation: Operation, x: object, y: object) -> object:
    for each in (x, y):
        if isinstance(each, Constructor) and (refusal := own_instance(each, "Num")):
            return Problem(refusal)
    if operation.code <= UNEQUAL:
        return _verdict(operation.code, False, False)
    return Problem(f"`{operation.name}` cannot order {describe(x)} and {describe(y)}")


def not_a_function(value: object) -> str:
    return f"{describe(value)} is not a function, but it is applied to an argument"


def _wrong(operation: Operation, wanted: str, found: object) -> Problem:
    refusal = own_instance(found, "Num") if isinstance(found, Constructor) else None
    return Problem(refusal or f"`{operation.name}` needs {wanted}, but got {describe(found)}")
