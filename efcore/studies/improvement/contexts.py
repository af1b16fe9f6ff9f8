"""Contexts: terms with a hole. By the context lemma, heaps and stacks are all that is needed."""

from collections.abc import Iterator
from random import Random
from typing import Final

from efcore.core.constructors import Constructor
from efcore.core.terms import App, Construct, Let, Term, Var, Variable, apply, map_children
from efcore.studies.improvement.shapes import ARGUMENT, HEAD, RESULT, TAIL, Shape
from efcore.studies.improvement.values import FILLINGS, Filling, Values, bottom, call

HOLE: Final = Variable("f")

_MOST_ARGUMENTS: Final = 8
_LARGEST: Final = 6


def filled(context: Term, subject: Term, hole: Variable = HOLE) -> Term:
    if isinstance(context, Var) and context.variable is hole:
        return subject
    return map_children(context, lambda child: filled(child, subject, hole))


def random_contexts(shape: Shape, count: int, both: Constructor) -> Iterator[Term]:
    """The same every time, and smallest first. `both` makes the program's kind of pair."""
    random = Random(0)
    for index in range(count):
        filling = random.choice(FILLINGS) if index % 2 else "number"
        values = Values(random, filling, exact=False, bottoms=random.choice((0, 0, 0.15)))
        yield _Builder(random, values, shape, index * (_LARGEST + 1) // count, both).context()


def sized_context(shape: Shape, filling: Filling, size: int, *, picks_item: bool) -> Term:
    """A call on arguments of this size. With `picks_item`, only so late an item is demanded."""
    values = Values(Random(0), filling, exact=True, bottoms=0)
    term: Term = Var(None, HOLE)
    for parameter in _signature(values, shape)[0]:
        term = App(None, term, values.term(parameter, size, []))
    for _ in range(size - 1 if picks_item else 0):
        term = call("tail", term)
    return call("head", term) if picks_item else term


def _signature(values: Values, shape: Shape) -> tuple[list[Shape], Shape]:
    parameters: list[Shape] = []
    while RESULT in (shape := values.known(shape)).parts and len(parameters) < _MOST_ARGUMENTS:
        parameters.append(shape.part(ARGUMENT))
        shape = shape.part(RESULT)
    return parameters, shape


class _Builder:
    def __init__(
        self, random: Random, values: Values, shape: Shape, size: int, both: Constructor
    ) -> None:
        self._both = both
        self._random = random
        self._values = values
        self._size = size
        self._parameters, self._result = _signature(values, shape)

    def context(self) -> Term:
        hole, count = Var(None, HOLE), len(self._parameters)
        given, cut = self._arguments(0), self._random.randint(0, count)
        form = self._random.choice(("call", "call", "partial", "repeated", "unused", "shared"))
        if form == "partial":
            return call("seq", apply(None, hole, *given[:cut]), 0)
        if form == "repeated":
            partial = Variable("g")
            uses = [apply(None, Var(None, partial), *self._arguments(cut)) for _ in range(2)]
            both = Construct(None, self._both, [*map(self._demand, uses)])
            return Let(None, [partial], [apply(None, hole, *given[:cut])], both)
        if form == "unused" and cut < count:
            given[cut] = bottom()
        if form == "shared" and cut < count:
            shared = Variable("a")
            value, given[cut] = given[cut], Var(None, shared)
            both = Construct(
                None, self._both, [self._demand(apply(None, hole, *given)), Var(None, shared)]
            )
            return Let(None, [shared], [value], both)
        return self._demand(apply(None, hole, *given))

    def _arguments(self, first: int) -> list[Term]:
        return [
            self._values.term(each, self._random.randint(0, self._size), [])
            for each in self._parameters[first:]
        ]

    def _demand(self, term: Term) -> Term:
        """All of the result, or a part of it, or only its outermost constructor."""
        shape = self._result
        for _ in range(self._random.randint(0, self._size + 1) * self._random.randint(0, 1)):
            if TAIL in shape.parts:
                side = TAIL if self._random.random() < 0.7 else HEAD
                term, shape = call(side, term), self._values.known(shape.part(side))
        return call("seq", term, 0) if shape.parts and self._random.random() < 0.3 else term
