"""Shows things in the heap as far as they are evaluated. Nothing here changes the heap."""

from collections.abc import Hashable
from typing import Final

from efcore.core.atoms import shorten, show_briefly
from efcore.core.constructors import PAIR, is_nil
from efcore.core.limits import deep_recursion
from efcore.core.phrases import OPEN, Call, Phrase, Script, Syntax, Word
from efcore.core.primitives import PRIMITIVES
from efcore.studies.stepping import forms
from efcore.studies.stepping.forms import Form, Thing
from efcore.studies.stepping.observer import Observer
from efcore.studies.stepping.reading import Reader
from efcore.studies.stepping.shown import Built, Constant
from efcore.studies.stepping.writing import Writer

UNEVALUATED: Final = "_"

_VALUE_ROOM: Final = 200
_TERM_ROOM: Final = 200
_TITLE_ROOM: Final = 40
_SOURCE_ROOM: Final = 20_000
_ITEMS: Final = 100
_ATOM_WIDTH: Final = 200


class Values:
    """For one state of the run."""

    def __init__(self, observer: Observer, script: Script) -> None:
        self._observer = observer
        self._script = script
        self._room = 0

    def text(self, thing: Thing) -> str:
        """With `_` for each part that is not evaluated, as in `1 : 2 : _`."""
        self._room = _VALUE_ROOM
        with deep_recursion():
            return Writer([], None, True, 10 * _VALUE_ROOM).write(self._phrase(thing, set()))

    def fields(self, thing: Thing) -> list[tuple[str, Thing]]:
        """A list's are its items, and then the rest of it unless that is empty."""
        form = self._form(thing)
        if not isinstance(form, forms.Data):
            return []
        if form.constructor is not PAIR:
            numbers = [f"field {index + 1}" for index in range(len(form.fields))]
            return list(zip(form.constructor.labels or numbers, form.fields, strict=True))
        items: dict[Hashable, tuple[str, Thing]] = {}
        while isinstance(form, forms.Data) and form.constructor is PAIR:
            if form.identity in items or len(items) == _ITEMS:
                break
            items[form.identity], thing = (f"[{len(items)}]", form.fields[0]), form.fields[1]
            form = self._form(thing)
        has_ended = isinstance(form, forms.Value) and is_nil(form.atom)
        return [*items.values()] if has_ended else [*items.values(), ("rest", thing)]

    def term(self, thing: Thing) -> str:
        """The expression that it stands for, with `…` if that is long."""
        return self._written(thing, _TERM_ROOM)[0]

    def source(self, thing: Thing) -> str | None:
        """A closed expression that has its value, unless it is too large to write."""
        text, is_cut = self._written(thing, _SOURCE_ROOM)
        return None if is_cut else text

    def title(self, thing: Thing, width: int) -> str:
        """A short form of its term, which leaves out what is shared."""
        with deep_recursion():
            root = Reader(self._observer, self._script, _TITLE_ROOM).read(thing)
            phrase = root.phrase if root.role == "term" else root
            return shorten(Writer([root], None, False, _TITLE_ROOM).write(phrase), width)

    def call(self, name: str, arguments: list[Thing]) -> str:
        """With its arguments as far as they are evaluated."""
        self._room = _TITLE_ROOM
        phrase = Call(Word(name), [self._phrase(each, set()) for each in arguments])
        return Writer([], None, True, 10 * _VALUE_ROOM).write(phrase)

    def _written(self, thing: Thing, room: int) -> tuple[str, bool]:
        reader = Reader(self._observer, self._script, room)
        with deep_recursion():
            root = reader.read(thing)
            writer = Writer([root], None, True, 4 * room)
            return writer.term(root), reader.is_cut or writer.is_cut

    def _form(self, thing: Thing) -> Form:
        return self._observer.heap.resolved(thing)[1]

    def _phrase(self, thing: Thing, around: set[Hashable]) -> Phrase:
        form = self._form(thing)
        self._room -= 1
        if isinstance(form, forms.Value):
            brief = show_briefly(form.atom, _ATOM_WIDTH)
            is_long = isinstance(form.atom, int | str) and brief.endswith((">", '…"'))
            return Syntax([brief]) if is_long else Constant(form.atom)
        if isinstance(form, forms.Data):
            if form.identity in around:
                return Syntax(["<cycle>"])
            if self._room < 0:
                return Syntax(["…"])
            inside = around | {form.identity}
            return Built(form.constructor, [self._phrase(each, inside) for each in form.fields])
        if self._is_function(form):
            name = self.title(thing, _TITLE_ROOM)
            return Syntax([name], OPEN) if " " in name and name[0] != "(" else Syntax([name])
        return Syntax([UNEVALUATED])

    def _is_function(self, form: Form) -> bool:
        head, arguments = self._observer.heap.spine(form, _TITLE_ROOM)
        if isinstance(head, forms.Builtin):
            return len(arguments) < len(PRIMITIVES[head.name].parameters)
        if not isinstance(head, forms.Piece) or head.note.role != "lambda":
            return False
        return len(arguments) < head.note.context.passage.arity
