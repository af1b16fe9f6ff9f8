"""What is in memory before a program runs, and what the host knows of its numbered things."""

import struct
from dataclasses import dataclass
from typing import Final

from efcore.core.atoms import Char
from efcore.core.constructors import FALSE, TRUE, Constructor
from efcore.core.terms import Site
from efcore.machines.native import CannotCompileError, words
from efcore.machines.operations import MATCH, Operation

_MOST_LABELS: Final = (words.STATICS - words.LABELS) // words.LABEL_BYTES

# In the order of their codes, from `words.FRACTION`.
_CARRIED_OUT: Final = """
    / negate sqrt realToFrac truncate round floor ceiling
    succ pred fromEnum textBefore textLength textAt
"""
_BY_SORT: Final = """
    isInteger areIntegers isDouble isChar isFunction isPair fieldCount precedenceOf fieldPrecedence
"""
_CODES: Final = {
    **{name: code for code, name in enumerate(_CARRIED_OUT.split(), words.FRACTION)},
    **dict.fromkeys(_BY_SORT.split(), words.BY_SORT),
}


@dataclass
class Label:
    """A place that code can jump to. The fields after `site` are those of `words`."""

    number: int
    site: Site | None = None
    size: int = 0
    arity: int = 0
    owner: int = words.OWN
    counters: int = 0
    pending: int = 0
    page: int = 0
    tests: int = 0
    account: int = 0

    def packed(self) -> bytes:
        code = self.size, self.arity, self.owner, self.counters
        return struct.pack("<8I", *code, self.pending, self.page, self.tests, self.account)


class Image:
    def __init__(self) -> None:
        self.labels = [Label(number) for number in range(words.SHARED_LABELS)]
        self.atoms: list[object] = []
        self.operations: list[Operation] = []
        self.end = words.STATICS
        self.unwritten: list[tuple[int, bytes]] = []
        self._atom_numbers: dict[object, int] = {}
        self._operation_words: dict[Operation, int] = {}
        for atom in (FALSE, TRUE, object()):
            self._number(atom)

    def label(self, site: Site | None, owner: int) -> Label:
        if len(self.labels) == _MOST_LABELS:
            raise CannotCompileError
        self.labels.append(Label(len(self.labels), site, owner=owner))
        return self.labels[-1]

    def reserve(self, count: int) -> int:
        """The address of this many words, which are zero."""
        self.end += count * words.WORD
        return self.end - count * words.WORD

    def fill(self, address: int, contents: list[int]) -> None:
        self.unwritten.append((address, struct.pack(f"<{len(contents)}q", *contents)))

    def word(self, atom: object) -> int:
        """A number that no word can hold becomes a static object."""
        if (word := self.immediate(atom)) is not None:
            return word
        boxed = boxed_form(atom)
        address = self.reserve(len(boxed) // words.WORD)
        self.unwritten.append((address, boxed))
        return address

    def immediate(self, atom: object) -> int | None:
        if isinstance(atom, int | float):
            is_small = isinstance(atom, int) and words.SMALLEST <= atom <= words.LARGEST
            return words.small(int(atom)) if is_small else None
        if isinstance(atom, Char):
            return ord(atom.text) << 3 | words.CHARACTER_TAG
        return self._number(atom) << 3 | words.ATOM_TAG

    def header(self, constructor: Constructor) -> int:
        return words.header(words.DATA, self._number(constructor), constructor.arity)

    def stand_in(self, operation: Operation, index: int) -> int:
        """A word that passes only this test of a `case`, or else none of them."""
        if index == len(operation.tests):
            return words.NO_MATCH
        word = self.immediate(operation.tests[index])
        return self.word((operation, index)) if word is None else word

    def operation(self, operation: Operation) -> int:
        if operation not in self._operation_words:
            self._operation_words[operation] = len(self.operations) << 8 | _code_of(operation)
            self.operations.append(operation)
        return self._operation_words[operation]

    def _number(self, atom: object) -> int:
        # A tag equals its name, but is not shown as that.
        key = type(atom), getattr(atom, "constructor", atom)
        if key not in self._atom_numbers:
            self._atom_numbers[key] = len(self.atoms)
            self.atoms.append(atom)
        return self._atom_numbers[key]


def _code_of(operation: Operation) -> int:
    if operation.code <= words.AT_LEAST:
        return operation.code
    if operation.code != MATCH:
        return _CODES.get(operation.name, words.ASK)
    numbers = [test for test in operation.tests if isinstance(test, int | float)]
    return words.SMALL_TESTS if all(abs(each) < words.LARGEST for each in numbers) else words.ASK


def boxed_form(atom: object) -> bytes:
    """A double, a large integer or a text, as an object."""
    if isinstance(atom, float):
        kind, is_negative, halves = words.DOUBLE, False, struct.pack("<d", atom)
    elif isinstance(atom, int):
        size = (atom.bit_length() + 31) // 32
        kind, is_negative, halves = words.LARGE, atom < 0, abs(atom).to_bytes(4 * size, "little")
    else:
        kind, is_negative, halves = (
            words.TEXT,
            False,
            str(atom).encode("utf-32-le", "surrogatepass"),
        )
    header = struct.pack("<q", words.header(kind, is_negative, len(halves) // 4))
    return header + halves + bytes(len(halves) % words.WORD)
