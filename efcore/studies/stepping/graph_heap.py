"""The graph machines' heap, as forms."""

from collections.abc import Mapping
from typing import NamedTuple, cast

from efcore.core.atoms import Atom
from efcore.core.constructors import Constructor
from efcore.core.terms import Site, Variable
from efcore.core.variables import FreeVariables
from efcore.machines.graph import nodes
from efcore.machines.graph.instantiate import Graph
from efcore.machines.graph.machine import GraphMachine
from efcore.machines.graph.nodes import Node, children, follow, operands, reachable
from efcore.machines.operations import FAIL, FIELD, MATCH, Operation
from efcore.studies.stepping import forms
from efcore.studies.stepping.forms import Form, Heap, Scope, Thing
from efcore.studies.stepping.notes import Context, Note, note_at


class _CopyScope(NamedTuple):
    """A copy keeps no environment, but its variables lie where they do in the original."""

    heap: "GraphHeap"
    context: Context
    copy: Node

    def find(self, variable: Variable) -> Thing | None:
        return self.heap.variables_of(self.context, self.copy).get(variable)


class _KeptScope:
    def __init__(self, found: Mapping[Variable, Node]) -> None:
        self.find = found.get


class GraphHeap(Heap):
    def __init__(self, machine: GraphMachine, graph: Graph) -> None:
        self._machine = machine
        self._graph = graph
        self._partial: dict[Node, forms.Apply] = {}
        self._last_found: tuple[object, dict[Variable, Node]] = (None, {})
        self.definitions = {key: follow(node) for key, node in graph.globals.items()}
        self._originals: dict[Note, Node] = {}
        self._operations: dict[Note, object] = {}
        for node in reachable([machine.top, *graph.globals.values()]):
            if note := note_at(node.site):
                self._originals[note], self._operations[note] = node, node.payload
        self._around: dict[Node, Node] = {}
        for constant in graph.globals.values():
            pending = [follow(constant)]
            while pending:
                parts = children(node) if (node := pending.pop()).kind == nodes.DATA else []
                new = [each for each in parts if each.serial not in graph.global_keys]
                pending += [each for each in new if each not in self._around]
                self._around |= dict.fromkeys(new, follow(constant))

    def top(self) -> int:
        return len(self._machine.stack) - 1

    def level(self, height: int) -> Thing:
        return follow(self._machine.stack[height])

    def root(self) -> Thing:
        return self._machine.top

    def site(self, thing: Thing) -> Site | None:
        return thing.site if isinstance(thing, Node) else None

    def serial(self, thing: Thing) -> int | None:
        return thing.serial if isinstance(thing, Node) else None

    def name(self, thing: Thing) -> str | None:
        return self._graph.name_of(thing) if isinstance(thing, Node) else None

    def kept_scope(self, scope: Scope) -> Scope:
        assert isinstance(scope, _CopyScope)
        return _KeptScope(self.variables_of(scope.context, scope.copy))

    def constant_around(self, thing: Thing) -> Thing | None:
        return self._around.get(cast(Node, thing))

    def before_partial_beta(self, call: Thing, form: forms.Apply) -> None:
        self._partial[cast(Node, call)] = form

    def own_form(self, thing: Thing) -> Form:
        node = cast(Node, thing)
        kind, payload, note = node.kind, node.payload, note_at(node.site)
        if kind == nodes.INDIRECT:
            return forms.Alias(node.a)
        if kind == nodes.ATOM:
            return forms.Value(cast(Atom, payload))
        if kind == nodes.DATA:
            return forms.Data(cast(Constructor, payload), _parts(node), node)
        if kind == nodes.APP:
            if note and note.is_root:
                return forms.Piece(note, _CopyScope(self, note.context, node))
            return forms.Apply(node.a, node.b, node.site)
        if kind == nodes.LAM:
            key = self._graph.global_keys.get(node.serial)
            if key and not key.module:
                return forms.Builtin(key.name)
            if node in self._partial:
                return self._partial[node]
            if note:
                return forms.Piece(note, _CopyScope(self, note.context, node))
        elif isinstance(payload, Operation):
            if note and note.role != "guard" and self._operations.get(note) is payload:
                return forms.Piece(note, _CopyScope(self, note.context, node), node.a)
            if payload.code == FAIL:
                return forms.Failing(str(payload.constant))
            if payload.code == MATCH and len(_parts(node)) == 3:
                return forms.Forcing(node.a, cast(Atom, payload.tests[0]), node.b)
            if payload.code not in (MATCH, FIELD):
                return forms.Operate(payload.name, _parts(node), node.site)
        return forms.Unreadable(node.site)

    def variables_of(self, context: Context, copy: Node) -> dict[Variable, Node]:
        """Walks the original and its copy side by side. The copy must not have been reduced."""
        if self._last_found[0] == (copy, self._machine.steps):
            return self._last_found[1]
        free, known = FreeVariables(), self._graph.variables
        wanted = {
            v: follow(known[v]) for e in context.captured.values() for v in free.of(e) if v in known
        }
        original = self._originals.get(context.first) if context.first else None
        copies = {each: each for each in wanted.values() if not each.depth}
        pending = [] if original is None or original is copy else [(original, copy)]
        if original is copy:
            copies = {each: each for each in wanted.values()}
        seen, goals = set(), set(wanted.values())
        while pending:
            old, new = pending.pop()
            if old in goals and old is not original:
                copies.setdefault(old, new)
            elif (
                old not in seen and old is not new and (old.kind, old.site) == (new.kind, new.site)
            ):
                seen.add(old)
                pending += zip(operands(old), operands(new), strict=False)
        copies.setdefault(cast(Node, original), copy)
        found = {variable: copies[node] for variable, node in wanted.items() if node in copies}
        self._last_found = (copy, self._machine.steps), found
        return found


def _parts(node: Node) -> tuple[Node, ...]:
    """With their indirections, since a name may hang on one."""
    return tuple(each for each in (node.a, node.b, node.c, *(node.more or ())) if each is not None)
