"""Shows the graph machine's heap to the specializer, and puts residuals into it."""

from collections.abc import Callable, Hashable, Mapping
from typing import cast

from efcore.core.constructors import Constructor
from efcore.machines.graph.machine import GraphMachine
from efcore.machines.graph.nodes import (
    ATOM,
    DATA,
    RUNNING,
    Node,
    children,
    follow,
    is_field,
    with_children,
)
from efcore.machines.operations import OPERATIONS
from efcore.machines.specializer.annotation import Annotations
from efcore.machines.specializer.listing import Constructed, Known, Listing, Suspended


def working_copy(
    listing: Listing, arguments: list[Node], number: Callable[[Node], int]
) -> dict[Node, Node]:
    """Each node remembers its `origin`, and so does every copy that is made of it."""
    copies = dict(zip(listing.parameters, arguments, strict=True))
    own = [node for node in listing.nodes if node not in copies]
    for node in own:
        copies[node] = Node(
            number(node), node.kind, node.depth, node.payload, node.site, *[None] * 3
        )
        copies[node].origin = node
    for node in own:
        with_children(copies[node], [copies[each] for each in children(node)])
    return copies


class GraphView:
    """A handle is a node. `copies` are those that were made of the program's own."""

    def __init__(
        self, main: Listing, listings: Mapping[Node, Listing], copies: Mapping[Node, Node]
    ) -> None:
        self._listings = listings
        keys, is_static = main.graph.global_keys, main.scopes.is_static
        self._constants = {e: copies[e] for e in main.nodes if e.serial in keys and is_static(e)}

    def constant(self, node: Node) -> Hashable:
        return self._constants.get(node)

    def read(self, handle: Hashable) -> Known | Constructed | Suspended | None:
        node = cast(Node, handle)
        origin = node.origin
        if node.kind == ATOM:
            return Known(node.payload)
        if node.kind == DATA:
            name = None if origin is None else self._listings[origin].graph.name_of(origin)
            return Constructed(cast(Constructor, node.payload), children(node), name)
        if origin is None or node.state == RUNNING:
            return None
        scopes = self._listings[origin].scopes
        wanted, found = scopes.free_in(origin), dict[Node, Hashable]()
        pending, seen = [(origin, node)], {origin}
        if origin in wanted:
            found[origin] = node
        for model, copy in pending:  # grows. Nothing in a suspended body has been reduced.
            for part, image in zip(children(model), children(copy), strict=True):
                if part in wanted:
                    found[part] = image
                elif not (part in seen or scopes.is_static(part) or is_field(part)):
                    seen.add(part)
                    pending.append((part, image))
        return Suspended(origin, found)


class Specializer:
    """What a machine calls on for each `specialize`."""

    def __init__(self, main: Listing, copies: Mapping[Node, Node]) -> None:
        self._annotations = Annotations(main)
        self._view = GraphView(main, self._annotations.listings, copies)

    def reduce(self, machine: GraphMachine, node: Node) -> bool:
        operand, annotations = follow(node.a), self._annotations
        rule = OPERATIONS["specialize"].reduced
        if machine.is_at_limit():
            return machine.take_delta(rule, node.serial, node.site, None, None)
        listing, arguments = annotations.specialize(machine, self._view, operand, node.site)
        machine.take_delta(rule, node.serial, node.site, None, None)
        annotations.charge(machine, node.site)
        if listing is not None:
            given = cast(list[Node], arguments)
            operand = working_copy(listing, given, lambda _node: machine.number())[listing.root]
        return machine.link(node, follow(operand))
