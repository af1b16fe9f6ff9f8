"""Values that have no parts, and how they are written."""

import math
from enum import Enum
from functools import cache
from typing import Final

from efcore.core.constructors import OUTPUT, PAIR, TUPLE_PAIR, Constructor


class Char:
    """Made only by `char`, so `is` compares them."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text

    def __reduce__(self) -> tuple[object, tuple[str]]:
        return char, (self.text,)


@cache
def char(text: str) -> Char:
    return Char(text)


class Opaque(Enum):
    """What a test sees of a value that it cannot look into."""

    FUNCTION = "a function"


Atom = int | float | str | Char | Constructor
"""A `str` is plain Ef's string. A constructor that has fields also stands for its values' shape."""

_CONTROLS: Final = """
    NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI
    DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US SP
"""
CONTROL_NAMES: Final = _CONTROLS.split()
ESCAPES: Final = dict(zip('abfnrtv\\"', '\a\b\f\n\r\t\v\\"', strict=True))
_ESCAPED: Final = {character: letter for letter, character in ESCAPES.items()}

# Python refuses to convert longer integers, and the setting that lifts this is process-wide.
_DIRECT_DIGITS: Final = 600


def read_integer(digits: str) -> int:
    if len(digits) <= _DIRECT_DIGITS:
        return int(digits)
    half = len(digits) // 2
    scale: int = 10**half
    return read_integer(digits[:-half]) * scale + read_integer(digits[-half:])


def show_integer(number: int) -> str:
    if number < 0:
        return "-" + show_integer(-number)
    digits = number.bit_length() * 3 // 10
    if digits <= _DIRECT_DIGITS:
        return str(number)
    high, low = divmod(number, 10 ** (digits // 2))
    return show_integer(high) + show_integer(low).zfill(digits // 2)


def show_double(number: float) -> str:
    """As Haskell's `show` writes it."""
    if not math.isfinite(number):
        return "NaN" if math.isnan(number) else "-" * (number < 0) + "Infinity"
    if number == 0:
        return repr(number)
    sign, (digits, point) = "-" * (number < 0), _shortest_digits(abs(number))
    if 0 <= point <= 7:
        return f"{sign}{digits[:point].ljust(point, '0') or 0}.{digits[point:] or 0}"
    return f"{sign}{digits[0]}.{digits[1:] or 0}e{point - 1}"


def _shortest_digits(number: float) -> tuple[str, int]:
    """The digits, and how many stand before the point.

    Python's `repr` may give the number halfway to a neighbour, as with 1e23. GHC never does.
    """
    gaps = number - math.nextafter(number, 0), math.ulp(number)
    ratios = [each.as_integer_ratio() for each in (number, *gaps)]
    unit = max(denominator for _, denominator in ratios)
    whole, below, above = (count * unit // denominator for count, denominator in ratios)
    # Doubled, so that the gaps now reach halfway to each neighbour.
    rest, unit = 2 * whole, 2 * unit
    point = math.floor(math.log10(number)) - 1
    scale = 10 ** max(0, -point)
    rest, below, above, unit = (
        rest * scale,
        below * scale,
        above * scale,
        unit * 10 ** max(0, point),
    )
    while rest + above > unit:
        unit, point = unit * 10, point + 1
    digits = ""
    while True:
        digit, rest = divmod(rest * 10, unit)
        below, above = below * 10, above * 10
        may_stop, may_round_up = rest < below, rest + above > unit
        if may_stop or may_round_up:
            rounds_up = may_round_up and (not may_stop or 2 * rest >= unit)
            return digits + str(digit + rounds_up), point
        digits += str(digit)


def escaped(character: str) -> str:
    """A character as it is written in a string."""
    code = ord(character)
    if character in _ESCAPED:
        return "\\" + _ESCAPED[character]
    if code < 32:
        return "\\" + CONTROL_NAMES[code]
    return character if code < 127 else "\\DEL" if code == 127 else f"\\{code}"


def gap_between(character: str, following: str) -> str:
    """What keeps the next character from being read as part of an escape."""
    merges = "0" <= following <= "9" if character > "\x7f" else character + following == "\x0eH"
    return "\\&" * merges


def show_string(text: str) -> str:
    pieces = [
        escaped(each) + gap_between(each, text[index + 1 : index + 2])
        for index, each in enumerate(text)
    ]
    return '"' + "".join(pieces) + '"'


def show_atom(atom: Atom) -> str:
    if isinstance(atom, Constructor):
        return atom.text_before(0) if not atom.arity else atom.name
    if isinstance(atom, Char):
        return "'" + {"'": "\\'", '"': '"'}.get(atom.text, escaped(atom.text)) + "'"
    if isinstance(atom, float):
        return show_double(atom)
    return show_integer(atom) if isinstance(atom, int) else show_string(atom)


def describe(value: object) -> str:
    """A value in a message, as far as a primitive sees it."""
    if isinstance(value, Constructor) and value.arity:
        kinds = {PAIR: "a list", TUPLE_PAIR: "a pair", OUTPUT: "an action"}
        return kinds.get(value) or ("a tuple" if value.is_tuple else f"a `{value.name}`")
    return show_briefly(value) if isinstance(value, Atom) else Opaque.FUNCTION.value


def show_briefly(atom: Atom, width: int = 40) -> str:
    """An atom for a message or a label, where a huge one would only be in the way."""
    if isinstance(atom, int) and atom.bit_length() > 4 * width:
        return f"<about {atom.bit_length() * 30103 // 100000 + 1:,} digits>"
    if isinstance(atom, str) and len(atom) > width:
        return show_string(atom[: width - 1])[:-1] + '…"'
    return show_atom(atom)


def shorten(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"
