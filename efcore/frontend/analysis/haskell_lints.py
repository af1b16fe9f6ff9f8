"""Warnings about code that someone who knows Haskell would misread."""

import re
from collections.abc import Iterator

from efcore.core.constructors import NIL, PAIR
from efcore.frontend.analysis.patterns import constructor_of
from efcore.frontend.analysis.refusals import UNLIKE_TYPES
from efcore.frontend.analysis.symbols import Binder, Symbol
from efcore.frontend.diagnostics import Diagnostic
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.dialect import NEEDS_HASKELL

UNTESTED = "ignored-literal"
CURED_BY_HASKELL_MODE = (NEEDS_HASKELL, UNTESTED)

_UNLIKE_TYPE = re.compile(rf"--.*|\b({'|'.join(UNLIKE_TYPES)})\b")


def untested_patterns(node: tree.Node) -> Iterator[Diagnostic]:
    """In plain Ef: the lazy patterns that look as if they tested something."""
    if isinstance(node, tree.Function) and len(node.clauses) == 1:
        patterns, place = node.clauses[0].patterns, "a function with one equation"
    elif isinstance(node, tree.Lambda):
        patterns, place = node.parameters, "a lambda"
    elif isinstance(node, tree.PatternBinding):
        patterns, place = [node.pattern], "a binding"
    else:
        return
    advice = f"in plain Ef the patterns of {place} are lazy. Use `case`, or Haskell mode"
    for pattern in patterns:
        parts = [] if isinstance(pattern, tree.Lazy) else list(tree.walk(pattern))
        tests = [part for part in parts if _is_test(part)]
        if tests and not any(map(_is_variable, parts)):
            for part in tests[:1]:
                message = f"this pattern is never tested: {advice}"
                yield Diagnostic(part.start, part.end, message, UNTESTED, "warning")
            continue
        # The thesis's programs name the items of a list in this way, so it is only a hint.
        # Under `name@` it is plainly meant: the whole is kept, to be tested by hand.
        named = {each for part in parts if isinstance(part, tree.As) for each in tree.walk(part)}
        for part in parts:
            if part not in named and (
                isinstance(part, tree.List) or getattr(part, "value", None) is NIL
            ):
                message = f"the length of this list is never tested: {advice}"
                yield Diagnostic(part.start, part.end, message, UNTESTED, "hint")


def _is_test(part: tree.Node) -> bool:
    is_constructor = isinstance(part, tree.Name) and constructor_of(part) not in (None, PAIR)
    return is_constructor or isinstance(part, tree.Literal)


def _is_variable(part: tree.Node) -> bool:
    return isinstance(part, tree.Name) and getattr(part.target, "kind", "") in (
        "defined",
        "parameter",
        "definition",
    )


def strings_as_lists(node: tree.Node) -> Iterator[Diagnostic]:
    """In plain Ef: a string where the library, or a comprehension, needs a list."""
    function: tree.Node
    if isinstance(node, tree.Comprehension):
        for each in node.qualifiers:
            if isinstance(each, tree.Generator):
                yield from _strings(each.source, 1, "a comprehension")
        return
    if isinstance(node, tree.Apply):
        function, arguments = tree.unbracketed(node.function), dict(enumerate(node.arguments))
    elif isinstance(node, tree.Infix):
        function, arguments = node.operator, {0: node.left, 1: node.right}
    elif isinstance(node, tree.LeftSection | tree.RightSection):
        function, arguments = node.operator, {isinstance(node, tree.RightSection): node.operand}
    else:
        return
    if isinstance(function, tree.Name) and isinstance(function.target, Symbol):
        for index, depth in enumerate(function.target.list_depths):
            if depth and index in arguments:
                yield from _strings(arguments[index], depth, f"`{function.text}`")


def _strings(node: tree.Node, depth: int, user: str) -> Iterator[Diagnostic]:
    node = tree.unbracketed(node)
    if _is_string(node):
        message = f"{user} needs a list, and a string is a list only in Haskell mode"
        yield Diagnostic(node.start, node.end, message, NEEDS_HASKELL, "warning")
    elif depth > 1 and isinstance(node, tree.List) and node.items:
        yield from _strings(node.items[0], depth - 1, user)


def _is_string(node: tree.Node) -> bool:
    target = node.target if isinstance(node, tree.Name) else None
    if isinstance(target, Binder) and isinstance(target.declaration, tree.Function):
        clause = target.declaration.clauses[0]
        node = node if clause.patterns else clause.body
    is_literal = isinstance(node, tree.Literal) and isinstance(node.value, str)
    return is_literal or (isinstance(target, Symbol) and target.is_string)


def unlike_types(text: str, node: tree.Node) -> Iterator[Diagnostic]:
    """In Haskell mode: a type whose arithmetic is not that of Ef's numbers."""
    if isinstance(node, tree.Annotated):
        start = node.inner.end
    elif isinstance(node, tree.Signature):
        start = node.names[-1].end
    elif isinstance(node, tree.Data | tree.TypeSynonym):
        start = text.find("=", node.start, node.end) + 1 or node.end
    else:
        return
    own = {each.start for each in tree.walk(node) if isinstance(each, tree.Name)}
    for found in _UNLIKE_TYPE.finditer(text, start, node.end):
        if found.group(1) and found.start() not in own:
            yield Diagnostic(*found.span(), UNLIKE_TYPES[found.group(1)], "unsupported", "warning")
            return
