"""Specializes a program, and gives the residual as source."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Final

from efcore.core.limits import deep_recursion
from efcore.core.pretty import Vocabulary, show_term
from efcore.core.primitives import NAMED_PRIMITIVES
from efcore.core.program import Program
from efcore.core.terms import Key, Term
from efcore.evaluation.clocks import Allowance
from efcore.evaluation.memory import Heap
from efcore.evaluation.results import Limits, Outcome, Progress
from efcore.evaluation.run import LimitError, enforce
from efcore.machines.graph.instantiate import Graph
from efcore.machines.graph.nodes import Node
from efcore.machines.graph.specializing import GraphView, working_copy
from efcore.machines.interface import Effort
from efcore.machines.specializer import DEFAULT_UNFOLDING
from efcore.machines.specializer.engine import Budget, Stop
from efcore.machines.specializer.listing import Listing
from efcore.machines.specializer.planning import Audience
from efcore.machines.specializer.specializing import Job, specialize_value
from efcore.studies.specialization.savings import Query, savings
from efcore.studies.specialization.source import (
    as_definition,
    as_written,
    with_free_parameters,
    with_packed_texts,
)

_PROGRESS_SECONDS: Final = 0.1
_BUDGET: Final = Budget(steps=8_000_000, patience=3_000_000, size=20_000, unfolding=0)


@dataclass
class Subject:
    """`nameable` are the definitions that the residual may call by name.

    The program's first `parameters` lambdas stand for a selection's free parameters. With a `name`,
    the residual is also given as a definition. It is tried in those of the `queries` that use it.
    """

    program: Program
    vocabulary: Vocabulary
    nameable: frozenset[Key]
    parameters: int = 0
    unfolding: int = DEFAULT_UNFOLDING
    queries: list[Query] = field(default_factory=list)
    name: str | None = None


def specialize(subject: Subject, limits: Limits, progress: Progress | None = None) -> Outcome:
    """The outcome's value is the residual's source, and its counts are the specializer's."""
    allowance, reported, effort = Allowance(limits.timeout), time.perf_counter(), Effort()

    def counts() -> dict[str, float]:
        work = {"beta": effort.beta, "delta": effort.delta, "copies": 0, "steps": effort.steps}
        return {**work, "seconds": round(allowance.used, 6)}

    def check() -> None:
        nonlocal reported
        enforce(limits, effort.steps, allowance, heap)
        if progress and time.perf_counter() - reported > _PROGRESS_SECONDS:
            reported = time.perf_counter()
            progress(counts())

    with Heap() as heap, deep_recursion():
        try:
            term, stops = _residual(subject, effort, check)
        except LimitError as stop:
            return Outcome("limit", message=str(stop), stats=counts(), limit=stop.limit)
        term = with_packed_texts(term) if subject.vocabulary.haskell else term
        shown = with_free_parameters(term, subject.program.main.term, subject.parameters)
        outcome = Outcome("value", show_term(shown, subject.vocabulary), stats=counts())
        if subject.name is not None:
            outcome.extras["definition"] = as_definition(subject.name, term, subject.vocabulary)
    outcome.stops = {stop.message: stop.site or subject.program.origin for stop in stops}
    outcome.message = "; ".join(outcome.stops) or None
    outcome.extras["calls"] = savings(subject.program, term, subject.queries, subject.parameters)
    return outcome


def _residual(
    subject: Subject, effort: Effort, check: Callable[[], None]
) -> tuple[Term, list[Stop]]:
    program = subject.program.link()
    main = Listing(Graph(program, specializes=True))
    listings = dict.fromkeys(main.nodes, main)
    copies = working_copy(main, [], lambda node: node.serial)

    def key_of(handle: object) -> Key | None:
        key = main.graph.global_keys.get(handle.serial) if isinstance(handle, Node) else None
        key = key and key._replace(via="")
        return key if key in subject.nameable else None

    unspoken = subject.vocabulary.shadowed_primitives - NAMED_PRIMITIVES.keys()
    audience = Audience(lambda cell: key_of(cell.outside), lambda name: name not in unspoken)
    budget = _BUDGET._replace(unfolding=subject.unfolding)
    view, home = GraphView(main, listings, copies), subject.program.origin
    job = Job(view, main, listings, copies[main.root], audience, budget, home)
    draft, stops = specialize_value(job, effort, check)
    originals = {name: key for name, each in draft.originals.items() if (key := key_of(each))}
    return as_written(draft, originals, program.definitions), stops
