"""Reads the heap back as the user's own source, with values in place of variables."""

from collections.abc import Mapping
from typing import Final

from efcore.core.constructors import NIL, OUTPUT, Constructor, Tag, is_pair
from efcore.core.fixities import DEFAULT_FIXITY
from efcore.core.phrases import (
    OPEN,
    SUBJECT,
    Call,
    Defined,
    LazyPart,
    Local,
    Phrase,
    Script,
    Section,
    Slot,
    Syntax,
    Word,
)
from efcore.core.primitives import PRIMITIVES
from efcore.core.terms import Key, Var, Variable
from efcore.library import OUTPUT as WRITING
from efcore.library import TEXT, is_library, range_endings
from efcore.studies.stepping import forms
from efcore.studies.stepping.events import Match
from efcore.studies.stepping.forms import Form, Piece, Thing, Written
from efcore.studies.stepping.machinery import action, bookkeeping, gathering, helper_call
from efcore.studies.stepping.notes import AFTERWARDS
from efcore.studies.stepping.observer import Observer
from efcore.studies.stepping.shown import Built, Constant, Shown, parts_of

_LONGEST_SPINE: Final = 16
_SELECTORS: Final = ("head", "tail")


class Reader:
    """Reads one state. After `room` things, the rest are written as `…`."""

    def __init__(self, observer: Observer, script: Script, room: int) -> None:
        self.is_cut = False
        self.constants: list[Thing] = []  # those that it has left as names
        self._observer = observer
        self._heap = observer.heap
        self._script = script
        self._room = room
        self._shown: dict[object, Shown] = {}
        self._under_way: set[Shown] = set()
        self._lambdas = 0
        self._parts: dict[Shown, dict[str, Shown]] = {}
        self._matches = {self._heap.level(each.height): each for each in observer.matches}

    def find(self, thing: Thing) -> Shown | None:
        """Without counting as a use."""
        return self._shown.get(self._settled(thing)[0])

    def read(self, thing: Thing) -> Shown:
        identity, last, name = self._settled(thing)
        shown = self._shown.get(identity)
        if shown is None:
            shown = self._shown[identity] = Shown(Syntax(["…"]))
            shown.serial, shown.site = self._heap.serial(last), self._heap.site(last)
            self._room -= 1
            fits = self._room >= 0 or isinstance(self._heap.form(last), forms.Value | forms.Builtin)
            self.is_cut |= not fits
            if fits:
                # Whatever a lambda captures is made once, outside it.
                lambdas, self._lambdas = self._lambdas, 0
                self._under_way.add(shown)
                self._fill(shown, last)
                self._under_way.remove(shown)
                self._lambdas = lambdas
        shown.uses += 1
        shown.is_cyclic |= shown in self._under_way
        shown.is_under_lambda |= self._lambdas > 0
        shown.name = shown.name or name
        return shown

    def awaited(self, match: Match) -> Thing | None:
        """The value that it has to have before it can go on."""
        form = self._heap.resolved(self._heap.level(match.height))[1]
        if isinstance(form, forms.Operate):
            return form.operands[0]
        return form.subject if isinstance(form, Piece) else None

    def _settled(self, thing: Thing) -> tuple[object, Thing, str | None]:
        """What identifies it, the thing at the end of its aliases, and the best name on the way."""
        observer, seen = self._observer, set()
        given = fallback = None
        while True:
            given, fallback = given or observer.names.get(thing), fallback or self._heap.name(thing)
            if thing in observer.unopened or thing in self._matches or thing in seen:
                return thing, thing, given or fallback
            seen.add(thing)
            fallback = fallback or _variable_name(thing)
            form = self._heap.form(thing)
            if isinstance(form, Piece) and form.note.context.passage.kind == "projection":
                given = given or form.note.context.passage.name
            target = form.target if isinstance(form, forms.Alias) else self._part_taken(form)
            if target is None:
                is_function = isinstance(form, Piece) and form.note.role == "lambda"
                identity = (
                    form.identity
                    if isinstance(form, forms.Data)
                    else form
                    if is_function
                    else thing
                )
                return identity, thing, given or fallback
            thing = target

    def look(self, thing: Thing) -> Form:
        """What it is shown as."""
        thing = self._settled(thing)[1]
        match = self._matches.get(thing)
        if thing in self._observer.unopened:
            return forms.Alias(thing)
        return match.call or match.head if match else self._heap.form(thing)

    def word(self, name: str) -> Phrase | None:
        """The prelude's function, if the user can name it."""
        return self._script.library_words.get(name)

    def operation(self, form: Form) -> tuple[str, list[Thing]]:
        """A primitive or a library function with its operands, whether or not it has taken them."""
        if isinstance(form, forms.Operate):
            return form.name, list(form.operands)
        head, operands = self._heap.spine(form, _LONGEST_SPINE)
        key = head.note.context.passage.key if isinstance(head, Piece) else None
        name = key.name if key and is_library(key.module) else ""
        return head.name if isinstance(head, forms.Builtin) else name, operands

    def _part_taken(self, form: Form) -> Thing | None:
        """What the compiler's and the library's own small operations are certain to give."""
        site = getattr(form, "site", None)
        if isinstance(form, Piece):
            return self._field_selected(form)
        if site in self._script.lazy_parts:
            name, operands = self.operation(form)
            pair = self._heap.resolved(operands[0])[1] if name in _SELECTORS else None
            if isinstance(pair, forms.Data) and is_pair(pair.constructor):
                return pair.fields[name == "tail"]
        elif site and (range_endings(site.unit) or site.unit.module == TEXT):
            return bookkeeping(self, form)
        return None

    def _field_selected(self, piece: Piece) -> Thing | None:
        passage, outcome = piece.note.context.passage, (piece.note.outcomes or [None])[0]
        if passage.kind != "projection" or not piece.note.is_root or outcome is None:
            return None
        whole, (pattern,) = self._heap.resolved(piece.subject)[1], outcome.patterns
        if isinstance(whole, forms.Data) and whole.constructor is pattern.test:
            parts = zip(pattern.parts, whole.fields, strict=True)
            return next((field for part, field in parts if part.variables), None)
        return None

    def _fill(self, shown: Shown, thing: Thing) -> None:
        if key := self._observer.unopened.get(thing):
            self.constants.append(thing)
            shown.phrase, shown.is_value = self._script.words[key._replace(via="")], True
            return
        match = self._matches.get(thing)
        form = match.call or match.head if match else self._heap.resolved(thing)[1]
        if match and isinstance(form, Piece):
            is_first = form.note.role != "guard" and not form.note.is_guard
            subject = match.values[0] if match.values else self.awaited(match) if is_first else None
            form = form._replace(subject=subject)
        shown.is_value = isinstance(form, forms.Value | forms.Data | forms.Builtin)
        shown.phrase = self._phrase(shown, form)

    def _phrase(self, shown: Shown, form: Form) -> Phrase:
        site = getattr(form, "site", None)
        if site in self._script.lazy_parts:
            name, things = self.operation(form)
            if name in _SELECTORS and len(things) == 1:
                return self._half(self._script.lazy_parts[site], _SELECTORS.index(name), things[0])
        if site is not None and site.unit.module == WRITING:
            name, things = self.operation(form)
            if (name, len(things)) == ("seq", 2):
                return self.read(things[1])
            if (name, len(things)) == ("putStr", 1):
                return action(self, things[0])
        match form:
            case forms.Value(atom=Tag() as tag):
                # It equals a string, but only a tag makes a constructed value of a pair.
                fields: list[Phrase] = [Constant(NIL)] * tag.constructor.arity
                return Call(self._primitive("head"), [Built(tag.constructor, fields)])
            case forms.Value():
                return Constant(form.atom)
            case forms.Data() if form.constructor is OUTPUT:
                return action(self, form.fields[0])
            case forms.Data():
                return Built(form.constructor, [self.read(field) for field in form.fields])
            case forms.Builtin():
                return self._primitive(form.name)
            case forms.Forcing():
                return self._forcing(form)
            case forms.Unreadable():
                return Syntax(["…"])
            case forms.Failing():
                return Call(self._primitive("error"), [Constant(form.message)])
            case forms.Operate():
                if form.name == "seq" and self._is_strict_field(form):
                    return self.read(form.operands[1])
                if plain := gathering(self, form):
                    return plain
                operands: list[Phrase] = [self.read(each) for each in form.operands]
                return Call(self._primitive(form.name), operands)
            case forms.Apply():
                return self._call(shown, form)
        assert isinstance(form, Piece)
        return self._piece(shown, form)

    def _forcing(self, form: forms.Forcing) -> Phrase:
        pattern: Phrase = Constant(form.test)
        if isinstance(form.test, Constructor) and form.test.arity:
            pattern = Built(form.test, [Syntax(["_"])] * form.test.arity)
        subject, body = Slot(self.read(form.subject)), Slot(self.read(form.body))
        return Syntax(["case ", subject, " of { ", Slot(pattern), " -> ", body, " }"], OPEN)

    def _is_strict_field(self, form: forms.Operate) -> bool:
        body = self._heap.resolved(form.operands[1])[1]
        if isinstance(body, forms.Operate) and body.name == "seq":
            return body.site == form.site and self._is_strict_field(body)
        if not isinstance(body, forms.Data):
            return False
        forced = self._settled(form.operands[0])[0]
        return any(
            self._settled(body.fields[index])[0] == forced for index in body.constructor.strict
        )

    def _primitive(self, name: str) -> Phrase:
        word = self._script.words.get(Key("", name))
        if word or name in ("if", ":"):
            return word or Word(name, self._script.fixities.get(Key("", name), DEFAULT_FIXITY))
        return Call(Word("primitive"), [Constant(name)])

    def _call(self, shown: Shown, form: forms.Apply) -> Phrase:
        head, arguments = self._heap.spine(form, _LONGEST_SPINE)
        passage = head.note.context.passage if isinstance(head, Piece) else None
        if isinstance(head, forms.Builtin):
            shown.is_value = len(arguments) < len(PRIMITIVES[head.name].parameters)
        elif passage and isinstance(head, Piece):
            shown.is_value = len(arguments) < passage.arity
            if passage.kind == "generator":
                return self._comprehension(head, form.argument)
            is_whole = len(arguments) == passage.arity
            if passage.key and is_whole and (plain := helper_call(self, passage.key, arguments)):
                return plain
        return Call(self.read(form.function), [self.read(form.argument)])

    def _comprehension(self, generator: Piece, items: Thing) -> Phrase:
        context = generator.note.context
        own = self._instance(context.passage.phrase, generator, {SUBJECT: self.read(items)}, 1)
        later = Written(context.captured[AFTERWARDS], generator.scope)
        if self._heap.resolved(later)[1] == forms.Value(NIL):
            return own
        if append := self.word("++"):
            return Call(append, [own, self.read(later)])
        item, part = Slot(Local(Variable("item"))), Slot(Local(Variable("part")))
        both: list[str | Slot] = [" <- [", Slot(own), ", ", Slot(self.read(later)), "], "]
        return Syntax(["[", item, " | ", part, *both, item, " <- ", part, "]"])

    def _piece(self, shown: Shown, piece: Piece) -> Phrase:
        passage = piece.note.context.passage
        shown.is_value = passage.arity > 0
        if passage.kind == "projection":
            return self._lazy_part(shown, piece)
        if passage.kind == "function":
            if passage.key in self._script.words:
                return self._script.words[passage.key]
            shown.role, shown.name, shown.owner = "definition", passage.name, passage.site.unit.name
            own: dict[Variable, Phrase] = {passage.itself: shown} if passage.itself else {}
            return self._instance(passage.phrase, piece, own, 1)
        given: dict[Variable, Phrase] = {}
        if passage.subject is not None:
            is_first = piece.subject is not None and not piece.note.is_guard
            given[SUBJECT] = (
                self.read(piece.subject)
                if is_first
                else self._instance(passage.subject, piece, {}, 0)
            )
        return self._instance(
            passage.phrase, piece, given, passage.arity * (passage.kind != "section")
        )

    def _lazy_part(self, shown: Shown, piece: Piece) -> Phrase:
        passage = piece.note.context.passage
        identity = passage.site, self._settled(piece.subject)[0]
        if identity not in self._shown:
            binding = self._shown[identity] = Shown(Syntax([]), "pattern")
            names = {
                each: Shown(binding, "part", name=each.name) for each in _variables(passage.phrase)
            }
            self._parts[binding] = {each.name: part for each, part in names.items()}
            pattern = self._instance(passage.phrase, piece, names, 0)
            binding.phrase = Syntax([Slot(pattern), " = ", Slot(self.read(piece.subject))], OPEN)
        return self._parts[self._shown[identity]][passage.name]

    def _half(self, part: LazyPart, position: int, pair: Thing) -> Phrase:
        """The pattern names only the halves that are still needed."""
        identity = LazyPart, self._settled(pair)[0]
        if identity not in self._shown:
            pieces: list[str | Slot] = ["(", "_", ", " if part.is_of_tuple else ":", "_", ") = "]
            self._shown[identity] = Shown(Syntax(pieces, OPEN), "pattern")
            pieces.append(Slot(self.read(pair)))
        binding, place = self._shown[identity], 1 + 2 * position
        assert isinstance(binding.phrase, Syntax)
        pieces = binding.phrase.pieces
        if isinstance(slot := pieces[place], str):
            slot = pieces[place] = Slot(Shown(binding, "part", name=part.name))
        return slot.phrase

    def _instance(
        self, phrase: Phrase, piece: Piece, given: Mapping[Variable, Phrase], lambdas: int
    ) -> Phrase:
        context = piece.note.context

        def filled(part: Phrase) -> Phrase:
            match part:
                case Local(variable=variable) if variable in given:
                    return given[variable]
                case Local(variable=variable) if variable in context.captured:
                    return self.read(Written(context.captured[variable], piece.scope))
                case Local(variable=variable) if variable in context.passage.free:
                    return Word("undefined")  # it is only mentioned where nothing can reach
                case Defined():
                    return self._defined(part.key)
                case Call():
                    return Call(
                        filled(part.function), [filled(e) for e in part.arguments], part.is_infix
                    )
                case Section():
                    return Section(filled(part.operator), filled(part.operand))
                case Built():
                    return Built(part.constructor, [filled(each) for each in part.fields])
                case Syntax():
                    pieces = [
                        e if isinstance(e, str) else Slot(filled(e.phrase), e.place)
                        for e in part.pieces
                    ]
                    return Syntax(pieces, part.precedence)
            return part

        self._lambdas += lambdas
        result = filled(phrase)
        self._lambdas -= lambdas
        return result

    def _defined(self, key: Key) -> Phrase:
        if not key.module:
            return self._primitive(key.name)
        word, definitions = self._script.words.get(key), self._heap.definitions
        if word and key not in self._script.constants:
            return word
        found = definitions.get(key) or next(
            (e for k, e in definitions.items() if k[:2] == key[:2]), None
        )
        return word or Word(key.name) if found is None else self.read(found)


def _variable_name(thing: Thing) -> str | None:
    """Unless the compiler made the variable, and so gave it the site of its value."""
    term = thing.term if isinstance(thing, Written) else None
    if not isinstance(term, Var) or term.variable.role != "written":
        return None
    return None if term.variable.site in (None, term.site) else term.variable.name


def _variables(pattern: Phrase) -> list[Variable]:
    if isinstance(pattern, Local):
        return [pattern.variable]
    return [variable for part in parts_of(pattern) for variable in _variables(part)]
