"""Compiles `Match` into flat `Case` terms, testing top to bottom and left to right."""

from collections import Counter
from itertools import groupby
from typing import NamedTuple

from efcore.core.terms import (
    Alternative,
    Case,
    Fail,
    Lam,
    Let,
    Match,
    Pattern,
    Row,
    Shape,
    Site,
    Term,
    Test,
    Var,
    Variable,
    children,
    map_children,
)


class _Pending(NamedTuple):
    """A row with some patterns still to test, and the names that the tested ones have given."""

    patterns: list[Pattern]
    aliases: list[tuple[Variable, Variable]]
    row: Row


def compile_matches(term: Term, *, keep_plain: bool = False) -> Term:
    def expand(part: Term) -> Term:
        part = map_children(part, expand)
        if isinstance(part, Match) and not (keep_plain and part.plain):
            return _compile(part)
        return part

    return _JoinInliner(expand(term)).result


def variable_for(patterns: list[Pattern], fallback: str) -> Variable:
    """A variable for the value that `patterns` match, named as the user first named it."""
    named = next((each.variables[0] for each in patterns if each.variables), None)
    return Variable(named.name, named.site) if named else Variable(fallback, patterns[0].site)


def _compile(match: Match) -> Term:
    subjects = [
        variable_for([row.patterns[column] for row in match.rows], "subject")
        for column in range(len(match.subjects))
    ]
    rows = [_Pending(row.patterns, [], row) for row in match.rows]
    default = Variable("otherwise")
    term = _join(default, match.default, _rows(match.site, subjects, rows, default))
    for subject, value in zip(subjects, match.subjects, strict=True):
        term = _join(subject, value, term)
    return term


def _join(variable: Variable, value: Term, body: Term) -> Term:
    variable.role = "join"
    return Let(None, [variable], [value], body)


def _rows(
    site: Site | None, subjects: list[Variable], rows: list[_Pending], default: Variable
) -> Term:
    if not subjects:
        runs = [[row] for row in rows]
    else:
        runs = [list(run) for _, run in groupby(rows, lambda row: row.patterns[0].test is None)]
    term: Term = Var(None, default)
    for run in reversed(runs):
        rest = Variable("next")
        first = _run(site, subjects, run, rest) if subjects else _body(run[0], rest)
        term = _join(rest, term, first)
    return term


def _body(pending: _Pending, rest: Variable) -> Term:
    row = pending.row
    term = row.body
    for name, value in [*pending.aliases, *([(row.next_row, rest)] if row.next_row else [])]:
        term = _Alias(None, [name], [Var(None, value)], term)
    return term


class _Alias(Let):
    """A second name for a variable."""


def _run(site: Site | None, subjects: list[Variable], run: list[_Pending], rest: Variable) -> Term:
    """Rows that all test the first subject, or that all leave it alone."""
    subject, *others = subjects
    by_test: dict[Test | None, list[_Pending]] = {}
    for pending in run:
        first, *later = pending.patterns
        aliases = pending.aliases + [(name, subject) for name in first.variables]
        by_test.setdefault(first.test, []).append(
            _Pending(first.parts + later, aliases, pending.row)
        )
    alternatives = []
    for test, rows in by_test.items():
        if test is None:
            return _rows(site, others, rows, rest)
        parts = [
            variable_for([row.patterns[column] for row in rows], name)
            for column, name in enumerate(("hd", "tl") if test is Shape.PAIR else ())
        ]
        tested_at = next(row.patterns[0].site for row in run if row.patterns[0].test == test)
        body = _rows(site, parts + others, rows, rest)
        alternatives.append(Alternative(tested_at, test, parts, body))
    return Case(site, Var(None, subject), alternatives, Var(None, rest))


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
        if not (isinstance(term, _Alias) or _is_join(term)):
            return map_children(term, self._remove_aliases)
        assert isinstance(term, Let)
        value = self._remove_aliases(term.values[0])
        if isinstance(value, Var | Fail):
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
            for child in children(term):
                self._count(child, lambdas + isinstance(term, Lam))

    def _inline(self, term: Term) -> Term:
        if isinstance(term, Var):
            return self._replacements.get(term.variable, term)
        if isinstance(term, Let) and _is_join(term) and self._uses[term.variables[0]] < 2:
            self._replacements[term.variables[0]] = self._inline(term.values[0])
            return self._inline(term.body)
        return map_children(term, self._inline)


def _is_join(term: Term) -> bool:
    return isinstance(term, Let) and len(term.variables) == 1 and term.variables[0].role == "join"
