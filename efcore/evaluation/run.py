"""Runs a machine in short slices, checking the budgets between them."""

import time
from typing import Final

from efcore.evaluation.clocks import Allowance, Stopwatch
from efcore.evaluation.memory import Heap
from efcore.evaluation.printing import Printer
from efcore.evaluation.results import LimitName, Limits, Outcome, Progress
from efcore.machines.interface import UNBOUNDED, Effort, Machine

_SLICE_SECONDS: Final = 0.005
_FIRST_SLICE: Final = 2_000
_LONGEST_SLICE: Final = 4_000_000
_PROGRESS_SECONDS: Final = 0.1
_REPORT_FACTOR: Final = 20


def basic_counts(machine: Machine) -> dict[str, float]:
    """They include the work of `specialize`, whose betas are also given alone."""
    effort = machine.specializing()
    aside = effort or Effort()
    return {
        "beta": machine.beta + aside.beta,
        "delta": machine.delta + aside.delta,
        "copies": machine.copies,
        "steps": machine.steps + aside.steps,
        **({"specializing": effort.beta} if effort else {}),
    }


class LimitError(Exception):
    """Ends a specialization, which cannot pause as a machine does."""

    def __init__(self, limit: LimitName, message: str) -> None:
        super().__init__(message)
        self.limit = limit


def enforce(limits: Limits, steps: float, allowance: Allowance, heap: Heap) -> None:
    if limits.max_steps is not None and steps >= limits.max_steps:
        raise LimitError("steps", describe_limit("steps", limits))
    if refusal := allowance.refusal():
        raise LimitError("time", refusal)
    if heap.exceeds(limits.max_memory):
        raise LimitError("memory", describe_limit("memory", limits))


class Evaluation:
    """A machine and the printer that drives it. It can stop before any step, and go on."""

    def __init__(self, machine: Machine, max_output: int = Limits().max_output) -> None:
        self.machine = machine
        self.printer = Printer(machine, max_output)
        self.stopwatch = Stopwatch()
        next(self.printer.demands)

    @property
    def over(self) -> bool:
        return self.printer.finished or self.machine.fault is not None

    def advance(self, step_limit: int, reduction_limit: int = UNBOUNDED) -> None:
        """Run on, stopping at either limit or sooner."""
        machine, printer = self.machine, self.printer
        if self.over:
            return
        machine.step_limit, machine.reduction_limit = step_limit, reduction_limit
        machine.next_rule = machine.next_lambda = None
        with self.stopwatch:
            while not self.over and machine.run():
                next(printer.demands, None)

    def counts(self) -> dict[str, float]:
        self.machine.settle()
        return {**basic_counts(self.machine), **self.machine.extra_counts()}

    def outcome(self, limit: LimitName | None = None, message: str | None = None) -> Outcome:
        text = self.printer.text
        value = text if self.printer.is_output else text or None
        outcome = Outcome("value", value, self.printer.truncated, message, limit=limit)
        outcome.tuple_as_list = self.printer.tuple_as_list
        if self.printer.is_output:
            outcome.extras["isOutput"] = True
        outcome.stats = {**self.counts(), "seconds": round(self.stopwatch.seconds, 6)}
        outcome.stops = self.machine.aside.notes if self.machine.aside else {}
        if fault := self.machine.fault:
            outcome.status, outcome.message = "error", fault.message
            outcome.sites = list(dict.fromkeys(site for site in fault.sites if site))
        elif limit is not None:
            outcome.status = "limit"
        if outcome.status != "value":
            outcome.truncated = bool(text)
        return outcome


class Sampler:
    """Looks at a machine now and then. Its time counts toward the limit, but not in `seconds`."""

    def sample(self, evaluation: Evaluation) -> int:
        """Returns the step at which to look again."""
        raise NotImplementedError


def run(
    evaluation: Evaluation,
    limits: Limits,
    progress: Progress | None = None,
    sampler: Sampler | None = None,
    spent: float = 0.0,
) -> Outcome:
    """`spent` is the part of the time limit that has gone already."""
    allowance = Allowance(limits.timeout, spent)
    machine = evaluation.machine
    with Heap() as heap:
        machine.watch = lambda: enforce(limits, basic_counts(machine)["steps"], allowance, heap)
        try:
            return _run_within(evaluation, limits, allowance, heap, progress, sampler)
        except LimitError as stop:
            return evaluation.outcome(stop.limit, str(stop))
        except MemoryError:
            return evaluation.outcome("memory", "memory limit: the system has no more to give")


def describe_limit(limit: LimitName, limits: Limits) -> str:
    if limit == "steps":
        return f"step limit of {limits.max_steps:,} steps reached"
    if limit == "time":
        return f"time limit of {limits.timeout:g} s reached"
    return f"memory limit of {limits.max_memory:,g} MB reached"


def _aside(machine: Machine) -> int:
    return machine.aside.steps if machine.aside else 0


def _run_within(
    evaluation: Evaluation,
    limits: Limits,
    allowance: Allowance,
    heap: Heap,
    progress: Progress | None,
    sampler: Sampler | None,
) -> Outcome:
    machine = evaluation.machine
    most_steps = UNBOUNDED if limits.max_steps is None else limits.max_steps - machine.stride + 1
    length = _FIRST_SLICE
    next_sample = 0 if sampler else UNBOUNDED
    next_report = time.perf_counter() + _PROGRESS_SECONDS
    while True:
        before = time.perf_counter()
        evaluation.advance(min(machine.steps + length, most_steps - _aside(machine), next_sample))
        now = time.perf_counter()
        if sampler and (machine.steps >= next_sample or evaluation.over):
            next_sample = sampler.sample(evaluation)
        elif now - before < _SLICE_SECONDS:
            length = min(2 * length, _LONGEST_SLICE)
        else:
            length = max(length // 2, 1)
        if evaluation.over:
            return evaluation.outcome()
        if machine.steps + _aside(machine) >= most_steps:
            return evaluation.outcome("steps", describe_limit("steps", limits))
        if refusal := allowance.refusal():
            return evaluation.outcome("time", refusal)
        with evaluation.stopwatch:
            is_full = heap.exceeds(limits.max_memory)
        if is_full:
            return evaluation.outcome("memory", describe_limit("memory", limits))
        if progress and now >= next_report:
            began, counts = time.perf_counter(), evaluation.counts()
            # Compiled code has to read its whole stack to give them.
            next_report = now + max(
                _PROGRESS_SECONDS, _REPORT_FACTOR * (time.perf_counter() - began)
            )
            progress({**counts, "seconds": allowance.used})
