"""Bookkeeping: gathers each scope's bindings and ticks into one `let`, at no change in cost."""

from collections.abc import Iterable

from efcore.core import laws
from efcore.studies.proofs.kernel.contexts import demanded
from efcore.studies.proofs.kernel.facts import Step
from efcore.studies.proofs.kernel.rules import RULES, TICKS_FROM_BRANCHES
from efcore.studies.proofs.kernel.syntax import App, Case, Let, Name, Omega, Path, Term


class Normalizer:
    def __init__(self) -> None:
        self._normal: set[Term] = set()

    def steps(self, term: Term) -> list[Step]:
        log: list[Step] = []
        self.normal(term, log)
        return log

    def normal(self, term: Term, log: list[Step] | None = None, path: Path = ()) -> Term:
        while term not in self._normal:
            parts = [self.normal(part, log, (*path, n)) for n, part in enumerate(term.parts)]
            if any(new is not old for new, old in zip(parts, term.parts, strict=True)):
                term = term.with_parts(parts)
            if (due := _due(term)) is None:
                self._normal.add(term)
                break
            rule, choice = due
            term = RULES[rule].function(term, choice, lambda _name: None)
            if log is not None:
                log.append(Step(rule, path, choice))
        return term


def needed_by(term: Let, names: Iterable[Name]) -> list[int]:
    """The positions of the bindings that these names lead to."""
    values: dict[Name, Term] = dict(term.bindings.items())
    pending, reached = list(names), set[Name]()
    while pending:
        if (name := pending.pop()) in values and name not in reached:
            reached.add(name)
            pending += values[name].free
    return [index for index, name in enumerate(term.binds) if name in reached]


def _due(term: Term) -> tuple[str, object] | None:
    """Of a term whose parts are normal."""
    if isinstance(term, Let):
        return _due_in_let(term)
    if isinstance(term, App | Case) and (due := _out_of_hole(term, 0)):
        return due
    if isinstance(term, Case):
        live = [each for each in term.parts[1:] if not isinstance(each, Omega)]
        if common := min((e.spare if isinstance(e, Let) else 0 for e in live), default=0):
            return TICKS_FROM_BRANCHES, common
    return None


def _due_in_let(term: Let) -> tuple[str, object] | None:
    if isinstance(term.body, Let):
        return laws.LET_FLATTEN.name, None
    for index, value in enumerate(term.parts[:-1]):
        if isinstance(value, Let) and value.binds:
            return laws.LET_LET.name, (index, range(len(value.binds)))
    if garbage := set(range(len(term.binds))).difference(needed_by(term, term.body.free)):
        return laws.GC.name, sorted(garbage)
    holes = [n for n, name in enumerate(term.binds) if name in demanded(term)]
    return next(filter(None, (_out_of_hole(term, n) for n in [len(term.binds), *holes])), None)


def _out_of_hole(term: Term, index: int) -> tuple[str, object] | None:
    if isinstance(term.parts[index], Let):
        return laws.LET_E.name, (index,)
    return (laws.OMEGA_E.name, (index,)) if isinstance(term.parts[index], Omega) else None
