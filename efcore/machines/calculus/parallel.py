"""A model of N processors. In each round every one of them fires at most one rule.

The first follows `need-env`, and alone decides the result. The others evaluate cells that may be
needed later. One of those that fails, or needs a cell that another is evaluating, just stops; and
when the first needs a cell, it takes over from whoever was evaluating it.
"""

from collections import deque
from typing import Final

from efcore.machines.calculus.machine import FINISHED, FIRED, MOVED, STOPPED, CalculusMachine, Task
from efcore.machines.calculus.rules import Row
from efcore.machines.closures.heap import FUNCTION, INDIRECTION, Cell, follow
from efcore.machines.closures.translate import Image

_MOST_OFFERS: Final = 4096


class Speculation:
    """The steps that spare processors spent on one cell, and the work that those built on."""

    def __init__(self) -> None:
        self.steps = 0
        self.built_on: list[Speculation] = []
        self.waiting: list[SpareTask] = []


class SpareTask(Task):
    """A `doubtful` one comes from a branch that has not been chosen, and gives way to the rest."""

    def __init__(self, start: Cell, is_doubtful: bool) -> None:
        super().__init__()
        self.start: Cell | None = start
        self.is_doubtful = is_doubtful
        self.is_halted = False
        self.is_scheduled = True
        self.awaits: Cell | None = None


class ParallelMachine(CalculusMachine):
    def __init__(self, image: Image, row: Row, options: tuple[str, ...], processors: int) -> None:
        super().__init__(image, row, options)
        self.main = self.task
        self.spare_processors = processors - 1
        self.offers_arguments = row.enters_argument
        self.running: list[SpareTask] = []
        self.likely: deque[SpareTask] = deque()
        self.doubtful: deque[SpareTask] = deque()
        self.turn = -1  # which of `running` goes next, or -1 for the first processor
        self.rounds = 0
        self.wasted = 0  # until it turns out to be needed

    def extra_counts(self) -> dict[str, float]:
        speedup = round((self.steps - self.wasted) / self.rounds, 2) if self.rounds else 1.0
        return {
            "rounds": self.rounds,
            "work": self.steps,
            "wasted": self.wasted,
            "speedup": speedup,
        }

    def roots(self) -> list[Cell]:
        tasks = [self.main, *self.running]
        return [self.top, *self.globals, *[cell for task in tasks for cell in task.path]]

    def run(self) -> bool:
        while True:
            if self.turn < 0:
                self.task = self.main
                result = self.advance()
                if result != FIRED:
                    self.claim(follow(self.goal))
                    return result == FINISHED
                self.rounds += 1
                self.turn = 0
            while self.turn < len(self.running):
                if not self.speculate(self.running[self.turn]):
                    return False
                self.turn += 1
            self.turn = -1
            self.schedule()

    def speculate(self, task: SpareTask) -> bool:
        """One step of a spare processor. False if a limit stops it."""
        if task.is_halted:
            return True
        self.task = task
        result = self.advance()
        if result == FIRED:
            self.wasted += 1
            _speculation_on(follow(task.path[-1])).steps += 1
        return result != STOPPED or task.is_halted

    def schedule(self) -> None:
        running: list[SpareTask] = []
        for task in self.running:
            if task.is_halted or not task.path:
                task.is_scheduled = False
            elif task.is_doubtful and self.likely:
                self.doubtful.append(task)
            else:
                running.append(task)
        while len(running) < self.spare_processors and (self.likely or self.doubtful):
            task = (self.likely or self.doubtful).popleft()
            start, task.start = task.start, None
            if start is not None and start.owner is None and FUNCTION < start.kind < INDIRECTION:
                start.owner = task
                task.path.append(start)
            if task.path and not task.is_halted:
                running.append(task)
            else:
                task.is_scheduled = False
        self.running = running

    def offer(self, cell: Cell, is_bound: bool) -> None:
        if cell.kind <= FUNCTION or not self.spare_processors:
            return
        if self.offers_arguments or (is_bound and not cell.is_branch):
            parent = self.task
            is_doubtful = cell.is_branch or (isinstance(parent, SpareTask) and parent.is_doubtful)
            queue = self.doubtful if is_doubtful else self.likely
            if len(queue) < _MOST_OFFERS:
                queue.append(SpareTask(cell, is_doubtful))

    def is_value(self, parent: Cell | None, needed: Cell) -> bool:
        spent = needed.speculation
        if isinstance(spent, Speculation) and needed.kind <= FUNCTION:
            if parent is None or self.task is self.main:
                self.claim(needed)
            else:
                _speculation_on(parent).built_on.append(spent)
        return super().is_value(parent, needed)

    def claim(self, cell: Cell) -> None:
        """The result needs this cell, so the work on it was not wasted."""
        spent = cell.speculation
        pending = [spent] if isinstance(spent, Speculation) else []
        while pending:
            spent = pending.pop()
            self.wasted -= spent.steps
            pending += spent.built_on
            spent.steps = 0
            spent.built_on = []

    def contend(self, needed: Cell) -> None:
        task, owner = self.task, needed.owner
        if isinstance(task, SpareTask):
            self.suspend(task, needed)
        elif isinstance(owner, SpareTask):
            first = len(owner.path) - 1
            while owner.path[first] is not needed:
                first -= 1
            for cell in owner.path[first:]:
                cell.owner = task
                task.path.append(cell)
            del owner.path[first:]
            self.suspend(owner, needed)
        else:
            super().contend(needed)

    def suspend(self, task: SpareTask, cell: Cell) -> None:
        task.is_halted = True
        task.awaits = cell
        _speculation_on(cell).waiting.append(task)

    def release(self, cell: Cell) -> None:
        cell.owner = None
        spent = cell.speculation
        if isinstance(spent, Speculation):
            for task in spent.waiting:
                if task.awaits is cell:
                    task.awaits = None
                    task.is_halted = False
                    if not task.is_scheduled:
                        task.is_scheduled = True
                        (self.doubtful if task.is_doubtful else self.likely).append(task)
            spent.waiting = []

    def waited(self) -> int:
        task = self.task
        if isinstance(task, SpareTask):
            return STOPPED if task.is_halted else MOVED
        return super().waited()

    def fail(self, message: str) -> int:
        task = self.task
        if isinstance(task, SpareTask):
            task.is_halted = True
            return STOPPED
        return super().fail(message)

    def can_move(self, bound: Cell) -> bool:
        return bound.speculation is None and super().can_move(bound)

    def copied(self, original: Cell, copy: Cell) -> None:
        if original.kind > FUNCTION:
            original.become(INDIRECTION, [copy])  # it has moved, and is no longer on offer


def _speculation_on(cell: Cell) -> Speculation:
    spent = cell.speculation
    if isinstance(spent, Speculation):
        return spent
    fresh = cell.speculation = Speculation()
    return fresh
