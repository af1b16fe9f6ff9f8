"""Writes the library's hidden helpers, when they are half done, in words that the user has.

Each way of writing one has the same value as the helper's call. None of them runs anything.
"""

import operator
from collections.abc import Callable
from typing import Final, NamedTuple, Protocol

from efcore.core import computing
from efcore.core.atoms import Atom, Char, escaped
from efcore.core.constructors import OUTPUT, PAIR, is_nil
from efcore.core.phrases import Call, Phrase, Slot, Syntax
from efcore.core.primitives import PRIMITIVES
from efcore.core.terms import Key
from efcore.library import is_machinery, range_endings
from efcore.studies.stepping import forms
from efcore.studies.stepping.forms import Form, Thing
from efcore.studies.stepping.shown import Built, Constant

_LONGEST: Final = 600
# With these a helper only keeps its place, so they are shown as done.
_BOOKKEEPING: Final[dict[str, Callable[..., object] | None]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    **{
        name: PRIMITIVES[name].compute
        for name in [
            "succ",
            "textAt",
            "textBefore",
            "escapeText",
            "gapText",
            "fieldAt",
            "fieldPrecedence",
        ]
    },
}


class Source(Protocol):
    def read(self, thing: Thing) -> Phrase: ...
    def look(self, thing: Thing) -> Form: ...
    def word(self, name: str) -> Phrase | None: ...
    def operation(self, form: Form) -> tuple[str, list[Thing]]: ...


def bookkeeping(source: Source, form: Form) -> Thing | None:
    """What a helper's own small operation is certain to give."""
    name, operands = source.operation(form)
    compute = _BOOKKEEPING.get(name)
    if compute is None or len(operands) != len(PRIMITIVES[name].parameters):
        return None
    seen = [source.look(each) for each in operands]
    shapes = [each[0] for each in seen if isinstance(each, forms.Value | forms.Data)]
    is_arithmetic = PRIMITIVES[name].compute is None
    if len(shapes) < len(seen) or (is_arithmetic and {*map(type, shapes)} != {int}):
        return None
    try:
        result = compute(*shapes)
    except computing.PrimitiveError:
        return None
    if isinstance(result, computing.Field) and isinstance(seen[0], forms.Data):
        return seen[0].fields[result[0]]
    return forms.Value(result) if isinstance(result, Atom) else None


def helper_call(source: Source, key: Key, arguments: list[Thing]) -> Phrase | None:
    if endings := range_endings(key):
        pieces: list[str | Slot] = ["["]
        for argument, ending in zip(arguments, endings, strict=True):
            pieces += [Slot(source.read(argument), 1), ending]
        return Syntax(pieces)
    words = [source.word(name) for name in ("++", "show", "showsPrec", "drop")]
    if not is_machinery(key.module) or key.name not in SHOW_HELPERS or None in words:
        return None
    return SHOW_HELPERS[key.name](_Showing(source, *filter(None, words)), *arguments)


