"""Compiles a program's graph, so that sharing and counts are the graph machine's by construction.

A node that is shared, or used under a lambda that it lies outside, gets a slot in an environment
that the lambda or alternative around it makes, or else is a constant. Any other node is compiled in
place.
"""

from collections import Counter
from typing import Final, cast

from efcore.machines.fast import code as kinds
from efcore.machines.fast.code import Code, Cost, Function, Thunk
from efcore.machines.graph.nodes import (
    APP,
    ATOM,
    DATA,
    DELTA,
    LAM,
    VAR,
    Node,
    child_at,
    children,
    follow,
    is_field,
    operands,
    reachable,
)
from efcore.machines.operations import AT_LEAST, HEAD, MATCH, NEGATE, TAIL, Operation

Slots = dict[Node, int]

# Code this shallow may be run by recursion.
_MOST_NESTING: Final = 4


class Compiler:
    """`nesting` is that of the graph which the roots are in."""

    def __init__(self, roots: list[Node], nesting: list[int]) -> None:
        self._nesting = nesting
        self.longest_call = 0
        self._uses: Counter[Node] = Counter(dict.fromkeys(roots, 2))
        for node in reachable(roots):
            inner = node.depth + (node.kind == LAM)
            for child in _parts(node):
                self._uses[child] += 1 if child.depth == inner else 2
        self._constants: dict[Node, object] = {}
        self._uncompiled: list[tuple[Node, Function | Thunk]] = []
        self._free: dict[Node, frozenset[Node]] = {}
        self._own: dict[tuple[Node, int], tuple[list[Node], frozenset[Node]]] = {}
        self._sizes: dict[Node, int] = {}

    def value_of(self, node: Node) -> object:
        """For a node at depth 0."""
        value = self._constant(node)
        while self._uncompiled:
            waiting, target = self._uncompiled.pop()
            target.code = self._compile(waiting, {})
            if isinstance(target, Function):
                target.environment = target.code.blank
        return value

    def _constant(self, node: Node) -> object:
        if node.kind == ATOM:
            return node.payload
        if node not in self._constants:
            unfinished = Code(kinds.LAMBDA, None)
            value = Function(unfinished, [], 0) if node.kind == LAM else Thunk(unfinished, [])
            self._constants[node] = value
            self._uncompiled.append((node, value))
        return self._constants[node]

    def _is_named(self, node: Node) -> bool:
        return node.kind in (VAR, ATOM) or self._uses[node] > 1 or is_field(node)

    def _needs(self, node: Node) -> frozenset[Node]:
        """The slots that a use of the node reads."""
        if self._is_named(node):
            return frozenset([node] if self._nesting[node.serial] else [])
        return self._free_in(node)

    def _free_in(self, node: Node) -> frozenset[Node]:
        if node not in self._free:
            parts = _parts(node)
            first_body = 0 if node.kind == LAM else 1 if _is_case(node) else len(parts)
            self._free[node] = frozenset[Node]().union(
                *[self._needs(part) for part in parts[:first_body]],
                *[self._enclosed(node, index)[1] for index in range(first_body, len(parts))],
            )
        return self._free[node]

    def _enclosed(self, binder: Node, index: int) -> tuple[list[Node], frozenset[Node]]:
        """The slots that a lambda's or an alternative's body has of its own, and the others."""
        if (binder, index) not in self._own:
            nesting, outside = self._nesting, self._nesting[binder.serial]
            free = self._needs(child_at(binder, index))
            own = [each for each in free if nesting[each.serial] > outside]
            for shared in own:  # grows as one shared node needs another
                further = self._free_in(shared) - free
                own += [each for each in further if nesting[each.serial] > outside]
                free |= further
            self._own[binder, index] = own, free.difference(own)
        return self._own[binder, index]

    def _use(self, node: Node, slots: Slots) -> Code:
        if not self._is_named(node):
            return self._compile(node, slots)
        code = Code(kinds.LOCAL if self._nesting[node.serial] else kinds.CONSTANT, node.site)
        if code.kind == kinds.LOCAL:
            code.slot = slots[node]
        else:
            code.value = self._constant(node)
        return code

    def _lazily(self, node: Node, slots: Slots, room: int = _MOST_NESTING) -> Code:
        """Code that builds the node without evaluating it."""
        if self._is_named(node) or node.kind == LAM:
            return self._use(node, slots)
        return (
            self._data(node, slots, room)
            if node.kind == DATA and room
            else self._delay(node, slots)
        )

    def _delay(self, node: Node, slots: Slots) -> Code:
        code = Code(kinds.DELAY, node.site)
        code.a = self._compile(node, self._capture(code, self._free_in(node), slots))
        return code

    def _capture(self, code: Code, free: frozenset[Node], slots: Slots) -> Slots:
        captured = list(free)
        code.captures = [slots[each] for each in captured]
        return {each: index for index, each in enumerate(captured)}

    def _compile(self, node: Node, slots: Slots) -> Code:
        if node.kind == LAM:
            return self._lambda(node, slots)
        if node.kind == DATA:
            return self._data(node, slots, _MOST_NESTING)
        if _is_case(node):
            return self._case(node, slots)
        if node.kind == DELTA:
            return self._primitive(
                node, cast(Operation, node.payload), children(node), Cost(), slots
            )
        return self._call(node, slots)

    def _data(self, node: Node, slots: Slots, room: int) -> Code:
        code = Code(kinds.DATA, node.site)
        fields = [self._lazily(part, slots, room - 1) for part in children(node)]
        code.a, code.b = [*fields, None][:2]
        code.value, code.arguments = node.payload, fields[2:]
        return code

    def _case(self, node: Node, slots: Slots) -> Code:
        code = Code(kinds.PRIMITIVE, node.site)
        subject, *bodies = operands(node)
        code.operation, code.a = cast(Operation, node.payload), self._use(subject, slots)
        scopes = [self._enclosed(node, index + 1) for index in range(len(bodies))]
        for body, (own, free) in zip(bodies, scopes, strict=True):
            code.arguments.append(
                self._branch(body, own, free, slots) if own else self._use(body, slots)
            )
        self._keep(code, frozenset[Node]().union(*[free for _, free in scopes]), slots)
        return code

    def _branch(self, body: Node, own: list[Node], free: frozenset[Node], outer: Slots) -> Code:
        code = Code(kinds.BRANCH, body.site)
        slots = self._capture(code, free, outer)
        for field in filter(is_field, own):
            slots[field] = len(slots)
            code.fields.append(cast(Operation, field.payload).position)
        self._finish_scope(code, body, [e for e in own if not is_field(e)], slots, len(slots))
        return code

    def _keep(self, code: Code, later: frozenset[Node], slots: Slots) -> None:
        if len(later) < len(slots):
            code.kept = [slots[each] for each in later]

    def _lambda(self, node: Node, outer: Slots) -> Code:
        code = Code(kinds.LAMBDA, node.site)
        slots = self._capture(code, self._free_in(node), outer)
        size = len(slots)
        code.copies_after = [0]
        while True:
            code.arity += 1
            code.copies_after.append(code.copies_after[-1] + self._scope_size(node))
            own = self._enclosed(node, 0)[0]
            slots.update({each: size for each in own if each.kind == VAR})
            size += 1
            shared, body = [each for each in own if each.kind != VAR], follow(node.a)
            if shared or body.kind != LAM or self._is_named(body):
                break
            node = body
        self._finish_scope(code, body, shared, slots, size)
        return code

    def _finish_scope(
        self, code: Code, body: Node, shared: list[Node], slots: Slots, size: int
    ) -> None:
        slots.update({each: size + index for index, each in enumerate(shared)})
        code.blank = [None] * (size + len(shared))
        for each in shared:
            code.lets.append(self._delay(each, slots))
            code.lets[-1].slot = slots[each]
        code.a = self._use(body, slots)

    def _scope_size(self, function: Node) -> int:
        """How many nodes a beta copies: all that are in scope but the variable itself."""
        if function not in self._sizes:
            bind = function.depth + 1
            scope = reachable([follow(function.a)], bind)
            self._sizes[function] = sum(n.kind != VAR or n.depth > bind for n in scope)
        return self._sizes[function]

    def _call(self, node: Node, slots: Slots) -> Code:
        function, arguments = follow(node.a), [follow(node.b)]
        while function.kind == APP and not self._is_named(function):
            arguments.append(follow(function.b))
            function = follow(function.a)
        arguments.reverse()
        if code := self._saturated_primitive(node, function, arguments, slots):
            return code
        code = Code(kinds.CALL, node.site)
        code.a = self._use(function, slots)
        code.arguments = [self._lazily(argument, slots) for argument in arguments]
        self.longest_call = max(self.longest_call, len(arguments))
        return code

    def _saturated_primitive(
        self, node: Node, function: Node, arguments: list[Node], slots: Slots
    ) -> Code | None:
        """A primitive's betas are certain, so they are counted without being taken."""
        if function.site is not None or function.depth:
            return None
        cost = Cost()
        for _ in arguments:
            if function.kind != LAM:
                return None
            cost.beta += 1
            cost.copies += self._scope_size(function)
            function = follow(function.a)
        if function.kind != DELTA or function.site is not None:
            return None
        cost.steps = 2 * len(arguments) - 1
        return self._primitive(node, cast(Operation, function.payload), arguments, cost, slots)

    def _primitive(
        self, node: Node, operation: Operation, operands: list[Node], cost: Cost, slots: Slots
    ) -> Code:
        code = Code(kinds.PRIMITIVE, node.site)
        code.operation, code.cost = operation, cost
        parts = [self._use(operand, slots) for operand in operands]
        code.a, code.b, code.c = [*parts, None, None, None][:3]
        later = frozenset[Node]().union(*[self._needs(operand) for operand in operands[1:]])
        self._keep(code, later, slots)
        code.height = 1 + max([part.height for part in parts], default=0)
        is_pure = operation.code <= AT_LEAST or operation.code in (HEAD, TAIL, NEGATE)
        if is_pure and code.height <= _MOST_NESTING:
            code.quick = _whole_cost(cost, parts)
        return code


def _is_case(node: Node) -> bool:
    return isinstance(node.payload, Operation) and node.payload.code == MATCH


def _parts(node: Node) -> list[Node]:
    """A pattern's variable is always bound before it is used, so it needs nothing."""
    return [] if is_field(node) else operands(node)


def _whole_cost(own: Cost, operands: list[Code]) -> Cost | None:
    """Of a primitive that is needed as an operand: one step to go to it, and one for its delta."""
    total = Cost()
    total.delta, total.steps = 1, 2
    for part in (own, *[each.quick for each in operands if each.kind > kinds.CONSTANT]):
        if part is None:
            return None
        total.beta += part.beta
        total.delta += part.delta
        total.copies += part.copies
        total.steps += part.steps
    return total
