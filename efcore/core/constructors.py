"""Constructors, and the types that they belong to. Each exists once, so `is` compares them."""

from functools import cache
from typing import Final, NamedTuple

ATOMIC: Final = 11
"""The precedence of what never needs brackets, and of the place of an argument."""


class Member(NamedTuple):
    """How one constructor is declared. `precedence` is given if it stands between its fields."""

    name: str
    arity: int = 0
    strict: frozenset[int] = frozenset()
    labels: tuple[str, ...] = ()
    precedence: int | None = None


class Declaration(NamedTuple):
    """With `as_pairs`, a value may also be taken for the pair of its tag and its fields.

    `instances` are the classes for which the program has an instance of its own. Ef cannot run
    one, and must not use the derived behaviour in its place.
    """

    module: str
    name: str
    members: tuple[Member, ...]
    as_pairs: bool = False
    is_newtype: bool = False
    instances: frozenset[str] = frozenset()
    is_descending: bool = False  # it is ordered the other way round from its fields


class DataType:
    def __init__(self, declaration: Declaration) -> None:
        self.declaration = declaration
        self.constructors = [Constructor(self, rank) for rank in range(len(declaration.members))]

    def __reduce__(self) -> tuple[object, tuple[Declaration]]:
        return data_type, (self.declaration,)


class Constructor:
    """One that has no fields is itself a value. Two with the same `kin` match each other."""

    def __init__(self, owner: DataType, rank: int) -> None:
        self.type = owner
        self.rank = rank
        self.name, self.arity, self.strict, self.labels, self.infix = owner.declaration.members[
            rank
        ]
        self.as_pair = owner.declaration.as_pairs
        self.is_tuple = self.name.startswith("(")
        self.kin: object = (self.name, self.arity) if self.as_pair else self

    def __reduce__(self) -> tuple[object, tuple[DataType, int]]:
        return _member, (self.type, self.rank)

    @property
    def precedence(self) -> int:
        """It is shown in brackets where the place has a higher one."""
        if self.is_tuple or not self.arity:
            return ATOMIC
        return ATOMIC - 1 if self.infix is None else self.infix

    @property
    def field_precedence(self) -> int:
        return 0 if self.is_tuple or self.labels else self.precedence + 1

    def text_before(self, field: int) -> str:
        """What `show` writes before a field, or after the last one."""
        if not self.arity:
            return prefix_form(self.name)
        if self.is_tuple:
            return "(" if field == 0 else ")" if field == self.arity else ","
        if self.labels:
            opening = ", " if field else prefix_form(self.name) + " {"
            return "}" if field == self.arity else f"{opening}{prefix_form(self.labels[field])} = "
        if self.infix is not None:
            return f" {infix_form(self.name)} " if field == 1 else ""
        return "" if field == self.arity else " " if field else prefix_form(self.name) + " "


class Tag(str):
    """The head of a constructed value that is taken for a pair. It equals the name."""

    constructor: Constructor

    def __reduce__(self) -> tuple[object, tuple[Constructor]]:
        return tag_of, (self.constructor,)


@cache
def data_type(declaration: Declaration) -> DataType:
    return DataType(declaration)


@cache
def tag_of(constructor: Constructor) -> Tag:
    tag = Tag(constructor.name)
    tag.constructor = constructor
    return tag


def tuple_constructor(size: int) -> Constructor:
    name = "(" + "," * (size - 1) + ")"
    return _built_in(name, Member(name, size))[0]


def is_wordlike(name: str) -> bool:
    return name[:1].isalpha() or name[:1] == "_"


def prefix_form(name: str) -> str:
    return name if is_wordlike(name) or name[0] in '(["…' or name == "•" else f"({name})"


def infix_form(name: str) -> str:
    return f"`{name}`" if is_wordlike(name) else name


def _member(owner: DataType, rank: int) -> Constructor:
    return owner.constructors[rank]


def _built_in(name: str, *members: Member) -> list[Constructor]:
    return data_type(Declaration("", name, members)).constructors


FALSE, TRUE = _built_in("Bool", Member("False"), Member("True"))
NIL, PAIR = _built_in("[]", Member("[]"), Member(":", 2))
UNIT: Final = tuple_constructor(0)
(OUTPUT,) = _built_in("IO", Member("putStr", 1))

# These are `[]` and `:` to every test, but remember how the program wrote them.
EMPTY_STRING, TUPLE_PAIR = _built_in("String or tuple", Member('""'), Member(",", 2))
EMPTY_STRING.kin, TUPLE_PAIR.kin = NIL, PAIR


def is_pair(value: object) -> bool:
    return value is PAIR or value is TUPLE_PAIR


def is_nil(value: object) -> bool:
    return value is NIL or value is EMPTY_STRING
