"""Starts the fast machine."""

from functools import cache
from typing import Final

from efcore.core.limits import deep_recursion
from efcore.core.program import Linked
from efcore.core.templates import Template
from efcore.machines.fast.code import Code, Function, Thunk
from efcore.machines.fast.compile import Compiler
from efcore.machines.fast.machine import FastMachine
from efcore.machines.graph.instantiate import Graph, template_graph

# More than the steps of the largest arithmetic that is done in one go.
_QUICK_STEPS: Final = 4096


def start_fast(program: Linked) -> FastMachine:
    graph = Graph(program)
    root = graph.take_root()
    compiler = Compiler([root, *graph.primitives.values()], graph.nesting)
    with deep_recursion():
        primitives = {name: compiler.value_of(node) for name, node in graph.primitives.items()}
        top = compiler.value_of(root)
    return FastMachine(top, primitives, _code_of, _QUICK_STEPS + 2 * compiler.longest_call)


@cache
def _code_of(template: Template) -> Code:
    """Its environment holds just the template's parameters."""
    graph = template_graph(template)
    root = graph.take_root()
    with deep_recursion():
        value = Compiler([root], graph.nesting).value_of(root)
    assert isinstance(value, Function | Thunk)
    assert value.code is not None
    code = value.code.a if template.parameters else value.code
    assert code is not None
    return code
