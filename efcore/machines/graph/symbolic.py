"""The machine behind specialization: it reduces under lambdas, and can leave calls alone."""

from typing import Final

from efcore.core.terms import Site
from efcore.machines.graph.copying import CopyingMachine
from efcore.machines.graph.nodes import DATA, EVALUATED, Node, follow
from efcore.machines.interface import Rule

_LEAVE: Final = Rule("leave call", "The call is left in the residual program.")
_LAMBDAS_KEPT: Final = 10_000


class Calls:
    """How a node came about: the call that it first was, and the lambdas applied there since."""

    def __init__(self, site: Site | None) -> None:
        self.site = site
        self.lambdas: set[int] = set()


class SymbolicMachine(CopyingMachine):
    def __init__(self, root: Node, primitives: dict[str, Node], size: int) -> None:
        super().__init__(root, primitives, size)
        self.tolerates_errors = True
        self.held_sites: set[Site | None] = set()
        # A call to a lambda whose own body is being specialized becomes a recursive call.
        self.open_lambdas: set[Node] = set()
        self.recursive_lambdas: set[Node] = set()
        self.held_lambdas: set[int] = set()  # by serial number
        self.calls: dict[Node, Calls] = {}

    def application(self, node: Node) -> bool:
        if node.site in self.held_sites:
            return self.leave(node)
        return super().application(node)

    def beta_reduce(self, node: Node, function: Node) -> bool:
        if function in self.open_lambdas or function in self.recursive_lambdas:
            self.recursive_lambdas.add(function)
            return self.leave(node)
        if function.serial in self.held_lambdas:
            return self.leave(node)
        is_primitive = follow(function.a).site is None
        if not is_primitive:
            calls = self.calls.get(node)
            if calls is None:
                calls = self.calls[node] = Calls(node.site)
            if len(calls.lambdas) < _LAMBDAS_KEPT:
                calls.lambdas.add(function.serial)
        return super().beta_reduce(node, function)

    def link(self, node: Node, target: Node) -> bool:
        calls = self.calls.pop(node, None)
        if calls is not None and (target.state < EVALUATED or target.kind == DATA):
            self.calls[target] = calls
        return super().link(node, target)

    def leave(self, node: Node) -> bool:
        if not self.take(_LEAVE):
            return False
        node.state = EVALUATED
        return True
