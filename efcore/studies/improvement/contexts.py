"""Contexts: terms with a hole. By the context lemma, heaps and stacks are all that is needed."""

from collections.abc import Iterator
from random import Random
from typing import Final, NamedTuple

from efcore.core.constructors import TUPLE_PAIR, tuple_constructor
from efcore.core.terms import Construct, Let, Term, Var, Variable, apply
from efcore.studies.improvement.building import HOLE, Step, bottom, outermost_only, selected
from efcore.studies.improvement.literals import Literals
from efcore.studies.improvement.shapes import ARGUMENT, RESULT, Shape, constructed
from efcore.studies.improvement.values import SMALL, Filling, Kind, Style, Values

_ROUNDS: Final = 400
_FIRST_ROUNDS: Final = 30
_MOST_ARGUMENTS: Final = 10
_MOST_BOUNDARIES: Final = 6
_LARGE_SIZES: Final = (10, 12, 17, 25, 40)
_FORMS: Final = ("call",) * 8 + ("partial", "repeated", "repeated", "unused", "shared")


class Context(NamedTuple):
    """`shape` is that of its result, and `values` made its arguments.

    `boundary` is the literal, in only one of the programs, that it was made to reach.
    Without `is_call`, its result says no more than that something has a value.
    """

    term: Term
    shape: Shape
    values: Values
    size: int
    kind: Kind
    boundary: int | None = None
    is_call: bool = True

    def part(self, path: list[Step]) -> "Context":
        shape = self.shape
        for constructor, position in path:
            known = self.values.known(shape)
            shape = known.fields(constructor)[position] if known.parts else Shape()
        return self._replace(term=selected(self.term, path), shape=shape)

    def outermost(self) -> "Context":
        return self._replace(term=outermost_only(self.term), shape=Shape(0), is_call=False)

    def applied(self) -> "Context":
        """Its result is known to be a function, whatever its shape says."""
        parameters, result = signature(self.values, self.shape)
        given = arguments(self.values, parameters or [Shape()], self.size)
        term = apply(None, self.term, *given)
        return self._replace(term=term, shape=result, kind=self.values.kind)


def signature(values: Values, shape: Shape) -> tuple[list[Shape], Shape]:
    parameters: list[Shape] = []
    while (shape := values.known(shape)).is_function and len(parameters) < _MOST_ARGUMENTS:
        parameters.append(shape.part(ARGUMENT))
        shape = shape.part(RESULT)
    return parameters, shape


def arguments(values: Values, parameters: list[Shape], size: int) -> list[Term]:
    random = values.random

    def own_size() -> int:
        if values.is_exact or values.happens(0.6 if size > SMALL else 0.3):
            return size
        return random.randint(0, min(size, SMALL))

    return [values.argument(each, own_size()) for each in parameters]


class Contexts:
    """The same every time: small ones first, then those at the programs' literals, then any."""

    def __init__(self, shape: Shape, literals: Literals, haskell: bool) -> None:
        self._shape = shape
        self._literals = literals
        self._random = Random(0)
        self._pair = tuple_constructor(2) if haskell else TUPLE_PAIR
        self._fillings: list[Filling] = ["list", "list", "function"]
        if haskell:
            self._fillings += ["character", "fraction"]
        self._sizes = [abs(n) + 1 for n in literals.integers if SMALL <= abs(n) <= 200]

    def __iter__(self) -> Iterator[Context]:
        for index in range(_FIRST_ROUNDS):
            size = index * 4 // _FIRST_ROUNDS
            yield self._context(Style(spread=size + 1), size, "call")
        yield from self._boundaries()
        for index in range(_ROUNDS):
            size = 1 + index * 6 // _ROUNDS
            if index % 16 == 15:
                size = self._random.choice([*_LARGE_SIZES, *self._sizes])
            yield self._context(self._style(size, index), size, self._random.choice(_FORMS))

    def _boundaries(self) -> Iterator[Context]:
        unshared = [n for n in self._literals.unshared if n >= SMALL - 2]
        shared = [abs(n) for n in self._literals.integers if SMALL <= abs(n) <= 2_000]
        for literal in [*dict.fromkeys(unshared + shared)][:_MOST_BOUNDARIES]:
            for size in (literal + 1, literal, literal - 1):
                context = self._context(Style(layout="rising"), size, "call")
                yield context._replace(boundary=literal if literal in unshared else None)

    def _style(self, size: int, index: int) -> Style:
        choice = self._random.choice
        # Numbers make the plainest counterexamples, so they have the first rounds to themselves.
        is_plain = index < _ROUNDS // 4 or self._random.random() < 0.5
        return Style(
            filling="number" if is_plain else choice(self._fillings),
            spread=choice((1, 2, min(size + 2, SMALL), SMALL, SMALL, 40)),
            literals=choice((0, 0.3, 0.8)),
            negatives=choice((0, 0, 0, 0.4)),
            bottoms=choice((0, 0, 0, 0, 0.08, 0.25)),
            endless=choice((0,) * 6 + (0.3,)) * (index >= _ROUNDS // 4),
            delays=choice((0, 0, 0, 0, 0.8)),
        )

    def _context(self, style: Style, size: int, form: str) -> Context:
        values, hole = Values(self._random, style, self._literals), Var(None, HOLE)
        parameters, shape = signature(values, self._shape)
        given = arguments(values, parameters, size)
        cut = self._random.randrange(len(given) or 1)
        term = apply(None, hole, *given)
        if form == "partial":
            term, shape = outermost_only(apply(None, hole, *given[:cut])), Shape(0)
        elif form == "repeated" and given:
            partial = Variable("g")
            rests = given[cut:], arguments(values, parameters[cut:], size)
            uses = [apply(None, Var(None, partial), *rest) for rest in rests]
            both = Construct(None, self._pair, uses)
            term = Let(None, [partial], [apply(None, hole, *given[:cut])], both)
            shape = constructed(self._pair, [shape, shape])
        elif form == "unused" and given:
            term, values.kind = apply(None, hole, *given[:cut], bottom(), *given[cut + 1 :]), "odd"
        elif form == "shared" and given:
            shared = Var(None, Variable("a"))
            use = apply(None, hole, *given[:cut], shared, *given[cut + 1 :])
            both = Construct(None, self._pair, [use, shared])
            term = Let(None, [shared.variable], [given[cut]], both)
            shape = constructed(self._pair, [shape, parameters[cut]])
        return Context(term, shape, values, size, values.kind, is_call=form in ("call", "unused"))
