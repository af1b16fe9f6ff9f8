"""The power of `ef improve`: how many mutants of the library it catches, and its false alarms."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from random import Random
from statistics import median
from typing import NamedTuple

from efcore.core.constructors import prefix_form
from efcore.core.limits import deep_recursion
from efcore.core.program import Code, Program
from efcore.core.terms import Key, Term
from efcore.evaluation.results import Limits
from efcore.frontend.analysis.goals import Goal
from efcore.frontend.analysis.type_reading import written_types
from efcore.frontend.analysis.vocabulary import vocabulary_of
from efcore.frontend.loading.session import Session
from efcore.library import MODULES, PRELUDE
from efcore.studies.improvement.check import check_improvement
from measuring import Row
from mutating import Change, rewrites, slips, variants
from oracle import CALLS, Oracle

_SEED = "0"
_MUTANTS_PER_FUNCTION = 3
# A check that finds nothing takes longest, so only some functions are tried for false alarms.
_SHARE_FOR_ALARMS = 0.25
_ONLY_ON_UNIT = ("return", "pure")  # the front end refuses them alone
_TARGET = 0.95
# A mutant is subtle if the oracle exposes it in fewer calls than this.
_SUBTLE = CALLS // 20


class Subject(NamedTuple):
    session: Session
    goal: Goal
    key: Key


@dataclass
class Tally:
    """Each list holds a verdict for each check."""

    changed: list[str] = field(default_factory=list)
    subtle: list[str] = field(default_factory=list)
    unexposed: int = 0
    copies: list[str] = field(default_factory=list)
    rewritten: list[str] = field(default_factory=list)
    seconds: list[float] = field(default_factory=list)


def rows() -> Iterator[Row]:
    for part, is_held_out in (("Prelude", False), ("Held out", True)):
        tally, chosen = Tally(), subjects(is_held_out)
        with deep_recursion():
            for subject in chosen:
                _examine(subject, tally)
        yield from _rows(f"{part}, {len(chosen)} functions", tally)


def subjects(is_held_out: bool) -> list[Subject]:
    """The check is developed on plain Ef's prelude. The rest of the library is held out."""
    imports = "".join(f"import {name}\n" for name in MODULES) * is_held_out
    session = Session("<bench>", imports, haskell=is_held_out)
    found = []
    for module in sorted(session.modules.values(), key=lambda each: each.key):
        for name in module.signatures if not (is_held_out and module.key == PRELUDE) else ():
            symbol = session.module.symbols.get(name)
            if symbol and symbol.key == Key(module.key, name) and name not in _ONLY_ON_UNIT:
                found.append(Subject(session, session.goal(prefix_form(name)), symbol.key))
    return found


def _examine(subject: Subject, tally: Tally) -> None:
    session, goal, key = subject
    seed = f"{_SEED} {key.name}"
    random, written = Random(seed), written_types([goal])
    oracle = Oracle(session, goal.text, written.signatures[key.module, key.name], seed)
    unsigned = {each: s for each, s in written.signatures.items() if each != (key.module, key.name)}

    def verdict(changed: Program) -> str:
        # Many programs have no signatures, so half of the checks go without the function's own.
        types = random.choice([written, written._replace(signatures=unsigned)])
        programs, began = (goal.program, changed), time.process_time()
        report = check_improvement(programs, ("old", "new"), vocabulary_of(goal), types, Limits())
        tally.seconds.append(time.process_time() - began)
        return str(report["verdict"])

    def sample(change: Change, count: int) -> list[Program]:
        found = list(variants(goal.program.definitions[key].term, change))
        return [_replaced(subject, each) for each in random.sample(found, min(count, len(found)))]

    for mutant in sample(slips, _MUTANTS_PER_FUNCTION):
        if exposures := oracle.exposures(mutant, _SUBTLE):
            tally.changed.append(verdict(mutant))
            tally.subtle += tally.changed[-1:] * (exposures < _SUBTLE)
        else:
            tally.unexposed += 1
    if random.random() < _SHARE_FOR_ALARMS:
        tally.copies.append(verdict(goal.program))
        tally.rewritten += map(verdict, sample(rewrites, 1))


def _replaced(subject: Subject, term: Term) -> Program:
    program = subject.goal.program
    return Program(program.main, program.definitions | {subject.key: Code(term)}, program.origin)


def _rows(part: str, tally: Tally) -> Iterator[Row]:
    def share(verdicts: list[str], *wanted: str) -> tuple[str, float]:
        count = sum(each in wanted for each in verdicts)
        fraction = count / max(1, len(verdicts))
        return f"{count} of {len(verdicts)} ({fraction:.1%})", fraction

    caught, power = share(tally.changed, "differ")
    yield Row(f"{part}: changed meanings caught", caught, f"{_TARGET:.0%}", power >= _TARGET)
    yield Row("… of the subtle ones", share(tally.subtle, "differ")[0])
    yield Row("… mutants left out, since the oracle saw no change", str(tally.unexposed))
    for work, verdicts, alarms in (
        ("a copy", tally.copies, ("differ", "costsMore", "improved")),
        ("an equivalent rewrite", tally.rewritten, ("differ",)),
    ):
        text, rate = share(verdicts, *alarms)
        undecided = verdicts.count("undecided")
        yield Row(f"… false alarms on {work}", f"{text}; {undecided} undecided", "none", not rate)
    yield Row(
        "… a check's median and longest",
        f"{median(tally.seconds):.2f} s, {max(tally.seconds):.1f} s",
    )
