"""Warnings and hints about code that is legal but probably not what was meant."""

from collections.abc import Iterator

from efcore.core.terms import Key, Pattern
from efcore.frontend.analysis.haskell_lints import strings_as_lists, unlike_types, untested_patterns
from efcore.frontend.analysis.lower import is_always_true
from efcore.frontend.analysis.patterns import PatternLowering
from efcore.frontend.analysis.symbols import Scope
from efcore.frontend.diagnostics import Diagnostic, Severity
from efcore.frontend.syntax import tree


def lint(
    unit: Key, text: str, root: tree.Node, scopes: list[Scope], haskell: bool
) -> Iterator[Diagnostic]:
    yield from _unused_names(scopes)
    patterns = PatternLowering(unit, haskell)
    for node in tree.walk(root):
        if isinstance(node, tree.Function | tree.Case | tree.LambdaCase) and node.clauses[1:]:
            yield from _unreachable(patterns, node.clauses)
        if haskell:
            yield from unlike_types(text, node)
        else:
            yield from untested_patterns(node)
            yield from strings_as_lists(node)


def _unused_names(scopes: list[Scope]) -> Iterator[Diagnostic]:
    for scope in scopes:
        for binder in scope.binders.values():
            if not binder.used and not binder.name.startswith("_"):
                # Ignoring an argument is often the point of a function, so it is only faded.
                defined = isinstance(binder.declaration, tree.Function)
                severity: Severity = "warning" if defined else "hint"
                message = f"`{binder.name}` is never used"
                yield Diagnostic(binder.start, binder.end, message, "unused", severity)


def _unreachable(patterns: PatternLowering, clauses: list[tree.Clause]) -> Iterator[Diagnostic]:
    """Values are untyped, so no set of rows is exhaustive: only a single row can hide another."""
    earlier: dict[object, list[list[Pattern]]] = {}
    for clause in clauses:
        row = [patterns.tested(pattern, []) for pattern in clause.patterns]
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
