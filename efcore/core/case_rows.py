"""Turns nested flat tests back into rows with nested patterns, for printing."""

from typing import Final

from efcore.core.constructors import Constructor
from efcore.core.terms import Case, Construct, Fail, Lit, Term, Var, Variable, walk

_MOST_NESTING: Final = 16

Refinements = dict[Variable, Term]


def case_rows(case: Case) -> list[tuple[Term, Term]]:
    """Each pattern, written as the term that it matches, with its body. The default is not one."""
    subject = Variable("subject")
    nested = _rows(case, subject, {}, _MOST_NESTING)
    rows = nested if all(_is_faithful(*row) for row in nested) else _rows(case, subject, {}, 0)
    return [(_pattern(Var(None, subject), known), body) for known, body in rows]


def _rows(
    case: Case, subject: Variable, known: Refinements, room: int
) -> list[tuple[Refinements, Term]]:
    rows = []
    for alternative in case.alternatives:
        if isinstance(alternative.test, Constructor) and alternative.variables:
            fields: list[Term] = [Var(None, each) for each in alternative.variables]
            refined: Refinements = {**known, subject: Construct(None, alternative.test, fields)}
        else:
            refined = {**known, subject: Lit(None, alternative.test)}
        inner = alternative.body
        tested = _part_tested(inner, case.default, refined) if room else None
        if tested and isinstance(inner, Case):
            rows += _rows(inner, tested, refined, room - 1)
        else:
            rows.append((refined, inner))
    return rows


def _part_tested(body: Term, default: Term, known: Refinements) -> Variable | None:
    """Tests can merge only if each fails in the same way, so that no row falls to another."""
    if not (isinstance(body, Case) and isinstance(body.subject, Var)):
        return None
    fails_alike = (
        isinstance(default, Fail) and getattr(body.default, "message", None) == default.message
    )
    variable = body.subject.variable
    return variable if fails_alike and variable in _parts(known) and variable not in known else None


def _parts(known: Refinements) -> set[Variable]:
    return {
        each.variable for term in known.values() for each in walk(term) if isinstance(each, Var)
    }


def _is_faithful(known: Refinements, body: Term) -> bool:
    """Whether the body does without the variables that the pattern has no place for."""
    return len(known) == 1 or not any(
        isinstance(e, Var) and e.variable in known for e in walk(body)
    )


def _pattern(term: Term, known: Refinements) -> Term:
    if isinstance(term, Var) and term.variable in known:
        return _pattern(known[term.variable], known)
    if isinstance(term, Construct):
        return Construct(None, term.constructor, [_pattern(each, known) for each in term.fields])
    return term
