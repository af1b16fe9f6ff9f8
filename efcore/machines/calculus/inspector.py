"""Describes the calculus's state: closures, their environments, and addresses."""

from efcore.core.terms import Term
from efcore.machines.calculus.machine import CalculusMachine
from efcore.machines.closures.describing import CellInspector, HeapReader
from efcore.machines.closures.heap import follow
from efcore.machines.closures.translate import Image
from efcore.machines.inspection import StackEntry


class CalculusInspector(CellInspector):
    def __init__(self, machine: CalculusMachine, image: Image) -> None:
        super().__init__(image)
        self._machine = machine

    def roots(self) -> list[object]:
        return [self._machine.top]

    def redex(self) -> object | None:
        cells = self._machine.task.uncollected or self._machine.task.path
        return self.resolve(cells[-1]) if cells else None

    def stack(self, most: int) -> tuple[list[StackEntry], int]:
        path = self._machine.task.path
        cells = [follow(each) for each in reversed(path[-most:])]
        return [StackEntry(each, self.sketch(each)) for each in cells], len(path)

    def frames(self) -> list[object]:
        return [self.resolve(each) for each in self._machine.task.path]

    def control(self) -> None:
        return None

    def term(self, most_nodes: int) -> Term:
        reader = HeapReader(self._image, most_nodes)
        return reader.closed(reader.reference(self._machine.top, by_name=False), tidy=True)
