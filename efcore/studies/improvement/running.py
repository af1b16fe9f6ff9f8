"""Runs one program in many contexts on Sestoft's machine, under limits that all the runs share."""

import time
from enum import Enum
from typing import Final

from efcore.core.constructors import Constructor
from efcore.core.matching import compile_matches
from efcore.core.program import Linked
from efcore.core.terms import (
    Case,
    Construct,
    Lam,
    Let,
    Lit,
    Term,
    Var,
    Variable,
    forcing,
    map_children,
    walk,
)
from efcore.evaluation.clocks import Allowance
from efcore.evaluation.memory import Heap
from efcore.evaluation.results import LimitName, Limits, Outcome, Progress, no_counts
from efcore.evaluation.run import Evaluation
from efcore.machines.closures.heap import Cell
from efcore.machines.closures.translate import Image
from efcore.machines.interface import BLACK_HOLE
from efcore.machines.sestoft.machine import SestoftMachine
from efcore.machines.sestoft.restricting import restricted
from efcore.studies.improvement.building import filled

_SLICE: Final = 10_000
_PROGRESS_SECONDS: Final = 0.1
_TICKS_PER_TERM: Final = 40  # roughly what it costs to load one


class Gap(Enum):
    """Why a part of a value has no head."""

    FAILED = "an error"
    STALLED = "no result in the ticks allowed"


class LimitReachedError(Exception):
    def __init__(self, limit: LimitName) -> None:
        super().__init__(limit)
        self.limit = limit


class Meter:
    """`work` is in ticks, with more for arithmetic on huge numbers. No clock affects it."""

    def __init__(self, limits: Limits, heap: Heap, progress: Progress | None) -> None:
        self.work = 0
        self._megabytes = limits.max_memory
        self._heap = heap
        self._progress = progress
        self._next_check = 0
        self._allowance = Allowance(limits.timeout)
        self._reported = time.perf_counter()

    def lift_limits(self) -> None:
        self._allowance, self._megabytes = Allowance(None), None

    def charge(self, work: int) -> None:
        self.work += work
        if self.work < self._next_check:
            return
        self._next_check, now = self.work + _SLICE, time.perf_counter()
        if self._allowance.refusal():
            raise LimitReachedError("time")
        if self._heap.exceeds(self._megabytes):
            raise LimitReachedError("memory")
        if self._progress and now - self._reported >= _PROGRESS_SECONDS:
            self._reported = now
            self._progress(no_counts() | {"steps": self.work, "seconds": self._allowance.used})


class Run:
    """One evaluation, which goes on to other parts of its value after one has failed or stalled."""

    def __init__(self, machine: SestoftMachine, meter: Meter) -> None:
        self.machine = machine
        self.work = 0
        self._meter = meter
        self._has_stalled = False

    def head_of(self, handle: object, most_work: int) -> object:
        """An atom, a constructor, a function or a `Gap`."""
        machine = self.machine
        machine.demand(handle)
        while True:
            before = machine.steps
            planned = machine.step_limit = before + min(_SLICE, most_work - self.work)
            is_reached = machine.run()
            self._charge(machine.steps - before + planned - machine.step_limit)
            if is_reached:
                return machine.answer()
            if machine.fault or self.work >= most_work:
                return self._abandon()

    def fields(self, head: object) -> list[object]:
        return self.machine.parts() if isinstance(head, Constructor) and head.arity else []

    def printed(self, most_work: int, most_output: int) -> Outcome:
        """As `ef run` would show it."""
        evaluation, machine = Evaluation(self.machine, most_output), self.machine
        while not evaluation.over and self.work < most_work:
            before = machine.steps
            evaluation.advance(planned := before + min(_SLICE, most_work - self.work))
            self._charge(machine.steps - before + planned - machine.step_limit)
        return evaluation.outcome(None if evaluation.over else "steps")

    def _charge(self, work: int) -> None:
        self.work += work
        self._meter.charge(work)

    def _abandon(self) -> Gap:
        """What was under evaluation stays a black hole, which is right if it led to an error."""
        machine, fault = self.machine, self.machine.fault
        machine.stack.clear()
        machine.fault = machine.first = None
        if fault and not (self._has_stalled and fault.message == BLACK_HOLE):
            return Gap.FAILED
        self._has_stalled = True
        return Gap.STALLED


class Rival:
    """A program that is loaded once. Each run finds its constants unevaluated."""

    def __init__(self, program: Linked, meter: Meter) -> None:
        self.main = program.main
        self._meter = meter
        definitions = {key: restricted(term) for key, term in program.definitions.items()}
        self._image = Image(Lit(None, 0), definitions, splits_lets=False)
        self._fresh: list[tuple[Cell, Cell]] = []

    def start(self, context: Term) -> Run:
        image = self._image
        parts = list(walk(context))
        self._meter.charge(_TICKS_PER_TERM * len(parts))
        if any(map(_has_strict_fields, parts)):
            context = compile_matches(_as_if_written(context))
        code = image.code_under([], restricted(filled(context, self.main)))
        for cell in [*image.keys][len(self._fresh) :]:
            self._fresh.append((cell, fresh := Cell(0, None)))
            fresh.copy(cell)
        for cell, fresh in self._fresh:
            cell.copy(fresh)
            cell.owner = None
        image.root = Cell(0, None)
        image.root.close(code, None)
        return Run(SestoftMachine(image), self._meter)


def _has_strict_fields(term: Term) -> bool:
    constructor = getattr(term, "constructor", None) or getattr(term, "test", None)
    return isinstance(constructor, Constructor) and bool(constructor.strict)


def _as_if_written(term: Term) -> Term:
    """In source, a constructor forces its strict fields, and a newtype's pattern is lazy."""
    term = map_children(term, _as_if_written)
    if isinstance(term, Case) and isinstance(test := term.alternatives[0].test, Constructor):
        inner = Variable("v")
        is_lazy = test.type.declaration.is_newtype
        return Let(None, [inner], [term], Var(None, inner)) if is_lazy else term
    if not isinstance(term, Construct):
        return term
    fields, named = term.fields, {}
    for index in sorted(term.constructor.strict, reverse=True):
        if not isinstance(fields[index], Lit | Lam):
            variable = Variable("field", None, "join")
            named[variable], fields[index] = fields[index], Var(None, variable)
            term = forcing(None, variable, term)
    for variable, value in named.items():
        term = Let(None, [variable], [value], term)
    return term
