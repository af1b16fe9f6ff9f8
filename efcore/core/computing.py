"""What the less frequent primitives compute. Each is given atoms, or the shapes of other values."""

import math
import re
import unicodedata
from collections.abc import Callable
from typing import Final, NamedTuple, cast

from efcore.core import atoms
from efcore.core.atoms import Atom, Char, char, describe, read_integer, show_atom
from efcore.core.constructors import ATOMIC, OUTPUT, Constructor, is_nil, is_pair
from efcore.core.fixities import NEGATION
from efcore.core.templates import Template, on_text

_LAST_CHARACTER: Final = 0x10FFFF
_CATEGORIES: Final = """
    Lu Ll Lt Lm Lo Mn Mc Me Nd Nl No Pc Pd Ps Pe Pi Pf Po Sm Sc Sk So Zs Zl Zp Cc Cf Cs Co Cn
"""
# Python counts more characters as spaces than Haskell does.
_SPACES: Final = " \t\n\r\f\v\xa0\u1680\u202f\u205f\u3000" + "".join(
    map(chr, range(0x2000, 0x200B))
)
_NUMBER: Final = re.compile(
    rf"(-?)[{_SPACES}]*(?:(0[xX][0-9a-fA-F]+|0[oO][0-7]+)|([0-9]+)"
    r"|([0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?|NaN|Infinity))"
)
OTHER_MONADS: Final = "Ef runs actions that write text, and no other monad"


class PrimitiveError(Exception):
    """`{name}` in the message stands for the primitive."""


class Field(NamedTuple):
    """The result is this field of the first operand."""

    position: int


def wrong(wanted: str, found: object) -> PrimitiveError:
    return PrimitiveError(f"`{{name}}` needs {wanted}, but got {describe(found)}")


def own_instance(constructor: Constructor, class_name: str) -> str | None:
    """Why the derived behaviour must not be used, if the program has its own."""
    declaration = constructor.type.declaration
    if class_name not in declaration.instances:
        return None
    return f"this needs `instance {class_name} {declaration.name}`, and Ef has no type classes"


def _derived(value: Constructor, class_name: str) -> Constructor:
    if refusal := own_instance(value, class_name):
        raise PrimitiveError(refusal)
    return value


# Numbers


def double(value: object) -> float:
    if not isinstance(value, int | float):
        raise wrong("a number", value)
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def divide(x: object, y: object) -> float:
    above, below = double(x), double(y)
    return above / below if below else above * math.copysign(math.inf, below)


def power(x: object, y: object) -> float:
    base, exponent = double(x), double(y)
    try:
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        if base < 0 and not exponent.is_integer():
            return math.nan
        return math.copysign(math.inf, base if exponent % 2 == 1 else 1)


def floating(function: Callable[[float], float]) -> Callable[[object], float]:
    """Python raises where IEEE arithmetic has an infinity or no number."""

    def compute(x: object) -> float:
        number = double(x)
        try:
            return function(number)
        except OverflowError:
            return math.copysign(math.inf, number if function is math.sinh else 1)
        except ValueError:
            if function is math.atanh and abs(number) == 1:
                return number * math.inf
            return -math.inf if function is math.log and number == 0 else math.nan

    return compute


def rounding(function: Callable[[float], int]) -> Callable[[object], int]:
    def compute(x: object) -> int:
        if isinstance(x, int):
            return x
        if not math.isfinite(number := double(x)):
            raise wrong("a finite number", x)
        return function(number)

    return compute


def read_number(text: object) -> Atom | Template:
    if is_pair(text):
        return on_text("read")
    if not isinstance(text, str) and not is_nil(text):
        raise wrong("a string", text)
    bare = text.strip(_SPACES) if isinstance(text, str) else ""
    while bare.startswith("(") and bare.endswith(")"):
        bare = bare[1:-1].strip(_SPACES)
    if not (found := _NUMBER.fullmatch(bare)):
        raise PrimitiveError(f"`read`: no parse of {describe(text)}. In Ef it reads only numbers")
    minus, based, whole, fraction = found.groups()
    number = int(based, 0) if based else read_integer(whole) if whole else float(fraction)
    return -number if minus else number


# Enumerations


def from_enum(value: object) -> int:
    if isinstance(value, Char):
        return ord(value.text)
    if isinstance(value, Constructor) and not value.arity and not is_nil(value):
        return _derived(value, "Enum").rank
    if not isinstance(value, int | float):
        raise wrong("a number, a character or a constructor without fields", value)
    return rounding(math.trunc)(value)


