"""Writes the code of one function or thunk: its variables, its frames, and what it has cost so far.

The code is flat. Every label is the end of a block that the page opens, so any jump forward is
allowed, and the page's table can resume the code in its middle.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Final, NamedTuple

from efcore.core.terms import Site
from efcore.machines.graph.nodes import Node
from efcore.machines.graph.scopes import serial_of
from efcore.machines.native import CannotCompileError, words
from efcore.machines.native.image import Image, Label
from efcore.machines.native.ledger import Cost, Ledger
from efcore.machines.native.wat import CENTRE, SP, get, i32, i64, load, move, put, store

# If any part of a page needs more registers than the processor has, Cranelift keeps the heap
# pointer in memory throughout. So further variables are put in memory here, which costs less.
REGISTERS: Final = 7
# Each frame has a copy of the cost so far, which in a long expression would be quadratic.
_MOST_WAITING_COSTS: Final = 200


def _names() -> Iterator[str]:
    yield from (f"$v{index}" for index in range(REGISTERS))
    yield from map(str, range(words.SPILLS, words.HANDLES, words.WORD))
    raise CannotCompileError


@dataclass
class Path:
    """What is known along one way through the code. Its cost and steps are not yet recorded."""

    locals: dict[Node, str] = field(default_factory=dict)
    evaluated: set[Node] = field(default_factory=set)
    cost: Cost = field(default_factory=Counter)
    steps: int = 0
    busy: set[str] = field(default_factory=set)


class Frame(NamedTuple):
    label: Label
    kept: list[Node]


class Emitter:
    def __init__(self, image: Image, ledger: Ledger, entry: Label) -> None:
        self.owner = entry.owner
        self.path = Path()
        self.lines: list[str] = []
        self.blocks: list[str] = []  # in the order in which they end
        self.entries: list[Label] = []
        # At most this much is used, and this many steps are taken, before the next check.
        self.room = 0
        self.stride = 0
        self._image = image
        self._ledger = ledger
        self._places = 0
        self._enter(entry)

    def emit(self, *lines: str) -> None:
        self.lines += lines

    def local(self, word: str | None = None) -> str:
        name = next(each for each in _names() if each not in self.path.busy)
        self.path.busy.add(name)
        if word is not None:
            self.emit(put(name, word))
        return name

    def keep_only(self, nodes: set[Node]) -> None:
        """Frees every other local."""
        path = self.path
        path.locals = {node: path.locals[node] for node in nodes}
        path.busy = set(path.locals.values())

    def new_place(self) -> str:
        self._places += 1
        return f"$p{self.entries[0].number}_{self._places}"

    def mark(self, place: str) -> None:
        self.blocks.append(place)
        self.emit(f"end {place}")

    @contextmanager
    def branch(self, *, keeps_cost: bool = True) -> Iterator[None]:
        """For code that leaves, and never comes to what follows it."""
        path = self.path
        cost = Counter(path.cost if keeps_cost else None)
        self.path = Path(dict(path.locals), set(path.evaluated), cost, path.steps, set(path.busy))
        yield
        self.path = path

    # Counting

    def charge(self, cost: Cost, steps: int) -> None:
        self.path.cost.update(cost)
        self.path.steps += steps
        self.stride += steps

    def take_steps(self) -> None:
        if self.path.steps:
            self.emit(put("$fuel", f"(i64.sub (local.get $fuel) {i64(self.path.steps)})"))
        self.path.steps = 0

    def settle(self) -> None:
        """Records what this path has cost: one addition, however much that is."""
        self.take_steps()
        cost, self.path.cost = self.path.cost, Counter()
        if not cost:
            return
        base, index, amount = CENTRE, 0, 1
        if self.owner == words.BUILT_IN:
            index, amount = words.DELTAS // words.WORD, cost.total()
        elif self.owner == words.FOREIGN:
            index = self._ledger.counters(self.owner, cost) // words.WORD
        else:
            base = i32(self._ledger.counters(self.owner, cost))
        self.emit(store(base, index, f"(i64.add {load(base, index)} {i64(amount)})"))

    def account_offset(self, site: Site | None) -> int:
        """Of an operation's account, from the centre."""
        is_given = self.owner == words.BUILT_IN
        return 0 if is_given else self._ledger.operation_account(self.owner, site)

    def operation_account(self, site: Site | None) -> str:
        offset = i32(self.account_offset(site))
        return offset if self.owner == words.OWN else f"(i32.add {CENTRE} {offset})"

    def call_accounts(self, sites: list[Site | None]) -> str:
        """In the program's own code, this is also the centre of the first application."""
        if self.owner == words.OWN:
            return f"(global.get $centre{self._ledger.centres(sites)})"
        return f"(i32.add {CENTRE} {i32(self._ledger.foreign_accounts(sites))})"

    # The stack

    def header(self, kind: int, number: int, half: str | None) -> str:
        low = i64(words.header(kind, number))
        return f"(i64.or (i64.shl (i64.extend_i32_u {half}) {i64(32)}) {low})" if half else low

    def push(self, *contents: str) -> None:
        self.room += len(contents) * words.WORD
        if contents:
            self.emit(move("$sp", -len(contents)))
        self.emit(*[store(SP, index, word) for index, word in enumerate(contents)])

    def pause(self) -> None:
        """Before code that may or may not push a frame. The cost waits with that frame."""
        if self.owner == words.BUILT_IN or len(self.path.cost) > _MOST_WAITING_COSTS:
            self.settle()
        self.take_steps()

    def new_frame(self, kept: Iterable[Node], site: Site | None) -> Frame:
        frame = Frame(self._image.label(site, self.owner), sorted(kept, key=serial_of))
        if self.path.cost:
            frame.label.pending = self._ledger.counters(self.owner, Counter(self.path.cost))
        return frame

    def push_frame(self, frame: Frame) -> None:
        half = None if self.owner == words.OWN else CENTRE
        variables = [get(self.path.locals[node]) for node in frame.kept]
        self.push(self.header(words.FRAME, frame.label.number, half), *variables)

    def resume(self, frame: Frame) -> None:
        self._enter(frame.label)
        if self.owner != words.OWN:
            self.emit(put("$centre", f"(i32.load offset=4 {SP})"))
        for index, node in enumerate(frame.kept, 1):
            self.emit(put(self.path.locals[node], load(SP, index)))
        self.emit(move("$sp", len(frame.kept) + 1))

    def leave(self, routine: str, value: str) -> None:
        self.emit(put("$value", value), f"(br {routine})")

    def _enter(self, label: Label) -> None:
        self.entries.append(label)
        self.mark(f"$L{label.number}")
