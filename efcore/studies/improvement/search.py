"""Looks for a context in which the new definition is worse."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Final

from efcore.core.terms import Term, walk
from efcore.studies.improvement.building import fingerprint, oddity
from efcore.studies.improvement.contexts import Context, Contexts
from efcore.studies.improvement.running import Meter
from efcore.studies.improvement.shrinking import shrink
from efcore.studies.improvement.trials import Finding, Ration, Rivals, Trial

_USUAL: Final = Ration(ticks=5_000, parts=200)
_LARGE: Final = Ration(ticks=40_000, parts=1_000)
# The whole search may take this many times the ticks that one run may.
_FUEL: Final = 6
_LEAST_FUEL: Final = 4_000_000
_FRUITLESS_WAITS: Final = 1
_BRIEF_WAITS: Final = 5
_STALLS_EXAMINED: Final = 3
# A new one that is stopped has no result only if it had this many times the old one's ticks.
_HOPELESS: Final = 20
_DEEPEST_CALL: Final = 3
_CALLS_PER_RESULT: Final = 2
_LONGEST_PATH: Final = 12


@dataclass
class Evidence:
    """`doubt` is a trial that left open what it was meant to settle.

    `results` counts the trials that compared something other than the fact of being a function.
    """

    trials: dict[Finding, list[Trial]] = field(default_factory=lambda: defaultdict(list))
    difference: Trial | None = None
    doubt: Trial | None = None
    unreached_literal: int | None = None
    longest_cut: int = 0
    results: int = 0
    is_exhausted: bool = False
    is_finished: bool = False

    @property
    def differs_plainly(self) -> bool:
        """Whether the results differ on arguments with nothing odd about them."""
        return self.difference is not None and not oddity(self.difference.term)


class Search:
    def __init__(self, rivals: Rivals, meter: Meter, patience: int, unshared: list[int]) -> None:
        self.evidence = Evidence()
        self._rivals = rivals
        self._meter = meter
        self._patient = Ration(patience, patience // 10)
        self._usual = Ration(min(_USUAL.ticks, patience), _USUAL.parts)
        self._large = Ration(min(_LARGE.ticks, patience), _LARGE.parts)
        self._fuel = max(_LEAST_FUEL, _FUEL * patience)
        self._greatest_literal = max(unshared, default=0)
        self._tried: dict[Hashable, Trial] = {}
        self._visits: Counter[Hashable] = Counter()
        self._fruitless: Counter[Hashable] = Counter()
        self._stalls = 0

    def run(self, contexts: Contexts) -> None:
        evidence = self.evidence
        for context in contexts:
            # Once an odd argument has parted them, see whether anything else does.
            if not (evidence.difference and oddity(context.term)):
                self._explore(context, 0)
            if evidence.differs_plainly:
                break
            if self._meter.work > self._fuel:
                evidence.is_exhausted = True
                break
        evidence.is_finished = True

    def admit(self, failures: list[Trial]) -> None:
        """Trials made elsewhere, which count only if they find what the search did not."""
        for trial in failures:
            if trial.finding == "differ":
                self._note_difference(trial)
            elif not self.evidence.trials["dearer"]:
                self.evidence.trials["dearer"].append(trial)

    def failure(self) -> Trial | None:
        trials = self.evidence.trials
        costly = trials["dearer"] or trials["new stalls"]
        return self.evidence.difference or min(costly, key=complexity, default=None)

    def shrunk_failure(self) -> Trial | None:
        failure = self.failure()
        if failure is None or failure.finding == "new stalls":
            return failure
        needed = self._enough_for(failure)
        smaller = self._rivals.trial(self._shrunk(failure, needed), needed)
        return smaller if smaller.finding == failure.finding else failure

    def _shrunk(self, failure: Trial, ration: Ration) -> Term:
        last = self._meter.work + self._fuel // 4

        def still_fails(term: Term) -> bool:
            if self._meter.work > last:
                return False
            trial = self._rivals.trial(term, ration)
            # A result that is only a function would show the reader nothing.
            is_vaguer = trial.old.functions() and not failure.old.functions()
            return trial.finding == failure.finding and not is_vaguer

        return shrink(failure.term, still_fails)

    def _explore(self, context: Context, depth: int) -> None:
        """Tries a context, then a part of its result alone, and then calls the functions in it."""
        key = fingerprint(context.term)
        old, random = self._trial(context, key).old, context.values.random
        if len(old.parts) > 1 and (not old.is_whole or random.random() < 0.4):
            index = random.randrange(min(len(old.parts), random.choice((4, 3 * _LONGEST_PATH))))
            part = context.part(old.path_to(index))
            if index not in old.gaps:
                chosen = part if index and random.random() < 0.6 else part.outermost()
                self._trial(chosen, fingerprint(chosen.term))
        functions = old.functions() if depth < _DEEPEST_CALL else []
        if functions and key not in self._visits:
            self._visits[key] = random.randrange(len(functions))
        for _ in functions[: 1 if depth else _CALLS_PER_RESULT]:
            self._visits[key] += 1
            path = old.path_to(functions[self._visits[key] % len(functions)])
            self._explore(context.part(path).applied(), depth + 1)

    def _trial(self, context: Context, key: Hashable) -> Trial:
        if key not in self._tried:
            is_roomy = context.kind == "large" and self._meter.work < self._fuel // 3
            trial = self._rivals.trial(context.term, self._large if is_roomy else self._usual)
            if trial.finding == "old stalls" and self._fruitless["briefly"] < _BRIEF_WAITS:
                trial = self._rivals.trial(context.term, self._large)
                self._fruitless["briefly"] += trial.old.has_stalled
            if trial.new.mismatch is None and (trial.old.is_cut or trial.old.has_stalled):
                trial = self._wait_for_old(context, trial)
            if trial.finding == "new stalls":
                trial = self._wait_for_new(trial)
            self._tried[key] = trial
            self._record(context, trial)
        return self._tried[key]

    def _wait_for_old(self, context: Context, trial: Trial) -> Trial:
        """Waiting in vain is costly, so it is done only once for each sort of context."""
        sort = context.kind, trial.finding, context.boundary is None
        is_idle = context.kind != "ordinary"
        if (is_idle and not context.boundary) or self._fruitless[sort] >= _FRUITLESS_WAITS:
            return trial
        trial = self._rivals.trial(context.term, self._patient)
        if trial.old.is_cut or trial.old.has_stalled:
            self._fruitless[sort] += 1
        if trial.old.is_cut and trial.new.mismatch is None:
            if context.kind == "ordinary":
                self.evidence.longest_cut = max(self.evidence.longest_cut, len(trial.old.parts))
            if 2 * self._greatest_literal > len(trial.old.parts):
                self.evidence.unreached_literal = self._greatest_literal
        return trial

    def _wait_for_new(self, trial: Trial) -> Trial:
        """One that is merely slow finishes in the smallest context that holds it up."""
        self._stalls += 1
        if self._stalls > _STALLS_EXAMINED:
            return trial
        needed = self._enough_for(trial)
        trial = self._rivals.trial(self._shrunk(trial, needed), needed, self._patient.ticks)
        if trial.finding == "new stalls" and trial.new.ticks > _HOPELESS * trial.old.ticks:
            self._note_difference(trial)
        return trial

    def _enough_for(self, trial: Trial) -> Ration:
        if trial.old.is_whole:
            return Ration(trial.old.work + self._usual.ticks, len(trial.old.parts) + _USUAL.parts)
        return Ration(max(trial.old.work + 1, self._usual.ticks), len(trial.old.parts))

    def _note_difference(self, trial: Trial) -> None:
        known = self.evidence.difference
        if known is None or (oddity(known.term) and not oddity(trial.term)):
            self.evidence.difference = trial

    def _record(self, context: Context, trial: Trial) -> None:
        evidence, finding, old = self.evidence, trial.finding, trial.old
        evidence.trials[finding].append(trial)
        if finding == "differ":
            self._note_difference(trial)
        if finding == "old stalls" and context.kind == "ordinary":
            evidence.doubt = evidence.doubt or trial
        if old.has_stalled and context.boundary is not None and context.kind == "large":
            evidence.unreached_literal = context.boundary
        is_data = not old.functions() and not old.has_stalled and finding != "nothing"
        evidence.results += is_data and context.is_call


def complexity(trial: Trial) -> tuple[bool, bool, int]:
    return bool(trial.old.functions()), bool(oddity(trial.term)), sum(1 for _ in walk(trial.term))
