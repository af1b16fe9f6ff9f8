"""The laws that share work: float a `let` out of a lambda, and name a common sub-expression."""

from efcore.frontend.analysis.symbols import Binder
from efcore.frontend.refactoring import laws
from efcore.frontend.refactoring.laws import Refactoring
from efcore.frontend.refactoring.place import (
    Place,
    binder_of,
    free_names,
    is_value,
    is_within,
    plain_clause,
)
from efcore.frontend.refactoring.rewriting import NotApplicableError, Rewrite, require
from efcore.frontend.syntax import tree

_WORK = (tree.Apply, tree.Infix, tree.Range, tree.Comprehension)
_NOT_EXPRESSIONS = (
    *(tree.Clause, tree.Function, tree.PatternBinding, tree.Query, tree.Where),
    *(tree.Guard, tree.Guards, tree.Generator, tree.Locals, tree.Assignment),
)


def float_out(place: Place) -> Refactoring:
    if place.binding is None:
        raise NotApplicableError
    binder, function, let = place.binding
    clause, owner = plain_clause(function), place.parent(place.with_brackets(let))
    if isinstance(owner, tree.Lambda):
        parameters = owner.parameters
    elif isinstance(owner, tree.Clause) and isinstance(whole := place.parent(owner), tree.Function):
        parameters = owner.patterns if plain_clause(whole) else []
        require(owner.name and owner.name.start == owner.start and place.is_prefix(owner.name))
    else:
        raise NotApplicableError
    if clause is None or not parameters or not isinstance(let, tree.Let):
        raise NotApplicableError
    needed = [each.target for each in free_names(function) if isinstance(each.target, Binder)]
    own = getattr(getattr(owner, "name", None), "target", None)
    require(not any(is_within(each, owner) and each is not own for each in needed))
    rewrite = Rewrite(place)
    named = [binder_of(part) for each in parameters for part in tree.walk(each)]
    if any(each and each.name == binder.name for each in named):
        rewrite.rename(binder)
    floated = f"let {rewrite.closed(function, owner)} in "
    if isinstance(owner, tree.Lambda):
        rewrite.replace(owner.start, owner.start, floated)
    else:
        rewrite.replace(parameters[0].start, parameters[0].start, f"= {floated}\\")
        rewrite.replace(parameters[-1].end, owner.body.start, " -> ")
    rewrite.remove_binding(function, let)
    law = laws.FLOAT_VALUE if is_value(clause) else laws.FLOAT
    return Refactoring(f"Float `{binder.name}` out of the function", law, rewrite.edits())


def share(place: Place) -> Refactoring:
    """The largest repeated expression that holds the selection."""
    copies: list[tree.Node] = []
    for node in reversed(place.path):
        if isinstance(node, _WORK):
            if len(found := _copies(place, node)) < 2:
                break
            copies = found
    require(copies)
    around = next(
        each for each in place.ancestors(copies[0]) if all(is_within(c, each) for c in copies)
    )
    require(not isinstance(around, _NOT_EXPRESSIONS))
    needed = [each.target for each in free_names(copies[0]) if isinstance(each.target, Binder)]
    require(not any(is_within(each, around) for each in needed))
    rewrite = Rewrite(place)
    name, brackets = rewrite.fresh("shared"), rewrite.needs_brackets(None, around)
    binding = f"let {name} = {rewrite.closed(copies[0], around)} in "
    rewrite.replace(around.start, around.start, "(" * brackets + binding)
    for copy in copies:
        outer = place.with_brackets(copy)
        spaced = rewrite.spaced(name, outer)
        rewrite.replace(outer.start, outer.end, spaced, *copies[:1])
    rewrite.replace(around.end, around.end, ")" * brackets)
    action = f"Share the {len(copies)} copies of this expression"
    return Refactoring(action, laws.sharing(len(copies)), rewrite.edits())


def _copies(place: Place, node: tree.Node) -> list[tree.Node]:
    alike = [each for each in tree.walk(place.unit.node) if type(each) is type(node)]
    return [
        each
        for each in alike
        if _same(node, each) and not place.is_quoted(each) and not place.is_pattern(each)
    ]


def _same(first: tree.Node, second: tree.Node) -> bool:
    """Written alike, and with the same meaning for every name."""
    pending = [(first, second)]
    while pending:
        left, right = (tree.unbracketed(each) for each in pending.pop())
        if type(left) is not type(right) or _outline(left, first) != _outline(right, second):
            return False
        pending += zip(tree.children(left), tree.children(right), strict=True)
    return True


def _outline(node: tree.Node, root: tree.Node) -> list[object]:
    if isinstance(node, tree.Name):
        is_own = isinstance(node.target, Binder) and is_within(node.target, root)
        return [node.text, None if is_own else node.target]
    fields = [getattr(node, name) for name in type(node).__slots__]  # type: ignore[attr-defined]
    return [
        len(each) if isinstance(each, list) else isinstance(each, tree.Node) or repr(each)
        for each in fields
    ]
