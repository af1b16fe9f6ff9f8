"""Runs evaluations within budgets. What does not end in time is left as a call."""

from collections.abc import Callable
from typing import Final, NamedTuple

from efcore.core.terms import Site
from efcore.machines.specializer.cells import THUNK, UNREAD, Cell, function_of, value_of
from efcore.machines.specializer.evaluator import RESULT, Evaluation, Frame, World
from efcore.machines.specializer.shapes import Shapes

_SLICE: Final = 20_000
_LEAST_PATIENCE: Final = 20_000
_MOST_FOR_A_GUESS: Final = 50_000
_LEAST_FOR_A_GUESS: Final = 500


class Budget(NamedTuple):
    """`steps` are for everything, `patience` for one value, and `size` is the residual's.

    `unfolding` is the user's to choose, or None where they cannot.
    """

    steps: int
    patience: int
    size: int
    unfolding: int | None


class Stop(NamedTuple):
    """Where specializing stopped short. The message says why, and what would help."""

    site: Site | None
    message: str


class Engine:
    """`check` is called between slices of work, and may raise to end it."""

    def __init__(self, world: World, budget: Budget, check: Callable[[], None]) -> None:
        self.world = world
        self.budget = budget
        self.check = check
        self.shapes = Shapes(world.top, self._try_out)
        self.stops: dict[Cell, Stop] = {}
        self._patience = budget.patience
        self._for_a_guess = _MOST_FOR_A_GUESS
        self._next_check = 0

    def value(self, cell: Cell) -> Cell:
        if cell.kind in (UNREAD, THUNK):
            evaluation = Evaluation(self.world, cell)
            while not self._run(evaluation, self._patience):
                self._leave_a_call(evaluation)
                self._patience = max(_LEAST_PATIENCE, self._patience // 4)
        return value_of(cell)

    def _try_out(self, cell: Cell) -> bool:
        evaluation = Evaluation(self.world, cell)
        if self._run(evaluation, self._for_a_guess):
            return True
        evaluation.unwind(0)
        self._for_a_guess = max(_LEAST_FOR_A_GUESS, self._for_a_guess // 2)
        return False

    def _run(self, evaluation: Evaluation, steps: int) -> bool:
        world = self.world
        deadline = world.steps + steps
        try:
            while world.steps < deadline:
                if world.steps >= self._next_check:
                    self.check()
                    self._next_check = world.steps + _SLICE
                    world.unfolds = world.unfolds and world.steps < self.budget.steps
                if evaluation.run(min(deadline, self._next_check)):
                    return True
        except BaseException:
            evaluation.unwind(0)
            raise
        return False

    def _leave_a_call(self, evaluation: Evaluation) -> None:
        """Work that makes no calls does end, so without one to blame it is let go on."""
        frames = [(n, each) for n, each in enumerate(evaluation.stack) if _has_calls(each)]
        halfway = self.world.steps - self._patience // 2
        if not (lasting := [frame for _, frame in frames if frame.steps <= halfway]):
            return
        looping = {function_of(call) for call in lasting[-1].cells[-8:]}
        calls = [(n, *each) for n, frame in frames for each in enumerate(frame.cells)]
        first = next(n for n, (*_, call) in enumerate(calls) if function_of(call) in looping)
        # The user knows the library by the function that they called.
        while first and all(function_of(e[2]).is_library for e in calls[first - 1 : first + 1]):
            first -= 1
        height, position, call = calls[first]
        self.stops[evaluation.leave_call(height, position)] = Stop(
            call.site,
            f"{called(call)} had not ended after {self._patience:,} steps, so it is left as a call."
            " If an input makes it long, leave that unknown; `residualize` skips the attempt",
        )


def called(call: Cell) -> str:
    name = function_of(call).name
    return f"`{name}`" if name else "a function"


def _has_calls(frame: Frame) -> bool:
    return frame.kind == RESULT and bool(frame.cells)
