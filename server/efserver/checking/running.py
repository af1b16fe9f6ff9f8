"""Runs some of a file's checks in workers, as `ef test` would."""

import asyncio
import os
from collections.abc import Callable
from dataclasses import replace
from typing import Final

from efcore.evaluation.expectations import limits_for
from efcore.evaluation.results import Limits
from efcore.frontend.analysis.goals import GoalError, Modules, unit_goal
from efcore.frontend.analysis.module import Module
from efcore.frontend.analysis.proofs import script_of
from efcore.machines.strategies import DEFAULT_STRATEGY, choose_strategy
from efcore.workers.jobs import Evaluate
from efcore.workers.process import WorkerError
from efcore.workers.proofs import Checked, checked_proofs
from efserver.background.pool import Lane, Pool, deadline_for
from efserver.checking import judging
from efserver.checking.judging import Verdict
from efserver.checking.listing import Check

# At least two, so that one loop does not hold up the rest. Each may use the whole limit on memory.
_AT_ONCE: Final = 2 if (os.cpu_count() or 1) < 4 else 3


class CheckRun:
    """It holds the modules as they were, so edits during the run change nothing."""

    def __init__(
        self,
        pool: Pool,
        modules: Modules,
        module: Module,
        limits: Limits,
        arrived: Callable[[Check, Verdict], None],
    ) -> None:
        self._pool = pool
        self._modules = modules
        self._module = module
        self._limits = limits
        self._arrived = arrived
        self._lane = Lane(_AT_ONCE)
        self._static_error = judging.first_static_error(modules, module)
        # Not the editor's setting, which `ef test` cannot see.
        self._strategy = choose_strategy(module.pragma and module.pragma.name, DEFAULT_STRATEGY)[0]

    async def run(self, checks: list[Check]) -> None:
        """Cancelling this kills its workers."""
        await asyncio.gather(
            self._prove([each for each in checks if each.kind == "proof"]),
            *(self._evaluate(each) for each in checks if each.kind == "expectation"),
        )

    def _report(self, check: Check, verdict: Verdict) -> None:
        error = self._static_error
        self._arrived(check, judging.in_broken_file(verdict, error) if error else verdict)

    async def _evaluate(self, check: Check) -> None:
        expected = check.placed.expectation
        assert expected is not None
        limits = limits_for(expected.value, self._limits)
        # Neither a static error nor a lost worker may count as the error that was expected.
        try:
            goal = unit_goal(self._modules, self._module, check.placed)
            outcome = await self._pool.run(
                self._lane,
                lambda: Evaluate(goal.program, self._strategy, limits),
                deadline=deadline_for(limits.timeout),
            )
        except GoalError as error:
            self._report(check, judging.not_run(str(error), error.location))
        except WorkerError as error:
            self._report(check, judging.not_run(str(error), goal.location))
        else:
            self._report(check, judging.of_outcome(goal, expected, self._strategy, outcome))

    async def _prove(self, checks: list[Check]) -> None:
        """A proof may cite any before it, so those are checked too."""
        if not checks:
            return
        waiting = {each.placed.offset: each for each in checks}
        needed = [each for each in self._module.proofs if each.offset <= max(waiting)]
        script = script_of(self._modules, self._module)
        script = replace(script, proofs=script.proofs[: len(needed)])
        offsets = (each.offset for each in needed)

        def record(offset: int, checked: Checked) -> None:
            if check := waiting.get(offset):
                self._report(check, judging.of_proof(self._module, check.placed, checked))

        try:
            worker = await self._pool.take()
        except WorkerError as error:
            for offset in offsets:
                record(offset, Checked(None, str(error)))
            return
        try:
            verdicts = checked_proofs(worker, script, self._limits.timeout, counterexamples=False)
            async for checked in verdicts:
                record(next(offsets), checked)
        finally:
            worker.kill()
