"""Starts Sestoft's machine, on a program put into the restricted syntax."""

from collections.abc import Iterator
from itertools import cycle
from typing import TYPE_CHECKING

from efcore.core.limits import deep_recursion
from efcore.core.program import Linked
from efcore.core.terms import App, Global, Let, Pair, Primitive, Term, Var, Variable, map_children
from efcore.machines.closures.translate import Image
from efcore.machines.sestoft.machine import SestoftMachine
from efcore.machines.started import Started

if TYPE_CHECKING:
    from efcore.machines.inspection import Inspector


def start_sestoft(program: Linked) -> Started:
    names = cycle("uvwpqr")
    with deep_recursion():
        definitions = {key: _restricted(term, names) for key, term in program.definitions.items()}
        image = Image(_restricted(program.main, names), definitions, splits_lets=False)
    machine = SestoftMachine(image)

    def inspector() -> "Inspector":
        from efcore.machines.sestoft.inspector import SestoftInspector

        return SestoftInspector(machine, image)

    return Started(machine, inspector)


def _restricted(term: Term, names: Iterator[str]) -> Term:
    """Arguments and the parts of pairs must be variables: `M N` is `let x = N in M x`."""
    term = map_children(term, lambda child: _restricted(child, names))
    named: dict[Variable, Term] = {}

    def variable(part: Term) -> Term:
        if isinstance(part, Var | Global | Primitive):
            return part
        named[name := Variable(next(names), part.site)] = part
        return Var(part.site, name)

    if isinstance(term, App):
        term.argument = variable(term.argument)
    elif isinstance(term, Pair):
        term.head, term.tail = variable(term.head), variable(term.tail)
    return Let(term.site, list(named), list(named.values()), term) if named else term
