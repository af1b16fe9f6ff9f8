"""`lazy` and `full`: a beta copies the whole of the lambda's scope at once (Figures 5.5, 5.6)."""

from typing import Final

from efcore.core.terms import Site
from efcore.machines.graph.machine import GraphMachine
from efcore.machines.graph.nodes import VAR, Node, follow, rewrite
from efcore.machines.interface import Rule

BETA: Final = Rule(
    "eval beta",
    "The lambda's scope is copied, with every use of its variable pointing to the one argument.",
    True,
)


class CopyingMachine(GraphMachine):
    def beta_reduce(self, node: Node, function: Node) -> bool:
        if not self.take_beta(BETA, node.serial, node.site, self.written_at(function)):
            return False
        copier = _Copier(self, function.depth + 1, follow(node.b), node)
        body = follow(function.a)
        if body.depth < copier.bind or (body.kind == VAR and body.depth == copier.bind):
            return self.link(node, follow(copier.image(body)))
        copier.copy_over(body, node)
        self.weigh(len(copier.originals) >> 3)
        return True


class _Copier:
    def __init__(self, machine: GraphMachine, bind: int, argument: Node, redex: Node) -> None:
        self.machine = machine
        self.bind = bind
        self.shift = redex.depth - bind
        self.argument = argument
        self.caller: Site | None = redex.site
        self.copies: dict[Node, Node] = {}
        self.originals: list[Node] = []

    def copy_over(self, body: Node, redex: Node) -> None:
        """The redex is overwritten last, since under a lambda it may lie in the scope itself."""
        self.copies[body] = redex
        self.machine.count_copy(body.site, self.caller)
        a, b, c = self.image(body.a), self.image(body.b), self.image(body.c)
        more = self.images(body.more)
        index = 0
        while index < len(self.originals):
            original = self.originals[index]
            copy = self.copies[original]
            copy.a = self.image(original.a)
            copy.b = self.image(original.b)
            copy.c = self.image(original.c)
            copy.more = self.images(original.more)
            index += 1
        if body.site is not None:
            redex.site = self.machine.site_for(body.site, self.caller)
        rewrite(redex, body.kind, body.payload, a, b, c)
        redex.more, redex.origin = more, body.origin

    def images(self, more: list[Node] | None) -> list[Node] | None:
        return None if more is None else [follow(self.image(child)) for child in more]

    def image(self, child: Node | None) -> Node | None:
        if child is None:
            return None
        node = follow(child)
        if node.depth < self.bind:
            return node
        if node.kind == VAR and node.depth == self.bind:
            return self.argument
        copy = self.copies.get(node)
        if copy is None:
            machine, depth = self.machine, node.depth + self.shift
            machine.count_copy(node.site, self.caller)
            site = machine.site_for(node.site, self.caller)
            copy = Node(machine.number(), node.kind, depth, node.payload, site, None, None, None)
            copy.origin = node.origin
            self.copies[node] = copy
            self.originals.append(node)
        return copy
