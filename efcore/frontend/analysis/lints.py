"""Warnings and hints about code that is legal but probably not what was meant."""

from collections.abc import Iterator

from efcore.core.terms import Key, Pattern, Test
from efcore.frontend.analysis.lower import is_always_true
from efcore.frontend.analysis.patterns import core_pattern
from efcore.frontend.analysis.symbols import Scope, Symbol
from efcore.frontend.diagnostics import Diagnostic, Severity
from efcore.frontend.syntax import tree


def lint(unit: Key, root: tree.Node, scopes: list[Scope]) -> Iterator[Diagnostic]:
    yield from _unused_names(scopes)
    for node in tree.walk(root):
        if isinstance(node, tree.Lambda):
            yield from _ignored_literals(node.parameters, "a lambda")
        elif isinstance(node, tree.PatternBinding):
            yield from _ignored_literals([node.pattern], "a binding")
        elif isinstance(node, tree.Function) and len(node.clauses) == 1:
            yield from _ignored_literals(node.clauses[0].patterns, "a function with one equation")
        elif isinstance(node, tree.Function | tree.Case):
            yield from _unreachable(unit, node.clauses)


def _unused_names(scopes: list[Scope]) -> Iterator[Diagnostic]:
    for scope in scopes:
        for binder in scope.binders.values():
            if not binder.used and not binder.name.startswith("_"):
                # Ignoring an argument is often the point of a function, so it is only faded.
                defined = isinstance(binder.declaration, tree.Function)
                severity: Severity = "warning" if defined else "hint"
                message = f"`{binder.name}` is never used"
                yield Diagnostic(binder.start, binder.end, message, "unused", severity)


def _ignored_literals(patterns: list[tree.Node], place: str) -> Iterator[Diagnostic]:
    for pattern in patterns:
        for node in tree.walk(pattern):
            symbol = node.target if isinstance(node, tree.Name) else None
            constant = isinstance(symbol, Symbol) and symbol.is_pattern and symbol.arity == 0
            if constant or isinstance(node, tree.Literal):
                message = (
                    f"this literal is ignored: the patterns of {place} are lazy and never "
                    "tested. To test it, use `case` or several equations"
                )
                yield Diagnostic(node.start, node.end, message, "ignored-literal", "hint")


def _unreachable(unit: Key, clauses: list[tree.Clause]) -> Iterator[Diagnostic]:
    """Values are untyped, so no set of rows is exhaustive: only a single row can hide another."""
    earlier: dict[Test | None, list[list[Pattern]]] = {}
    for clause in clauses:
        row = [core_pattern(unit, pattern) for pattern in clause.patterns]
        first = row[0].test if row else None
        if any(_cover(each, row) for test in {None, first} for each in earlier.get(test, ())):
            what = "equation" if clause.name else "alternative"
            message = f"this {what} is unreachable: an earlier one matches everything that it does"
            end = clause.patterns[-1].end if row else clause.end
            yield Diagnostic(clause.start, end, message, "unreachable", "warning")
        elif _cannot_fall_through(clause.body):
            earlier.setdefault(first, []).append(row)


def _cover(wider: list[Pattern], narrower: list[Pattern]) -> bool:
    pending = list(zip(wider, narrower, strict=False))
    while pending:
        wide, narrow = pending.pop()
        if wide.test is not None and wide.test != narrow.test:
            return False
        pending += zip(wide.parts, narrow.parts, strict=False)
    return True


def _cannot_fall_through(body: tree.Node) -> bool:
    body = body.body if isinstance(body, tree.Where) else body
    return not isinstance(body, tree.Guards) or any(
        all(is_always_true(qualifier) for qualifier in guard.qualifiers) for guard in body.guards
    )
