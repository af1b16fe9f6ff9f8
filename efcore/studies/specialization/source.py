"""Turns a residual into what a person would write."""

from collections.abc import Hashable, Mapping
from typing import cast

from efcore.core.atoms import char
from efcore.core.constructors import Tag, is_pair
from efcore.core.fingerprint import fingerprint
from efcore.core.pretty import Vocabulary, show_binding
from efcore.core.primitives import PRIMITIVES
from efcore.core.terms import (
    App,
    Construct,
    Delta,
    Global,
    Key,
    Lam,
    Let,
    Lit,
    Primitive,
    Term,
    Var,
    Variable,
    construct,
    list_of,
    map_children,
    spine,
)
from efcore.core.variables import FreeVariables, split_let
from efcore.core.views import untagged
from efcore.machines.specializer.inlining import simplify_functions
from efcore.machines.specializer.tidying import tidied, without_marks
from efcore.machines.specializer.writing import Draft

_MOST_TO_COMPARE = 2_000


def as_written(draft: Draft, originals: dict[Variable, Key], written: Mapping[Key, Term]) -> Term:
    """A function that has come out as it went in is called by its own name."""
    names = {variable: cast(Key, key) for variable, key in draft.outside.items()}
    simplify_functions(draft)
    same = {name: key for name, key in originals.items() if name in draft.functions}
    while changed := [
        name
        for name, key in same.items()
        if _outline(_named(draft.functions[name], names | same)) != _outline(written[key])
    ]:
        same = {name: key for name, key in same.items() if name not in changed}
    if isinstance(draft.body, Var) and draft.body.variable in same:
        draft.body = draft.functions[draft.body.variable]
    draft.functions = {name: term for name, term in draft.functions.items() if name not in same}
    draft.body = _named(draft.body, same)
    draft.functions = {name: _named(term, same) for name, term in draft.functions.items()}
    return _with_tags(_named(without_marks(tidied(draft)), names))


def with_free_parameters(term: Term, original: Term, count: int) -> Term:
    """The first lambdas' variables become free, so that the residual can replace a selection."""
    if not (count and isinstance(original, Lam)):
        return term
    if isinstance(term, Let):
        body = with_free_parameters(term.body, original, count)
        return Let(term.site, term.variables, term.values, body)
    if isinstance(term, Lam):
        return with_free_parameters(term.body, original.body, count - 1)
    given = App(term.site, term, Var(term.site, original.variable))
    return with_free_parameters(given, original.body, count - 1)


def as_definition(name: str, term: Term, vocabulary: Vocabulary) -> str:
    key = Key("", name)
    if (
        isinstance(term, Let)
        and isinstance(term.body, Var)
        and term.body.variable in term.variables
    ):
        itself, values = term.body.variable, dict(zip(term.variables, term.values, strict=True))
        if len(values) == 1:
            term = _named(values[itself], {itself: key})
    return show_binding(name, term, vocabulary)


def _named(term: Term, keys: Mapping[Variable, Key]) -> Term:
    if isinstance(term, Var) and term.variable in keys:
        return Global(term.site, keys[term.variable])
    return map_children(term, lambda part: _named(part, keys))


def _with_tags(term: Term) -> Term:
    """A constructor's tag is ordered as no string is, so it is written as what gave it."""
    if isinstance(term, Lit) and isinstance(tag := term.value, Tag):
        fields: list[Term] = [Lit(term.site, 0)] * tag.constructor.arity
        return Delta(term.site, "head", [construct(term.site, tag.constructor, fields)])
    is_pair_of_tag = isinstance(term, Construct) and is_pair(term.constructor)
    return map_children((is_pair_of_tag and untagged(cast(Construct, term))) or term, _with_tags)


def with_packed_texts(term: Term) -> Term:
    """In Haskell mode a literal is a list, and so cannot stand for one of the library's texts."""
    if isinstance(term, Lit) and isinstance(term.value, str):
        characters: list[Term] = [Lit(term.site, char(each)) for each in term.value]
        return Delta(term.site, "packText", [list_of(term.site, characters)])
    return map_children(term, with_packed_texts)


def _outline(root: Term) -> Hashable:
    """The same wherever its `let`s stand, and however its primitives are called."""
    values: dict[Variable, Term] = {}
    free, room = FreeVariables(), _MOST_TO_COMPARE

    def plain(term: Term) -> Term:
        nonlocal room
        if (room := room - 1) < 0:
            return Var(None, Variable("unlike any other"))
        if isinstance(term, Var) and term.variable in values:
            return plain(values[term.variable])
        if isinstance(term, Global):
            return Global(None, term.key._replace(via=""))
        if isinstance(term, Let) and all(
            len(names) == 1 and names[0] not in free.of(own[0])
            for names, own in split_let(term, free)
        ):
            values.update(zip(term.variables, term.values, strict=True))
            return plain(term.body)
        head, arguments = spine(term)
        if isinstance(head, Primitive) and len(arguments) == len(PRIMITIVES[head.name].parameters):
            term = Delta(None, head.name, arguments)
        return map_children(term, plain)

    return fingerprint(plain(root))
