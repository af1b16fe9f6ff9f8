"""How any machine's state is looked at. Inspectors are on no hot path, and are not compiled."""

from typing import Literal, NamedTuple, Protocol, cast

from efcore.core.atoms import Atom, show_briefly
from efcore.core.constructors import PAIR, TUPLE_PAIR, Constructor, is_pair, prefix_form
from efcore.core.terms import Key, Site, Term, Var, Variable

Kind = Literal[
    "application",
    "lambda",
    "variable",
    "pair",
    "constructor",
    "atom",
    "primitive",
    "substitution",
    "indirection",
    "closure",
]
State = Literal["unevaluated", "running", "blocked", "evaluated"]
# An `alias` only stands for another node, and `code` is part of a function's body.
Sort = Literal["atom", "data", "function", "code", "alias", "work"]


class Edge(NamedTuple):
    role: str
    target: object
    label: str | None = None


class NodeView(NamedTuple):
    id: int
    kind: Kind
    label: str
    state: State
    site: Site | None
    edges: list[Edge]
    name: str | None = None
    depth: int = 0
    foldable: bool = False
    detail: tuple[str, ...] = ()
    memo: dict[object, object] | None = None
    address: str | None = None


class Outline(NamedTuple):
    """`needs` are the nodes that it can still use, past any indirections."""

    site: Site | None
    sort: Sort
    needs: list[object]
    constructor: Constructor | None = None


class StackEntry(NamedTuple):
    node: object
    text: str


class Inspector(Protocol):
    """Nodes are the machine's own objects, and mean nothing to anyone else."""

    def describe(self, node: object) -> NodeView: ...

    def resolve(self, node: object) -> object:
        """The node at the end of any indirections."""

    def outline(self, node: object) -> Outline:
        """Quicker than `describe`, for going over a whole heap."""

    def frames(self) -> list[object]:
        """The nodes under evaluation, outermost first."""

    def arguments(self) -> dict[object, int]:
        """What the stack holds besides, each with the number of frames outside it."""

    def constants(self) -> dict[object, Key]:
        """The definitions that the machine keeps whether or not anything refers to them."""

    def sketch(self, node: object) -> str:
        """A few words of its term."""

    def roots(self) -> list[object]: ...

    def redex(self) -> object | None:
        """The node on which the next rule fires."""

    def stack(self, most: int) -> tuple[list[StackEntry], int]:
        """The top entries, innermost first, and the full depth."""

    def control(self) -> Term | None:
        """The expression being evaluated, on a machine that keeps it apart from the heap."""

    def term(self, most_nodes: int) -> Term:
        """The whole state as one term, with `elision()` for what is left out."""


def constructor_label(constructor: Constructor) -> str:
    return "(,)" if constructor is TUPLE_PAIR else constructor.name


def constructed_view(constructor: Constructor, fields: list[object]) -> tuple[Kind, list[Edge]]:
    if is_pair(constructor):
        return "pair", [Edge("head", fields[0]), Edge("tail", fields[1])]
    labels = constructor.labels or [None] * len(fields)
    return "constructor", [Edge("field", *each) for each in zip(fields, labels, strict=True)]


def test_label(test: object) -> str:
    """A test of a `case` as a pattern."""
    if not (isinstance(test, Constructor) and test.arity):
        return show_briefly(cast(Atom, test), 20)
    if test.is_tuple:
        return "(" + ",".join("_" * test.arity) + ")"
    return "_:_" if test is PAIR else prefix_form(test.name) + " _" * test.arity


def elision() -> Term:
    return Var(None, Variable("…"))
