"""Generates terms of a given shape and size."""

from random import Random
from typing import Final, Literal

from efcore.core.atoms import Atom, Char, char
from efcore.core.constructors import FALSE, NIL, PAIR, TRUE, Constructor
from efcore.core.terms import App, Construct, Lam, Let, Lit, Primitive, Term, Var, Variable, apply
from efcore.studies.improvement.shapes import (
    ARGUMENT,
    HEAD,
    RESULT,
    TAIL,
    Shape,
    field_parts,
    having,
)

Filling = Literal["number", "list", "function"]
FILLINGS: Final[tuple[Filling, ...]] = ("number", "list", "function")
Scope = list[tuple[Variable, Shape]]

_ITEM_SIZE: Final = 2
_DEEPEST: Final = 200


def call(name: str, *operands: Term | Atom) -> Term:
    given = [each if isinstance(each, Term) else Lit(None, each) for each in operands]
    return apply(None, Primitive(None, name), *given)


def bottom() -> Term:
    return call("error", "bottom")


def is_number(shape: Shape) -> bool:
    return any(isinstance(atom, int) for atom in shape.atoms)


class Values:
    """A shape of which nothing is known is taken for a `filling`.

    With `exact`, a number is its size, a function uses its parameters wherever it can, and a
    tree leans to the left, which is the worst case for most programs.
    """

    def __init__(self, random: Random, filling: Filling, *, exact: bool, bottoms: float) -> None:
        self._random = random
        self._filling = filling
        self._exact = exact
        self._bottoms = bottoms
        self._filled: dict[Shape, Shape] = {}
        self._depth = 0

    def known(self, shape: Shape) -> Shape:
        shape = shape.final
        if shape.atoms or shape.parts:
            return shape
        if shape not in self._filled:
            filled = self._filled[shape] = Shape(0)
            if self._filling == "list":
                filled.atoms, filled.parts = {NIL: None}, {HEAD: Shape(0), TAIL: filled}
            elif self._filling == "function":
                self._filled[shape] = having({ARGUMENT: Shape(0), RESULT: Shape(0)})
        return self._filled[shape]

    def term(self, shape: Shape, size: int, scope: Scope, *, is_item: bool = False) -> Term:
        if self._depth > _DEEPEST or self._random.random() < self._bottoms:
            return bottom()
        self._depth += 1
        made = self._term(self.known(shape), size, scope, is_item)
        self._depth -= 1
        return made

    def _term(self, shape: Shape, size: int, scope: Scope, is_item: bool) -> Term:
        if RESULT in shape.parts:
            if any(each is shape for _, each in scope) and shape.part(RESULT).reaches(shape):
                return Var(None, scope[-1][0])
            variable = Variable("xyzw"[len(scope) % 4])
            inner = [*scope, (variable, self.known(shape.part(ARGUMENT)))]
            return Lam(None, variable, self.term(shape.part(RESULT), min(size, 1), inner))
        if scope and self._often() and (used := self._using(shape, size, scope)):
            return used
        forms = [
            *dict.fromkeys(
                n[0] if isinstance(n, tuple) else PAIR for n in shape.parts if n != ARGUMENT
            )
        ]
        growing = [name for name in forms if self._recursions(shape, name)]
        if growing and size > 0:
            return self._built(shape, self._random.choice(growing), size, scope)
        ends = [name for name in forms if name not in growing]
        if ends and not (shape.atoms and (size == 0 or not self._often())):
            return self._built(shape, self._random.choice(ends), size, scope)
        return Lit(None, self._atom(shape, size, is_item))

    def _often(self) -> bool:
        return self._exact or self._random.random() < 0.75

    def _atom(self, shape: Shape, size: int, is_item: bool) -> Atom:
        atom = self._random.choice([*shape.atoms] or [NIL])
        if isinstance(atom, int):
            if self._exact:
                return self._random.randint(1, 99) if is_item else size
            near = [atom, atom + 1, -1] if abs(atom) < 1000 else [0]
            return self._random.randint(0, size + 2) if self._often() else self._random.choice(near)
        if atom in (TRUE, FALSE):
            return self._random.choice((TRUE, FALSE))
        if isinstance(atom, Char) and not self._often():
            return char(self._random.choice("aZ 7"))
        return "other" if isinstance(atom, str) and not self._often() else atom

    def _fields(self, shape: Shape, form: Constructor) -> list[Shape]:
        return [shape.part(part) for part in field_parts(form)]

    def _recursions(self, shape: Shape, form: Constructor) -> int:
        return sum(field.reaches(shape) for field in self._fields(shape, form))

    def _built(self, shape: Shape, form: Constructor, size: int, scope: Scope) -> Term:
        """What is left of the size is shared among the fields that lead back to this shape."""
        recursions, left = self._recursions(shape, form), size - 1
        items: list[Term] = []
        waiting = recursions
        for field in self._fields(shape, form):
            if field.reaches(shape):
                waiting -= 1
                share = self._random.randint(0, left) if waiting and not self._exact else left
                left -= share
            else:
                share = min(size, _ITEM_SIZE) if recursions else size
            items.append(self.term(field, share, scope, is_item=bool(recursions)))
        return Construct(None, form, items)

    def _using(self, shape: Shape, size: int, scope: Scope) -> Term | None:
        """A body that depends on the parameters in scope."""
        numbers: list[Term] = [Var(None, name) for name, each in scope if is_number(each)]
        if numbers and TRUE in shape.atoms:
            odd = call("==", call("mod", numbers[-1], 2), 1)
            return self._random.choice([odd, call("<", numbers[0], [*numbers, Lit(None, 2)][1])])
        if numbers and is_number(shape):
            for name, each in scope:
                if RESULT in each.parts and is_number(self.known(each.part(RESULT))):
                    again = App(None, Var(None, name), call("-", numbers[-1], 1))
                    return call("if", call("<", numbers[-1], 1), 0, call("+", again, 1))
            return call(self._random.choice("+-"), numbers[0], [*numbers, Lit(None, 1)][1])
        same = [name for name, each in scope if each is shape]
        if not same or (size > 0 and TAIL in shape.parts):
            return None
        is_numbers = TAIL in shape.parts and is_number(self.known(shape.part(HEAD)))
        itself = Var(None, same[-1])
        return _each_plus_one(itself) if is_numbers and self._often() else itself


def _each_plus_one(stream: Term) -> Term:
    """Work that is repeated unless the stream is shared."""
    bump, items = Variable("bump"), Variable("xs")
    rest = App(None, Var(None, bump), call("tail", Var(None, items)))
    body = Construct(None, PAIR, [call("+", call("head", Var(None, items)), 1), rest])
    return Let(None, [bump], [Lam(None, items, body)], App(None, Var(None, bump), stream))
