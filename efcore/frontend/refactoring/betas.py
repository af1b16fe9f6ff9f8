"""The laws that do a step of evaluation: beta and case-beta."""

from typing import NamedTuple

from efcore.core.constructors import NIL, is_nil, is_wordlike
from efcore.frontend.analysis.patterns import constructor_of
from efcore.frontend.analysis.symbols import Binder, Symbol
from efcore.frontend.refactoring import laws
from efcore.frontend.refactoring.laws import Refactoring
from efcore.frontend.refactoring.place import (
    Place,
    binder_of,
    would_capture,
)
from efcore.frontend.refactoring.rewriting import NotApplicableError, Rewrite, require
from efcore.frontend.syntax import tree


def beta(place: Place) -> Refactoring:
    for call in reversed(place.path):
        function = tree.unbracketed(call.function) if isinstance(call, tree.Apply) else None
        if isinstance(call, tree.Apply) and isinstance(function, tree.Lambda):
            break
    else:
        raise NotApplicableError
    (first, *later), argument = function.parameters, call.arguments[0]
    rewrite = Rewrite(place)
    before = _bind(rewrite, [(first, argument)], call)
    if later:
        before += "\\" + " ".join(rewrite.text(each, call) for each in later) + " -> "
    if len(call.arguments) == 1:
        rewrite.reduce_to(call, function.body, before, argument)
    else:
        rewrite.replace(call.start, function.body.start, "(" + before)
        rewrite.replace(function.body.end, argument.end, ")", argument)
    return Refactoring("Apply the lambda", laws.BETA, rewrite.edits())


def _bind(rewrite: Rewrite, pairs: list[tuple[tree.Node, tree.Node]], at: tree.Node) -> str:
    """Substitutes the arguments that are variables, and gives a `let` for the others."""
    bound: list[tuple[Binder, tree.Node]] = []
    for pattern, argument in pairs:
        binder, inner = binder_of(pattern), _bare(argument)
        require(binder or isinstance(pattern, tree.Wildcard))
        if binder is None or not rewrite.place.uses(binder):
            continue
        constructor = constructor_of(inner)
        if isinstance(inner, tree.Name) and not (constructor and constructor.arity == 0):
            uses = rewrite.place.uses(binder)
            require(is_wordlike(inner.text) and all(map(rewrite.place.is_prefix, uses)))
            rewrite.substitute(binder, inner)
        else:
            bound.append((binder, inner))
    for binder, _ in bound:
        require(is_wordlike(binder.name))
        if would_capture(binder, *[argument for _, argument in pairs]):
            rewrite.rename(binder)
    equations = [f"{rewrite.name(name)} = {rewrite.closed(value, at)}" for name, value in bound]
    if len(equations) > 1:
        return f"let {{ {'; '.join(equations)} }} in "
    return "".join(f"let {each} in " for each in equations)


def _bare(node: tree.Node) -> tree.Node:
    while type(node) is tree.Bracket:
        node = node.inner
    return node


class _Form(NamedTuple):
    """The outermost constructor of an expression or a pattern. Only like kinds are compared."""

    kind: str
    head: object
    fields: list[tree.Node]


def _form(node: tree.Node) -> _Form | None:
    node = tree.unbracketed(node)
    if isinstance(node, tree.Literal):
        return _Form("atom", NIL if is_nil(node.value) else node.value, [])
    if isinstance(node, tree.Tuple):
        return _Form(f"tuple of {len(node.items)}", None, node.items)
    if isinstance(node, tree.List):
        return None if node.items else _Form("list", None, [])
    head, fields = node, []
    if isinstance(node, tree.Infix):
        head, fields = node.operator, [node.left, node.right]
    elif isinstance(node, tree.Apply):
        head, fields = node.function, node.arguments
    symbol = head.target if isinstance(head, tree.Name) else None
    if not (isinstance(symbol, Symbol) and symbol.is_pattern and symbol.arity == len(fields)):
        return None
    if symbol.constructor and symbol.constructor.strict:
        return None  # it evaluates a field first, so it is not yet a value
    return _Form("list" if symbol.key.name == ":" else symbol.kind, symbol.key.name, fields)


def case_beta(place: Place) -> Refactoring:
    case = next((each for each in reversed(place.path) if isinstance(each, tree.Case)), None)
    known = _form(case.subject) if case else None
    for clause in case.clauses if case else ():
        pattern = clause.patterns[0]
        tested = _form(pattern)
        if case is None or known is None or (tested and tested.kind != known.kind):
            break
        if tested and tested.head != known.head:
            continue
        # A case that tests nothing costs nothing, so there would be nothing to save.
        require(tested or (isinstance(pattern, tree.Wildcard) and clause is not case.clauses[0]))
        require(not isinstance(clause.body, tree.Guards | tree.Where))
        rewrite = Rewrite(place)
        pairs = list(zip(tested.fields, known.fields, strict=True)) if tested else []
        rewrite.reduce_to(case, clause.body, _bind(rewrite, pairs, case), *known.fields)
        return Refactoring("Choose the alternative", laws.CASE_BETA, rewrite.edits())
    raise NotApplicableError
