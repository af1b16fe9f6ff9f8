"""The size of the live heap over a run."""

from typing import Final, NamedTuple

from efcore.evaluation.run import Evaluation, Sampler

# While a run is small every step that could set a record is counted. After that the heap is
# counted whenever it may have outgrown the record by this factor.
_EXACT_STEPS: Final = 20_000
_EXACT_VISITS: Final = 1_000_000
_SLACK: Final = 1.2
_PLOT_POINTS: Final = 300


class Point(NamedTuple):
    step: int
    reductions: int
    nodes: int


class Census(Sampler):
    def __init__(self) -> None:
        self.points: list[Point] = []
        self.peak = Point(0, 0, 0)
        self.exact = True
        self._size = self._serial = self._visits = self._next_point = 0

    def sample(self, evaluation: Evaluation) -> int:
        machine = evaluation.machine
        self.exact = self.exact and machine.steps < _EXACT_STEPS and self._visits < _EXACT_VISITS
        ceiling = self.peak.nodes * (1 if self.exact else _SLACK)
        due = machine.steps >= self._next_point or evaluation.over
        if due or self._size + machine.serial - self._serial > ceiling:
            self._count(evaluation)
        if self.exact:
            return machine.steps + 1
        room = self.peak.nodes * _SLACK - (self._size + machine.serial - self._serial)
        nodes_per_step = max(1.0, machine.serial / max(1, machine.steps))
        return min(self._next_point, machine.steps + max(64, int(room / nodes_per_step)))

    def plot(self) -> list[Point]:
        """Few enough points to draw, with the peak among them."""
        last = self.points[-1]
        tallest: dict[int, Point] = {}
        for point in self.points:
            column = point.step * _PLOT_POINTS // max(1, last.step)
            tallest[column] = max(tallest.get(column, point), point, key=lambda each: each.nodes)
        return sorted({self.points[0], *tallest.values(), last})

    def _count(self, evaluation: Evaluation) -> None:
        machine = evaluation.machine
        live = machine.live()
        self._size, self._serial = len(live), machine.serial
        self._visits += len(live)
        point = Point(machine.steps, machine.beta + machine.delta, len(live))
        if point.nodes > self.peak.nodes:
            self.peak = point
        elif machine.steps < self._next_point and not evaluation.over:
            return
        self.points.append(point)
        spacing = machine.steps // _PLOT_POINTS
        self._next_point = machine.steps + max(1, spacing, 0 if self.exact else len(live))
