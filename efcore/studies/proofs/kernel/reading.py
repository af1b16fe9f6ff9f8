"""Reads a program's terms just as Sestoft's machine is given them."""

from collections.abc import Mapping, Sequence
from typing import Final

from efcore.core import terms
from efcore.core.fingerprint import exactly
from efcore.core.program import Code, Program
from efcore.core.terms import Key, Site, Variable
from efcore.machines.sestoft.restricting import restricted
from efcore.studies.proofs.kernel.syntax import OMEGA, App, Case, Data, Lam, Name, Term, Var, let

_NOWHERE: Final = Site(Key("", ""), 0, 0)


class BeyondTheoryError(Exception):
    """It has a bang pattern or a strict field."""


class Definitions:
    """The top level, which is a `let` around every term. Primitives have no definition."""

    def __init__(self, written: dict[Key, Code]) -> None:
        self.written = written
        self._linked: dict[Key, terms.Term] = {}
        self._read: dict[Key, Term] = {}

    def get(self, name: Name) -> Term | None:
        if not (isinstance(name, Key) and name in self._linked):
            return None
        if name not in self._read:
            self._read[name] = read_linked(self._linked[name], {})
        return self._read[name]

    def reached_from(self, names: Sequence[Name]) -> set[Key]:
        found = {each for each in names if isinstance(each, Key)}
        pending = list(found)
        while pending:
            code = self.written.get(pending.pop())
            new = set(code.references if code else ()) - found
            found |= new
            pending += new
        return found

    def read(self, code: Code, parameters: Sequence[Variable]) -> Term:
        """Of a term that has a lambda for each parameter."""
        needed = {key: self.written[key] for key in self.reached_from(code.references)}
        linked = Program(code, needed, _NOWHERE).link(known=self._linked)
        self._linked.update(linked.definitions)
        term, names = linked.main, dict[Variable, Variable]()
        for parameter in parameters:
            assert isinstance(term, terms.Lam)
            names[term.variable], term = parameter, term.body
        return read_linked(term, names)


def read_linked(term: terms.Term, free: Mapping[Variable, Variable]) -> Term:
    return _read(restricted(term), free)


def _name(term: terms.Term, names: Mapping[Variable, Variable]) -> Name:
    if isinstance(term, terms.Var):
        return names[term.variable]
    if isinstance(term, terms.Global):
        return term.key._replace(via="")
    assert isinstance(term, terms.Primitive)
    return Key("", term.name)


def _read(term: terms.Term, outer: Mapping[Variable, Variable]) -> Term:
    site = term.site
    alternatives = sorted(getattr(term, "alternatives", ()), key=_rank)
    bound = [x for each in (term, *alternatives) for x in terms.bound_by(each)]
    binds = [Variable(each.name) for each in bound]
    names = {**outer, **dict(zip(bound, binds, strict=True))}
    match term:
        case terms.Var() | terms.Global() | terms.Primitive():
            return Var(uses=[_name(term, names)], site=site)
        case terms.Lit():
            return Data(term.value, site=site)
        case terms.Construct():
            return Data(term.constructor, [_name(each, names) for each in term.fields], site=site)
        case terms.Lam():
            return Lam(binds=binds, parts=[_read(term.body, names)], site=site)
        case terms.App():
            function = _read(term.function, names)
            return App(uses=[_name(term.argument, names)], parts=[function], site=site)
        case terms.Case():
            parts = [term.subject, *(each.body for each in alternatives), term.default]
            tests = tuple(each.test for each in alternatives)
            return Case(tests, (), binds, [_read(each, names) for each in parts], site)
        case terms.Let():
            *values, body = [_read(each, names) for each in terms.children(term)]
            is_loop = len(binds) == 1 and all(
                isinstance(each, Var) and each.uses == tuple(binds) for each in (*values, body)
            )
            return OMEGA if is_loop else let(dict(zip(binds, values, strict=True)), body)
        case terms.Fail():
            return OMEGA
    raise BeyondTheoryError


def _rank(alternative: terms.Alternative) -> tuple[int, str]:
    """No value passes two tests, so their order means nothing."""
    test = alternative.test
    name = getattr(test, "name", None) or getattr(test, "text", None) or str(exactly(test))
    return getattr(test, "rank", 0), name
