"""Cells as nodes of a picture and as terms, for both environment machines."""

from collections import Counter, deque
from collections.abc import Callable, Iterator
from typing import Final, cast

from efcore.core import terms
from efcore.core.atoms import Atom, shorten, show_briefly
from efcore.core.constructors import Constructor, is_wordlike
from efcore.core.limits import deep_recursion
from efcore.core.pretty import show_term
from efcore.core.terms import Key, Term, Variable
from efcore.machines.closures import heap
from efcore.machines.closures.heap import Cell, follow, referents
from efcore.machines.closures.translate import Image
from efcore.machines.inspection import (
    Edge,
    Kind,
    NodeView,
    Outline,
    State,
    constructed_view,
    constructor_label,
    elision,
)

_LABEL_WIDTH: Final = 32
_LABEL_TERMS: Final = 24
_FIXED: Final[dict[int, tuple[Kind, str, tuple[str, ...]]]] = {
    heap.APPLICATION: ("application", "@", ("function", "argument")),
    heap.BINDING: ("primitive", "let", ("body", *["operand"] * 20)),
    heap.INDIRECTION: ("indirection", "→", ("target",)),
}


def entries(cell: Cell) -> Iterator[tuple[Variable, Cell, bool]]:
    """Each entry of its environment that is not ⊥: the variable, its cell, and if it is needed."""
    code, environment, needed = cell.code, cell.environment, cell.needs()
    scope = code.scope if code else None
    for _ in range(code.index - cell.index if code and code.kind == heap.VARIABLE else 0):
        scope = scope.rest if scope else None
    while scope is not None and environment is not None:
        if environment.cell is not None:
            yield scope.variable, environment.cell, bool(needed & 1)
        scope, environment, needed = scope.rest, environment.rest, needed >> 1


def address(cell: Cell) -> str:
    """A name that Ef can read."""
    name = cell.name if cell.name and is_wordlike(cell.name) and cell.name != "_" else "a"
    return f"{name.rstrip('…')}_{cell.serial}"


class CellInspector:
    def __init__(self, image: Image) -> None:
        self._image = image

    def describe(self, node: object) -> NodeView:
        assert isinstance(node, Cell)
        kind, label, roles = _FIXED.get(node.kind) or self._shape(node)
        edges = [Edge(role, part) for role, part in zip(roles, node.parts, strict=False)]
        if node.kind in (heap.DATA, heap.FILLING):
            constructor = cast(Constructor, node.value)
            label = constructor_label(constructor)
            kind, edges = constructed_view(constructor, [*node.parts])
        unused = []
        for variable, cell, is_needed in entries(node):
            edges.append(
                Edge("binding", cell, variable.name if is_needed else f"({variable.name})")
            )
            unused += [] if is_needed else [variable.name]
        detail = [f"holds {', '.join(unused)} for nothing"] if unused else []
        state: State = "evaluated" if follow(node).kind <= heap.FUNCTION else "unevaluated"
        is_global = node in self._image.keys
        return NodeView(
            node.serial,
            kind,
            label,
            "running" if node.owner and state != "evaluated" else state,
            node.site,
            edges,
            node.name if is_global else None,
            foldable=is_global and node.kind == heap.FUNCTION,
            detail=tuple(detail),
            address=None if is_global else address(node),
        )

    def resolve(self, node: object) -> object:
        assert isinstance(node, Cell)
        while node.kind == heap.INDIRECTION:
            node = node.parts[0]
        return node

    def outline(self, node: object) -> Outline:
        assert isinstance(node, Cell)
        needs: list[object] = [*referents(node, False)]
        if node.kind == heap.DATA:
            return Outline(node.site, "data", needs, cast(Constructor, node.value))
        if node.kind <= heap.FUNCTION:
            return Outline(node.site, "atom" if node.kind == heap.ATOM else "function", needs)
        # One without code is out of the heap, and stands for the value that is being worked out.
        is_alias = node.kind == heap.CLOSURE and (not node.code or node.code.kind <= heap.GLOBAL)
        return Outline(node.site, "alias" if is_alias else "work", needs)

    def arguments(self) -> dict[object, int]:
        return {}

    def constants(self) -> dict[object, Key]:
        return {self.resolve(cell): key for cell, key in self._image.keys.items()}

    def sketch(self, node: object) -> str:
        assert isinstance(node, Cell)
        return f"{address(node)}: {self.describe(node).label}"

    def _shape(self, cell: Cell) -> tuple[Kind, str, tuple[str, ...]]:
        code = cell.code
        if cell.kind == heap.ATOM:
            return "atom", show_briefly(cast(Atom, cell.value)), ()
        if code is None:
            return "closure", "●", ()  # its binding is out of the heap, being evaluated
        if cell.kind == heap.PRIMITIVE and code.operation is not None:
            return "primitive", code.operation.name, ("operand",) * 3
        if cell.kind == heap.SELECTION:
            return "primitive", "case", ("operand",)
        return "closure", brief(code.term), ()


