"""Prints a value as Haskell's `show` would, demanding its parts only as they are printed."""

from collections.abc import Callable, Generator
from functools import partial
from typing import Any, Final, NamedTuple, cast

from efcore.core.atoms import Atom, Char, describe, escaped, gap_between, show_atom
from efcore.core.computing import own_instance, precedence_of
from efcore.core.constructors import ATOMIC, OUTPUT, TUPLE_PAIR, Constructor, Tag, is_nil, is_pair
from efcore.machines.interface import Fault, Machine

ELLIPSIS: Final = "…"
_LONG_ATOM: Final = 40


class _Value(NamedTuple):
    """A value in weak head normal form, and the handles of its fields."""

    shape: object
    fields: list[object]


Demands = Generator[None, None, None]
Task = Callable[[], Demands] | str


class Printer:
    """`demands` yields each time that the machine has a new goal, and must then be run to it.

    `is_output` says that the value is an action, and the text what it writes.
    """

    def __init__(self, machine: Machine, budget: int) -> None:
        self.truncated = False
        self.finished = False
        self.is_output = False
        self._tuples_as_lists: set[int] = set()  # their opening brackets
        self._machine = machine
        self._room = budget
        self._pieces: list[str] = []
        self._tasks: list[Task] = [partial(self._top, machine.root())]
        self.demands = self._print()

    @property
    def text(self) -> str:
        """What is printed so far. A chain of pairs counts as a list until it ends otherwise."""
        printed = "".join(self._pieces)
        if self.finished and not self.truncated:
            return printed
        return printed + ELLIPSIS if printed or self.truncated else ""

    @property
    def tuple_as_list(self) -> bool:
        """Whether a tuple of plain Ef ended in a list, and so is printed as one."""
        return any(self._pieces[opening] == "[" for opening in self._tuples_as_lists)

    def _emit(self, text: str) -> None:
        self._pieces.append(text)
        self._room -= len(text)

    def _print(self) -> Demands:
        while self._tasks and not self.truncated and self._machine.fault is None:
            task = self._tasks.pop()
            if isinstance(task, str):
                self._emit(task)
            elif self._room < 0:
                self.truncated = True
            else:
                yield from task()
        self.finished = self._machine.fault is None

    def _then(self, *tasks: Task) -> None:
        self._tasks += reversed(tasks)

    def _evaluated(self, subject: object) -> Generator[None, None, _Value]:
        if isinstance(subject, _Value):
            return subject
        self._machine.demand(subject)
        yield
        shape = self._machine.answer()
        has_fields = isinstance(shape, Constructor) and shape.arity > 0
        return _Value(shape, self._machine.parts() if has_fields else [])

    def _with_head(self, subject: object) -> Generator[None, None, _Value]:
        """A pair's head decides whether it is a string, or spells a constructed value."""
        value = yield from self._evaluated(subject)
        if is_pair(value.shape):
            value.fields[0] = yield from self._evaluated(value.fields[0])
        return value

    def _top(self, root: object) -> Demands:
        value = yield from self._evaluated(root)
        self.is_output = value.shape is OUTPUT
        if self.is_output:
            self._then(partial(self._characters, value.fields[0], None))
        else:
            self._then(partial(self._value, value, 0))

    def _value(self, subject: object, place: int) -> Demands:
        """`place` is the precedence of where it stands."""
        value = yield from self._with_head(subject)
        shape, fields = value
        if isinstance(tag := _head(value), Tag):
            fields = [partial(self._tuple_field, fields, left) for left in _counts_down(tag)]
            self._constructed(tag.constructor, fields, place)
        elif isinstance(_head(value), Char):
            self._then('"', partial(self._characters, value, ""), '"')
        elif is_pair(shape):
            rest = partial(self._rest, fields[1], len(self._pieces), shape is TUPLE_PAIR)
            self._then("[", partial(self._value, fields[0], 0), rest)
        elif isinstance(shape, Constructor) and (refusal := own_instance(shape, "Show")):
            self._machine.fault = Fault(refusal, [])
        elif isinstance(shape, Constructor) and fields and shape is not OUTPUT:
            inner = shape.field_precedence
            self._constructed(shape, [partial(self._value, each, inner) for each in fields], place)
        else:
            self._atom(shape, place)

    def _constructed(self, constructor: Constructor, fields: list[Any], place: int) -> None:
        needs_brackets = place > constructor.precedence
        tasks: list[Task] = ["(" * needs_brackets]
        for index, field in enumerate(fields):
            tasks += [constructor.text_before(index), field]
        self._then(*tasks, constructor.text_before(len(fields)) + ")" * needs_brackets)

    def _tuple_field(self, pair: list[object], left: int) -> Demands:
        """The next of the fields that follow a tag. `pair` is moved along their tuple."""
        field = pair[1]
        if left > 1 and is_pair((rest := (yield from self._evaluated(field))).shape):
            field, pair[1] = rest.fields
        self._then(partial(self._value, field, ATOMIC))

    def _rest(self, subject: object, opening: int, is_tuple: bool) -> Demands:
        """The tail of a chain of pairs, whose bracket is the piece at `opening`."""
        value = yield from self._with_head(subject)
        if is_tuple and value.shape is not TUPLE_PAIR:
            self._tuples_as_lists.add(opening)
        if is_nil(value.shape):
            self._emit("]")
        elif is_pair(value.shape) and not isinstance(_head(value), Tag):
            rest = partial(self._rest, value.fields[1], opening, is_tuple)
            self._then(",", partial(self._value, value.fields[0], 0), rest)
        else:
            self._pieces[opening] = "("
            self._then(",", partial(self._value, value, 0), ")")

    def _characters(self, subject: object, previous: str | None) -> Demands:
        """The rest of a string: escaped, unless `previous` is None."""
        value = yield from self._with_head(subject)
        if isinstance(head := _head(value), Char):
            text = head.text
            self._emit(text if previous is None else gap_between(previous, text) + escaped(text))
            self._then(
                partial(self._characters, value.fields[1], None if previous is None else text)
            )
        elif not is_nil(value.shape):
            found = describe(value.shape if head is None else head)
            self._machine.fault = Fault(f"a string holds only characters, but this has {found}", [])

    def _atom(self, value: object, place: int) -> None:
        if not isinstance(value, Atom) or value is OUTPUT:
            self._emit("<action>" if value is OUTPUT else "<function>")
            return
        text = show_atom(_leading_part(value, self._room + _LONG_ATOM))
        if place > precedence_of(value):
            text = f"({text})"
        if len(text) > self._room:
            self.truncated = True
            text = text[: max(0, self._room)] if len(text) > _LONG_ATOM else ""
        self._emit(text)


def _head(value: _Value) -> object:
    """The shape of a pair's head, once that is evaluated."""
    return cast(_Value, value.fields[0]).shape if is_pair(value.shape) else None


def _counts_down(tag: Tag) -> range:
    return range(tag.constructor.arity, 0, -1)


def _leading_part(atom: Atom, length: int) -> Atom:
    """At least `length` characters of an atom, without paying to convert all of a huge one."""
    if isinstance(atom, int) and (excess := atom.bit_length() * 3 // 10 - length - 2) > 0:
        leading: int = abs(atom) // 10**excess
        return leading if atom > 0 else -leading
    return atom[:length] if isinstance(atom, str) else atom
