"""Each law as a function from one of its sides to the other: the one that invents nothing.

A function is given the term, what has been chosen in it, and the value of any variable in scope.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Final, Literal, NamedTuple, TypeVar

from efcore.core import laws
from efcore.core.laws import Law
from efcore.core.terms import Variable
from efcore.machines.operations import match_operation, select
from efcore.studies.proofs.kernel.contexts import bound_along, is_evaluated, is_strict
from efcore.studies.proofs.kernel.syntax import (
    OMEGA,
    App,
    Case,
    Data,
    Lam,
    Let,
    Name,
    Omega,
    Path,
    Term,
    Var,
    at,
    fresh,
    is_value,
    let,
    renamed,
    replaced,
    same,
    ticked,
)

Lookup = Callable[[Name], Term | None]
T = TypeVar("T")


class MisfitError(Exception):
    """The term does not have the law's form."""


class UnmetError(MisfitError):
    """It has, but a side condition fails."""


def require(holds: object, reason: str, *names: Name) -> None:
    if not holds:
        raise UnmetError(reason.format(*[f"`{each.name}`" for each in names]))


def _as(kind: type[T], term: object) -> T:
    if not isinstance(term, kind):
        raise MisfitError
    return term


def _unused(names: Iterable[Name], users: Iterable[Term], reason: str) -> None:
    free = frozenset[Name]().union(*[each.free for each in users])
    used = [each for each in names if each in free]
    require(not used, reason, *used)


def _split(term: Let, chosen: Sequence[int]) -> tuple[dict[Variable, Term], dict[Variable, Term]]:
    rest = term.bindings
    return {term.binds[index]: rest.pop(term.binds[index]) for index in chosen}, rest


def _bound(term: Term, lookup: Lookup) -> tuple[Name, Term]:
    name = _as(Var, term).uses[0]
    return name, _as(Term, lookup(name))


def _cheaper(term: Term, count: int, reason: str) -> Term:
    outer = _as(Let, term)
    require(0 < count <= outer.spare, reason)
    return let(outer.bindings, outer.body, outer.cost - count)


# Figure 2


def _beta(term: Term, _choice: None, _lookup: Lookup) -> Term:
    function = _as(Lam, _as(App, term).parts[0])
    return ticked(laws.BETA.ticks, renamed(function.parts[0], {function.binds[0]: term.uses[0]}))


def _case_beta(term: Term, _choice: None, _lookup: Lookup) -> Term:
    case = _as(Case, term)
    subject = _as(Data, case.parts[0])
    # Anything but a number says that the machine has more to do than choose.
    branch = _as(int, select(match_operation(list(case.tests)), subject.label))
    fields: dict[Name, Name] = dict(zip(case.fields(branch), subject.uses, strict=False))
    return ticked(laws.CASE_BETA.ticks, renamed(case.parts[branch + 1], fields))


def _value_beta(term: Term, _choice: None, lookup: Lookup) -> Term:
    name, value = _bound(term, lookup)
    require(is_value(value), "{} is a suspension, not a value: a copy would repeat its work", name)
    return ticked(laws.VALUE_BETA.ticks, fresh(value))


def _var_beta(term: Term, _choice: None, lookup: Lookup) -> Term:
    name, value = _bound(term, lookup)
    require(isinstance(value, Var), "{} is not bound to a variable", name)
    return fresh(value)


def _var_abs(term: Term, _choice: None, lookup: Lookup) -> Term:
    return ticked(laws.VAR_ABS.ticks, _var_beta(term, None, lookup))


def _var_subst(term: Term, index: int, _lookup: Lookup) -> Term:
    outer = _as(Let, term)
    alias: dict[Name, Name] = {outer.binds[index]: _as(Var, outer.parts[:-1][index]).uses[0]}
    return outer.with_parts([renamed(each, alias) for each in outer.parts])


# Figure 3


