"""What each refactoring claims. Costs are for each time that the changed code is evaluated."""

from typing import Final, NamedTuple

from efcore.frontend.refactoring.edits import Edit


class Law(NamedTuple):
    """The new code takes at most `most_added` more ticks than the old."""

    name: str
    effect: str
    most_added: int
    is_conjecture: bool = False


class Refactoring(NamedTuple):
    action: str
    law: Law
    edits: list[Edit]

    @property
    def title(self) -> str:
        doubt = ", rests on a conjecture" * self.law.is_conjecture
        return f"{self.action} ({self.law.name}{doubt}: {self.law.effect})"


BETA: Final = Law("β", "saves 2 ticks or more", -2)
CASE_BETA: Final = Law("case-β", "saves 2 ticks or more", -2)
VALUE_BETA: Final = Law("value-β", "saves 2 ticks", -2)
INLINE: Final = Law("inline", "never more ticks", 0)
INLINE_ONE_OF_SEVERAL: Final = Law("inline", "at most 1 tick more", 1)
DEAD_BINDING: Final = Law("gc", "the same ticks", 0)
DEAD_LET: Final = Law("gc", "saves 1 tick or more", -1)
FLATTEN: Final = Law("let-flatten", "saves 1 tick", -1)
FLOAT_VALUE: Final = Law("let-float-val", "at most 1 tick more", 1)
FLOAT: Final = Law("full laziness", "shares the work, for at most 1 tick more", 1, True)


def sharing(uses: int) -> Law:
    most = 1 + 2 * uses
    return Law("β-expand", f"shares the work, for at most {most} ticks more", most, True)
