"""What each refactoring claims. Costs are for each time that the changed code is evaluated.

A refactoring is a law with its ticks left unwritten, so its claim follows from the law's statement.
"""

from typing import Final, NamedTuple

from efcore.core import laws
from efcore.frontend.refactoring.edits import Edit

_A_LET: Final = 1  # the tick of a `let` that a refactoring adds or removes


class Claim(NamedTuple):
    """The new code takes at most `most_added` more ticks than the old: just so, if `is_exact`."""

    law: laws.Law
    most_added: int
    is_exact: bool = False
    consequence: str = ""  # the name of what follows from the law, if that is what is used

    @property
    def name(self) -> str:
        return self.consequence or self.law.title

    @property
    def effect(self) -> str:
        ticks = f"{abs(self.most_added)} tick" + "s" * (abs(self.most_added) != 1)
        if self.most_added < 0:
            return f"saves {ticks}" + " or more" * (not self.is_exact)
        if self.most_added == 0:
            return "the same ticks" if self.is_exact else "never more ticks"
        return "shares the work, for " * self.law.is_conjecture + f"at most {ticks} more"


class Refactoring(NamedTuple):
    action: str
    claim: Claim
    edits: list[Edit]

    @property
    def title(self) -> str:
        doubt = ", rests on a conjecture" * self.claim.law.is_conjecture
        return f"{self.action} ({self.claim.name}{doubt}: {self.claim.effect})"


BETA: Final = Claim(laws.BETA, -laws.BETA.ticks)
CASE_BETA: Final = Claim(laws.CASE_BETA, -laws.CASE_BETA.ticks)
VALUE_BETA: Final = Claim(laws.VALUE_BETA, -laws.VALUE_BETA.ticks, is_exact=True)
# The value may become an argument, which hides a `let`.
INLINE: Final = Claim(laws.INLINE, 0)
INLINE_ONE_OF_SEVERAL: Final = Claim(laws.INLINE, _A_LET)
DEAD_BINDING: Final = Claim(laws.GC, laws.GC.ticks, is_exact=True)
DEAD_LET: Final = Claim(laws.GC, laws.GC.ticks - _A_LET)
FLATTEN: Final = Claim(laws.LET_FLATTEN, -laws.LET_FLATTEN.ticks, is_exact=True)
FLOAT_VALUE: Final = Claim(laws.LET_FLOAT_VAL, laws.LET_FLOAT_VAL.ticks)
FLOAT: Final = Claim(laws.BETA_EXPAND, _A_LET, consequence="full laziness")


def sharing(uses: int) -> Claim:
    return Claim(laws.BETA_EXPAND, _A_LET + laws.BETA_EXPAND.ticks * uses)
