"""Shapes: types that cannot clash, because the uses of a value simply add up."""

from collections.abc import Iterator
from typing import Final

from efcore.core.atoms import Atom, Char, char
from efcore.core.constructors import (
    FALSE,
    NIL,
    PAIR,
    TRUE,
    TUPLE_PAIR,
    Constructor,
    is_nil,
    is_pair,
)

HEAD: Final = "head"
TAIL: Final = "tail"
ARGUMENT: Final = "argument"
RESULT: Final = "result"

Part = str | tuple[Constructor, int]  # one of the four above, or a constructor's field


class Shape:
    """The atoms and constructors that a value may be, and the shapes of its parts.

    It may hold itself. `classes` say what is done to it, such as `Ord`.
    """

    def __init__(self, *atoms: Atom) -> None:
        self.atoms: dict[Atom, None] = {}
        self.constructors: dict[Constructor, None] = {}
        self.kinds: set[type] = set()  # of the atoms, among which 0 would hide 0.0
        self.classes: set[str] = set()
        self.parts: dict[Part, Shape] = {}
        self._merged: Shape | None = None
        for atom in atoms:
            if isinstance(atom, Constructor):
                self.constructors[NIL if is_nil(atom) else atom] = None
            else:
                self.atoms[atom] = None
                self.kinds.add(str if isinstance(atom, str) else type(atom))

    @property
    def final(self) -> "Shape":
        shape = self
        while shape._merged is not None:
            shape = shape._merged
        return shape

    @property
    def is_unknown(self) -> bool:
        return not (self.atoms or self.constructors or self.parts)

    @property
    def is_function(self) -> bool:
        return RESULT in self.parts

    @property
    def is_list(self) -> bool:
        return PAIR in self.constructors and self.part(TAIL) is self

    @property
    def is_integer(self) -> bool:
        return int in self.kinds and (float not in self.kinds or "Integral" in self.classes)

    def part(self, name: Part) -> "Shape":
        parts = self.final.parts
        if name not in parts:
            parts[name] = Shape()
        return parts[name].final

    def fields(self, constructor: Constructor) -> list["Shape"]:
        return [self.part(name) for name in field_parts(constructor)]

    def merge(self, other: "Shape") -> "Shape":
        pending = [(self, other)]
        while pending:
            kept, lost = (each.final for each in pending.pop())
            if kept is not lost:
                lost._merged = kept
                kept.atoms |= lost.atoms
                kept.constructors |= lost.constructors
                kept.kinds |= lost.kinds
                kept.classes |= lost.classes
                pending += [(kept.parts.setdefault(n, p), p) for n, p in lost.parts.items()]
        return self.final

    def within(self) -> Iterator["Shape"]:
        """Itself, its parts, theirs, and so on."""
        seen, pending = set(), [self]
        while pending:
            if (shape := pending.pop().final) not in seen:
                seen.add(shape)
                yield shape
                pending += shape.final.parts.values()

    def reaches(self, target: "Shape") -> bool:
        return target.final in self.within()


def field_parts(constructor: Constructor) -> list[Part]:
    if is_pair(constructor):
        return [HEAD, TAIL]
    return [(constructor, index) for index in range(constructor.arity)]


def constructed(constructor: Constructor, fields: list[Shape]) -> Shape:
    shape = Shape(constructor)
    shape.parts = dict(zip(field_parts(constructor), fields, strict=True))
    return shape


def function(argument: Shape, result: Shape) -> Shape:
    shape = Shape()
    shape.parts = {ARGUMENT: argument, RESULT: result}
    return shape


def list_shape(item: Shape) -> Shape:
    shape = Shape(NIL, PAIR)
    shape.parts = {HEAD: item, TAIL: shape}
    return shape


def boolean() -> Shape:
    return Shape(FALSE, TRUE)


def character() -> Shape:
    return Shape(char("a"))


def in_class(name: str) -> Shape:
    shape = Shape()
    shape.classes.add(name)
    return shape


def close_lists(root: Shape) -> None:
    """A chain of pairs is a list, unless it is written as a tuple or ends in something else."""
    for shape in list(root.within()):
        shape = shape.final
        if NIL in shape.constructors and TUPLE_PAIR not in shape.constructors:
            shape.merge(constructed(PAIR, [Shape(), Shape()]))
        if PAIR in shape.constructors and TUPLE_PAIR not in shape.constructors:
            rest = shape.part(TAIL)
            if rest.is_unknown or rest.constructors.keys() & {NIL, PAIR}:
                shape.merge(rest).merge(Shape(NIL))


def is_text(shape: Shape) -> bool:
    return shape.is_list and Char in shape.part(HEAD).kinds


def clashes(root: Shape) -> int:
    """How many of the shapes in it could be no type of Haskell's."""
    return sum(_is_mixed(each) or _is_infinite(each) for each in root.within())


def _is_mixed(shape: Shape) -> bool:
    sorts: set[object] = {int if kind is float else kind for kind in shape.kinds}
    sorts |= {PAIR if each.kin in (NIL, PAIR) else each.type for each in shape.constructors}
    if shape.classes & {"Num", "Integral"}:
        sorts.add(int)
    return len(sorts) > 1 or (shape.is_function and bool(sorts or "Ord" in shape.classes))


def _is_infinite(shape: Shape) -> bool:
    """Whether it holds itself other than as a list's tail or through a declared type."""
    seen, pending = set(), [(shape, False)]
    while pending:
        each, has_descended = pending.pop()
        if each is shape and has_descended:
            return True
        if each not in seen:
            seen.add(each)
            pending += [
                (part.final, True)
                for name, part in each.parts.items()
                if (
                    name[0].is_tuple
                    if isinstance(name, tuple)
                    else name != TAIL or TUPLE_PAIR in each.constructors
                )
            ]
    return False
