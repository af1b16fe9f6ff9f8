"""`hnf`: a function's body is reduced to head normal form, in place, before it is applied."""

from typing import Final

from efcore.machines.graph.copying import CopyingMachine
from efcore.machines.graph.floating import float_out_of
from efcore.machines.graph.nodes import APP, EVALUATED, LAM, UNEVALUATED, Node, follow
from efcore.machines.interface import Rule

EVAL_BODY: Final = Rule(
    "eval body", "The lambda is about to be applied, so its body is reduced first, for every call."
)


class HnfMachine(CopyingMachine):
    def __init__(self, root: Node, primitives: dict[str, Node], size: int) -> None:
        super().__init__(root, primitives, size)
        # Both operands are certain to be needed, which is how `power 2` gets to `x * (x * 1)`.
        self.looks_past_blocked = True
        self.floats_dynamically = False
        # Where on the stack a redex waits for a body beneath a second lambda.
        self.looking_ahead: list[int] = []
        self.must_not_look_ahead: Node | None = None

    def beta_reduce(self, node: Node, function: Node) -> bool:
        # It goes under a further lambda only if that has an argument waiting. A head that no
        # call reaches might not terminate.
        top = len(self.stack) - 1
        body, position = follow(function.a), top
        while self.looking_ahead and self.looking_ahead[-1] >= top:
            self.looking_ahead.pop()
        while body.kind == LAM and body.depth > function.depth and self.is_applied(position):
            body, position = follow(body.a), position - 1
        needed = position == top or node is not self.must_not_look_ahead
        if needed and body.state < EVALUATED and body.depth > function.depth:
            if position < top:
                self.looking_ahead.append(top)
            return self.evaluate(body, EVAL_BODY, node)
        if self.floats_dynamically:
            float_out_of(function)
        return super().beta_reduce(node, function)

    def black_hole(self, node: Node) -> bool:
        """Looking ahead may need a value that is still being made. It is then given up."""
        if not self.looking_ahead:
            return super().black_hole(node)
        position = self.looking_ahead.pop()
        while len(self.stack) > position + 1:
            abandoned = follow(self.stack.pop())
            abandoned.state = UNEVALUATED
        self.must_not_look_ahead = follow(self.stack[position])
        return True

    def is_applied(self, position: int) -> bool:
        if position == 0:
            return False
        waiting = follow(self.stack[position - 1])
        return waiting.kind == APP and follow(waiting.a) is follow(self.stack[position])
