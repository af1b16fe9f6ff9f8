"""Tidies away the variables that a compiler pass made, wherever that costs no sharing."""

from collections import Counter

from efcore.core.terms import Fail, Lam, Let, Lit, Mark, Term, Var, Variable, children, map_children


class Alias(Let):
    """A second name for a variable."""


def inline_joins(term: Term) -> Term:
    return _JoinInliner(term).result


class _JoinInliner:
    """Removes each join that is a mere alias, or unused, or used once outside any lambda."""

    def __init__(self, term: Term) -> None:
        self._replacements: dict[Variable, Term] = {}
        self._uses: Counter[Variable] = Counter()
        self._bound_at: dict[Variable, int] = {}
        without_aliases = self._remove_aliases(term)
        self._count(without_aliases, 0)
        self.result = self._inline(without_aliases)

    def _remove_aliases(self, term: Term) -> Term:
        if isinstance(term, Var):
            known = self._replacements.get(term.variable, term)
            return Var(term.site, known.variable) if isinstance(known, Var) else known
        if not (isinstance(term, Alias) or _is_join(term)):
            return map_children(term, self._remove_aliases)
        assert isinstance(term, Let)
        value = self._remove_aliases(term.values[0])
        if isinstance(_unmarked(value), Var | Lit | Fail):
            self._replacements[term.variables[0]] = value
            return self._remove_aliases(term.body)
        return Let(term.site, term.variables, [value], self._remove_aliases(term.body))

    def _count(self, term: Term, lambdas: int) -> None:
        if isinstance(term, Var):
            self._uses[term.variable] += 1 if self._bound_at.get(term.variable) == lambdas else 2
        elif isinstance(term, Let) and _is_join(term):
            self._bound_at[term.variables[0]] = lambdas
            self._count(term.body, lambdas)
            if self._uses[term.variables[0]]:
                self._count(term.values[0], lambdas)
        else:
            for child in [term.body] if isinstance(term, Mark) else children(term):
                self._count(child, lambdas + isinstance(term, Lam))

    def _inline(self, term: Term) -> Term:
        if isinstance(term, Var):
            return self._replacements.get(term.variable, term)
        if isinstance(term, Let) and _is_join(term) and self._uses[term.variables[0]] < 2:
            self._replacements[term.variables[0]] = self._inline(term.values[0])
            return self._inline(term.body)
        return map_children(term, self._inline)


def _unmarked(term: Term) -> Term:
    while isinstance(term, Mark):
        term = term.body
    return term


def _is_join(term: Term) -> bool:
    return isinstance(term, Let) and len(term.variables) == 1 and term.variables[0].role == "join"
