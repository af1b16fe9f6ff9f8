"""Describes a graph machine's heap and stack."""

from typing import cast

from efcore.core.atoms import Atom, shorten, show_briefly
from efcore.core.constructors import Constructor, is_wordlike
from efcore.core.terms import Global, Key, Primitive, Term
from efcore.library import is_library
from efcore.machines.graph.instantiate import Graph
from efcore.machines.graph.machine import GraphMachine
from efcore.machines.graph.nodes import (
    APP,
    ATOM,
    DATA,
    EVALUATED,
    INDIRECT,
    LAM,
    RUNNING,
    SUBST,
    VAR,
    Node,
    Substitution,
    follow,
    is_field,
    operands,
)
from efcore.machines.graph.readback import read_back
from efcore.machines.inspection import (
    Edge,
    Kind,
    NodeView,
    Outline,
    StackEntry,
    State,
    constructed_view,
    constructor_label,
    test_label,
)
from efcore.machines.operations import FIELD, MATCH, Operation

_SKETCH_DEPTH = 4
_SKETCH_WIDTH = 48

# Indexed by the kind of node.
_KINDS: list[tuple[Kind, str, tuple[str, ...]]] = [
    ("application", "@", ("function", "argument")),
    ("primitive", "", ("operand", "operand", "operand")),
    ("substitution", "", ("body",)),
    ("variable", "", ()),
    ("lambda", "λ", ("body",)),
    ("pair", ":", ("head", "tail")),
    ("atom", "", ()),
    ("indirection", "→", ("target",)),
]


