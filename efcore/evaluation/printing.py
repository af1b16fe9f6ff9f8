"""Prints a value as Haskell's `show` would, demanding its parts only as they are printed."""

from collections.abc import Generator
from typing import Final, NamedTuple

from efcore.core.atoms import NIL, Constant, Tag, show_atom
from efcore.core.terms import Shape
from efcore.machines.interface import Machine

ELLIPSIS: Final = "…"
_LONG_ATOM: Final = 40


class _Cell(NamedTuple):
    """A pair whose head is evaluated, since that decides whether it is a constructor."""

    head: object
    head_parts: tuple[object, object] | None
    tail: object


# What is left to print. The last member of each is an unevaluated handle, unless said otherwise.
_TEXT: Final = 0  # (_, _, text)
_VALUE: Final = 1  # (_, is a field, handle)
_HEAD: Final = 2  # (_, _, a _Cell whose head is to be printed)
_TAIL: Final = 3  # (_, index of the opening bracket, handle)
_FIELDS: Final = 4  # (_, how many, handle)

Demands = Generator[None, None, None]


class Printer:
    """`demands` yields each time that the machine has a new goal, and must then be run to it."""

    def __init__(self, machine: Machine, budget: int) -> None:
        self.truncated = False
        self.finished = False
        self._machine = machine
        self._room = budget
        self._pieces: list[str] = []
        self._tasks: list[tuple[int, int, object]] = [(_VALUE, False, machine.root())]
        self.demands = self._print()

    @property
    def text(self) -> str:
        """What is printed so far. A chain of pairs counts as a list until it ends otherwise."""
        printed = "".join(self._pieces)
        if self.finished and not self.truncated:
            return printed
        return printed + ELLIPSIS if printed or self.truncated else ""

    def _emit(self, text: str) -> None:
        self._pieces.append(text)
        self._room -= len(text)

    def _print(self) -> Demands:
        machine, tasks = self._machine, self._tasks
        while tasks and not self.truncated:
            task, detail, subject = tasks.pop()
            if task == _TEXT:
                self._emit(str(subject))
                continue
            if self._room < 0:
                self.truncated = True
                break
            if isinstance(subject, _Cell):
                value, parts = subject.head, subject.head_parts
            else:
                machine.demand(subject)
                yield
                value = machine.answer()
                parts = machine.parts() if value is Shape.PAIR else None
            if task == _FIELDS and parts is not None:
                rest = (_FIELDS, detail - 1) if detail > 2 else (_VALUE, True)
                tasks += [(*rest, parts[1]), (_TEXT, 0, " "), (_VALUE, True, parts[0])]
                continue
            cell = None
            if parts is not None:
                machine.demand(parts[0])
                yield
                head = machine.answer()
                cell = _Cell(head, machine.parts() if head is Shape.PAIR else None, parts[1])
            if task == _TAIL:
                self._continue_chain(detail, value, cell)
            else:
                self._begin(value, cell, is_field=bool(detail))
        self.finished = True

    def _continue_chain(self, opening: int, value: object, cell: _Cell | None) -> None:
        if value is NIL:
            self._emit("]")
            return
        self._emit(",")
        if cell is not None and not isinstance(cell.head, Tag):
            self._tasks += [(_TAIL, opening, cell.tail), (_HEAD, False, cell)]
        else:
            self._pieces[opening] = "("
            self._tasks.append((_TEXT, 0, ")"))
            self._begin(value, cell, is_field=False)

    def _begin(self, value: object, cell: _Cell | None, *, is_field: bool) -> None:
        if cell is None:
            self._atom(value, is_field=is_field)
        elif not isinstance(tag := cell.head, Tag):
            self._tasks += [(_TAIL, len(self._pieces), cell.tail), (_HEAD, False, cell)]
            self._emit("[")
        elif tag.arity == 0:
            self._emit(str(tag))
        else:
            self._emit(f"({tag} " if is_field else f"{tag} ")
            self._tasks.append((_TEXT, 0, ")" if is_field else ""))
            fields = (_FIELDS, tag.arity) if tag.arity > 1 else (_VALUE, True)
            self._tasks.append((*fields, cell.tail))

    def _atom(self, value: object, *, is_field: bool) -> None:
        if not isinstance(value, int | str | Constant):
            self._emit("<function>")
            return
        text = show_atom(_leading_part(value, self._room + _LONG_ATOM))
        if is_field and text.startswith("-"):
            text = f"({text})"
        if len(text) > self._room:
            self.truncated = True
            text = text[: max(0, self._room)] if len(text) > _LONG_ATOM else ""
        self._emit(text)


def _leading_part(atom: int | str | Constant, length: int) -> int | str | Constant:
    """At least `length` characters of an atom, without paying to convert all of a huge one."""
    if isinstance(atom, int) and (excess := atom.bit_length() * 3 // 10 - length - 2) > 0:
        leading: int = abs(atom) // 10**excess
        return leading if atom > 0 else -leading
    return atom[:length] if isinstance(atom, str) else atom
