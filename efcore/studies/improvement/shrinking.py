"""Makes a counterexample smaller."""

from collections.abc import Callable, Iterator
from typing import Final

from efcore.core import terms
from efcore.core.constructors import NIL, is_pair
from efcore.core.terms import Construct, Lit, Term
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
    if isinstance(term, Construct) and (is_pair(term.constructor) or term.constructor.is_tuple):
        yield from [Lit(None, NIL)] if is_pair(term.constructor) else []
        *firsts, rest = term.fields
        yield rest
        for first in firsts:
            if HOLE in FreeVariables().of(first) or isinstance(first, terms.App | Construct):
                yield first
    elif isinstance(term, Construct):
        own_type = term.constructor.type
        yield from (Lit(None, each) for each in own_type.constructors if not each.arity)
        yield from (
            e for e in term.fields if isinstance(e, Construct) and e.constructor.type is own_type
        )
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


def _with_child(term: Term, old: Term, new: Term) -> Term:
    return terms.map_children(term, lambda child: new if child is old else child)
