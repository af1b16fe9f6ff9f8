"""The size of the live heap over a run.

A first run counts it now and then, which gives its outline. A second goes a step at a time, and
counts whenever the nodes made since the last count could have set a record, which bounds its peak.
"""

from bisect import insort
from itertools import pairwise
from typing import Final, NamedTuple

from efcore.evaluation.run import Evaluation, Sampler
from efcore.machines.interface import UNBOUNDED, Machine

_PLOT_POINTS: Final = 300
# Each run may visit this many nodes before it begins to save effort.
_FREE_VISITS: Final = 1_000_000
_VISITS_PER_STEP: Final = 2
_VISITS_PER_SLICE: Final = 50_000
_TOLERANCE: Final = 0.1
# A machine also holds a few nodes outside its heap, such as the primitives', and may link them in.
_UNSEEN_NODES: Final = 8
# What a lone step costs, and a count apart from its nodes, each in visits to a node.
_OVERHEAD: Final = 5


class Point(NamedTuple):
    step: int
    reductions: int
    nodes: int


def _point(machine: Machine, nodes: int) -> Point:
    return Point(machine.steps, machine.beta + machine.delta, nodes)


class Census(Sampler):
    """`peak` is the largest heap seen. The true peak is `at_most` nodes, if that is known."""

    def __init__(self) -> None:
        self.points: list[Point] = []
        self.peak = Point(0, 0, 0)
        self.at_most: int | None = None
        self._visits = 0

    @property
    def exact(self) -> bool:
        return self.at_most == self.peak.nodes

    def sample(self, evaluation: Evaluation) -> int:
        point = _point(evaluation.machine, len(evaluation.machine.live()))
        self.add(point)
        self._visits += point.nodes
        affordable = point.nodes // _VISITS_PER_STEP if self._visits > _FREE_VISITS else 0
        return point.step + max(1, point.step // _PLOT_POINTS, affordable)

    def add(self, point: Point) -> None:
        insort(self.points, point)
        if point.nodes > self.peak.nodes:
            self.peak = point

    def cost_of_recount(self, nodes_made: int) -> float:
        """Roughly, in visits to a node. It is greatest for a heap that stays near its peak."""
        steps, cost = self.points[-1].step, 0.0
        for earlier, later in pairwise(self.points):
            room = self.peak.nodes * (1 + _TOLERANCE) - later.nodes - _UNSEEN_NODES
            counts_per_step = min(1, nodes_made / max(1, steps) / max(1, room))
            cost += (later.step - earlier.step) * counts_per_step * (later.nodes + _OVERHEAD)
        return cost + steps * _OVERHEAD

    def plot(self) -> list[Point]:
        """Few enough points to draw, with the peak among them."""
        last = self.points[-1]
        tallest: dict[int, Point] = {}
        for point in self.points:
            column = point.step * _PLOT_POINTS // max(1, last.step)
            tallest[column] = max(tallest.get(column, point), point, key=lambda each: each.nodes)
        return sorted({self.points[0], self.peak, *tallest.values(), last})


class Recount(Evaluation):
    """Adds to a census the records that it missed. So far no heap was larger than `at_most`."""

    def __init__(self, machine: Machine, max_output: int, census: Census) -> None:
        super().__init__(machine, max_output)
        self.at_most = census.peak.nodes
        self._census = census
        self._visits = 0
        # The heap is at most the machine's serial number less this.
        self._dead = 0

    def advance(self, step_limit: int, reduction_limit: int = UNBOUNDED) -> None:
        machine, enough = self.machine, self._visits + _VISITS_PER_SLICE
        machine.reduction_limit = reduction_limit
        while machine.steps < step_limit and machine.fault is None and not self.printer.finished:
            machine.step_limit = step = machine.steps + 1
            if machine.run():
                next(self.printer.demands, None)
                super().advance(step, reduction_limit)
            if machine.serial - self._dead > self.at_most:
                self._account_for(machine.serial - self._dead)
                if self._visits > enough:
                    return

    def _account_for(self, possible: int) -> None:
        census = self._census
        if self._visits > _FREE_VISITS and possible <= census.peak.nodes * (1 + _TOLERANCE):
            self.at_most = possible
            return
        nodes = len(self.machine.live())
        self._visits += nodes
        self._dead = self.machine.serial - nodes - _UNSEEN_NODES
        if nodes > census.peak.nodes:
            census.add(_point(self.machine, nodes))
            self.at_most = max(self.at_most, nodes)