class GraphInspector:
    def __init__(self, machine: GraphMachine, graph: Graph) -> None:
        self._machine = machine
        self._graph = graph

    def describe(self, node: object) -> NodeView:
        assert isinstance(node, Node)
        kind, _, roles = _KINDS[node.kind]
        parts = _parts(node)
        edges = [Edge(role, child) for role, child in zip(roles, parts, strict=False)]
        if node.kind == DATA:
            kind, edges = constructed_view(cast(Constructor, node.payload), [*parts])
        elif isinstance(test := node.payload, Operation) and test.code == MATCH:
            labels = [*map(test_label, test.tests), "_"]
            edges[1:] = [Edge("operand", *each) for each in zip(parts[1:], labels, strict=False)]
        detail = [f"blocked on the variable at depth {node.state}"] * (
            node.state > 0 and node.kind < VAR
        )
        if isinstance(field := node.payload, Operation) and field.code == FIELD:
            detail.append(
                f"field {field.position + 1} of {test_label(field.constant)}, once matched"
            )
        memo = None
        if isinstance(shared := node.payload, Substitution):
            edges.append(Edge("argument", shared.argument))
            detail.append(
                f"binds {shared.name} at depth {shared.bind}, and shifts by {shared.shift}"
            )
            memo = cast(dict[object, object], shared.memo())
        return NodeView(
            node.serial,
            kind,
            _label(node),
            _state(node),
            node.site,
            edges,
            self._graph.name_of(node),
            follow(node).depth,
            self._reference(node) is not None,
            tuple(detail),
            memo,
        )

    def resolve(self, node: object) -> object:
        assert isinstance(node, Node)
        # Not `follow`, which would shorten the chains that a user may ask to see.
        while node.kind == INDIRECT and node.a is not None:
            node = node.a
        return node

    def outline(self, node: object) -> Outline:
        assert isinstance(node, Node)
        needs: list[object] = [*operands(node)]
        # A substitution into a primitive's body belongs to the call that made it.
        site = node.site or (node.payload.site if isinstance(node.payload, Substitution) else None)
        if node.depth > 0:
            return Outline(site, "code", needs)
        if node.kind == DATA:
            return Outline(site, "data", needs, cast(Constructor, node.payload))
        if node.kind in (ATOM, LAM):
            return Outline(site, "atom" if node.kind == ATOM else "function", needs)
        return Outline(site, "alias" if is_field(node) else "work", needs)

    def frames(self) -> list[object]:
        return [self.resolve(each) for each in self._machine.stack]

    def arguments(self) -> dict[object, int]:
        return {}

    def constants(self) -> dict[object, Key]:
        return {}

    def sketch(self, node: object) -> str:
        assert isinstance(node, Node)
        return shorten(self._sketch(node, _SKETCH_DEPTH)[0], _SKETCH_WIDTH)

    def _sketch(self, given: Node, depth: int) -> tuple[str, bool]:
        """The top of its graph as text, and whether that needs brackets."""
        node = cast(Node, self.resolve(given))
        name = self._graph.name_of(node) if self._reference(node) else None
        if name or node.a is None or is_field(node):
            return name or _label(node), bool(name and not is_wordlike(name))
        if not depth:
            return "…", False
        shared = node.payload
        below = [*_parts(node), getattr(shared, "argument", None)]
        parts = [self._sketch(each, depth - 1) for each in below if each is not None]
        first, *rest = [f"({text})" if is_compound else text for text, is_compound in parts]
        if node.kind == APP:
            call = cast(Node, self.resolve(node.a))
            if call.kind != APP or call.a is None or call.b is None:
                return f"{first} {rest[0]}", True
            operator, is_compound = self._sketch(call.a, 0)
            if not is_compound:
                return f"{parts[0][0]} {rest[0]}", True
            left, is_compound = self._sketch(call.b, depth - 1)
            return f"{f'({left})' if is_compound else left} {operator} {rest[0]}", True
        if node.kind == LAM:
            return f"{_label(node)} → {parts[0][0]}", True
        if node.kind == SUBST:
            return f"[{_label(node)} {parts[1][0]}] {first}", True
        if isinstance(shared, Operation) and shared.code == MATCH:
            return f"case {parts[0][0]} of {test_label(shared.constant)} → {rest[0]}; …", True
        if isinstance(shared, Constructor) and _label(node).startswith("("):
            return f"({', '.join(text for text, _ in parts)})", False
        if len(rest) == 1 and not (node.kind == DATA and is_wordlike(_label(node))):
            return f"{first} {_label(node)} {rest[0]}", True
        return " ".join([_label(node), first, *rest]), True

    def roots(self) -> list[object]:
        return [self._machine.top]

    def redex(self) -> object | None:
        stack = self._machine.stack
        return self.resolve(stack[-1]) if stack else None

    def stack(self, most: int) -> tuple[list[StackEntry], int]:
        nodes = [follow(entry) for entry in reversed(self._machine.stack[-most:])]
        return [StackEntry(node, self.sketch(node)) for node in nodes], len(self._machine.stack)

    def control(self) -> None:
        return None

    def term(self, most_nodes: int) -> Term:
        return read_back(self._machine.top, self._reference, self._graph.name_of, most_nodes)

    def _reference(self, node: Node) -> Term | None:
        if node.kind != LAM:
            return None
        if key := self._graph.global_keys.get(node.serial):
            return Global(node.site, key) if key.module else Primitive(None, key.name)
        # The library's local loops are as much in the way as its top-level functions would be.
        name, module = self._graph.name_of(node), node.site.unit.module if node.site else ""
        return Global(node.site, Key(module, name)) if name and is_library(module) else None


def _parts(node: Node) -> list[Node]:
    """With their indirections, which a user may ask to see."""
    return [each for each in (node.a, node.b, node.c, *(node.more or ())) if each is not None]


def _label(node: Node) -> str:
    payload = node.payload
    if isinstance(payload, Substitution):
        return f"{payload.name} :="
    if isinstance(payload, Operation):
        return payload.name
    if node.kind == DATA:
        return constructor_label(cast(Constructor, payload))
    if node.kind == ATOM:
        return show_briefly(cast(Atom, payload))
    return _KINDS[node.kind][1] + str(payload or "")


def _state(node: Node) -> State:
    if node.state < EVALUATED:
        return "running" if node.state == RUNNING else "unevaluated"
    return "blocked" if node.kind < VAR else "evaluated"
