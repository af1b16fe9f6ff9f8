"""Compiles `Match` into flat `Case` terms, testing top to bottom and left to right."""

from typing import NamedTuple

from efcore.core.atoms import Atom
from efcore.core.constructors import PAIR, Constructor
from efcore.core.joins import Alias, inline_joins
from efcore.core.terms import (
    Alternative,
    Case,
    Let,
    Match,
    Pattern,
    Row,
    Site,
    Term,
    Var,
    Variable,
    forcing,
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
    runs = _runs(rows) if subjects else [[row] for row in rows]
    term: Term = Var(None, default)
    for run in reversed(runs):
        rest = Variable("next")
        first = _run(site, subjects, run, rest) if subjects else _body(run[0], rest)
        term = _join(rest, term, first)
    return term


def _runs(rows: list[_Pending]) -> list[list[_Pending]]:
    """Adjacent rows whose first patterns one test can decide between."""
    runs: list[list[_Pending]] = []
    kinds: set[str] = set()
    orders: dict[Atom | None, tuple[int, ...]] = {}
    for row in rows:
        first = row.patterns[0]
        kind = _kind(first)
        if kinds and (_clash(kind, kinds) or orders.get(first.test, first.order) != first.order):
            kinds, orders = set(), {}
        if not kinds:
            runs.append([])
        runs[-1].append(row)
        kinds.add(kind)
        orders[first.test] = first.order
    return runs


def _kind(pattern: Pattern) -> str:
    test = pattern.test
    if test is None:
        return "forced" if pattern.strict else "ignored"
    if isinstance(test, Constructor) and test.as_pair:
        return "constructor"
    return "pair" if test is PAIR else "other"


def _clash(kind: str, earlier: set[str]) -> bool:
    """In plain Ef one value can pass for both a pair and a constructor."""
    together = earlier | {kind}
    untested = not together.isdisjoint(("forced", "ignored"))
    return len(together) > 1 and (untested or together >= {"pair", "constructor"})


def _body(pending: _Pending, rest: Variable) -> Term:
    row = pending.row
    term = row.body
    for name, value in [*pending.aliases, *([(row.next_row, rest)] if row.next_row else [])]:
        term = Alias(None, [name], [Var(None, value)], term)
    return term


def _run(site: Site | None, subjects: list[Variable], run: list[_Pending], rest: Variable) -> Term:
    """Rows that all test the first subject, or that all leave it alone."""
    subject, *others = subjects
    by_test: dict[Atom | None, list[_Pending]] = {}
    for pending in run:
        by_test.setdefault(pending.patterns[0].test, []).append(pending)
    alternatives = []
    for test, rows in by_test.items():
        first = rows[0].patterns[0]
        order = first.order or range(len(first.parts))
        parts = [
            variable_for([row.patterns[0].parts[index] for row in rows], _part_name(test, index))
            for index in range(len(first.parts))
        ]
        remaining = [
            _Pending(
                [tested.parts[index] for index in order] + later,
                aliases + [(name, subject) for name in tested.variables],
                row,
            )
            for (tested, *later), aliases, row in rows
        ]
        body = _rows(site, [parts[index] for index in order] + others, remaining, rest)
        if test is None:
            return forcing(first.site, subject, body) if first.strict else body
        alternatives.append(Alternative(first.site, test, parts, body))
    return Case(site, Var(None, subject), alternatives, Var(None, rest))


def _part_name(test: Atom | None, index: int) -> str:
    return ("hd", "tl")[index] if test is PAIR else f"field{index + 1}"