def brief(term: Term) -> str:
    clipped = _Copier(lambda _: None, _LABEL_TERMS).copy(term)
    return shorten(" ".join(show_term(clipped, None, 1000, show_briefly).split()), _LABEL_WIDTH)


class _Copier:
    """Copies terms with some variables replaced, as far as a budget allows."""

    def __init__(self, replace: Callable[[Variable], Term | None], room: int) -> None:
        self.replace = replace
        self.room = room

    def copy(self, term: Term) -> Term:
        if isinstance(term, terms.Var):
            return self.replace(term.variable) or term
        self.room -= 1
        if self.room < 0 and not isinstance(term, terms.Alternative | terms.Lit):
            return elision()
        return terms.map_children(term, self.copy)


class HeapReader:
    """Writes cells as terms, each reference being a variable that `closed` then binds."""

    def __init__(self, image: Image, room: int) -> None:
        self._image = image
        self._copier = _Copier(lambda _: None, room)
        self._variables: dict[Cell, Variable] = {}
        self._unread: deque[Cell] = deque()
        self.values: dict[Variable, Term] = {}

    def variable(self, cell: Cell) -> Variable:
        if cell not in self._variables:
            key = self._image.keys.get(cell)
            self._variables[cell] = Variable(
                key.name.rstrip("…") if key and key.module else address(cell)
            )
            self._unread.append(cell)
        return self._variables[cell]

    def reference(self, cell: Cell, *, by_name: bool = True) -> Term:
        cell = follow(cell)
        key = self._image.keys.get(cell)
        if by_name and key is not None and not cell.owner and not key.name.endswith("…"):
            return terms.Global(None, key) if key.module else terms.Primitive(None, key.name)
        return terms.Var(None, self.variable(cell))

    def instantiate(self, term: Term, holder: Cell) -> Term:
        """A term of the holder's code, with its environment substituted."""
        cells = {variable: cell for variable, cell, is_needed in entries(holder) if is_needed}
        self._copier.replace = lambda each: self.reference(cells[each]) if each in cells else None
        with deep_recursion():
            return self._copier.copy(term)

    def content(self, cell: Cell) -> Term:
        self._copier.room -= 1
        if cell.kind == heap.ATOM:
            return terms.Lit(None, cast(Atom, cell.value))
        if self._copier.room < 0:
            return elision()
        if cell.kind in (heap.CLOSURE, heap.FUNCTION):
            return self.instantiate(cell.code.term, cell) if cell.code else elision()
        parts = [self.reference(part) for part in cell.parts]
        if cell.kind == heap.BINDING:
            return terms.Delta(None, "seq", [parts[-1], parts[0]]) if len(parts) > 1 else parts[0]
        if cell.kind == heap.APPLICATION:
            return terms.App(None, *parts)
        if cell.code is None:
            return terms.Construct(None, cast(Constructor, cell.value), parts)
        if isinstance(written := cell.code.term, terms.Delta):
            return terms.Delta(None, written.name, parts)
        return self.selection(written, parts[0], cell)

    def selection(self, case: Term, subject: Term, holder: Cell) -> Term:
        assert isinstance(case, terms.Case)
        rest = self.instantiate(
            terms.Case(None, elision(), case.alternatives, case.default), holder
        )
        return (
            terms.Case(None, subject, rest.alternatives, rest.default)
            if isinstance(rest, terms.Case)
            else rest
        )

    def closed(self, body: Term, *, tidy: bool) -> Term:
        """With `tidy`, atoms and cells used once outside any lambda are written in place."""
        while self._unread:
            cell = self._unread.popleft()
            if self._variables[cell] not in self.values:
                self.values[self._variables[cell]] = self.content(cell)
        values = dict(reversed(self.values.items()))
        if tidy:
            with deep_recursion():
                return _tidied(values, body)
        return terms.Let(None, list(values), list(values.values()), body) if values else body


def _tidied(values: dict[Variable, Term], body: Term) -> Term:
    uses: Counter[Variable] = Counter()

    def count(term: Term, weight: int) -> None:
        if isinstance(term, terms.Var):
            uses[term.variable] += weight
        for child in terms.children(term):
            count(child, 2 if isinstance(term, terms.Lam) else weight)

    def inline(term: Term) -> Term:
        if isinstance(term, terms.Var) and term.variable in values and term.variable not in kept:
            return inline(values[term.variable])
        return terms.map_children(term, inline)

    for term in (body, *values.values()):
        count(term, 1)
    kept = {
        name: value
        for name, value in values.items()
        if uses[name] > 1 and not isinstance(value, terms.Lit)
    }
    return (
        terms.Let(None, list(kept), [inline(each) for each in kept.values()], inline(body))
        if kept
        else inline(body)
    )
