"""Values that have no parts, and how they are written."""

from enum import Enum
from typing import Final, Self


class Constant(Enum):
    NIL = "[]"
    FALSE = "False"
    TRUE = "True"


NIL: Final = Constant.NIL
FALSE: Final = Constant.FALSE
TRUE: Final = Constant.TRUE


class Tag(str):
    """The head of a declared constructor's pair. It equals the string of its name."""

    arity: int
    rank: int

    def __new__(cls, name: str, arity: int = 0, rank: int = 0) -> Self:
        tag = super().__new__(cls, name)
        tag.arity = arity
        tag.rank = rank
        return tag


Atom = int | str | Constant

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


def show_string(text: str) -> str:
    """A string as Haskell's `show` writes it."""
    pieces = ['"']
    for index, character in enumerate(text):
        code = ord(character)
        following = text[index + 1 : index + 2]
        if character in _ESCAPED:
            pieces.append("\\" + _ESCAPED[character])
        elif code < 32:
            ambiguous = CONTROL_NAMES[code] == "SO" and following == "H"
            pieces.append("\\" + CONTROL_NAMES[code] + "\\&" * ambiguous)
        elif code == 127:
            pieces.append("\\DEL")
        elif code > 127:
            pieces.append(f"\\{code}" + "\\&" * ("0" <= following <= "9"))
        else:
            pieces.append(character)
    return "".join(pieces) + '"'


def show_atom(atom: Atom) -> str:
    if isinstance(atom, Constant):
        return atom.value
    return show_integer(atom) if isinstance(atom, int) else show_string(atom)


def show_briefly(atom: Atom, width: int = 40) -> str:
    """An atom for a message or a label, where a huge one would only be in the way."""
    if isinstance(atom, int) and atom.bit_length() > 4 * width:
        return f"<about {atom.bit_length() * 30103 // 100000 + 1:,} digits>"
    if isinstance(atom, str) and len(atom) > width:
        return show_string(atom[: width - 1])[:-1] + '…"'
    return show_atom(atom)


def shorten(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"
