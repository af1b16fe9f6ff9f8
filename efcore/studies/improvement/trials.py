"""Runs the old and the new definition in one context, on Sestoft's machine."""

import time
from typing import Final, Literal, NamedTuple

from efcore.core.program import Linked, Program
from efcore.core.terms import Term
from efcore.evaluation.results import Limits, Outcome, Progress
from efcore.evaluation.run import Evaluation, run
from efcore.machines.sestoft.start import start_sestoft
from efcore.studies.improvement.contexts import filled
from efcore.studies.improvement.shapes import shape_of

Finding = Literal["differ", "dearer", "same", "cheaper", "more defined", "nothing"]

_USUAL_TICKS: Final = 10_000
_USUAL_OUTPUT: Final = 60
# How long a definition may take before it is said to give no result, unless the user says.
_PATIENCE: Final = 1_000_000
_WAITS_FOR_OLD: Final = 2


class OutOfTimeError(Exception):
    pass


class Trial(NamedTuple):
    context: Term
    old: Outcome
    new: Outcome

    @property
    def saving(self) -> int:
        return ticks(self.old) - ticks(self.new)

    @property
    def finding(self) -> Finding:
        """To the theory an error is divergence, and anything improves what diverges."""
        old, new = self.old, self.new
        if old.status != "value":
            if new.status != "value":
                return "nothing"
            return "more defined" if old.status == "error" else "cheaper"
        if new.status != "value" or new.value != old.value:
            return "differ"
        return "same" if not self.saving else "cheaper" if self.saving > 0 else "dearer"


def ticks(outcome: Outcome) -> int:
    return int(outcome.stats["ticks"])


class Rivals:
    """`limits.timeout` is for all their runs together."""

    def __init__(
        self, old: Program, new: Program, limits: Limits, progress: Progress | None
    ) -> None:
        self.old, self.new = old.link(), new.link()
        self.shape = shape_of(self.old).merge(shape_of(self.new))
        self._limits = limits
        self._patience = limits.max_steps or _PATIENCE
        self._usual = min(_USUAL_TICKS, self._patience)
        self._waits_for_old = _WAITS_FOR_OLD
        self._progress = progress
        self._deadline = limits.timeout and time.perf_counter() + limits.timeout

    def trial(self, context: Term, most: int | None = None, output: int = _USUAL_OUTPUT) -> Trial:
        most = most or self._usual
        old, new = (self._run(each, context, most, output) for each in (self.old, self.new))
        return Trial(context, old, new)

    def patient_trial(self, context: Term) -> Trial:
        """Waits longer for a run that is slow. An old one that proves endless is soon given up."""
        trial = self.trial(context)
        if trial.old.status == "limit" and self._waits_for_old:
            trial = self.trial(context, self._patience)
            if trial.old.status == "limit":
                self._waits_for_old -= 1
            else:
                self._usual = min(2 * ticks(trial.old), self._patience)
        elif trial.old.status == "value" and trial.new.status == "limit":
            trial = self.trial(context, self._patience)
        return trial

    def _run(self, rival: Linked, context: Term, most_ticks: int, output: int) -> Outcome:
        left = self._deadline and self._deadline - time.perf_counter()
        if left is not None and left <= 0:
            raise OutOfTimeError
        machine = start_sestoft(Linked(filled(context, rival.main), rival.definitions)).machine
        limits = Limits(most_ticks, left, self._limits.max_memory)
        outcome = run(Evaluation(machine, output), limits, self._progress)
        if outcome.limit == "time":
            raise OutOfTimeError
        return outcome