def last_enum(value: object) -> int:
    return len(value.type.constructors) - 1 if isinstance(value, Constructor) else _LAST_CHARACTER


def enum_like(value: object, number: object) -> Atom:
    """`toEnum`, with a value in place of the type."""
    if not isinstance(number, int):
        raise wrong("an integer", number)
    if isinstance(value, int | float):
        return double(number) if isinstance(value, float) else number
    if 0 <= number <= last_enum(value):
        if not isinstance(value, Constructor):
            return char(chr(number))
        if not value.type.constructors[number].arity:
            return value.type.constructors[number]
    kind = value.type.declaration.name if isinstance(value, Constructor) else "Char"
    raise PrimitiveError(f"`toEnum`: no `{kind}` has the position {describe(number)}")


def neighbour(distance: int) -> Callable[[object], Atom]:
    def compute(value: object) -> Atom:
        if isinstance(value, int | float):
            return value + distance
        position = from_enum(value) + distance
        if not 0 <= position <= last_enum(value):
            raise PrimitiveError(f"`{{name}}` of {describe(value)}: its type has no such value")
        return enum_like(value, position)

    return compute


# Characters


def character(value: object) -> str:
    if not isinstance(value, Char):
        raise wrong("a character", value)
    return value.text


def from_code(code: object) -> Char:
    if not (isinstance(code, int) and 0 <= code <= _LAST_CHARACTER):
        raise wrong(f"a code from 0 to {_LAST_CHARACTER}", code)
    return char(chr(code))


def category(value: object) -> int:
    return _CATEGORIES.split().index(unicodedata.category(character(value)))


def changing_case(*ways: Callable[[str], str]) -> Callable[[object], Char]:
    """Haskell maps one character to one, so `ß` has no capital."""

    def compute(value: object) -> Char:
        text = character(value)
        return char(next((new for way in ways if len(new := way(text)) == 1), text))

    return compute


# Text: a whole string as one atom, on its way into or out of a list of characters


def char_text(value: object) -> str:
    if not isinstance(value, Char):
        raise PrimitiveError(f"a string is needed, but this is a list that holds {describe(value)}")
    return value.text


def pack_text(items: object) -> str | Template:
    if not (is_pair(items) or is_nil(items)):
        raise PrimitiveError(f"a string is needed, but this ends in {describe(items)}")
    return on_text(None) if is_pair(items) else ""


def text_at(text: object, index: object) -> Char:
    return char(as_text(text)[_index(index, len(as_text(text)))])


def as_text(value: object) -> str:
    if not isinstance(value, str):
        raise wrong("a text", value)
    return value


def _index(index: object, count: int) -> int:
    """A spare processor may try a call that its guard would have ruled out."""
    if not (isinstance(index, int) and 0 <= index < count):
        raise wrong(f"an index below {count}", index)
    return index


def gap_between(first: object, second: object) -> str:
    return atoms.gap_between(character(first), character(second))


def output_of(action: object) -> Field:
    if action is not OUTPUT:
        raise PrimitiveError(f"{OTHER_MONADS}: this is {describe(action)}")
    return Field(0)


def action_is_tested() -> str:
    return f"{OTHER_MONADS}: the result of `do`, `>>` or `return` cannot be taken apart"


# The parts of a value, for `show`


def field_count(value: object) -> int:
    if not isinstance(value, Atom) or value is OUTPUT:
        raise PrimitiveError(f"`show` cannot show {describe(value)}")
    return _derived(value, "Show").arity if isinstance(value, Constructor) else 0


def field_at(value: object, index: object) -> Field:
    return Field(_index(index, field_count(value)))


def text_before(value: object, index: object) -> str:
    field = _index(index, field_count(value) + 1)
    return (
        value.text_before(field) if isinstance(value, Constructor) else show_atom(cast(Atom, value))
    )


def precedence_of(value: object) -> int:
    if isinstance(value, Constructor):
        return value.precedence
    if isinstance(value, float) and not math.isnan(value):
        value = math.copysign(1, value)
    return NEGATION.precedence if isinstance(value, int | float) and value < 0 else ATOMIC


def field_precedence(value: object) -> int:
    return value.field_precedence if isinstance(value, Constructor) else ATOMIC
