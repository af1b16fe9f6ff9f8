"""Reads a chain of applications as a call, or as a primitive that has all its operands."""

from collections import Counter
from typing import cast

from efcore.core.terms import Site
from efcore.machines import operations
from efcore.machines.graph.nodes import DELTA, LAM, Node, children
from efcore.machines.graph.scopes import is_case, is_failure, spine
from efcore.machines.native.closures import Closures
from efcore.machines.native.ledger import Cost, cost_of
from efcore.machines.operations import Operation


class Primitive:
    """An operation with all its operands. Its betas are certain, so they are only counted."""

    def __init__(self, node: Node, delta: Node, parts: list[Node], cost: Cost) -> None:
        self.site = node.site
        self.operation = cast(Operation, delta.payload)
        self.parts = parts
        self.cost = cost
        self.steps = 0 if node is delta else 2 * len(parts) - 1

    @property
    def chooses(self) -> bool:
        code = self.operation.code
        return operations.IF <= code <= operations.SEQ or code == operations.SPECIALIZE


def cost_to_caller(closures: Closures, function: Node, site: Site | None) -> Cost:
    """Of a beta. The rest is the function's own."""
    return cost_of("beta", site) + Counter({(site, "copies"): closures.beta(function)[1]})


def as_primitive(closures: Closures, node: Node) -> Primitive | None:
    if node.kind == DELTA:
        is_plain = not (is_case(node) or is_failure(node))
        return Primitive(node, node, children(node), Counter()) if is_plain else None
    function, arguments, sites = spine(closures.scopes, node)
    if function.kind != LAM or function.site is not None:
        return None
    lambdas, _, body = closures.scopes.function(function)
    if body.kind != DELTA or len(lambdas) != len(arguments):
        return None
    costs = [cost_to_caller(closures, *each) for each in zip(lambdas, sites, strict=True)]
    return Primitive(node, body, arguments, sum(costs, Counter()))
