"""Describes a configuration of Sestoft's machine: heap, control and stack."""

from efcore.core import terms
from efcore.core.terms import Term, Variable
from efcore.machines.closures.describing import CellInspector, HeapReader, brief
from efcore.machines.closures.heap import Cell
from efcore.machines.closures.translate import Image
from efcore.machines.inspection import NodeView, StackEntry, elision
from efcore.machines.sestoft.machine import ARGUMENT, MARKER, Entry, SestoftMachine

_HOLE = terms.Var(None, Variable("•"))
_ENTRIES_SHOWN = 12
_ENTRIES_IN_TERM = 60


class SestoftInspector(CellInspector):
    def __init__(self, machine: SestoftMachine, image: Image) -> None:
        super().__init__(image)
        self._machine = machine

    def describe(self, node: object) -> NodeView:
        view = super().describe(node)
        # Variables are renamed here, so an entry that is not used does not exist.
        edges = [edge for edge in view.edges if not (edge.label or "").startswith("(")]
        view = view._replace(edges=edges, detail=())
        return (
            view._replace(name="control", address=None) if node is self._machine.control else view
        )

    def roots(self) -> list[object]:
        machine = self._machine
        held = [entry.cell for entry in machine.stack[-_ENTRIES_SHOWN:]]
        return [machine.control, *held[::-1], *([] if machine.top.owner else [machine.top])]

    def redex(self) -> object | None:
        return self._machine.control

    def stack(self, most: int) -> tuple[list[StackEntry], int]:
        stack = self._machine.stack
        return [StackEntry(each.cell, self._text(each)) for each in reversed(stack[-most:])], len(
            stack
        )

    def frames(self) -> list[object]:
        machine = self._machine
        return [*(each.cell for each in machine.stack if each.kind != ARGUMENT), machine.control]

    def arguments(self) -> dict[object, int]:
        held: dict[object, int] = {}
        outside = 0
        for entry in self._machine.stack:
            outside += entry.kind != ARGUMENT
            if cell := entry.cell if entry.kind == ARGUMENT else entry.first:
                held[cell] = outside
        return held

    def control(self) -> Term:
        return self._control(HeapReader(self._image, 200))

    def term(self, most_nodes: int) -> Term:
        """The paper's translation of a configuration to a term."""
        machine, reader = self._machine, HeapReader(self._image, most_nodes)
        term = self._control(reader)
        for entry in reversed(machine.stack[-_ENTRIES_IN_TERM:]):
            term = self._around(reader, entry, term)
        if len(machine.stack) > _ENTRIES_IN_TERM:
            term = terms.App(None, elision(), term)
        elif not machine.top.owner:
            term = reader.content(machine.top)
        return reader.closed(term, tidy=False)

    def _control(self, reader: HeapReader) -> Term:
        control, first = self._machine.control, self._machine.first
        if (
            first is not None
            and control.code
            and isinstance(written := control.code.term, terms.Delta)
        ):
            second = reader.instantiate(written.operands[1], control)
            return terms.Delta(None, written.name, [reader.content(first), second])
        return reader.content(control)

    def _around(self, reader: HeapReader, entry: Entry, inner: Term) -> Term:
        cell = entry.cell
        if entry.kind == ARGUMENT:
            return terms.App(None, inner, reader.reference(cell))
        if entry.kind == MARKER:
            reader.values[reader.variable(cell)] = inner
            return reader.reference(cell)
        assert cell.code is not None
        if not isinstance(written := cell.code.term, terms.Delta):
            return reader.selection(written, inner, cell)
        if entry.first is not None:
            return terms.Delta(None, written.name, [reader.content(entry.first), inner])
        later = [reader.instantiate(operand, cell) for operand in written.operands[1:]]
        return terms.Delta(None, written.name, [inner, *later])

    def _text(self, entry: Entry) -> str:
        reader = HeapReader(self._image, 30)
        if entry.kind == MARKER:
            return "#" + self._name(reader, entry.cell)
        return (
            self._name(reader, entry.cell)
            if entry.kind == ARGUMENT
            else brief(self._around(reader, entry, _HOLE))
        )

    def _name(self, reader: HeapReader, cell: Cell) -> str:
        return cell.name or "" if cell in self._image.keys else reader.variable(cell).name
