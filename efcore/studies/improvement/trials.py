"""Runs the old and the new definition in one context, and says what that shows."""

from typing import Final, Literal, NamedTuple

from efcore.core.terms import Term
from efcore.studies.improvement.observing import Imitation, Observation, imitate, observe
from efcore.studies.improvement.running import Gap, Rival

Finding = Literal[
    "differ",
    "new stalls",
    "old stalls",  # where the new one has a value
    "dearer",
    "same",
    "cheaper",
    "more defined",
    "agree in part",  # the old value is partial or too long, so its cost means nothing
    "nothing",
]

# The new one may always take this many times the old one's ticks.
_SLACK: Final = 4


class Ration(NamedTuple):
    ticks: int
    parts: int


class Trial(NamedTuple):
    term: Term
    old: Observation
    new: Imitation

    @property
    def saving(self) -> int:
        return self.old.ticks - self.new.ticks

    @property
    def finding(self) -> Finding:
        """To the theory an error is divergence, and anything improves what diverges."""
        old, new = self.old, self.new
        if new.mismatch is not None:
            return "new stalls" if new.head is Gap.STALLED else "differ"
        if old.is_whole:
            return "same" if not self.saving else "cheaper" if self.saving > 0 else "dearer"
        if new.filled:
            is_open = any(old.parts[index].head is Gap.STALLED for index in new.filled)
            return "old stalls" if is_open else "more defined"
        return "agree in part" if len(old.parts) > len(old.gaps) else "nothing"


class Rivals(NamedTuple):
    old: Rival
    new: Rival

    def trial(self, term: Term, ration: Ration, ticks_for_new: int = 0) -> Trial:
        old = observe(self.old.start(term), *ration)
        most = max(ration.ticks, ticks_for_new, _SLACK * old.work)
        return Trial(term, old, imitate(self.new.start(term), old, most))
