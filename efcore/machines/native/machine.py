"""Drives compiled code as any other machine is driven."""

from collections.abc import Callable

from efcore.core.program import Linked
from efcore.machines.interface import Machine
from efcore.machines.native import words
from efcore.machines.native.host import Host, Room
from efcore.machines.native.sandbox import Sandbox


class NativeMachine(Machine):
    """It can neither stop at a given step nor be inspected."""

    def __init__(
        self, program: Linked, is_own: Callable[[str], bool], room: Room, sandbox: Sandbox
    ) -> None:
        super().__init__()
        self._host = Host(program, is_own, room, sandbox)
        self._heap = self._host.heap
        self._sandbox = sandbox
        self.stride = self._host.stride
        self._is_ready = False
        self.run()
        self._root = self._heap.hold(self._heap[words.VALUE])

    def root(self) -> object:
        """It is given only once, so that what has been printed can be collected."""
        root, self._root = self._root, words.NOTHING
        return root

    def demand(self, value: object) -> None:
        heap = self._heap
        word = heap.held(value)
        ready = heap.value_of(word)
        self._is_ready = ready is not None
        heap[words.VALUE], heap[words.LABEL] = word if ready is None else ready, words.ENTER

    def run(self) -> bool:
        if self._is_ready:
            return True
        heap = self._heap
        heap.let_go()
        heap[words.FUEL], heap[words.GRANTED] = self.step_limit - self.steps, self.step_limit
        while self.fault is None:
            self._sandbox.run()
            status = heap[words.STATUS]
            if status <= words.PAUSED:
                self._is_ready = status == words.FINISHED
                break
            self.steps = heap[words.GRANTED] - heap[words.FUEL]
            self.fault = self._host.answer(status, self)
        self.steps = heap[words.GRANTED] - heap[words.FUEL]
        return self._is_ready

    def answer(self) -> object:
        return self._heap.shown(self._heap[words.VALUE])

    def parts(self) -> list[object]:
        return [self._heap.hold(word) for word in self._heap.fields(self._heap[words.VALUE])]

    def settle(self) -> None:
        sandbox = self._sandbox
        sandbox.call("count_frames", 1)
        totals = self._host.ledger.totals(sandbox.words)
        sandbox.call("count_frames", -1)
        self.beta, self.delta, self.copies = totals["beta"], totals["delta"], totals["copies"]

    def close(self) -> None:
        sandbox = self._sandbox
        if self.profiler is not None:
            sandbox.call("count_frames", 1)
            self._host.ledger.record(sandbox.words, self.profiler)
        sandbox.close()
