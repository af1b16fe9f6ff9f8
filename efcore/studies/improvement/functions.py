"""Generates functions whose results depend on their parameters."""

from random import Random
from typing import Final, Protocol

from efcore.core.atoms import Char
from efcore.core.constructors import FALSE, OUTPUT, TRUE, Constructor
from efcore.core.terms import App, Lam, Lit, Term, Var, Variable
from efcore.studies.improvement.building import (
    call,
    cons,
    delayed,
    field_of,
    is_built_by,
    looping,
)
from efcore.studies.improvement.shapes import ARGUMENT, HEAD, RESULT, Shape

Scope = list[tuple[Variable, Shape]]

_NAMES: Final = "xyzwabcd"
_MOST_NESTING: Final = 3


class Source(Protocol):
    """What makes the data in a function's body."""

    random: Random
    delays: float

    @property
    def is_exact(self) -> bool: ...
    def happens(self, chance: float) -> bool: ...
    def known(self, shape: Shape) -> Shape: ...
    def term(self, shape: Shape, size: int, scope: Scope, *, is_item: bool = False) -> Term: ...
    def data(self, shape: Shape, size: int, scope: Scope, is_item: bool = False) -> Term: ...


class Functions:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._random = source.random
        self._nesting = 0

    def term(self, shape: Shape, size: int, scope: Scope) -> Term | None:
        """A function, or a body that uses the scope. None leaves it to be plain data."""
        source = self._source
        if shape.is_function and not (shape.constructors and source.happens(0.7)):
            return self._function(shape, size, scope)
        if not scope or self._nesting >= _MOST_NESTING or not self._often(0.85):
            return None
        self._nesting += 1
        body = self._body(shape, size, scope)
        self._nesting -= 1
        return body

    def _often(self, chance: float) -> bool:
        return self._source.is_exact or self._source.happens(chance)

    def _function(self, shape: Shape, size: int, scope: Scope) -> Term:
        source = self._source
        same = [name for name, each in scope if each is shape]
        if scope and (shape.part(RESULT).reaches(shape) or len(scope) >= 2 * len(_NAMES)):
            return Var(None, (same or [scope[-1][0]])[-1])
        variable, result = Variable(_NAMES[len(scope) % len(_NAMES)]), shape.part(RESULT)
        inner = [*scope, (variable, source.known(shape.part(ARGUMENT)))]
        body = source.term(result, min(size, 1 if source.is_exact else 2), inner)
        is_slow = not isinstance(body, Lam) and source.happens(source.delays)
        return Lam(None, variable, delayed(body) if is_slow else body)

    def _body(self, shape: Shape, size: int, scope: Scope) -> Term | None:
        source, random = self._source, self._random
        same: list[Term] = [Var(None, name) for name, each in scope if each is shape]
        if call_made := self._call(shape, scope):
            return call_made
        if same and not source.is_exact and source.happens(0.3):
            return random.choice(same)
        if TRUE in shape.constructors:
            return self._condition(scope)
        if shape.is_integer or float in shape.kinds:
            return self._arithmetic(scope, is_integer=shape.is_integer)
        if [each.name for each in shape.constructors] == ["LT", "EQ", "GT"]:
            return self._ordering(scope, [*shape.constructors])
        branches = len(shape.constructors) > 1 and not source.is_exact and source.happens(0.5)
        if branches and (condition := self._condition(scope)):
            sides = [source.data(shape, each, scope) for each in (0, max(1, size))]
            return call("if", condition, *random.sample(sides, 2))
        if not same or (size > 0 and shape.constructors and OUTPUT not in shape.constructors):
            return None
        is_numbers = shape.is_list and source.known(shape.part(HEAD)).is_integer
        return _each_plus_one(same[-1]) if is_numbers and self._often(0.3) else same[-1]

    def _call(self, shape: Shape, scope: Scope) -> Term | None:
        """A use of a parameter that is a function. On a number it recurses, as `fix` expects."""
        source = self._source
        for name, each in scope:
            if each.is_function and self._alike(each.part(RESULT), shape) and self._often(0.6):
                wanted, numbers = source.known(each.part(ARGUMENT)), self._numbers(scope)
                if not (numbers and wanted.is_integer and shape.is_integer):
                    return App(None, Var(None, name), source.term(wanted, 1, scope))
                again = App(None, Var(None, name), call("-", numbers[-1], 1))
                return call("if", call("<", numbers[-1], 1), 0, call("+", again, 1))
        return None

    def _alike(self, one: Shape, other: Shape) -> bool:
        one = self._source.known(one)
        return one is other or (one.is_integer and other.is_integer)

    def _numbers(self, scope: Scope) -> list[Term]:
        """An integer that depends on each parameter, where there is one."""
        found = [self._number(Var(None, name), shape, 0) for name, shape in scope]
        return [each for each in found if each]

    def _number(self, term: Term, shape: Shape, depth: int) -> Term | None:
        if shape.is_integer:
            return term
        if shape.kinds & {float, Char}:
            return call("floor" if float in shape.kinds else "ord", term)
        forms = [each for each in shape.constructors if each is not OUTPUT]
        if not forms or depth > 1:
            return None
        steps = [(form, index) for form in forms for index in range(form.arity)]
        for form, index in self._random.sample(steps, len(steps)):
            field = self._source.known(shape.fields(form)[index])
            if field.is_integer:
                return field_of(term, (form, index), Lit(None, 0))
            if len(forms) == 1:
                return self._number(field_of(term, (form, index)), field, depth + 1)
        return is_built_by(term, self._random.choice(forms), Lit(None, 1), Lit(None, 0))

    def _condition(self, scope: Scope) -> Term | None:
        random = self._random
        truths = [Var(None, name) for name, each in scope if TRUE in each.constructors]
        numbers = self._numbers([each for each in scope if TRUE not in each[1].constructors])
        if self._source.is_exact and numbers:
            return call("<=", *numbers[:2]) if numbers[1:] else call(">=", numbers[0], 0)
        if not numbers:
            return call("==", random.choice(truths), FALSE) if truths else None
        number = random.choice(numbers)
        if numbers[1:] and self._often(0.8):
            test = call(random.choice(("==", "<", "<=", ">", "/=")), *random.sample(numbers, 2))
        elif self._often(0.5):
            test = call("==", call("mod", number, 2), random.randint(0, 1))
        else:
            test = call(random.choice(("<", ">", "/=")), number, random.randint(0, 5))
        return call(random.choice(("&&", "||")), test, truths[-1]) if truths else test

    def _arithmetic(self, scope: Scope, *, is_integer: bool) -> Term | None:
        """Seldom commutative or associative, so that the order of operands shows."""
        if self._source.is_exact:  # a look into a structure might tie a knot too tight
            scope = [(name, each) for name, each in scope if each.kinds]
        fractions: list[Term] = [Var(None, name) for name, each in scope if float in each.kinds]
        numbers = self._numbers(scope) if is_integer or not fractions else fractions
        if not numbers:
            return None
        total, *others = numbers
        for each in others or [Lit(None, 1)]:
            if self._source.is_exact:
                total = call("+", total, each)
            else:
                first = total if self._often(0.6) else call("*", 2, total)
                total = call(self._random.choice("+--"), first, each)
        return total

    def _ordering(self, scope: Scope, results: list[Constructor]) -> Term | None:
        """A true order, in which some unequal values may tie."""
        if len(numbers := self._numbers(scope)) < 2:
            return None
        keys = numbers[-2:] if self._often(0.5) else [call("div", n, 2) for n in numbers[-2:]]
        less, equal, greater = results if self._often(0.7) else results[::-1]
        return call("if", call("<", *keys), less, call("if", call("==", *keys), equal, greater))


def _each_plus_one(stream: Term) -> Term:
    """Work that is repeated unless the stream is shared."""

    def body(bump: Term, items: Term) -> Term:
        return cons(call("+", call("head", items), 1), App(None, bump, call("tail", items)))

    return looping("bump", "xs", body, stream)
