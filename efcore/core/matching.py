"""Compiles `Match` into flat `Case` terms, testing top to bottom and left to right."""

from itertools import groupby
from typing import NamedTuple

from efcore.core.joins import Alias, inline_joins
from efcore.core.terms import (
    Alternative,
    Case,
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

    return inline_joins(expand(term))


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
        term = Alias(None, [name], [Var(None, value)], term)
    return term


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
