"""Generates data of a given shape and size."""

from collections.abc import Iterator
from random import Random
from typing import Final, Literal, NamedTuple

from efcore.core.atoms import Atom, Char, char
from efcore.core.constructors import OUTPUT, PAIR, TUPLE_PAIR, Constructor
from efcore.core.terms import Lit, Term, construct, list_of
from efcore.core.variables import FreeVariables
from efcore.studies.improvement.building import bottom, call, counted_down, endless, knot
from efcore.studies.improvement.functions import Functions, Scope
from efcore.studies.improvement.literals import Literals
from efcore.studies.improvement.shapes import (
    HEAD,
    Shape,
    character,
    function,
    is_text,
    list_shape,
)

Filling = Literal["number", "list", "function", "character", "fraction"]
Layout = Literal["mixed", "rising", "falling"]
# An ordinary argument is small, finite and free of errors and of negative numbers.
Kind = Literal["ordinary", "large", "odd"]

SMALL: Final = 8
_ITEM_SIZE: Final = 2
_LONGEST_WRITTEN: Final = 300
_LONGEST_READABLE: Final = 40
_DEEPEST: Final = 600
_MOST_NODES: Final = 3_000
_CHARACTERS: Final = "ab AZz09\n\t.,'\"(+$_\x00\x7f\xa0éÉ²λǅʰא\u0301\u2028€"
_FRACTIONS: Final = (0.0, 0.5, 1.0, 1.5, 2.0, 0.25, 3.0, 2.75)  # whose sums are exact

# What can stand for a type variable of each class.
_DATA: Final[tuple[Filling, ...]] = ("number", "list", "character", "fraction")
_INSTANCES: Final[dict[str, tuple[Filling, ...]]] = {
    **dict.fromkeys(("Eq", "Ord", "Show"), _DATA),
    **dict.fromkeys(("Num", "Real"), ("number", "fraction")),
    **dict.fromkeys(("Fractional", "Floating", "RealFrac", "RealFloat"), ("fraction",)),
    **dict.fromkeys(("Semigroup", "Monoid"), ("list",)),
    "Enum": ("number", "character", "fraction"),
    "Integral": ("number",),
}


class Style(NamedTuple):
    """A shape of which nothing is known is taken for a `filling`.

    With a `layout` nothing is left to chance: a number is its size, a list's items are distinct
    and in that order, and a tree leans left, leans right or is balanced. `spread` bounds numbers
    otherwise, and the remaining fields are chances.
    """

    filling: Filling = "number"
    layout: Layout | None = None
    spread: int = SMALL
    literals: float = 0
    negatives: float = 0
    bottoms: float = 0
    endless: float = 0
    delays: float = 0


