"""Makes one term of a draft, with each `let` beside its uses and no needless `seq`."""

from efcore.core.constructors import Constructor
from efcore.core.joins import inline_joins
from efcore.core.terms import (
    Alternative,
    App,
    Case,
    Delta,
    Let,
    Lit,
    Primitive,
    Term,
    Var,
    Variable,
    children,
    map_children,
)
from efcore.core.variables import FreeVariables, split_let
from efcore.machines.operations import OPERATIONS
from efcore.machines.specializer.writing import Draft

Group = tuple[list[Variable], list[Term]]


def tidied(draft: Draft) -> Term:
    variables, values, body = list(draft.functions), list(draft.functions.values()), draft.body
    if isinstance(body, Let) and body.variables[0].role != "join":
        # The functions may use what is shared at the top, and that may use them.
        variables, values, body = variables + body.variables, values + body.values, body.body
    whole = Let(draft.body.site, variables, values, body) if variables else body
    plain = _with_direct_tests(_without_repeated_seq(inline_joins(whole), frozenset()))
    return _Sinker().sunk(plain, [])


def without_marks(term: Term) -> Term:
    """`residualize` has done its work."""
    is_marked = isinstance(term, App) and isinstance(term.function, Primitive)
    if is_marked and term.function.name == "residualize":  # type: ignore[attr-defined]
        return without_marks(children(term)[1])
    return map_children(term, without_marks)


def _needed_first(term: Term) -> Term:
    while True:
        if isinstance(term, Delta) and OPERATIONS[term.name].strict:
            term = term.operands[0]
        elif isinstance(term, Case):
            term = term.subject
        else:
            return term


def _without_repeated_seq(term: Term, forced: frozenset[Variable]) -> Term:
    if isinstance(term, Delta) and term.name == "seq" and isinstance(term.operands[0], Var):
        first, rest = term.operands
        variable = term.operands[0].variable
        is_next = isinstance(needed := _needed_first(rest), Var) and needed.variable is variable
        if is_next or variable in forced:
            return _without_repeated_seq(rest, forced)
        return Delta(term.site, "seq", [first, _without_repeated_seq(rest, forced | {variable})])
    return map_children(term, lambda part: _without_repeated_seq(part, forced))


def _with_direct_tests(term: Term) -> Term:
    match term := map_children(term, _with_direct_tests):
        case Case(default=Case() as inner):
            return _merged(term, inner)
        case Delta(
            name="if",
            operands=[
                Delta(
                    name="==" | "/=" as relation,
                    operands=[
                        Delta(name="if", operands=[test, Lit(value=int(x)), Lit(value=int(y))]),
                        Lit(value=int(z)),
                    ],
                ),
                yes,
                no,
            ],
        ) if (x == z) != (y == z):
            # A truth that an interpreter has turned into a number, and back.
            branches = [yes, no] if (x == z) == (relation == "==") else [no, yes]
            return Delta(term.site, "if", [test, *branches])
    return term


def _merged(term: Case, inner: Case) -> Term:
    """One `case` for a variable that is tested again when no alternative fits."""
    subjects = [getattr(each.subject, "variable", each) for each in (term, inner)]
    tests = [each.test for each in term.alternatives + inner.alternatives]
    families = {each.type if isinstance(each, Constructor) else type(each) for each in tests}
    if subjects[0] is not subjects[1] or len(families) > 1 or len(set(tests)) < len(tests):
        return term
    return Case(term.site, term.subject, term.alternatives + inner.alternatives, inner.default)


class _Sinker:
    """Moves definitions into the only branch that uses them, but never under a lambda."""

    def __init__(self) -> None:
        self._free = FreeVariables()

    def sunk(self, term: Term, groups: list[Group]) -> Term:
        while isinstance(term, Let):
            groups, term = groups + split_let(term, self._free), term.body
        parts = children(term)
        is_choice = isinstance(term, Delta) and term.name in ("if", "seq")
        can_take = range(1, len(parts)) if is_choice or isinstance(term, Case) else range(0)
        needs = [set(self._free.of(each)) for each in parts] if groups else []
        here = set(self._free.of(term)) if groups and not can_take else set()
        staying: list[Group] = []
        going: list[list[Group]] = [[] for _ in parts]
        for group in reversed(groups):
            users = [n for n, each in enumerate(needs) if not each.isdisjoint(group[0])]
            goes = len(users) == 1 and users[0] in can_take and here.isdisjoint(group[0])
            if goes or users or not here.isdisjoint(group[0]):
                (going[users[0]] if goes else staying).append(group)
                (needs[users[0]] if goes else here).update(*[self._free.of(e) for e in group[1]])
        given = iter(going)
        body = map_children(term, lambda part: self._part(part, next(given)[::-1]))
        variables = [variable for group in reversed(staying) for variable in group[0]]
        values = [self.sunk(value, []) for group in reversed(staying) for value in group[1]]
        return Let(term.site, variables, values, body) if variables else body

    def _part(self, part: Term, groups: list[Group]) -> Term:
        if isinstance(part, Alternative):
            return Alternative(part.site, part.test, part.variables, self.sunk(part.body, groups))
        return self.sunk(part, groups)
