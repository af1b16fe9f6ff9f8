"""The laws that tidy a `let`: inline, remove and flatten."""

from itertools import takewhile

from efcore.frontend.analysis.symbols import Binder
from efcore.frontend.refactoring import laws
from efcore.frontend.refactoring.laws import Refactoring
from efcore.frontend.refactoring.place import (
    Place,
    free_names,
    is_within,
    plain_clause,
    would_capture,
)
from efcore.frontend.refactoring.rewriting import (
    NotApplicableError,
    Rewrite,
    is_open_ended,
    require,
)
from efcore.frontend.source import LINE_BREAK
from efcore.frontend.syntax import tree


def inline(place: Place) -> Refactoring:
    if place.binding is None:
        raise NotApplicableError
    binder, function, holder = place.binding
    uses, clause = place.uses(binder), plain_clause(function)
    if len(uses) != 1 or clause is None:
        raise NotApplicableError
    (use,) = uses
    require(place.is_prefix(use) and not is_within(use, function) and not place.is_quoted(use))
    require(not any(map(_repeats, takewhile(lambda n: n is not holder, place.ancestors(use)))))
    rewrite = Rewrite(place)
    rewrite.make_room([each for each in free_names(clause) if each is not clause.name], use)
    text = rewrite.value_text(clause, use)
    if use is holder.body and len(holder.declarations) == 1:
        text = f"({text})" if rewrite.needs_brackets(None, holder) else text
    rewrite.remove_binding(function, holder)
    rewrite.replace(use.start, use.end, text)
    law = laws.INLINE if len(holder.declarations) == 1 else laws.INLINE_ONE_OF_SEVERAL
    return Refactoring(f"Inline `{binder.name}`", law, rewrite.edits())


def _repeats(node: tree.Node) -> bool:
    """Whether what is inside may be evaluated more than once."""
    if isinstance(node, tree.Function):
        return bool(node.clauses[0].patterns)
    return isinstance(node, tree.Lambda | tree.LambdaCase | tree.Comprehension)


def remove_dead(place: Place) -> Refactoring:
    if place.binding is None:
        raise NotApplicableError
    binder, function, holder = place.binding
    require(all(is_within(use, function) for use in place.uses(binder)))
    rewrite = Rewrite(place)
    rewrite.remove_binding(function, holder)
    law = laws.DEAD_LET if len(holder.declarations) == 1 else laws.DEAD_BINDING
    return Refactoring(f"Remove `{binder.name}`", law, rewrite.edits())


def flatten(place: Place) -> Refactoring:
    for outer in reversed(place.path):
        inner = outer.body if isinstance(outer, tree.Let) else None
        if isinstance(outer, tree.Let) and isinstance(inner, tree.Let):
            break
    else:
        raise NotApplicableError
    require(outer.declarations and inner.declarations and not place.is_quoted(outer))
    rewrite, earlier = Rewrite(place), {each.name for each in _defined_by(place, outer)}
    for binder in _defined_by(place, inner):
        if binder.name in earlier or would_capture(binder, *outer.declarations):
            rewrite.rename(binder)
    opening, last, first = outer.declarations[0], outer.declarations[-1], inner.declarations[0]
    text = place.unit.text
    braces = "{" in text[outer.start : opening.start] + text[inner.start : first.start]
    if braces or not LINE_BREAK.search(text, outer.start, inner.body.start):
        _join_in_braces(rewrite, outer, inner)
    else:
        rewrite.break_line(last.end, first.start, under=opening.start)
    return Refactoring("Merge the two lets", laws.FLATTEN, rewrite.edits())


def _join_in_braces(rewrite: Rewrite, outer: tree.Let, inner: tree.Let) -> None:
    rewrite.replace(outer.start, outer.declarations[0].start, "let { ")
    every = [*outer.declarations, *inner.declarations]
    for declaration, following in zip(every, [*every[1:], inner.body], strict=True):
        # A `;` would continue a block that the declaration has left open.
        has_clauses = isinstance(declaration, tree.Function) and not plain_clause(declaration)
        require(not has_clauses and not is_open_ended(declaration))
        between = " } in " if following is inner.body else "; "
        rewrite.replace(declaration.end, following.start, between)


def _defined_by(place: Place, let: tree.Let) -> list[Binder]:
    binders = [each for scope in place.unit.scopes for each in scope.binders.values()]
    return [each for each in binders if each.declaration in let.declarations]
