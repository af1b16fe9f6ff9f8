"""`complete`: substitution is delayed, so a body is reduced before it is copied (section 4.5)."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from efcore.machines.graph.machine import GraphMachine
from efcore.machines.graph.nodes import (
    EVALUATED,
    LAM,
    SUBST,
    VAR,
    Node,
    Substitution,
    follow,
    operands,
    rewrite,
)
from efcore.machines.interface import Rule

if TYPE_CHECKING:
    from mypy_extensions import i32

BETA: Final = Rule(
    "eval beta",
    "The application becomes a substitution, which will copy the body only as far as it is needed.",
    True,
)
SPECIALIZE: Final = Rule(
    "subst specialize",
    "The body is reduced before it is copied, so every call shares this work.",
)
SCOPE_BOUNDARY: Final = Rule(
    "subst scope-boundary",
    "The node is outside the variable's scope, so the substitution dies out.",
)
MEMOIZED: Final = Rule(
    "subst memoized",
    "The memo-table shows that this node is already copied, so the copy is shared.",
)
BIND: Final = Rule(
    "subst bind", "The substitution has found its variable, and becomes the argument."
)
_THROUGH: Final = "is copied, and the substitution moves on to its children."
# Indexed by the kind of node that is copied.
COPY_RULES: Final = [
    Rule("subst app", f"The application {_THROUGH}"),
    Rule("subst prim", f"The primitive {_THROUGH}"),
    Rule(
        "subst subst", "Two substitutions change places, so that the one that is needed goes first."
    ),
    Rule("subst var", "This is another lambda's variable, so it is copied to its new depth."),
    Rule("subst abs", f"The lambda {_THROUGH}"),
    Rule("subst pair", f"The constructed value {_THROUGH}"),
]


class CompleteMachine(GraphMachine):
    def beta_reduce(self, node: Node, function: Node) -> bool:
        if not self.take_beta(BETA, node.serial, node.site, self.written_at(function)):
            return False
        bind = function.depth + 1
        shared = Substitution(function.payload, node.site, bind, follow(node.b), node.depth - bind)
        rewrite(node, SUBST, shared, follow(function.a), None, None)
        return True

    def substitution(self, node: Node) -> bool:
        shared = node.payload
        assert isinstance(shared, Substitution)
        body = follow(node.a)
        # The scope is tested before the body is evaluated, or `optimal` could not climb a tower.
        if body.depth < shared.bind:
            return self.take(SCOPE_BOUNDARY) and self.link(node, body)
        if body.state < EVALUATED:
            return self.evaluate(body, SPECIALIZE, node)
        if body.kind == VAR and body.depth == shared.bind:
            return self.take(BIND) and self.link(node, follow(shared.argument))
        return self.push_through(node, body, shared)

    def push_through(self, node: Node, body: Node, shared: Substitution) -> bool:
        known = shared.recall(body)
        if known is not None:
            return self.take(MEMOIZED) and self.link(node, follow(known))
        if not self.take(COPY_RULES[body.kind]):
            return False
        self.copy_over(node, body, shared)
        return True

    def copy_over(self, node: Node, body: Node, shared: Substitution) -> None:
        """Make `node` the copy of `body`, with the substitution delayed on its children."""
        self.count_copy(body.site, shared.site)
        shared.remember(body, node)
        if body.site is not None:
            node.site = self.site_for(body.site, shared.site)
        node.depth = body.depth + shared.shift
        below = node.depth + 1 if body.kind == LAM else node.depth
        a = self.delay(body.a, shared, below)
        b = self.delay(body.b, shared, below)
        c = self.delay(body.c, shared, below)
        rewrite(node, body.kind, body.payload, a, b, c)
        if body.more is not None:
            # The copy of a `case` cannot reach its variables' copies, so each takes its own field.
            more = [follow(self.delay(child, shared, below)) for child in operands(body)[3:]]
            node.more = more or None

    def delay(self, child: Node | None, shared: Substitution, depth: i32) -> Node | None:
        if child is None:
            return None
        body = follow(child)
        if body.depth < shared.bind:
            return body
        return Node(self.number(), SUBST, depth, shared, body.site, body, None, None)