def _case_e(term: Term, hole: Path, _lookup: Lookup) -> Term:
    case = _as(Case, at(term, hole))
    require(is_evaluated(term, hole), "the `case` is not what is evaluated first")
    reason = "the subject of the `case` uses {}, so the `let` cannot go into its branches"
    _unused(bound_along(term, hole), case.parts[:1], reason)
    return case.with_parts(
        [case.parts[0], *[fresh(replaced(term, hole, each)) for each in case.parts[1:]]]
    )


def _ticks_from_branches(term: Term, count: int, _lookup: Lookup) -> Term:
    """case-E backward, where E is some ticks."""
    subject, *branches = _as(Case, term).parts
    reason = "a branch has too few ticks"
    cheaper = [e if isinstance(e, Omega) else _cheaper(e, count, reason) for e in branches]
    return ticked(count, term.with_parts([subject, *cheaper]))


def _let_e(term: Term, hole: Path, _lookup: Lookup) -> Term:
    inner = _as(Let, at(term, hole))
    require(is_evaluated(term, hole), "the `let` is not what is evaluated first")
    _unused(bound_along(term, hole), inner.parts[:-1], "the `let` cannot leave the scope of {}")
    return let(inner.bindings, replaced(term, hole, inner.body), inner.cost)


# Figure 4


def _gc(term: Term, chosen: Sequence[int], _lookup: Lookup) -> Term:
    outer = _as(Let, term)
    garbage, kept = _split(outer, chosen)
    _unused(garbage, [*kept.values(), outer.body], "{} is still used")
    return let(kept, outer.body, outer.cost)


def _let_flatten(term: Term, _choice: None, _lookup: Lookup) -> Term:
    outer = _as(Let, term)
    inner = _as(Let, outer.body)
    cost = outer.cost + inner.cost - 1 + laws.LET_FLATTEN.ticks
    return let(outer.bindings | inner.bindings, inner.body, cost)


def _let_let(term: Term, choice: tuple[int, Sequence[int]], _lookup: Lookup) -> Term:
    outer, (index, chosen) = _as(Let, term), choice
    inner = _as(Let, outer.parts[:-1][index])
    moved, kept = _split(inner, chosen)
    _unused(kept, moved.values(), "what is moved out uses {}, which stays")
    shrunk = {outer.binds[index]: let(kept, inner.body, inner.cost)}
    return let(outer.bindings | shrunk | moved, outer.body, outer.cost)


def _floated(law: Law, term: Term, chosen: Sequence[int]) -> tuple[dict[Variable, Term], Term]:
    outer = _as(Let, term)
    function = _as(Lam, outer.body)
    inner = _as(Let, function.parts[0])
    moved, kept = _split(inner, chosen)
    _unused([*function.binds, *kept], moved.values(), "what would leave the lambda uses {}")
    body = function.with_parts([let(kept, inner.body, inner.cost)])
    return moved, let(outer.bindings | moved, body, outer.cost + 1 - law.ticks)


def _let_float_val(term: Term, chosen: Sequence[int], _lookup: Lookup) -> Term:
    moved, result = _floated(laws.LET_FLOAT_VAL, term, chosen)
    for name, value in moved.items():
        require(is_value(value), "{} is not a value, so calls would come to share its work", name)
    return result


def _inline(term: Term, hole: Path, _lookup: Lookup) -> Term:
    name = _as(Variable, _as(Var, at(term, hole)).uses[0])
    value = _as(Term, _as(Let, term).bindings.get(name))
    _unused([name], replaced(term, hole, OMEGA).parts, "{} is used more than once")
    require(is_evaluated(term, hole), "{} is not what is evaluated first", name)
    filled = _as(Let, replaced(term, hole, ticked(laws.INLINE.ticks, value)))
    return let(_split(filled, [filled.binds.index(name)])[1], filled.body, filled.cost)


