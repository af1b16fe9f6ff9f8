"""Evaluates a program on whichever machine will be done first.

`lazy` begins on the graph machine. If that is still going when compiling would soon have paid, the
program starts again as WebAssembly. The two give the same value, counts and profile.
"""

from typing import Final, NamedTuple

from efcore.core.program import Program
from efcore.evaluation.results import Limits, Outcome, Progress
from efcore.evaluation.run import Evaluation, run
from efcore.library import is_library
from efcore.machines.interface import Machine
from efcore.machines.native import start_native
from efcore.machines.profiler import Profiler
from efcore.machines.start import start
from efcore.machines.strategies import Strategy

_TRIAL_SECONDS: Final = 0.015
_TRIAL_SECONDS_PER_NODE: Final = 10e-6
# Compiled code may stop some steps short of a limit, which only a small limit would show.
_EXACT_LIMITS: Final = 1_000_000


class Ran(NamedTuple):
    """Compiled code gives a profile for nothing, so there may be one that was not asked for."""

    outcome: Outcome
    profiler: Profiler | None


def evaluate(
    program: Program, strategy: Strategy, limits: Limits, progress: Progress | None = None
) -> Outcome:
    return run_quickest(program, strategy, limits, progress).outcome


def run_quickest(
    program: Program,
    strategy: Strategy,
    limits: Limits,
    progress: Progress | None = None,
    *,
    profiles: bool = False,
    one_file: bool = False,
) -> Ran:
    """With `one_file`, what the query's file imports is charged to it as the library is."""
    linked, is_lazy = program.link(), strategy.entry.name == "lazy"

    def is_own(module: str) -> bool:
        return module == program.origin.unit.module or not (one_file or is_library(module))

    def begin(machine: Machine, *, profiles: bool) -> Evaluation:
        if profiles:
            shares_bodies = strategy.entry.family == "graph" and not is_lazy
            machine.profiler = Profiler(program.origin, is_own, shares_bodies)
        return Evaluation(machine, limits.max_output)

    evaluation = begin(start(linked, strategy).machine, profiles=profiles)
    trial = _TRIAL_SECONDS + _TRIAL_SECONDS_PER_NODE * evaluation.machine.serial
    if not is_lazy:
        return Ran(run(evaluation, limits, progress), evaluation.machine.profiler)

    may_compile = (limits.max_steps or _EXACT_LIMITS + 1) > _EXACT_LIMITS
    may_compile = may_compile and (limits.timeout is None or limits.timeout > 2 * trial)
    outcome = run(evaluation, limits._replace(timeout=trial) if may_compile else limits, progress)
    if may_compile and outcome.limit == "time":
        if native := start_native(linked, is_own):
            evaluation = begin(native, profiles=True)
        try:
            outcome = run(evaluation, limits, progress)
        finally:
            evaluation.machine.close()
    elif outcome.status == "error" and not profiles and outcome.stats["seconds"] < trial:
        # A tail call leaves no trace of its caller, but a profile remembers who it works for.
        again = begin(start(linked, strategy).machine, profiles=True)
        outcome.sites = run(again, limits._replace(timeout=None)).sites or outcome.sites
    return Ran(outcome, evaluation.machine.profiler)
