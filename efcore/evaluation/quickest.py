"""Evaluates a program on whichever machine will be done first.

`lazy` begins on the graph machine. If that is still going when compiling would soon have paid, the
program starts again as WebAssembly. The two give the same value, counts and profile.
"""

from contextlib import suppress
from typing import Final, NamedTuple

from efcore.core.program import Program
from efcore.evaluation.results import Limits, Outcome, Progress
from efcore.evaluation.run import Evaluation, run
from efcore.library import is_library
from efcore.machines.interface import Machine
from efcore.machines.native import CannotCompileError, start_native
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
    runs = _Runs(program, strategy, limits, progress, one_file)
    return runs.lazily(profiles) if strategy.entry.name == "lazy" else runs.interpreted(profiles)


class _Runs:
    """The ways to run one program. They share its allowance of time."""

    def __init__(
        self,
        program: Program,
        strategy: Strategy,
        limits: Limits,
        progress: Progress | None,
        one_file: bool,
    ) -> None:
        self._linked, self._origin = program.link(), program.origin
        self._strategy, self._limits, self._progress = strategy, limits, progress
        self._one_file = one_file

    def interpreted(self, profiles: bool) -> Ran:
        return self._finish(self._begin(start(self._linked, self._strategy).machine, profiles))

    def lazily(self, profiles: bool) -> Ran:
        limits = self._limits
        evaluation = self._begin(start(self._linked, self._strategy).machine, profiles)
        trial = _TRIAL_SECONDS + _TRIAL_SECONDS_PER_NODE * evaluation.machine.serial
        may_compile = (limits.max_steps or _EXACT_LIMITS + 1) > _EXACT_LIMITS
        may_compile = may_compile and (limits.timeout is None or limits.timeout > 2 * trial)
        first = limits._replace(timeout=trial) if may_compile else limits
        outcome = run(evaluation, first, self._progress)
        if may_compile and outcome.limit == "time":
            if native := start_native(self._linked, self._is_own):
                # A residual may turn out not to fit.
                with suppress(CannotCompileError):
                    return self._finish(self._begin(native, profiles=True), trial)
            return self._finish(evaluation, trial)
        if outcome.status == "error" and not profiles and outcome.stats["seconds"] < trial:
            # A tail call leaves no trace of its caller, but a profile remembers who it works for.
            outcome.sites = self.interpreted(profiles=True).outcome.sites or outcome.sites
        return Ran(outcome, evaluation.machine.profiler)

    def _is_own(self, module: str) -> bool:
        return module == self._origin.unit.module or not (self._one_file or is_library(module))

    def _begin(self, machine: Machine, profiles: bool) -> Evaluation:
        if profiles:
            entry = self._strategy.entry
            shares_bodies = entry.family == "graph" and entry.name != "lazy"
            machine.profiler = Profiler(self._origin, self._is_own, shares_bodies)
        return Evaluation(machine, self._limits.max_output)

    def _finish(self, evaluation: Evaluation, spent: float = 0.0) -> Ran:
        try:
            outcome = run(evaluation, self._limits, self._progress, spent=spent)
        finally:
            evaluation.machine.close()
        return Ran(outcome, evaluation.machine.profiler)
