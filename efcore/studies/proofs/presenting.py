"""Writes a normal form as a person would, with each argument in its place if a tick pays for it."""

from collections import Counter
from collections.abc import Iterator
from typing import Final, cast

from efcore.core import terms
from efcore.core.atoms import Atom
from efcore.core.constructors import Constructor
from efcore.core.pretty import UNWRITTEN, Vocabulary, show_term
from efcore.core.terms import Key, Variable
from efcore.studies.proofs.kernel.reading import read_linked
from efcore.studies.proofs.kernel.syntax import App, Case, Data, Lam, Let, Name, Omega, Term, Var

_WIDTH: Final = 60


def text_of(normal: Term, vocabulary: Vocabulary) -> str:
    return show_term(_Presenter(normal).scope(normal, 0), vocabulary, _WIDTH)


def as_written(normal: Term) -> Term:
    """What its text would be read as."""
    free = {each: each for each in normal.free if isinstance(each, Variable)}
    return read_linked(_Presenter(normal).scope(normal, 0), free)


def literally(term: Term) -> terms.Term:
    """For the machine, with every `let` where it is."""
    if isinstance(term, Let):
        *values, body = map(literally, term.parts)
        return _ticked(term.cost - 1, terms.Let(None, list(term.binds), values, body))
    return _built(term, [_named(each) for each in term.uses], [literally(e) for e in term.parts])


def _named(name: Name) -> terms.Term:
    if isinstance(name, Key):
        return terms.Global(None, name) if name.module else terms.Primitive(None, name.name)
    return terms.Var(None, name)


def _ticked(count: int, term: terms.Term) -> terms.Term:
    for _ in range(count):
        term = terms.Let(None, [], [], term)
    return term


def _built(term: Term, uses: list[terms.Term], parts: list[terms.Term]) -> terms.Term:
    match term:
        case Var():
            return uses[0]
        case Lam():
            return terms.Lam(None, term.binds[0], parts[0])
        case App():
            return terms.App(None, parts[0], uses[0])
        case Data():
            return terms.construct(None, cast(Constructor, term.label), uses)
        case Case():
            alternatives = [
                terms.Alternative(None, cast(Atom, test), list(term.fields(n)), parts[n + 1])
                for n, test in enumerate(term.tests)
            ]
            default = (
                terms.Fail(None, UNWRITTEN) if isinstance(term.parts[-1], Omega) else parts[-1]
            )
            return terms.Case(None, parts[0], alternatives, default)
    loop = terms.Var(None, Variable("x"))
    return terms.Let(None, [loop.variable], [loop], loop)


def _spine(term: Term) -> Iterator[Term]:
    """The parts that are evaluated first, and so can take a `let` from the front."""
    yield term
    if isinstance(term, App | Case):
        yield from _spine(term.parts[0])


def _all_uses(term: Term) -> Iterator[Name]:
    yield from term.uses
    for part in term.parts:
        yield from _all_uses(part)


class _Presenter:
    def __init__(self, root: Term) -> None:
        self._uses = Counter(_all_uses(root))

    def scope(self, term: Term, extra: int) -> terms.Term:
        """`extra` are ticks that it is given by the `case` whose branch it is."""
        if isinstance(term, Omega):
            return literally(term)
        cost, bindings, core = self._opened(term)
        cost += extra
        price, plan = self._plan(term)
        if price > cost:
            price, plan = bool(bindings), self._plan(term, in_body=False)[1]
        pushed = self._shortfall(core)
        pushed *= price + pushed <= cost

        def written(part: Term, given: int = 0) -> terms.Term:
            uses = [value(each) if each in plan else _named(each) for each in part.uses]
            if isinstance(part, App | Case):
                branches = [self.scope(each, given) for each in part.parts[1:]]
                return _built(part, uses, [written(part.parts[0]), *branches])
            return _built(part, uses, [self.scope(each, 0) for each in part.parts])

        def value(name: Name) -> terms.Term:
            own, _, inner = self._opened(bindings[cast(Variable, name)])
            return _ticked(own - _price(inner, plan), written(inner))

        body, kept = written(core, pushed), [each for each in bindings if each not in plan]
        if kept:
            body = terms.Let(None, kept, [value(each) for each in kept], body)
        return _ticked(cost - price - pushed, body)

    def _opened(self, term: Term) -> tuple[int, dict[Variable, Term], Term]:
        return (term.cost, term.bindings, term.body) if isinstance(term, Let) else (0, {}, term)

    def _plan(self, term: Term, in_body: bool = True) -> tuple[int, set[Name]]:
        """The ticks that it takes to write the term, and the bindings that become arguments."""
        _, bindings, core = self._opened(term)
        single = {x for x, e in bindings.items() if self._uses[x] == 1 and not isinstance(e, Var)}

        def arguments(host: Term) -> set[Name]:
            parts = [each for each in _spine(host) if not isinstance(each, Var)]
            return {name for each in parts for name in each.uses if name in single}

        plan = arguments(core) if in_body else set()
        for value in bindings.values():
            cost, _, inner = self._opened(value)
            if _price(inner, own := arguments(inner)) <= cost:
                plan |= own
        return _price(core, plan) + any(each not in plan for each in bindings), plan

    def _shortfall(self, core: Term) -> int:
        """The ticks that a branch needs back from before the `case`."""
        branches = core.parts[1:] if isinstance(core, Case) else ()
        wanted = [
            self._plan(e)[0] + self._shortfall(self._opened(e)[2]) - self._opened(e)[0]
            for e in branches
        ]
        return max([0, *wanted])


def _price(host: Term, plan: set[Name]) -> int:
    """An application or a constructor that has a term for an argument hides one `let`."""
    return sum(not plan.isdisjoint(each.uses) for each in _spine(host))
