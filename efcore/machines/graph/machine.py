"""What the graph machines share: the stack, applications and primitives.

Each method for a kind of node makes one transition, and returns False if the machine must stop.
"""

from collections.abc import Callable
from typing import Final

from efcore.core.terms import Site
from efcore.machines.graph.instantiate import template_body
from efcore.machines.graph.nodes import (
    APP,
    ATOM,
    DELTA,
    EVALUATED,
    INDIRECT,
    LAM,
    RUNNING,
    VAR,
    Node,
    Substitution,
    child_at,
    children,
    follow,
    rewrite,
    shown,
    with_children,
)
from efcore.machines.interface import BLACK_HOLE, WAITING_SITES, Fault, Machine, Rule
from efcore.machines.operations import (
    FIELD,
    MATCH,
    SECOND_OPERAND,
    SPECIALIZE,
    THIRD_OPERAND,
    Choice,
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

EVAL_APP: Final = Rule("eval app", "The function is not yet a lambda, so it is evaluated first.")
EVAL_APP_BLOCKED: Final = Rule(
    "eval app blocked", "The function is not known yet, so the application has to wait."
)
STUCK: Final = Rule(
    "stuck", "This would be an error, but it lies under a lambda, so it is only marked as blocked."
)
TAKE_FIELD: Final = Rule(
    "match field", "The pattern has matched, so its variable stands for this field of the value."
)


class GraphMachine(Machine):
    def __init__(self, root: Node, primitives: dict[str, Node], size: int) -> None:
        super().__init__()
        self.serial = self.serial_before_reduction = size
        self.top = root
        self.goal = root
        self.primitives = primitives
        # An entry is a node under evaluation, or a single indirection to one.
        self.stack: list[Node] = []
        # Whether a primitive that is blocked on one operand still evaluates the next.
        self.looks_past_blocked = False
        self.specializer: Callable[[GraphMachine, Node], bool] | None = None

    def root(self) -> object:
        return self.top

    def demand(self, value: object) -> None:
        assert isinstance(value, Node)
        self.goal = follow(value)
        if self.goal.state < EVALUATED:
            self.goal.state = RUNNING
            self.stack.append(self.goal)

    def answer(self) -> object:
        return shown(follow(self.goal))

    def parts(self) -> list[object]:
        return [*children(follow(self.goal))]

    def run(self) -> bool:
        stack = self.stack
        while stack:
            node = follow(stack[-1])
            if node.state >= EVALUATED:
                stack.pop()
            elif node.kind == APP:
                if not self.application(node):
                    return False
            elif node.kind == DELTA:
                if not self.primitive(node):
                    return False
            elif not self.substitution(node):
                return False
        return True

    def live(self) -> list[object]:
        found: list[object] = []
        seen: set[object] = set()
        pending = [self.top, *self.stack]
        while pending:
            node = follow(pending.pop())
            if node not in seen:
                seen.add(node)
                found.append(node)
                pending += children(node)
                shared = node.payload
                if isinstance(shared, Substitution) and shared not in seen:
                    seen.add(shared)
                    memo = shared.memo()
                    pending += memo.keys()
                    pending += memo.values()
        return found

    def application(self, node: Node) -> bool:
        function = follow(node.a)
        if function.state < EVALUATED:
            return self.evaluate(function, EVAL_APP, node)
        if function.kind == LAM:
            return self.beta_reduce(node, function)
        if function.kind > LAM:
            return self.fail(node, not_a_function(shown(function)))
        return self.block(node, function, EVAL_APP_BLOCKED)

    def beta_reduce(self, node: Node, function: Node) -> bool:
        raise NotImplementedError

    def written_at(self, function: Node) -> Site | None:
        """A partly applied primitive has its call's site, but no lambda is written there."""
        if self.profiler is None:
            return function.site
        body = follow(function.a)
        return None if body.site is None and body.depth > function.depth else function.site

    def substitution(self, node: Node) -> bool:
        raise NotImplementedError

    def primitive(self, node: Node) -> bool:
        operation = node.payload
        assert isinstance(operation, Operation)
        x: object = None
        y = operation.constant
        if operation.strict > 0:
            first = follow(node.a)
            if first.state < EVALUATED:
                return self.evaluate(first, operation.in_progress, node)
            if operation.strict == 2 and (first.kind >= LAM or self.looks_past_blocked):
                second = follow(node.b)
                if second.state < EVALUATED:
                    return self.evaluate(second, operation.in_progress, node)
                if second.kind < LAM and first.kind >= LAM:
                    return self.block(node, second, operation.blocked)
                y = shown(second)
            if first.kind < LAM:
                return self.block(node, first, operation.blocked)
            x = shown(first)
            if operation.code >= MATCH:
                return self.match(node, operation, first)
        elif operation.code == SPECIALIZE and (specializer := self.specializer) is not None:
            return specializer(self, node)
        return self.delta_reduce(node, operation, x, y)

    def delta_reduce(self, node: Node, operation: Operation, x: object, y: object) -> bool:
        outcome = decide(operation, x, y)
        if isinstance(outcome, Problem):
            return self.fail(node, outcome.message)
        if not self.take_delta(operation.reduced, node.serial, node.site, x, y):
            return False
        if not isinstance(outcome, Choice):
            self.weigh(weight(x, y))
            node.depth = 0
            rewrite(node, ATOM, outcome, None, None, None)
            return True
        if outcome is SECOND_OPERAND:
            return self.link(node, follow(node.b))
        if outcome is THIRD_OPERAND:
            return self.link(node, follow(node.c))
        if isinstance(outcome, Part):
            return self.link(node, child_at(follow(node.a), outcome.position))
        if isinstance(outcome, Named):
            return self.link(node, self.primitives[outcome.name])
        assert isinstance(outcome, Expansion)
        fields = children(follow(node.a))
        if operation.strict == 2:
            fields += children(follow(node.b))
        result = self.expand(template_body(outcome.template), fields, node.depth, node.site, {})
        rewrite(node, result.kind, result.payload, result.a, result.b, result.c)
        node.more, node.origin = result.more, None
        return True

    def match(self, node: Node, operation: Operation, subject: Node) -> bool:
        """A `case` on a value, or one of its variables that it could not bind."""
        outcome = select(operation, shown(subject))
        if isinstance(outcome, Problem):
            return self.fail(node, outcome.message)
        if operation.code == FIELD:
            if outcome == 1:
                return self.fail(node, f"`{operation.name}` is needed, but its pattern fails")
            if not self.take(TAKE_FIELD):
                return False
        elif not self.take_delta(
            operation.reduced, node.serial, node.site, subject.payload, operation.constant
        ):
            return False
        if isinstance(outcome, Expansion):
            body = template_body(outcome.template)
            other_view = self.expand(body, children(subject), subject.depth, node.site, {})
            for each in [node, *self.fields_of(node, operation, subject)]:
                each.a = other_view
            return True
        assert isinstance(outcome, int)
        if operation.code == FIELD:
            return self.link(node, child_at(subject, operation.position))
        if node.more is not None and outcome < len(operation.tests):
            self.bind(self.fields_of(node, operation, subject), operation.tests[outcome], subject)
        return self.link(node, child_at(node, outcome + 1))

    def fields_of(self, node: Node, operation: Operation, subject: Node) -> list[Node]:
        """Its variables that are not bound yet. Under `full`, another copy may have bound them."""
        found: list[Node] = []
        more = node.more
        if more is not None:
            for index in range(len(operation.tests) - 1, len(more)):
                field = more[index]
                selects = field.payload
                if isinstance(selects, Operation) and selects.code == FIELD:  # noqa: SIM102
                    if field.state != RUNNING and follow(field.a) is subject:
                        found.append(field)
        return found

    def bind(self, fields: list[Node], test: object, subject: Node) -> None:
        for field in fields:
            selects = field.payload
            assert isinstance(selects, Operation)
            if selects.constant is test:
                value = child_at(subject, selects.position)
                if value is not field:
                    rewrite(field, INDIRECT, None, value, None, None)

    def expand(
        self, model: Node, fields: list[Node], depth: int, site: Site | None, made: dict[Node, Node]
    ) -> Node:
        """A copy of a template's body."""
        if model.kind == VAR:
            return fields[model.depth - 1]
        copy = made.get(model)
        if copy is None:
            parts = [self.expand(each, fields, depth, site, made) for each in children(model)]
            own_depth = depth if parts else 0
            copy = Node(self.number(), model.kind, own_depth, model.payload, site, None, None, None)
            made[model] = with_children(copy, parts)
        return copy

    def evaluate(self, needed: Node, rule: Rule, node: Node) -> bool:
        if needed.state == RUNNING:
            return self.black_hole(node)
        if not self.take(rule):
            return False
        needed.state = RUNNING
        self.stack.append(needed)
        return True

    def link(self, node: Node, target: Node) -> bool:
        """The node on top of the stack has turned out to be `target`."""
        if target.state == RUNNING:
            return self.black_hole(node)
        if target.state < EVALUATED:
            target.state = RUNNING
        rewrite(node, INDIRECT, None, target, None, None)
        # Pointing past the chain is what lets a loop run in constant space.
        self.stack[-1].a = target
        return True

    def block(self, node: Node, cause: Node, rule: Rule) -> bool:
        if not self.take(rule):
            return False
        node.state = cause.state
        return True

    def black_hole(self, node: Node) -> bool:
        # Whatever is on the stack is needed, so this is an error even under a lambda.
        return self.stop(BLACK_HOLE)

    def fail(self, node: Node, message: str) -> bool:
        return self.stick(node) if node.depth > 0 else self.stop(message)

    def stick(self, node: Node) -> bool:
        if not self.take(STUCK):
            return False
        node.state = EVALUATED
        return True

    def stop(self, message: str) -> bool:
        waiting = self.stack[-WAITING_SITES:]
        sites = [follow(node).site for node in reversed(waiting)]
        profiler = self.profiler
        self.fault = Fault(message, sites if profiler is None else profiler.with_callers(sites))
        return False
