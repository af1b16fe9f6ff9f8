"""Reads the left-hand side of an equation: what does it define?"""

from collections.abc import Callable
from typing import NamedTuple

from efcore.frontend.syntax import tree

IsConstructor = Callable[[str, int], bool]
"""Whether a name with so many arguments is a constructor's pattern."""


class Head(NamedTuple):
    name: tree.Name
    parameters: list[tree.Node]


def function_head(left: tree.Node, is_constructor: IsConstructor, haskell: bool) -> Head | None:
    """The function or constant that an equation defines, or None for a pattern binding."""
    left = tree.unbracketed(left)
    if isinstance(left, tree.Name):
        return None if haskell and is_constructor(left.text, 0) else Head(left, [])
    if isinstance(left, tree.Apply):
        function = tree.unbracketed(left.function)
        if isinstance(function, tree.Name) and is_constructor(function.text, len(left.arguments)):
            return None
        inner = function_head(function, is_constructor, haskell)
        return inner and Head(inner.name, inner.parameters + left.arguments)
    if isinstance(left, tree.Chain):
        for index, operator in enumerate(left.operators):
            if operator.text != ":" and not is_constructor(operator.text, 2):
                before = _chain(left.operands[: index + 1], left.operators[:index])
                after = _chain(left.operands[index + 1 :], left.operators[index + 1 :])
                return Head(operator, [before, after])
    return None


def continues(earlier: Head | None, later: Head | None) -> bool:
    """Whether two adjacent equations belong to one function."""
    if earlier is None or later is None or earlier.name.text != later.name.text:
        return False
    return bool(earlier.parameters)


def pattern_variables(pattern: tree.Node, is_constructor: IsConstructor) -> list[tree.Name]:
    nodes = list(tree.walk(pattern))
    applied = {tree.unbracketed(node.function) for node in nodes if isinstance(node, tree.Apply)}
    applied.update(node.label for node in nodes if isinstance(node, tree.Assignment))
    applied.update(node.subject for node in nodes if isinstance(node, tree.Record))
    applied.update(
        name for node in nodes if isinstance(node, tree.Chain) for name in node.operators
    )
    return [
        node
        for node in nodes
        if isinstance(node, tree.Name) and node not in applied and not is_constructor(node.text, 0)
    ]


def _chain(operands: list[tree.Node], operators: list[tree.Name]) -> tree.Node:
    if not operators:
        return operands[0]
    return tree.Chain(operands[0].start, operands[-1].end, operands, operators)
