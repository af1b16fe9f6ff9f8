"""What every machine offers: demand a value, run for a bounded number of steps, read the counts."""

from collections.abc import Callable
from typing import Final

from efcore.core.terms import Site
from efcore.machines.profiler import Profiler

UNBOUNDED: Final = 1 << 60
WAITING_SITES: Final = 10_000
BLACK_HOLE: Final = "black hole: this value depends on itself"


class Rule:
    """A kind of transition, under its paper's name. Betas and deltas are the ones that `reduce`."""

    def __init__(self, name: str, description: str, reduces: bool = False) -> None:
        self.name = name
        self.description = description
        self.reduces = reduces


class Fault:
    """A run-time error. `sites` are where it arose and then what was waiting, innermost first."""

    def __init__(self, message: str, sites: list[Site | None]) -> None:
        self.message = message
        self.sites = sites


class Effort:
    """What specializing has cost, and each note that it left, with its place."""

    def __init__(self) -> None:
        self.beta = 0
        self.delta = 0
        self.steps = 0
        self.notes: dict[str, Site] = {}

    def plus(self, other: "Effort | None") -> "Effort":
        total = Effort()
        for each in (other or total, self):
            total.beta, total.delta = total.beta + each.beta, total.delta + each.delta
            total.steps, total.notes = total.steps + each.steps, total.notes | each.notes
        return total


def _unwatched() -> None:
    """Where no limit is set, only the specializer's own budget ends it."""


class Machine:
    """Values are opaque handles. A machine that has stopped always resumes where it was."""

    def __init__(self) -> None:
        self.beta = 0
        self.delta = 0
        self.copies = 0
        self.steps = 0
        self.fault: Fault | None = None
        self.profiler: Profiler | None = None

        # A `specialize` is one step of the machine's own, so its work is counted apart. That of one
        # under way is `pending`, and it calls `watch`, which may raise to give it up.
        self.aside: Effort | None = None
        self.pending: Effort | None = None
        self.watch: Callable[[], None] = _unwatched

        # `run` stops before a step that would pass either of these.
        self.step_limit = UNBOUNDED
        self.reduction_limit = UNBOUNDED
        # The most steps that can be taken at once, and so the most by which a limit is passed.
        self.stride = 1

        # What the last `run` stopped before.
        self.next_rule: Rule | None = None
        self.next_lambda: Site | None = None

        # Nodes are numbered as they are made, so a number identifies one in every replay.
        self.serial = 0
        self.serial_before_reduction = 0
        self.last_redex = -1

    def root(self) -> object:
        raise NotImplementedError

    def demand(self, value: object) -> None:
        """Make `value`'s weak head normal form the goal of `run`."""
        raise NotImplementedError

    def run(self) -> bool:
        """Whether the goal was reached. If not, a limit was, or `fault` is set."""
        raise NotImplementedError

    def answer(self) -> object:
        """The goal's atom or constructor, or `A_FUNCTION`, once it is reached."""
        raise NotImplementedError

    def parts(self) -> list[object]:
        """The goal's fields."""
        raise NotImplementedError

    def live(self) -> list[object]:
        """Every node that can still be reached."""
        raise NotImplementedError

    def extra_counts(self) -> dict[str, float]:
        return {}

    def settle(self) -> None:
        """Bring the counts up to date. Only `steps` always is."""

    def close(self) -> None:
        """Complete the profile, and give back memory. It can then do nothing more."""

    def specializing(self) -> Effort | None:
        return self.aside if self.pending is None else self.pending.plus(self.aside)

    # For subclasses

    def is_at_limit(self) -> bool:
        return self.steps >= self.step_limit or self.beta + self.delta >= self.reduction_limit

    def number(self) -> int:
        self.serial += 1
        return self.serial & 0x7FFFFFFF  # a node has room for 32 bits

    def take(self, rule: Rule) -> bool:
        """Count a step, or else note that the machine stops before it."""
        if self.steps >= self.step_limit:
            self.next_rule = rule
            return False
        self.steps += 1
        return True

    def take_reduction(self, rule: Rule, redex: int) -> bool:
        if self.beta + self.delta >= self.reduction_limit:
            self.next_rule = rule
            return False
        if not self.take(rule):
            return False
        self.serial_before_reduction = self.serial
        self.last_redex = redex
        return True

    def take_beta(self, rule: Rule, redex: int, site: Site | None, entered: Site | None) -> bool:
        if not self.take_reduction(rule, redex):
            self.next_lambda = entered
            return False
        self.beta += 1
        profiler = self.profiler
        if profiler is not None:
            profiler.reducing(site).beta += 1
            if entered is not None:
                profiler.charged(entered, site).entered += 1
        return True

    def take_delta(self, rule: Rule, redex: int, site: Site | None, x: object, y: object) -> bool:
        if not self.take_reduction(rule, redex):
            return False
        self.delta += 1
        profiler = self.profiler
        if profiler is not None:
            profiler.reducing(site).delta += 1
            if isinstance(x, str) and isinstance(y, str):
                profiler.string_comparisons += 1
        return True

    def count_copy(self, own: Site | None, inherited: Site | None) -> None:
        """A primitive's nodes have no site, so their copies are charged to the caller."""
        self.copies += 1
        profiler = self.profiler
        if profiler is not None:
            tally = profiler.charged(own, inherited)
            tally.copies += 1
            if own is not None:
                tally.copied += 1

    def site_for(self, own: Site | None, caller: Site | None) -> Site | None:
        """Of a node made from the code at `own`. A profile needs it to remember its caller."""
        profiler = self.profiler
        return own if profiler is None else profiler.working_for(own, caller)

    def weigh(self, work: int) -> None:
        """Stop sooner after a step that was costly, so that time and memory get checked."""
        self.step_limit -= work
