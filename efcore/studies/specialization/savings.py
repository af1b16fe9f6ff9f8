"""What a residual saves in the file's own queries, found by running each with it and without."""

from itertools import islice
from typing import Final, NamedTuple

from efcore.core.atoms import shorten
from efcore.core.fingerprint import fingerprint
from efcore.core.limits import deep_recursion
from efcore.core.program import Code, Program
from efcore.core.terms import (
    Delta,
    Global,
    Key,
    Lam,
    Primitive,
    Quote,
    Term,
    Var,
    Variable,
    apply,
    bound_by,
    map_children,
    walk,
)
from efcore.evaluation.quickest import evaluate
from efcore.evaluation.results import Json, Limits, Outcome
from efcore.machines.strategies import parse_strategy

_MOST_QUERIES: Final = 5
_LONGEST_QUOTATION: Final = 60
_LIMITS: Final = Limits(timeout=0.5, max_memory=500)


class Query(NamedTuple):
    text: str
    program: Program


def savings(
    subject: Program, residual: Term, queries: list[Query], parameters: int = 0
) -> list[Json]:
    """Betas are `lazy`'s, since other strategies do some of the specializer's work themselves."""
    found: list[Json] = []
    for text, program in queries:
        if len(found) < _MOST_QUERIES and (
            changed := _using(program, subject, residual, parameters)
        ):
            before, after = (
                evaluate(e, parse_strategy("lazy"), _LIMITS) for e in (program, changed)
            )
            if after.value != "<function>":
                found.append({"expression": text, "before": _cost(before), "after": _cost(after)})
    return found


def savings_lines(calls: list[Json]) -> list[str]:
    def betas(cost: Json) -> str:
        return f"{'' if cost['finished'] else 'over '}{cost['beta']:,} β"

    return [
        f"{shorten(' '.join(e['expression'].split()), _LONGEST_QUOTATION)}:"
        f" {betas(e['before'])} before, {betas(e['after'])} after"
        for e in calls
    ]


def _cost(outcome: Outcome) -> Json:
    return {"beta": outcome.stats["beta"], "finished": outcome.status != "limit"}


def _using(program: Program, subject: Program, residual: Term, parameters: int) -> Program | None:
    """The program with the residual wherever it has the subject, if it has that anywhere."""
    sought, variables = subject.main.term, list[Variable]()
    while len(variables) < parameters and isinstance(sought, Lam):
        variables.append(sought.variable)
        sought = sought.body
    key, size, holes = Key(program.origin.unit.module, "…"), _size(sought), _free(sought)
    wanted = fingerprint(sought, holes)
    uses = 0

    def replaced(term: Term) -> Term:
        nonlocal uses
        if type(term) is type(sought) and _size(term, size) == size:
            free = _free(term)
            if fingerprint(term, free) == wanted:
                uses += 1
                given = [Var(term.site, free[holes.index(each)]) for each in variables]
                return apply(term.site, Global(term.site, key), *given)
        return term if isinstance(term, Quote) else map_children(term, replaced)

    with deep_recursion():
        main = Code(replaced(program.main.term))
        # What the subject itself needs stays as it is, since the residual may call that.
        definitions: dict[Key, Code] = {
            name: Code(replaced(code.term))
            for name, code in program.definitions.items()
            if name not in subject.definitions and name.module == key.module
        }
        if not uses:
            return None
        definitions[key] = Code(_as_parsed(residual))
    return Program(main, program.definitions | subject.definitions | definitions, program.origin)


def _free(term: Term) -> list[Variable]:
    """In the order in which they first occur."""
    bound = {variable for each in walk(term) for variable in bound_by(each)}
    used = dict.fromkeys(each.variable for each in walk(term) if isinstance(each, Var))
    return [variable for variable in used if variable not in bound]


def _size(term: Term, most: int | None = None) -> int:
    """It counts no further than one past `most`."""
    return sum(1 for _ in islice(walk(term), None if most is None else most + 1))


def _as_parsed(term: Term) -> Term:
    """In source, a primitive is a function, and costs a beta for each operand."""
    term = map_children(term, _as_parsed)
    if isinstance(term, Delta):
        return apply(term.site, Primitive(term.site, term.name), *term.operands)
    return term
