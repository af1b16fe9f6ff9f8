"""Starts the fast machine."""

from typing import Final

from efcore.core.limits import deep_recursion
from efcore.core.primitives import COMPARISONS, comparison_of_pairs
from efcore.core.program import Linked
from efcore.core.terms import Lam
from efcore.machines.fast.code import Code, Function
from efcore.machines.fast.compile import Compiler
from efcore.machines.fast.machine import FastMachine
from efcore.machines.graph.instantiate import Graph
from efcore.machines.graph.nodes import Node

# More than the steps of the largest arithmetic that is done in one go.
_QUICK_STEPS: Final = 4096


def start_fast(program: Linked) -> FastMachine:
    graph = Graph(program)
    root = graph.take_root()
    used: list[str] = [name for name in COMPARISONS if name in graph.primitives]
    templates = {name: _comparison(graph, name) for name in {*used, "=="} if used}
    compiler = Compiler([root, *graph.primitives.values(), *templates.values()])
    with deep_recursion():
        primitives = {name: compiler.value_of(node) for name, node in graph.primitives.items()}
        comparisons = {name: _body(compiler.value_of(node)) for name, node in templates.items()}
        top = compiler.value_of(root)
    return FastMachine(top, primitives, comparisons, _QUICK_STEPS + 2 * compiler.longest_call)


def _comparison(graph: Graph, name: str) -> Node:
    parts, term = comparison_of_pairs(name)
    for part in reversed(parts):
        term = Lam(None, part, term)
    return graph.build(term)


def _body(function: object) -> Code:
    assert isinstance(function, Function)
    assert function.code.a is not None
    return function.code.a
