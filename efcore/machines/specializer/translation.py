"""Turns the nodes of a listing into the specializer's code."""

from collections.abc import Callable
from functools import partial
from typing import cast

from efcore.library import is_library
from efcore.machines.graph.nodes import (
    APP,
    ATOM,
    DATA,
    DELTA,
    LAM,
    VAR,
    Node,
    child_at,
    children,
    follow,
    is_field,
    operands,
)
from efcore.machines.graph.scopes import is_case, serial_of, spine
from efcore.machines.operations import SPECIALIZE, Operation
from efcore.machines.specializer import cells
from efcore.machines.specializer.cells import Cell, Code, Function
from efcore.machines.specializer.listing import Listing

Slots = dict[Node, int]


class Translator:
    """`constant` gives the cell for a node that needs nothing from the heap."""

    def __init__(
        self, listing: Listing, constant: Callable[[Node], Cell], is_written: bool
    ) -> None:
        self._is_written = is_written
        self._listing = listing
        self._scopes = listing.scopes
        self._constant = constant
        self._primitives = {node: name for name, node in listing.graph.primitives.items()}
        self._functions: dict[Node, Function] = {}

    def captured(self, node: Node) -> list[Node]:
        return sorted(self._scopes.free_in(node), key=serial_of)

    def name_of(self, node: Node) -> str | None:
        if node.kind == VAR or is_field(node):
            return str(getattr(node.payload, "name", node.payload))
        name = self._listing.graph.name_of(node)
        return name and name.rstrip("…")

    def is_hidden(self, node: Node) -> bool:
        return node.kind == APP and self._primitives.get(follow(node.a)) == "residualize"

    def function(self, node: Node) -> Function:
        """Of a lambda; or of any other node, as a function of no arguments."""
        if node not in self._functions:
            lambdas = self._scopes.function(node).lambdas if node.kind == LAM else []
            names = [str(each.payload) for each in lambdas]
            made = self._functions[node] = Function(names, node.site, partial(self._body, node))
            made.name, made.primitive = self.name_of(node), self._primitives.get(node)
            made.captured = [self.name_of(each) for each in self.captured(node)]
            made.is_primitive = node.site is None and bool(self._primitives)
            made.is_global = self._listing.is_global(node)
            made.is_library = node.site is not None and is_library(node.site.unit.module)
        return self._functions[node]

    def _body(self, node: Node, function: Function) -> Code:
        slots = {each: index for index, each in enumerate(self.captured(node))}
        if node.kind != LAM:
            given, code = len(slots), self._own(node, slots)
        else:
            lambdas, parameters, _ = self._scopes.function(node)
            for each, parameter in zip(lambdas, parameters, strict=True):
                slots[parameter or Node(0, VAR, 0, each.payload, None, None, None, None)] = len(
                    slots
                )
            given, code = len(slots), self._enclosed(lambdas[-1], 0, slots)
            if function.primitive == "residualize":
                code = Code(cells.HIDE, None, None, [code])
        function.spare = len(slots) - given
        return code

    def _enclosed(self, binder: Node, index: int, slots: Slots) -> Code:
        """The body of a lambda or of an alternative, with the shared nodes that are its own."""
        shared = [each for each in self._scopes.bound_in(binder, index) if each not in slots]
        numbers = [slots.setdefault(each, len(slots)) for each in shared]
        body = self._use(child_at(binder, index), slots)
        if not shared:
            return body
        code = Code(cells.BIND, binder.site, None, [self._own(each, slots) for each in shared])
        for value, each in zip(code.parts, shared, strict=True):
            value.name = self.name_of(each)
        code.parts.append(body)
        code.slots = numbers
        return code

    def _use(self, node: Node, slots: Slots) -> Code:
        if node.kind == ATOM or self._scopes.is_static(node):
            return Code(cells.CONSTANT, node.site, self._constant(node), [])
        if not self._scopes.is_named(node):
            return self._own(node, slots)
        code = Code(cells.SLOT, node.site, None, [])
        code.number = slots[node]
        return code

    def _own(self, node: Node, slots: Slots) -> Code:
        if node.kind == LAM:
            code = Code(cells.FUNCTION, node.site, self.function(node), [])
            code.slots = [slots[each] for each in self.captured(node)]
            return code
        if node.kind == APP:
            return self._application(node, slots)
        if is_case(node):
            return self._case(node, slots)
        parts = [self._use(each, slots) for each in children(node)]
        if node.kind == DATA:
            return Code(cells.BUILD, node.site, node.payload, parts)
        return _operation(node, cast(Operation, node.payload), parts, 0)

    def _application(self, node: Node, slots: Slots) -> Code:
        head, arguments, _ = spine(self._scopes, node)
        parts = [self._use(each, slots) for each in arguments]
        if head in self._primitives:
            lambdas, _, body = self._scopes.function(head)
            taken, parts_left = parts[: len(lambdas)], parts[len(lambdas) :]
            if len(taken) == len(lambdas) and body.kind != DATA:
                if body.kind == DELTA:
                    code = _operation(node, cast(Operation, body.payload), taken, len(taken))
                else:
                    code = Code(cells.HIDE, node.site, None, taken)
                return (
                    Code(cells.APPLY, node.site, None, [code, *parts_left]) if parts_left else code
                )
        code = Code(cells.APPLY, node.site, None, [self._use(head, slots), *parts])
        code.is_written = self._is_written
        return code

    def _case(self, node: Node, slots: Slots) -> Code:
        subject, *bodies = operands(node)
        code = Code(cells.TEST, node.site, node.payload, [self._use(subject, slots)])
        for index in range(len(bodies)):
            fields = [
                (e, cast(Operation, e.payload)) for e in self._scopes.alternative(node, index)[0]
            ]
            code.fields.append(
                [(e.position, slots.setdefault(field, len(slots)), e.name) for field, e in fields]
            )
            code.parts.append(self._enclosed(node, index + 1, slots))
        return code


def _operation(node: Node, operation: Operation, parts: list[Code], betas: int) -> Code:
    if operation.code == SPECIALIZE:
        return Code(cells.BIND, node.site, None, parts)  # it is being specialized already
    code = Code(cells.OPERATE, node.site, operation, parts)
    code.number = betas
    return code