class Values:
    """`kind` describes all that has been made so far."""

    def __init__(self, random: Random, style: Style, literals: Literals) -> None:
        self.random = random
        self.style = style
        self.delays = style.delays
        self.kind: Kind = "ordinary"
        self._literals = literals
        self._functions = Functions(self)
        self._filled: dict[Shape, Shape] = {}
        self._made: dict[Shape, list[Term]] = {}
        self._unending: dict[Shape, Term] = {}
        self._items: Iterator[int] = iter(())
        self._depth = self._nodes = 0

    @property
    def is_exact(self) -> bool:
        return self.style.layout is not None

    def happens(self, chance: float) -> bool:
        return self.random.random() < chance

    def known(self, shape: Shape) -> Shape:
        shape = shape.final
        if not shape.is_unknown:
            return shape
        if shape not in self._filled:
            allowed = [self.style.filling, *_DATA]
            for name in shape.classes & _INSTANCES.keys():
                allowed = [each for each in allowed if each in _INSTANCES[name]] or allowed
            self._filled[shape] = _filling(allowed[0])
        return self._filled[shape]

    def argument(self, shape: Shape, size: int) -> Term:
        self._items, self._nodes = _in_layout(min(size, _LONGEST_WRITTEN), self.style.layout), 0
        if size > SMALL:
            self._note("large")
        return self.term(shape, size, [])

    def term(self, shape: Shape, size: int, scope: Scope, *, is_item: bool = False) -> Term:
        self._nodes += 1
        is_runaway = self._depth > _DEEPEST or self._nodes > _MOST_NODES
        if is_runaway or self.happens(self.style.bottoms):
            self._note("odd")
            return bottom()
        shape = self.known(shape)
        earlier = self._made.setdefault(shape, [])
        if earlier and not self.is_exact and not self._depth and self.happens(0.15):
            return self.random.choice(earlier)  # for chance seldom makes two values alike
        self._depth += 1
        made = self._functions.term(shape, size, scope) or self.data(shape, size, scope, is_item)
        self._depth -= 1
        if not scope and not self._unending:
            earlier.append(made)
        return made

    def data(self, shape: Shape, size: int, scope: Scope, is_item: bool = False) -> Term:
        if shape.is_list and not scope and (whole := self._whole_list(shape, size)):
            return whole
        forms = [each for each in shape.constructors if each is not PAIR or shape.is_list] or [
            *shape.constructors
        ]
        if shape.is_list and TUPLE_PAIR in forms:
            forms.remove(TUPLE_PAIR)
        growing = [each for each in forms if self._recursions(shape, each)]
        ends = [each for each in forms if each not in growing]
        if growing and size <= 0 and not (ends or shape.atoms):
            return self._smallest(shape, growing[0], scope)
        if growing and size > 0:
            if self.is_exact:
                growing = [max(growing, key=lambda each: self._recursions(shape, each))]
            return self._built(shape, self.random.choice(growing), size, scope)
        if shape.atoms and (not ends or self.happens(0.5)):
            return Lit(None, self.atom(shape, size, is_item))
        if self.is_exact:
            ends = [max(ends, key=lambda each: each.arity)]
        return self._built(shape, self.random.choice(ends), size, scope)

    def atom(self, shape: Shape, size: int, is_item: bool = False) -> Atom:
        kind = self.random.choice([k for k in (int, float, Char, str) if k in shape.kinds])
        own: list[Atom] = [each for each in shape.atoms if isinstance(each, kind)]
        if kind is Char:
            return self._character([each.text for each in own if isinstance(each, Char)])
        if kind is str:
            texts = [*own, *self._literals.texts] if self.happens(0.7) else ["", "b", "other"]
            return self.random.choice(texts)
        if self.is_exact:
            number = next(self._items, 1) if is_item else size
            return number if shape.is_integer else float(number)
        return self._integer(own, size, is_item) if shape.is_integer else self._fraction()

    def _note(self, kind: Kind) -> None:
        if self.kind != "odd":
            self.kind = kind

    def _integer(self, own: list[Atom], size: int, is_item: bool) -> int:
        random = self.random
        number = random.randint(0, self.style.spread)
        if size > SMALL and not is_item:
            number = size
        elif self.happens(self.style.literals):
            near = [each for each in own if isinstance(each, int) and each]
            near = near if near and self.happens(0.5) else self._literals.integers or [0]
            number = random.choice(near) * random.choice((1, 1, 1, 2)) + random.choice(
                (0, 0, 1, -1)
            )
        if self.happens(self.style.negatives):
            number = -number or -1
        if not 0 <= number <= SMALL:
            self._note("odd" if number < 0 else "large")
        return number

    def _fraction(self) -> float:
        near = [*self._literals.fractions, *[n for n in self._literals.integers if abs(n) < 1e9]]
        is_near = near and self.happens(self.style.literals)
        number = float(self.random.choice(near if is_near else _FRACTIONS))
        if self.happens(self.style.negatives):
            number = -number
        if not 0 <= number <= SMALL:
            self._note("odd" if number < 0 else "large")
        return number

    def _character(self, own: list[str]) -> Char:
        random = self.random
        if self.is_exact:
            return char(chr(ord("a") + next(self._items, 0) % 26))
        if self.happens(max(0.25, self.style.literals)):
            codes = [ord(each) for each in (*own, *self._literals.characters)]
            codes += [each for each in self._literals.integers if 32 <= each < 0xD000]
            code = random.choice(codes or [97]) + random.choice((0, 0, 0, 1, -1))
            return char(chr(min(max(code, 0), 0x10FFFF)))
        return char(random.choice(_CHARACTERS[: self.style.spread + 1]))

    def _whole_list(self, shape: Shape, size: int) -> Term | None:
        """A list that is not made cell by cell: a known text, an endless one or a long one."""
        texts = self._literals.texts
        if is_text(shape) and texts and size <= SMALL and self.happens(self.style.literals):
            text = "".join(self.random.choices(texts, k=self.random.choice((1, 1, 2))))
            return list_of(None, [Lit(None, char(each)) for each in text])
        is_endless = self.happens(self.style.endless)
        longest = _LONGEST_WRITTEN if self.is_exact else _LONGEST_READABLE
        if not is_endless and size <= longest:
            return None
        item = self.known(shape.part(HEAD))
        if item.reaches(shape):
            return None
        self._note("odd" if is_endless else "large")
        same = None if item.is_integer else self.term(item, _ITEM_SIZE, [], is_item=True)
        return endless(same) if is_endless else counted_down(lambda n: same or n, size)

    def _smallest(self, shape: Shape, form: Constructor, scope: Scope) -> Term:
        """Of a type that always holds itself again: by way of a list, say, or as a stream does."""
        if shape in self._unending:
            self._note("odd")
            return self._unending[shape]

        def body(itself: Term) -> Term:
            self._unending[shape] = itself
            built = self._built(shape, form, 0, scope)
            del self._unending[shape]
            return built

        tied = knot(body)
        return tied if tied.variables[0] in FreeVariables().of(tied.values[0]) else tied.values[0]

    def _recursions(self, shape: Shape, form: Constructor) -> int:
        return sum(field.reaches(shape) for field in shape.fields(form))

    def _built(self, shape: Shape, form: Constructor, size: int, scope: Scope) -> Term:
        """What is left of the size is shared among the fields that lead back to this shape."""
        waiting = recursions = self._recursions(shape, form)
        left = max(0, min(size, _LONGEST_WRITTEN) - 1)
        items: list[Term] = []
        for field in shape.fields(form):
            if field.reaches(shape):
                waiting -= 1
                share = self._share(left) if waiting else left
                left -= share
            elif recursions or (self._depth > 1 and size > SMALL):
                share = min(size, _ITEM_SIZE) if self.is_exact else self.random.randint(0, 3)
            else:
                share = size if self.is_exact or size > SMALL else self.random.randint(0, size)
            items.append(
                self.term(field, share, scope, is_item=bool(recursions or self._depth > 1))
            )
        return call("putStr", *items) if form is OUTPUT else construct(None, form, items)

    def _share(self, size: int) -> int:
        if self.style.layout is None:
            return self.random.randint(0, size)
        return {"mixed": size, "rising": 0, "falling": size // 2}[self.style.layout]


def _filling(filling: Filling) -> Shape:
    if filling == "list":
        return list_shape(Shape(0))
    if filling == "function":
        return function(Shape(0), Shape(0))
    return character() if filling == "character" else Shape(0 if filling == "number" else 0.0)


def _in_layout(count: int, layout: Layout | None) -> Iterator[int]:
    """The numbers below `count`. Reversed bits mix them evenly, so that costs grow smoothly."""
    numbers = list(range(count))
    if layout == "mixed":
        places = sorted(numbers, key=lambda each: f"{each + 1:016b}"[::-1])
        numbers.sort(key=places.__getitem__)
    return reversed(numbers) if layout == "falling" else iter(numbers)
