"""One way of looking at the heap of any machine.

A *thing* is a machine's node or cell, or else a form itself. `Heap.form` says what it is now.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple, Protocol

from efcore.core import terms
from efcore.core.atoms import Atom
from efcore.core.constructors import Constructor
from efcore.core.terms import Key, Site, Term, Variable
from efcore.core.variables import FreeVariables
from efcore.studies.stepping.notes import Note, note_at

Thing = Hashable


class Scope(Hashable, Protocol):
    def find(self, variable: Variable) -> Thing | None: ...


class Alias(NamedTuple):
    target: Thing


class Value(NamedTuple):
    atom: Atom


class Data(NamedTuple):
    """Copies of one value have the same `identity`."""

    constructor: Constructor
    fields: Sequence[Thing]
    identity: Hashable


class Apply(NamedTuple):
    function: Thing
    argument: Thing
    site: Site | None = None


class Operate(NamedTuple):
    name: str
    operands: tuple[Thing, ...]
    site: Site | None


class Builtin(NamedTuple):
    name: str


class Failing(NamedTuple):
    message: str


class Forcing(NamedTuple):
    """The test that a binding with a bang makes before its body."""

    subject: Thing
    test: Atom
    body: Thing


class Unreadable(NamedTuple):
    """It has no counterpart in the source, and is written as `…`."""

    site: Site | None


class Piece(NamedTuple):
    """A passage of the source, in a scope. A test waits for its `subject`."""

    note: Note
    scope: Scope
    subject: Thing | None = None


class Written(NamedTuple):
    """A term that the machine has not taken apart yet."""

    term: Term
    scope: Scope


Form = Alias | Value | Data | Apply | Operate | Builtin | Failing | Forcing | Unreadable | Piece


class LetScope(NamedTuple):
    let: terms.Let
    outer: Scope

    def find(self, variable: Variable) -> Thing | None:
        if variable not in self.let.variables:
            return self.outer.find(variable)
        return Written(self.let.values[self.let.variables.index(variable)], self)


class Heap:
    """Level 0 is what the printer waits for, and each level above is needed by the one below."""

    definitions: dict[Key, Thing]

    def top(self) -> int:
        """The level at which the next rule fires."""
        raise NotImplementedError

    def level(self, height: int) -> Thing:
        raise NotImplementedError

    def root(self) -> Thing:
        raise NotImplementedError

    def own_form(self, thing: Thing) -> Form:
        raise NotImplementedError

    def site(self, thing: Thing) -> Site | None:
        raise NotImplementedError

    def serial(self, thing: Thing) -> int | None:
        """The number that the machine gave it."""
        raise NotImplementedError

    def birth(self, height: int) -> int:
        """The serial number of the suspension that this level evaluates."""
        return self.serial(self.level(height)) or 0

    def name(self, thing: Thing) -> str | None:
        """That of the `let` which made it."""
        return None

    def kept(self, thing: Thing) -> Thing:
        """The same thing, in a form that later steps cannot change under it."""
        return thing

    def kept_scope(self, scope: Scope) -> Scope:
        return scope

    def constant_around(self, thing: Thing) -> Thing | None:
        """The constant that it is a part of, if the machine never enters that itself."""
        return None

    def before_partial_beta(self, call: Thing, form: Apply) -> None:
        """The call is about to become a lambda, and may then no longer show its arguments."""

    def form(self, thing: Thing) -> Form:
        if isinstance(thing, Written):
            return self.written(*thing)
        return thing if isinstance(thing, Form) else self.own_form(thing)

    def resolved(self, thing: Thing) -> tuple[Thing, Form]:
        seen = set()
        while isinstance(form := self.form(thing), Alias):
            if thing in seen:
                return thing, Failing("black hole: this value depends on itself")
            seen.add(thing)
            thing = form.target
        return thing, form

    def spine(self, form: Form, longest: int = 10_000) -> tuple[Form, list[Thing]]:
        arguments: list[Thing] = []
        while isinstance(form, Apply) and len(arguments) < longest:
            arguments.append(form.argument)
            form = self.resolved(form.function)[1]
        return form, arguments[::-1]

    def written(self, term: Term, scope: Scope) -> Form:
        note = note_at(term.site)
        if note and (note.is_root or isinstance(term, terms.Lam | terms.Case | terms.Delta)):
            first = terms.children(term)[0] if isinstance(term, terms.Case | terms.Delta) else None
            return Piece(note, scope, first and Written(first, scope))
        match term:
            case terms.Var():
                found = scope.find(term.variable)
                return (
                    Failing(f"`{term.variable.name}` is never needed")
                    if found is None
                    else Alias(found)
                )
            case terms.Global():
                return Alias(self.definitions[term.key])
            case terms.Primitive():
                return Builtin(term.name)
            case terms.Lit():
                return Value(term.value)
            case terms.Fail():
                return Failing(term.message)
            case terms.App():
                return Apply(
                    Written(term.function, scope), Written(term.argument, scope), term.site
                )
            case terms.Construct():
                fields = [Written(field, scope) for field in term.fields]
                return Data(term.constructor, fields, (term, scope))
            case terms.Delta():
                operands = tuple(Written(each, scope) for each in term.operands)
                return Operate(term.name, operands, term.site)
            case terms.Let():
                return Alias(Written(term.body, LetScope(term, scope)))
            case terms.Case(alternatives=[only]) if (
                FreeVariables().of(only.body).isdisjoint(only.variables)
            ):
                return Forcing(Written(term.subject, scope), only.test, Written(only.body, scope))
        return Unreadable(term.site)
