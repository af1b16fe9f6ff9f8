"""Makes a counterexample smaller, keeping every argument at its type."""

from collections.abc import Callable, Iterator
from typing import Final

from efcore.core import terms
from efcore.core.atoms import Char, char
from efcore.core.constructors import NIL, PAIR, is_pair
from efcore.core.terms import Construct, Lit, Term
from efcore.core.variables import FreeVariables
from efcore.studies.improvement.building import HOLE, filled

_MOST_TRIES: Final = 250
# The operands that have the type of each primitive's result.
_LIKE_RESULT: Final = {"if": (1, 2), "seq": (1,)} | dict.fromkeys(
    ("+", "-", "*", "&&", "||"), (0, 1)
)


def shrink(context: Term, still_fails: Callable[[Term], bool]) -> Term:
    tries = 0
    while True:
        free = FreeVariables()
        inner = [each for each in terms.walk(context) if free.of(each) == {HOLE}][1:]
        for candidate in (each for some in (inner, _smaller(context)) for each in some):
            if free.of(candidate) == {HOLE}:
                tries += 1
                if tries > _MOST_TRIES:
                    return context
                if still_fails(candidate):
                    context = candidate
                    break
        else:
            return context


def _smaller(term: Term) -> Iterator[Term]:
    yield from _simpler(term)
    for index, child in enumerate(terms.children(term)):
        if isinstance(term, terms.Let) and _is_loop(term) and child is not term.body:
            continue
        for smaller in _smaller(child):
            yield _with_child(term, index, smaller)


def _is_loop(term: terms.Let) -> bool:
    """Such a helper means something only as it stands."""
    return term.variables[0] in FreeVariables().of(term.values[0])


def _simpler(term: Term) -> Iterator[Term]:
    if isinstance(term, Lit) and isinstance(number := term.value, int) and number:
        sign, size = (1 if number > 0 else -1), abs(number)
        sizes = dict.fromkeys((0, size // 2, size * 3 // 4, size * 15 // 16, size - 1))
        yield from [Lit(None, sign * each) for each in sizes]
    elif isinstance(term, Lit) and isinstance(term.value, Char) and term.value.text != "a":
        yield Lit(None, char("a"))
    elif isinstance(term, Construct) and term.constructor is PAIR:
        yield Lit(None, NIL)
        yield term.fields[1]
    elif isinstance(term, Construct) and not (
        is_pair(term.constructor) or term.constructor.is_tuple
    ):
        own = term.constructor.type
        yield from [Lit(None, each) for each in own.constructors if not each.arity]
        yield from [
            e for e in term.fields if isinstance(e, Construct) and e.constructor.type is own
        ]
    elif isinstance(term, terms.Let):
        yield filled(term.body, term.values[0], term.variables[0])
    elif isinstance(term, terms.App):
        function, operands = terms.spine(term)
        if isinstance(function, terms.Primitive):
            like = _LIKE_RESULT.get(function.name, ())
            yield from [operands[index] for index in like if len(operands) == like[-1] + 1]


def _with_child(term: Term, index: int, new: Term) -> Term:
    children = terms.children(term)
    children[index] = new
    replacements = iter(children)
    return terms.map_children(term, lambda _: next(replacements))
