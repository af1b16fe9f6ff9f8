"""Turns a flat chain of operators into a tree, by their fixities."""

from collections.abc import Callable
from typing import NamedTuple

from efcore.core.fixities import NEGATION, Fixity
from efcore.frontend.diagnostics import Diagnostic
from efcore.frontend.syntax import tree


class _Waiting(NamedTuple):
    """An operator whose right operand is not complete. A minus sign has no `left`."""

    operator: tree.Name
    fixity: Fixity
    left: tree.Node | None

    def close(self, right: tree.Node) -> tree.Node:
        if self.left is None:
            return tree.Negate(self.operator.start, right.end, right)
        return tree.Infix(self.left.start, right.end, self.left, self.operator, right)


def associate(
    operands: list[tree.Node],
    operators: list[tuple[tree.Name, Fixity]],
    report: Callable[[Diagnostic], None],
) -> tree.Node:
    waiting: list[_Waiting] = []

    def begin(operand: tree.Node) -> tree.Node:
        if not isinstance(operand, tree.Negate):
            return operand
        if waiting and waiting[-1].fixity.precedence >= NEGATION.precedence:
            message = f"a negative operand of `{waiting[-1].operator.text}` needs brackets"
            report(Diagnostic(operand.start, operand.end, message, "fixity"))
        waiting.append(_Waiting(tree.Name(operand.start, operand.start + 1, "-"), NEGATION, None))
        return operand.operand

    current = begin(operands[0])
    for (operator, fixity), operand in zip(operators, operands[1:], strict=True):
        while waiting and waiting[-1].fixity.precedence >= fixity.precedence:
            earlier = waiting[-1]
            if earlier.fixity.precedence == fixity.precedence:
                if earlier.fixity != fixity or fixity.associativity == "none":
                    message = (
                        f"`{earlier.operator.text}` and `{operator.text}` bind equally tightly "
                        "and do not associate: add brackets"
                    )
                    report(Diagnostic(operator.start, operator.end, message, "fixity"))
                elif fixity.associativity == "right":
                    break
            current = waiting.pop().close(current)
        waiting.append(_Waiting(operator, fixity, current))
        current = begin(operand)
    while waiting:
        current = waiting.pop().close(current)
    return current
