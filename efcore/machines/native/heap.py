"""The host's view of a running program's values."""

import struct
from typing import Final

from efcore.core.atoms import Opaque, char
from efcore.machines.native import words
from efcore.machines.native.image import Image, boxed_form
from efcore.machines.native.sandbox import Sandbox

_LAST_HANDLE: Final = words.LABELS - words.WORD


class Handle:
    """Keeps an object alive, and finds it again after a collection."""

    def __init__(self, address: int, released: list[int]) -> None:
        self.address = address
        self._released = released

    def __del__(self) -> None:
        # The memory itself may be gone by now.
        self._released.append(self.address)


class Heap:
    def __init__(self, sandbox: Sandbox, image: Image) -> None:
        self._sandbox = sandbox
        self._words = sandbox.words
        self._bytes = sandbox.bytes
        self._image = image
        self._released: list[int] = []
        self._unused: list[int] = []

    def __getitem__(self, address: int) -> int:
        return self._words[address >> 3]

    def __setitem__(self, address: int, word: int) -> None:
        self._words[address >> 3] = word

    def write(self, address: int, contents: bytes) -> None:
        self._bytes[address : address + len(contents)] = contents

    def hold(self, word: int) -> Handle | int:
        if word & words.TAG_BITS:
            return word
        if not self._unused:
            if (end := self[words.HANDLES_END]) > _LAST_HANDLE:
                raise MemoryError
            self._unused.append(end)
            self[words.HANDLES_END] = end + words.WORD
        self[self._unused[-1]] = word
        return Handle(self._unused.pop(), self._released)

    def held(self, handle: object) -> int:
        if isinstance(handle, Handle):
            return self[handle.address]
        assert isinstance(handle, int)
        return handle

    def let_go(self) -> None:
        """Of what only dropped handles hold."""
        while self._released:
            self._unused.append(self._released.pop())
            self[self._unused[-1]] = words.NOTHING

    def value_of(self, word: int) -> int | None:
        """If it needs no evaluating."""
        kind = 0 if word & words.TAG_BITS else self._bytes[word]
        if kind == words.INDIRECT:
            return self[word + words.WORD]
        return word if kind < words.THUNK else None

    def shown(self, word: int) -> object:
        """A value as primitives see it."""
        if word & 1:
            return word >> 1
        if word & words.TAG_BITS == words.ATOM_TAG:
            return self._image.atoms[word >> 3]
        if word & words.TAG_BITS:
            return char(chr(word >> 3))
        kind, number, size = words.parts_of(self[word])
        if kind <= words.PARTIAL:
            return self._image.atoms[number] if kind == words.DATA else Opaque.FUNCTION
        halves = self._bytes[word + words.WORD : word + words.WORD + 4 * size]
        if kind == words.DOUBLE:
            return struct.unpack("<d", halves)[0]
        if kind == words.TEXT:
            return str(halves, "utf-32-le", "surrogatepass")
        return int.from_bytes(halves, "little") * (-1 if number else 1)

    def fields(self, word: int) -> list[int]:
        first = word // words.WORD + 1
        return self._words[first : first + words.parts_of(self[word])[2]].tolist()

    def boxed(self, atom: object) -> int:
        """A new object, which must be given to the program before anything else is made."""
        contents = boxed_form(atom)
        room = self[words.STACK_POINTER] - self[words.HEAP_POINTER] - self[words.SLACK]
        if room < len(contents):
            self[words.WANTED] = len(contents)
            self._sandbox.call("reserve")
        address = self[words.HEAP_POINTER]
        self.write(address, contents)
        self[words.HEAP_POINTER] = address + len(contents)
        return address
