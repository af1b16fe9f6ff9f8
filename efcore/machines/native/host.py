"""Loads a program, and answers what its code cannot decide alone."""

from collections.abc import Callable
from typing import Final, NamedTuple, cast

from efcore.core.constructors import Constructor, Tag
from efcore.core.program import Linked
from efcore.core.templates import Template
from efcore.core.terms import Site
from efcore.machines.interface import BLACK_HOLE, WAITING_SITES, Fault, Machine
from efcore.machines.native import words
from efcore.machines.native.assembly import Assembler, Compiled
from efcore.machines.native.heap import Heap
from efcore.machines.native.image import Label
from efcore.machines.native.sandbox import Sandbox
from efcore.machines.operations import (
    SPECIALIZE,
    Expansion,
    Named,
    Operation,
    Part,
    Problem,
    decide,
    not_a_function,
    select,
    weight,
)

_STEPS_PER_ANSWER: Final = 2000


class Room(NamedTuple):
    """A collection frees `factor` times what is alive, and at least `least` bytes."""

    least: int = 1 << 20
    factor: int = 3


class Host:
    def __init__(
        self, program: Linked, is_own: Callable[[str], bool], room: Room, sandbox: Sandbox
    ) -> None:
        self._sandbox = sandbox
        self._assembler = assembler = Assembler()
        self._image, self.ledger = assembler.image, assembler.ledger
        self.heap = heap = Heap(self._sandbox, self._image)
        self._templates: dict[Template, tuple[Label, bool]] = {}
        self._specializer: Callable[[Machine, Site | None], None] | None = None
        compiled = assembler.program(program, is_own)
        self.stride = assembler.stride
        top = assembler.heap_base + assembler.slack + room.least + words.WORD
        self._sandbox.grow_to(top)
        self._load(compiled)
        heap[words.BASE] = heap[words.HEAP_POINTER] = assembler.heap_base
        heap[words.TOP], heap[words.STACK_POINTER] = top, top - words.WORD
        heap[top - words.WORD] = words.header(words.FRAME, words.HALT)
        heap[words.SLACK], heap[words.HANDLES_END] = assembler.slack, words.HANDLES
        heap[words.LEAST_ROOM], heap[words.ROOM_FACTOR] = room
        heap[words.LABEL], heap[words.VALUE] = compiled.entry.number, words.NOTHING

    def answer(self, status: int, machine: Machine) -> Fault | None:
        """For code that has stopped, and is neither paused nor finished."""
        heap = self.heap
        self._weigh(_STEPS_PER_ANSWER)
        if status == words.BLACK_HOLE:
            return Fault(BLACK_HOLE, self._waiting())
        if status == words.NOT_A_FUNCTION:
            return self._fault(not_a_function(heap.shown(heap[words.VALUE])))
        operation = self._image.operations[heap[words.OPERATION] >> 8]
        if status == words.FAILED:
            return self._fault(str(operation.constant))
        if operation.code == SPECIALIZE:
            self._specialize(machine)
            return None
        x = heap.shown(heap[words.VALUE])
        if status == words.SELECTING:
            return self._select(operation, x)
        y = heap.shown(heap[words.OPERAND]) if operation.strict == 2 else None
        self._weigh(weight(x, y) ** 2 >> 5)
        return self._operate(operation, x, y)

    def _specialize(self, machine: Machine) -> None:
        if self._specializer is None:
            from efcore.machines.native.specializing import Specializer

            self._specializer = Specializer(self._assembler, self.heap, self._load).reduce
        self._specializer(machine, self.ledger.site_of(self.heap[words.CALLER]))
        self._weigh(self.heap[words.FUEL])

    def _weigh(self, steps: int) -> None:
        """Ends the slice sooner, as that many steps would, so that the time gets checked."""
        self.heap[words.FUEL] -= steps
        self.heap[words.GRANTED] -= steps

    def _select(self, operation: Operation, x: object) -> Fault | None:
        outcome = select(operation, x)
        if isinstance(outcome, Problem):
            return self._fault(outcome.message)
        if isinstance(outcome, Expansion):
            label, is_work = self._template(outcome)
            self._reply(words.EXPAND, (1 + is_work) << 32 | label.number)
            return None
        assert isinstance(outcome, int)
        test = operation.tests[outcome] if outcome < len(operation.tests) else None
        if isinstance(test, Constructor) and test.arity:
            self._reply(words.RENAME, self._image.header(test))
        else:
            self._reply(words.GIVE, self._image.stand_in(operation, outcome))
        return None

    def _operate(self, operation: Operation, x: object, y: object) -> Fault | None:
        outcome, heap = decide(operation, x, y), self.heap
        if isinstance(outcome, Problem):
            # Its delta was counted in advance.
            heap[heap[words.CALLER] + words.DELTAS] -= 1
            heap[words.FUEL] += 1
            return self._fault(outcome.message)
        if isinstance(outcome, Part):
            self._reply(words.TAKE_FIELD, outcome.position)
        elif isinstance(outcome, Named):
            self._reply(words.GIVE, self._assembler.primitives[outcome.name])
        elif isinstance(outcome, Expansion):
            self._reply(words.EXPAND, self._template(outcome)[0].number)
        elif not _is_new_text(outcome, x) and (word := self._image.immediate(outcome)) is not None:
            self._reply(words.GIVE, word)
        else:
            heap[words.ANSWER] = words.SPARE_ANSWER
            self._reply(words.GIVE, heap.boxed(outcome))
        return None

    def _reply(self, action: int, result: int) -> None:
        heap = self.heap
        answer = heap[words.ANSWER]
        heap[answer], heap[answer + words.WORD] = heap[words.KEY], heap[words.KEY + words.WORD]
        heap[answer + words.OPERATION_FIELD] = action << 32 | heap[words.OPERATION]
        heap[answer + words.RESULT_FIELD] = result
        heap[words.STATUS] = words.ANSWERED

    def _template(self, expansion: Expansion) -> tuple[Label, bool]:
        template = cast(Template, expansion.template)
        if template not in self._templates:
            compiled, is_work = self._assembler.template(template)
            self._load(compiled)
            self._templates[template] = compiled.entry, is_work
        return self._templates[template]

    def _load(self, compiled: Compiled) -> None:
        self._sandbox.load(compiled.text, self._assembler.page_count)
        for label in compiled.labels:
            self.heap.write(words.LABELS + label.number * words.LABEL_BYTES, label.packed())
        while self._image.unwritten:
            self.heap.write(*self._image.unwritten.pop())

    def _fault(self, message: str) -> Fault:
        return Fault(message, [*self._account_sites(self.heap[words.CALLER]), *self._waiting()])

    def _account_sites(self, account: int) -> list[Site | None]:
        return [self.ledger.site_of(account), self.ledger.caller_of(account)]

    def _waiting(self) -> list[Site | None]:
        """The sites of the frames, innermost first, each with the call that it works for."""
        heap = self.heap
        sites: list[Site | None] = []
        for address in range(heap[words.STACK_POINTER], heap[words.TOP], words.WORD):
            kind, number, half = words.parts_of(heap[address])
            if kind == words.UPDATE:
                _, number, half = words.parts_of(heap[half])
            elif kind != words.FRAME:
                continue
            label = self._image.labels[number]
            if number == words.APPLY or label.owner == words.BUILT_IN:
                sites += self._account_sites(half)
            else:
                sites += [label.site, self.ledger.caller_of(half)]
            if len(sites) > WAITING_SITES:
                break
        return sites


def _is_new_text(outcome: object, operand: object) -> bool:
    """There is no end to these, so they live in the heap, where other strings are numbered."""
    is_text = isinstance(outcome, str) and not isinstance(outcome, Tag)
    return is_text and isinstance(operand, int | float | str)
