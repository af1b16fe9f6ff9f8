"""Puts a term into the restricted syntax that Sestoft's machine runs."""

from collections.abc import Iterator
from itertools import cycle

from efcore.core.terms import (
    App,
    Construct,
    Global,
    Let,
    Primitive,
    Term,
    Var,
    Variable,
    map_children,
)

FRESH_NAMES = tuple("uvwpqr")


def fresh_names() -> Iterator[str]:
    return cycle(FRESH_NAMES)


def restricted(term: Term, given_names: Iterator[str] | None = None) -> Term:
    """Arguments and fields must be variables: `M N` is `let x = N in M x`."""
    names = given_names or fresh_names()
    term = map_children(term, lambda child: restricted(child, names))
    named: dict[Variable, Term] = {}

    def variable(part: Term) -> Term:
        if isinstance(part, Var | Global | Primitive):
            return part
        named[name := Variable(next(names), part.site)] = part
        return Var(part.site, name)

    if isinstance(term, App):
        term.argument = variable(term.argument)
    elif isinstance(term, Construct):
        term.fields = [variable(field) for field in term.fields]
    return Let(term.site, list(named), list(named.values()), term) if named else term
