"""Makes a counterexample smaller."""

from collections.abc import Callable, Iterator
from typing import Final, TypeGuard

from efcore.core import terms
from efcore.core.atoms import NIL, Tag
from efcore.core.terms import Lit, Pair, Term, tuple_of
from efcore.core.variables import FreeVariables
from efcore.studies.improvement.contexts import HOLE, filled

_MOST_TRIES: Final = 300


def shrink(context: Term, still_fails: Callable[[Term], bool]) -> Term:
    tries = 0
    while True:
        for candidate in _smaller(context):
            if FreeVariables().of(candidate) == {HOLE}:
                tries += 1
                if tries > _MOST_TRIES:
                    return context
                if still_fails(candidate):
                    context = candidate
                    break
        else:
            return context


def _smaller(term: Term) -> Iterator[Term]:
    if isinstance(term, Lit) and isinstance(term.value, int) and term.value:
        yield from (Lit(None, number) for number in dict.fromkeys((0, int(term.value / 2))))
    if _is_constructor(term):
        yield from _smaller_constructors(term)
        return
    if isinstance(term, Pair):
        yield Lit(None, NIL)
        yield term.tail
        if HOLE in FreeVariables().of(term.head) or isinstance(term.head, terms.App | Pair):
            yield term.head
    elif isinstance(term, terms.Let):
        yield term.body
        yield term.values[0]
        yield filled(term.body, term.values[0], term.variables[0])
    elif isinstance(term, terms.App):
        function, arguments = terms.spine(term)
        yield from arguments if isinstance(function, terms.Primitive) else [term.function]
        yield Lit(None, 0)
    for child in terms.children(term):
        for smaller in _smaller(child):
            yield _with_child(term, child, smaller)


def _is_constructor(term: Term) -> TypeGuard[Pair]:
    return isinstance(term, Pair) and isinstance(getattr(term.head, "value", None), Tag)


def _smaller_constructors(whole: Pair) -> Iterator[Term]:
    """The pairs that hold a constructor's fields are left as they are."""
    assert isinstance(whole.head, Lit)
    assert isinstance(whole.head.value, Tag)
    fields, rest = [], whole.tail
    for _ in range(whole.head.value.arity - 1):
        assert isinstance(rest, Pair)
        fields.append(rest.head)
        rest = rest.tail
    fields.append(rest)
    yield from filter(_is_constructor, fields)
    for index, field in enumerate(fields):
        for smaller in _smaller(field):
            yield tuple_of(None, [whole.head, *fields[:index], smaller, *fields[index + 1 :]])


def _with_child(term: Term, old: Term, new: Term) -> Term:
    return terms.map_children(term, lambda child: new if child is old else child)