class _Showing:
    def __init__(self, source: Source, *words: Phrase) -> None:
        self._source = source
        self._append, self._show, self._shows_prec, self._drop = words

    def shows_prec(self, place: Thing, value: Thing, rest: Thing) -> Phrase | None:
        return self.show_list(value, rest) if self._shape(place) == 0 else None

    def show_list(self, value: Thing, rest: Thing) -> Phrase:
        return self._shown(0, self._source.read(value), self._rest(rest))

    def _shown(self, place: int, value: Phrase, rest: Phrase) -> Phrase:
        if place:
            return Call(self._shows_prec, [Constant(place), value, rest])
        is_last = isinstance(rest, Constant) and rest.atom == ""
        shown = Call(self._show, [value])
        return shown if is_last else Call(self._append, [shown, rest])

    def spell(self, text: Thing, start: Thing, rest: Thing) -> Phrase | None:
        characters, index = self._shape(text), self._shape(start)
        if not (isinstance(characters, str) and isinstance(index, int)):
            return None
        return self._before(characters[index:], self._rest(rest))

    def fields(self, value: Thing, start: Thing, rest: Thing) -> Phrase | None:
        form, first = self._source.look(value), self._shape(start)
        if not (isinstance(form, forms.Value | forms.Data) and isinstance(first, int)):
            return None
        shape, fields = form[0], form.fields if isinstance(form, forms.Data) else ()
        try:
            texts = [computing.text_before(shape, index) for index in range(len(fields) + 1)]
        except computing.PrimitiveError:
            return None
        phrase = self._before(texts[-1], self._rest(rest))
        for index in reversed(range(first, len(fields))):
            place = computing.field_precedence(shape)
            phrase = self._shown(place, self._source.read(fields[index]), phrase)
            phrase = self._before(texts[index], phrase)
        return phrase

    def later_items(self, items: Thing, rest: Thing) -> Phrase:
        return self._without(len("[0"), Constant(0), items, rest)

    def quoted(self, first: Thing, others: Thing, rest: Thing) -> Phrase:
        return self._without(1, self._source.read(first), others, rest)

    def quoted_after(self, first: Thing, others: Thing, rest: Thing) -> Phrase | None:
        if not isinstance(character := self._shape(first), Char):
            return None
        return self._without(1 + len(escaped(character.text)), Constant(character), others, rest)

    def _without(self, count: int, first: Phrase, others: Thing, rest: Thing) -> Phrase:
        """The text of a list, less the characters that are already written."""
        whole = Built(PAIR, [first, self._source.read(others)])
        return Call(self._drop, [Constant(count), self._shown(0, whole, self._rest(rest))])

    def _shape(self, thing: Thing) -> object:
        form = self._source.look(thing)
        return form.atom if isinstance(form, forms.Value) else None

    def _rest(self, thing: Thing) -> Phrase:
        return Constant("") if is_nil(self._shape(thing)) else self._source.read(thing)

    def _before(self, text: str, rest: Phrase) -> Phrase:
        if isinstance(rest, Constant) and isinstance(rest.atom, str):
            return Constant(text + rest.atom)
        return Call(self._append, [Constant(text), rest]) if text else rest


SHOW_HELPERS: Final[dict[str, Callable[..., Phrase | None]]] = {
    "showsPrec": _Showing.shows_prec,
    "showList": _Showing.show_list,
    "spell": _Showing.spell,
    "showFields": _Showing.fields,
    "laterItems": _Showing.later_items,
    "quoted": _Showing.quoted,
    "quotedAfter": _Showing.quoted_after,
}


def gathering(source: Source, form: forms.Operate) -> Phrase | None:
    """`error` and `read` gather their string into one atom, which is still that string."""
    append = source.word("++")
    if form.name == "joinText" and append:
        return Call(append, [source.read(each) for each in form.operands])
    if form.name == "charText":
        return Built(PAIR, [source.read(form.operands[0]), Constant("")])
    return source.read(form.operands[0]) if form.name == "packText" else None


def action(source: Source, text: Thing) -> Phrase:
    """The action that writes this text: what is already written, and what follows it after `>>`."""
    then = source.word(">>")
    parts = _parts(source, text) if then else [_Part(text, is_action=False)]
    result: Phrase | None = None
    for thing, is_action in reversed(parts):
        phrase = source.read(thing) if is_action else Built(OUTPUT, [source.read(thing)])
        result = Call(then, [phrase, result]) if then and result else phrase
    return result or Built(OUTPUT, [Constant("")])


class _Part(NamedTuple):
    thing: Thing
    is_action: bool


def _parts(source: Source, text: Thing) -> list[_Part]:
    written, form = "", source.look(text)
    while isinstance(form, forms.Data) and form.constructor is PAIR and len(written) < _LONGEST:
        first = source.look(form.fields[0])
        if not (isinstance(first, forms.Value) and isinstance(first.atom, Char)):
            break
        written, text = written + first.atom.text, form.fields[1]
        form = source.look(text)
    parts = [_Part(forms.Value(written), is_action=False)] if written else []
    name, operands = source.operation(form)
    if name == "outputOf" and operands:
        return [*parts, _Part(operands[0], is_action=True)]
    if name == "++" and len(operands) == 2:
        later = _parts(source, operands[0]) + _parts(source, operands[1])
        if any(each.is_action for each in later):
            return parts + later
    is_empty = isinstance(form, forms.Value) and is_nil(form.atom)
    return parts if is_empty else [*parts, _Part(text, is_action=False)]
