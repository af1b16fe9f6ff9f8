"""Specializes a program, retrying with fewer calls unfolded until the unfolding ends."""

import time
from dataclasses import dataclass
from typing import Final

from efcore.core.loops import with_loops
from efcore.core.pretty import Vocabulary, show_term
from efcore.core.program import Program
from efcore.core.terms import Global, Key, Lam, Let, Primitive, Term
from efcore.evaluation.clocks import Allowance
from efcore.evaluation.memory import Heap
from efcore.evaluation.results import LimitName, Limits, Outcome, Progress
from efcore.evaluation.run import basic_counts, describe_limit
from efcore.evaluation.wording import counted
from efcore.machines.graph.nodes import Node
from efcore.machines.graph.readback import read_back
from efcore.machines.interface import UNBOUNDED, Machine
from efcore.studies.specialization import DEFAULT_UNFOLDING
from efcore.studies.specialization.unfolding import Hold, Unfolding

_PROGRESS_SECONDS: Final = 0.1


@dataclass
class Subject:
    """`nameable` are the definitions that the residual may call by name.

    The program's first `parameters` lambdas stand for a selection's free parameters.
    """

    program: Program
    vocabulary: Vocabulary
    nameable: frozenset[Key]
    parameters: int = 0
    unfolding: int = DEFAULT_UNFOLDING


class _LimitError(Exception):
    def __init__(self, limit: LimitName, message: str) -> None:
        super().__init__(message)
        self.limit = limit


def specialize(subject: Subject, limits: Limits, progress: Progress | None = None) -> Outcome:
    """The outcome's value is the residual's source. Its counts are those of the last attempt."""
    program, holds = with_loops(subject.program.link())[0], list[Hold]()
    allowance, reported = Allowance(limits.timeout), time.perf_counter()

    def check(machine: Machine) -> int:
        nonlocal reported
        now = time.perf_counter()
        if limits.max_steps is not None and machine.steps >= limits.max_steps:
            raise _LimitError("steps", describe_limit("steps", limits))
        if refusal := allowance.refusal():
            raise _LimitError("time", refusal)
        if heap.exceeds(limits.max_memory):
            raise _LimitError("memory", describe_limit("memory", limits))
        if progress and now - reported > _PROGRESS_SECONDS:
            reported = now
            progress({**basic_counts(machine), "seconds": allowance.used})
        return limits.max_steps or UNBOUNDED

    with Heap() as heap:
        try:
            while True:
                attempt = Unfolding(program, subject.nameable, holds, subject.unfolding, check)
                hold = attempt.run()
                if hold is None or not _learn(holds, hold, attempt):
                    break
            outcome = Outcome("value", _source(attempt, subject), message=_note(holds, hold))
        except _LimitError as stop:
            outcome = Outcome("limit", message=str(stop), limit=stop.limit)
    outcome.stats = {
        **basic_counts(attempt.machine),
        "seconds": round(allowance.used, 6),
    }
    return outcome


def _learn(holds: list[Hold], hold: Hold, attempt: Unfolding) -> bool:
    """Add to the holds after an attempt that did not end. False if there is nothing left to try."""
    recursive = {node.serial for node in attempt.machine.recursive_lambdas}
    last = holds[-1] if holds else hold
    if holds and last.closure and last.closure not in recursive:
        holds[-1] = last._replace(closure=None)  # that closure was only passed through
    elif hold.site is None or hold in holds:
        return False
    else:
        holds.append(hold)
    return True


def _note(holds: list[Hold], unheld: Hold | None) -> str | None:
    if unheld is not None:
        return "unfolding did not end within its budget, so the residual is only partly reduced"
    calls = counted(len({hold.site for hold in holds}), "call")
    return f"unfolding did not end within its budget, so it stops at {calls}" if holds else None


def _source(attempt: Unfolding, subject: Subject) -> str:
    def reference(node: Node) -> Term | None:
        key = attempt.key_of(node)
        return key and (Global(None, key) if key.module else Primitive(None, key.name))

    def name(node: Node) -> str | None:
        written = attempt.graph.name_of(node)
        return written and written.rstrip("…")

    term = read_back(attempt.root, reference, name, UNBOUNDED)
    return show_term(_without_lambdas(term, subject.parameters), subject.vocabulary)


def _without_lambdas(term: Term, count: int) -> Term:
    """The parameters become free again, so the residual can stand where the selection does."""
    if count and isinstance(term, Lam):
        return _without_lambdas(term.body, count - 1)
    if count and isinstance(term, Let):
        return Let(term.site, term.variables, term.values, _without_lambdas(term.body, count))
    return term
