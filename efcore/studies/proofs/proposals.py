"""Where a law or a lemma might be used in a term. The kernel says whether it can."""

from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Final

from efcore.core import laws
from efcore.core.terms import Variable
from efcore.studies.proofs.kernel.contexts import is_evaluated
from efcore.studies.proofs.kernel.facts import Lemma, Step
from efcore.studies.proofs.kernel.syntax import (
    App,
    Case,
    Data,
    Lam,
    Let,
    Path,
    Term,
    Var,
    at,
    form_of,
    in_order,
    let,
    replaced,
)
from efcore.studies.proofs.normalizing import needed_by


def positions(
    term: Term, path: Path = (), *, in_lambdas: bool = True
) -> Iterator[tuple[Path, Term]]:
    """In reading order, except that a `let`'s body comes before its bindings."""
    yield path, term
    indexes = list(range(len(term.parts))) if in_lambdas or not isinstance(term, Lam) else []
    for index in indexes[-1:] + indexes[:-1] if isinstance(term, Let) else indexes:
        yield from positions(term.parts[index], (*path, index), in_lambdas=in_lambdas)


def proposals(rule: str | Lemma, term: Term) -> Iterator[tuple[Term, Step]]:
    """Each is a step, and the term to take it in: this one, or one with the same normal form."""
    for path, part in positions(term):
        if isinstance(rule, Lemma):
            if type(part) is type(rule.fact.right if rule.is_backward else rule.fact.left):
                yield term, Step(rule, path)
            continue
        for choice in _CHOICES.get(rule, lambda _part: iter(()))(part):
            yield term, Step(rule, path, choice)
            if rule == laws.CASE_E.name and (split := _without_needs(part, choice)):
                inside = (*path, len(split[0].binds))
                yield replaced(term, path, split[0]), Step(rule, inside, split[1])


def subject_of(term: Term, step: Step) -> Term:
    """The part that a step is about."""
    part = at(term, step.path)
    if step.rule == laws.VAR_SUBST.name and isinstance(step.choice, int):
        return Var(uses=[part.binds[step.choice]], site=part.parts[step.choice].site)
    has_hole = step.rule in (laws.INLINE.name, laws.CASE_E.name, laws.TICK_FLOAT.name)
    return at(part, step.choice) if has_hole and isinstance(step.choice, tuple) else part


def _without_needs(term: Term, hole: object) -> tuple[Term, Path] | None:
    """The `let` as two, with what the `case` needs in the outer one; and the hole in the inner."""
    assert isinstance(hole, tuple)
    if not (isinstance(term, Let) and term.spare):
        return None
    outer = needed_by(term, at(term, hole).parts[0].free)
    inner = [index for index in range(len(term.parts)) if index not in outer]
    if not outer or hole[0] in outer:
        return None
    moved = let({term.binds[n]: term.parts[n] for n in inner[:-1]}, term.body, term.cost - 1)
    whole = let({term.binds[n]: term.parts[n] for n in outer}, moved)
    return whole, (inner.index(hole[0]), *hole[1:])


def _whole(kind: type[Term], first: type[Term] | None = None) -> Callable[[Term], Iterator[object]]:
    def choices(term: Term) -> Iterator[object]:
        if isinstance(term, kind) and (first is None or isinstance(term.parts[0], first)):
            yield None

    return choices


def _bindings(term: Term) -> Iterator[object]:
    return iter(range(len(term.binds)) if isinstance(term, Let) else ())


def _cases(term: Term) -> Iterator[object]:
    for hole, part in positions(term, in_lambdas=False):
        if hole and isinstance(part, Case) and is_evaluated(term, hole):
            yield hole


def _own_variables(term: Term) -> Iterator[object]:
    for hole, part in positions(term) if isinstance(term, Let) else ():
        if isinstance(part, Var) and part.uses[0] in term.binds:
            yield hole


def _floats(term: Term) -> Iterator[object]:
    """Each binding with those that it needs, and then all of them."""
    if isinstance(term, Let) and isinstance(term.body, Lam):
        inner = term.body.parts[0]
        if isinstance(inner, Let) and inner.binds:
            yield from (needed_by(inner, [name]) for name in inner.binds)
            yield range(len(inner.binds))


def _copies(term: Term) -> Iterator[object]:
    """Each pair of bindings, with the further pairs that have to be merged for it to be."""
    for first in combinations(range(len(term.binds)) if isinstance(term, Let) else (), 2):
        pairs, is_alike = [first], True
        for kept, copy in pairs:  # grows
            both = zip(in_order(term.parts[kept]), in_order(term.parts[copy]), strict=False)
            for (_, x, xs), (_, y, ys) in both:
                is_alike = is_alike and form_of(x) == form_of(y)
                for a, b in zip(xs, ys, strict=False):
                    is_own = isinstance(a, Variable) and a in term.binds and b in term.binds
                    if is_alike and is_own and a is not b:
                        pair = term.binds.index(a), term.binds.index(b)
                        pairs += [pair] * ({pair, pair[::-1]}.isdisjoint(pairs))
        if is_alike:
            yield pairs


def _inner_ticks(term: Term) -> Iterator[object]:
    for hole, part in positions(term, in_lambdas=False):
        if hole and isinstance(part, Let) and part.spare:
            yield hole


def _spare_ticks(term: Term) -> Iterator[object]:
    return iter(dict.fromkeys([term.spare, 1]) if isinstance(term, Let) and term.spare else ())


_ON_VARIABLES: Final = (laws.VALUE_BETA, laws.VAR_BETA, laws.VAR_ABS, laws.OMEGA_BETA)
_CHOICES: Final[dict[str, Callable[[Term], Iterator[object]]]] = {
    laws.BETA.name: _whole(App, Lam),
    laws.CASE_BETA.name: _whole(Case, Data),
    **{law.name: _whole(Var) for law in (*_ON_VARIABLES, laws.BETA_EXPAND)},
    laws.VAR_SUBST.name: _bindings,
    laws.CASE_E.name: _cases,
    laws.LET_FLOAT_VAL.name: _floats,
    laws.LET_FLOAT_OMEGA.name: _floats,
    laws.INLINE.name: _own_variables,
    laws.VALUE_COPY.name: _copies,
    laws.OMEGA.name: _whole(Term),
    laws.TICK_FLOAT.name: _inner_ticks,
    laws.TICK_ELIM.name: _spare_ticks,
    laws.TICKS.name: _spare_ticks,
}