def _value_copy(term: Term, pairs: Sequence[tuple[int, int]], _lookup: Lookup) -> Term:
    outer = _as(Let, term)
    names: dict[Name, Name] = {outer.binds[copy]: outer.binds[kept] for kept, copy in pairs}
    if len(names) < len(pairs) or not names.keys().isdisjoint(names.values()):
        raise MisfitError
    merged = outer.with_parts([renamed(each, names) for each in outer.parts])
    for kept, copy in pairs:
        both = outer.binds[kept], outer.binds[copy]
        require(same(merged.parts[kept], merged.parts[copy]), "{} and {} differ", *both)
        require(is_value(merged.parts[kept]), "{} and {} are suspensions, not values", *both)
    return let(_split(merged, [copy for _, copy in pairs])[1], merged.body, outer.cost)


# Figures 5 and 6, and ticks


def _omega_e(term: Term, hole: Path, _lookup: Lookup) -> Term:
    omega = _as(Omega, at(term, hole))
    require(is_evaluated(term, hole), "Ω is not what is evaluated first")
    return omega


def _omega_beta(term: Term, _choice: None, lookup: Lookup) -> Term:
    return _as(Omega, _bound(term, lookup)[1])


def _let_float_omega(term: Term, chosen: Sequence[int], _lookup: Lookup) -> Term:
    moved, result = _floated(laws.LET_FLOAT_OMEGA, term, chosen)
    for name, value in moved.items():
        require(isinstance(value, Omega), "{} is not Ω", name)
    return result


def _tick_float(term: Term, hole: Path, _lookup: Lookup) -> Term:
    cheaper = _cheaper(at(term, hole), 1, "that `let` has no tick to spare")
    require(is_strict(term, hole), "the tick is not sure to be reached")
    return ticked(1, replaced(term, hole, cheaper))


def _beta_expand(term: Term, _choice: None, lookup: Lookup) -> Term:
    return ticked(laws.BETA_EXPAND.ticks, fresh(_bound(term, lookup)[1]))


def _tick_elim(term: Term, count: int, _lookup: Lookup) -> Term:
    return _cheaper(term, count, "there are not so many ticks to remove")


class Rule(NamedTuple):
    """`way` says whether the function goes from the law's left side to its right, or back."""

    law: Law
    function: Callable[[Term, Any, Lookup], Term]
    way: Literal["forward", "backward", "either"] = "either"


TICKS_FROM_BRANCHES: Final = "case-E of ticks"
_NAMED: Final = [
    Rule(laws.BETA, _beta),
    Rule(laws.CASE_BETA, _case_beta),
    Rule(laws.VALUE_BETA, _value_beta),
    Rule(laws.VAR_BETA, _var_beta, "forward"),
    Rule(laws.VAR_ABS, _var_abs, "backward"),
    Rule(laws.VAR_SUBST, _var_subst, "forward"),
    Rule(laws.CASE_E, _case_e),
    Rule(laws.LET_E, _let_e),
    Rule(laws.GC, _gc),
    Rule(laws.LET_FLATTEN, _let_flatten),
    Rule(laws.LET_LET, _let_let),
    Rule(laws.LET_FLOAT_VAL, _let_float_val),
    Rule(laws.INLINE, _inline),
    Rule(laws.VALUE_COPY, _value_copy),
    Rule(laws.OMEGA, lambda _term, _choice, _lookup: OMEGA, "backward"),
    Rule(laws.OMEGA_E, _omega_e),
    Rule(laws.OMEGA_BETA, _omega_beta),
    Rule(laws.LET_FLOAT_OMEGA, _let_float_omega),
    Rule(laws.TICK_FLOAT, _tick_float, "forward"),
    Rule(laws.BETA_EXPAND, _beta_expand, "backward"),
    Rule(laws.TICK_ELIM, _tick_elim, "forward"),
    Rule(laws.TICKS, _tick_elim),
]
RULES: Final = {rule.law.name: rule for rule in _NAMED} | {
    TICKS_FROM_BRANCHES: Rule(laws.CASE_E, _ticks_from_branches)
}
