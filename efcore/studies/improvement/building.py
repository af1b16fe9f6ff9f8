"""The small terms that contexts are made of. They need no library, so no file can hide them."""

from collections.abc import Callable, Hashable
from itertools import groupby
from typing import Final, Literal

from efcore.core import terms
from efcore.core.atoms import Atom
from efcore.core.constructors import NIL, PAIR, Constructor, is_pair
from efcore.core.terms import Construct, Lam, Let, Lit, Term, Var, Variable, apply

HOLE: Final = Variable("f")

Step = tuple[Constructor, int]  # into a field
Oddity = Literal["an error", "an endless value", "a negative number"]

_ENDLESS: Final = "endless"
_NO_MATCH: Final = Lit(None, 0)
_MOST_TAILS: Final = 4
_DELAY: Final = 20


def filled(context: Term, subject: Term, hole: Variable = HOLE) -> Term:
    if isinstance(context, Var) and context.variable is hole:
        return subject
    return terms.map_children(context, lambda child: filled(child, subject, hole))


def fingerprint(term: Term) -> Hashable:
    """Equal for terms that are written alike."""

    def label(part: Term) -> object:
        match part:
            case Lit(value=atom) | Construct(constructor=atom) | terms.Alternative(test=atom):
                return atom, type(atom)
            case Var(variable=variable) | Lam(variable=variable):
                return variable.name
        return getattr(part, "name", None)

    return tuple([(type(part), label(part)) for part in terms.walk(term)])


def call(name: str, *operands: Term | Atom) -> Term:
    given = [each if isinstance(each, Term) else Lit(None, each) for each in operands]
    return apply(None, terms.Primitive(None, name), *given)


def bottom() -> Term:
    return call("error", "bottom")


def oddity(context: Term) -> Oddity | None:
    """What makes an argument unlike those that most programs are written for."""
    parts = list(terms.walk(context))
    if any(isinstance(each, terms.Primitive) and each.name == "error" for each in parts):
        return "an error"
    if any(isinstance(each, Var) and each.variable.name == _ENDLESS for each in parts):
        return "an endless value"
    numbers = [each.value for each in parts if isinstance(each, Lit)]
    is_negative = any(isinstance(each, int | float) and each < 0 for each in numbers)
    return "a negative number" if is_negative else None


def outermost_only(term: Term) -> Term:
    return call("seq", term, 0)


def cons(item: Term, rest: Term) -> Term:
    return Construct(None, PAIR, [item, rest])


def looping(name: str, parameter: str, body: Callable[[Term, Term], Term], start: Term) -> Term:
    """`let name parameter = body in name start`. The body is given both names."""
    loop, variable = Variable(name), Variable(parameter)
    function = Lam(None, variable, body(Var(None, loop), Var(None, variable)))
    return Let(None, [loop], [function], apply(None, Var(None, loop), start))


def counted_down(item: Callable[[Term], Term], length: int) -> Term:
    """A list with an item for each number down to 1, written briefly however long it is."""

    def body(loop: Term, n: Term) -> Term:
        return call("if", call("<", n, 1), NIL, cons(item(n), apply(None, loop, call("-", n, 1))))

    return looping("down", "n", body, Lit(None, length))


def endless(item: Term | None) -> Term:
    """The item for ever, or else the integers from 0."""
    if item is None:
        return looping(
            _ENDLESS, "n", lambda loop, n: cons(n, apply(None, loop, call("+", n, 1))), Lit(None, 0)
        )
    return knot(lambda itself: cons(item, itself))


def knot(body: Callable[[Term], Term]) -> Let:
    """A value that holds itself."""
    itself = Var(None, Variable(_ENDLESS))
    return Let(None, [itself.variable], [body(itself)], itself)


def delayed(term: Term) -> Term:
    """The same value at a greater cost, which shows if it is worked out once too often."""

    def body(loop: Term, n: Term) -> Term:
        return call("if", call("==", n, 0), 0, apply(None, loop, call("-", n, 1)))

    return call("seq", looping("wait", "n", body, Lit(None, _DELAY)), term)


def field_of(term: Term, step: Step, otherwise: Term | None = None) -> Term:
    if is_pair(step[0]) and otherwise is None:
        return call("tail" if step[1] else "head", term)
    return _matched(term, [step], otherwise or _NO_MATCH)


def _matched(term: Term, path: list[Step], otherwise: Term) -> Term:
    """It is printed as one nested pattern."""
    if not path:
        return term
    (constructor, position), *rest = path
    name = "w" if rest else "v"
    variables = [Variable(name if at == position else "_") for at in range(constructor.arity)]
    body = _matched(Var(None, variables[position]), rest, otherwise)
    return terms.Case(
        None, term, [terms.Alternative(None, constructor, variables, body)], otherwise
    )


def is_built_by(term: Term, constructor: Constructor, yes: Term, no: Term) -> Term:
    unused = [Variable("_") for _ in range(constructor.arity)]
    return terms.Case(None, term, [terms.Alternative(None, constructor, unused, yes)], no)


def selected(term: Term, path: list[Step]) -> Term:
    """The part of a value that a path leads to."""
    waiting: list[Step] = []
    for step, run in groupby(path):
        times = len(list(run))
        if times > _MOST_TAILS:
            term, waiting = _repeatedly(_matched(term, waiting, _NO_MATCH), step, times), []
        elif is_pair(step[0]) or step[0].type.declaration.is_newtype:
            term, waiting = _matched(term, waiting, _NO_MATCH), []
            for _ in range(times):
                term = field_of(term, step)
        else:
            waiting += [step] * times
    return _matched(term, waiting, _NO_MATCH)


def _repeatedly(term: Term, step: Step, times: int) -> Term:
    rest = Variable("xs")

    def body(loop: Term, n: Term) -> Term:
        further = apply(None, loop, call("-", n, 1), field_of(Var(None, rest), step))
        return Lam(None, rest, call("if", call("==", n, 0), Var(None, rest), further))

    skipping = looping("skip", "n", body, Lit(None, times))
    assert isinstance(skipping, Let)
    skipping.body = apply(None, skipping.body, term)
    return skipping
