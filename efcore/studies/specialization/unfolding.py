"""One attempt to reduce every part of a result, under its lambdas and in both arms of its tests."""

from collections import Counter
from collections.abc import Callable
from typing import Final, NamedTuple

from efcore.core.program import Linked
from efcore.core.terms import Key, Site
from efcore.machines.graph.instantiate import Graph
from efcore.machines.graph.nodes import APP, ATOM, EVALUATED, LAM, Node, children, follow
from efcore.machines.graph.symbolic import Calls, SymbolicMachine
from efcore.machines.operations import AND, IF, MATCH, OR, Operation

_SLICE: Final = 20_000
_STEPS_PER_NODE: Final = 2_000_000
_MOST_NODES: Final = 100_000
# A list that no unknown test guards may be far longer than a chain of such tests.
_UNGUARDED_FACTOR: Final = 25


class Hold(NamedTuple):
    """A call that is not to be unfolded: beneath an unknown test, or else anywhere.

    `closure` is the number of a function that was made during specialization, and that the loop
    went through each time. Holding that instead makes an interpreted loop a recursive function.
    """

    site: Site | None
    only_if_guarded: bool
    closure: int | None = None


class _Visit(NamedTuple):
    node: Node
    guarded: bool
    leaving: bool = False


class Unfolding:
    """`check` is called between slices of work, and may raise to end the attempt."""

    def __init__(
        self,
        program: Linked,
        nameable: frozenset[Key],
        holds: list[Hold],
        depth: int,
        check: Callable[[SymbolicMachine], int],
    ) -> None:
        self.graph = Graph(program)
        self.machine = SymbolicMachine(
            self.graph.take_root(), self.graph.primitives, self.graph.size
        )
        self.root = self.machine.top
        self._nameable = nameable
        self.machine.held_lambdas = {hold.closure for hold in holds if hold.closure}
        by_site = [hold for hold in holds if not hold.closure]
        self._held = {
            guarded: {hold.site for hold in by_site if guarded or not hold.only_if_guarded}
            for guarded in (False, True)
        }
        self._depth = depth
        self._check = check
        self._path: list[Calls | None] = []
        self._repeats: Counter[Site | None] = Counter()

    def key_of(self, node: Node) -> Key | None:
        """The definition that the residual can simply name."""
        key = self.graph.global_keys.get(node.serial)
        key = key and key._replace(via="")
        usable = key is not None and (key in self._nameable or not key.module)
        return key if usable and node is not self.root and node.kind != ATOM else None

    def run(self) -> Hold | None:
        """Returns the call to leave alone next time, if the unfolding did not end."""
        if hold := self._evaluate(self.root, guarded=False):
            return hold
        self._open_root()
        seen: set[Node] = set()
        pending = [_Visit(self.root, False)]
        while pending and len(seen) < _MOST_NODES:
            node, guarded, leaving = pending.pop()
            if leaving:
                if calls := self._path.pop():
                    self._repeats[calls.site] -= 1
                self.machine.open_lambdas.discard(node)
                continue
            if hold := self._evaluate(node, guarded=guarded):
                return hold
            node = follow(node)
            if node in seen or self.key_of(node):
                continue
            seen.add(node)
            self._path.append(calls := self.machine.calls.get(node))
            if calls is not None:
                self._repeats[calls.site] += 1
                if self._repeats[calls.site] > self._depth * (1 if guarded else _UNGUARDED_FACTOR):
                    return self._back_edge(guarded)
            pending.append(_Visit(node, guarded, leaving=True))
            pending += reversed(self._enter(node, guarded))
        return self._back_edge(guarded) if pending else None

    def _open_root(self) -> None:
        """A definition is written out in full, while calls to it keep its name."""
        node = follow(self.root)
        self.root = node
        if node.serial in self.graph.global_keys and node.kind != ATOM:
            self.machine.open_lambdas.add(node)
            serial = self.machine.number()
            self.root = Node(serial, node.kind, 0, node.payload, node.site, node.a, node.b, node.c)
            self.root.state = node.state

    def _evaluate(self, node: Node, *, guarded: bool) -> Hold | None:
        machine = self.machine
        machine.held_sites = self._held[guarded]
        machine.demand(node)
        give_up = machine.steps + _STEPS_PER_NODE
        while machine.stack:
            if machine.steps >= give_up:
                calls = (machine.calls.get(follow(entry)) for entry in machine.stack)
                return Hold(
                    next((each.site for each in calls if each), None), only_if_guarded=False
                )
            machine.step_limit = min(machine.steps + _SLICE, self._check(machine))
            machine.run()
        return None

    def _enter(self, node: Node, guarded: bool) -> list[_Visit]:
        if node.kind == LAM:
            self.machine.open_lambdas.add(node)
        elif node.kind == APP:
            _keep_partial_call(node)
        operation = node.payload
        tests = isinstance(operation, Operation) and operation.code in (IF, MATCH, AND, OR)
        parts = enumerate(children(node))
        return [_Visit(part, guarded or (tests and index > 0)) for index, part in parts]

    def _back_edge(self, guarded: bool) -> Hold:
        """Of the calls that go round and round, the one that closes the loop."""
        path = [calls for calls in self._path if calls]
        turns = max(self._repeats.values(), default=0)
        if turns == 0:
            return Hold(None, guarded)
        sites = dict.fromkeys(calls.site for calls in path)
        site = [each for each in sites if self._repeats[each] >= max(1, turns - 1)][-1]
        applied = Counter(serial for calls in path for serial in calls.lambdas)
        closures = [serial for serial, count in applied.items() if count >= max(2, turns - 1)]
        newest = max(closures, default=0)
        return Hold(site, guarded, newest if newest > self.graph.size else None)


def _keep_partial_call(call: Node) -> None:
    """In a call that is left alone, the function must not be applied to its first arguments."""
    spine = []
    while call.kind == APP:
        spine.append(call)
        call = follow(call.a)
    for partial in reversed(spine[1:]):
        if call.kind != LAM or (call := follow(call.a)).kind != LAM:
            break
        partial.state = max(partial.state, EVALUATED)
