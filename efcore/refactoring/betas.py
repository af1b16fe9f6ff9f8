"""The laws that do a step of evaluation: beta, case-beta and value-beta."""

from typing import NamedTuple

from efcore.analysis.symbols import Binder, Symbol
from efcore.core.naming import is_wordlike
from efcore.refactoring import laws
from efcore.refactoring.laws import Refactoring
from efcore.refactoring.place import (
    Place,
    binder_of,
    free_names,
    is_value,
    plain_clause,
    would_capture,
)
from efcore.refactoring.rewriting import NotApplicableError, Rewrite, require
from efcore.syntax import tree

# Anywhere else the value would have to be bound by a `let` first, which costs a tick.
_BODIES = (tree.Lambda, tree.Clause, tree.Let, tree.Where, tree.Query)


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
        if isinstance(inner, tree.Name) and getattr(inner.target, "kind", "") != "boolean":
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
        return _Form("atom", node.value, [])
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


def value_beta(place: Place) -> Refactoring:
    name = place.named
    if name is None or not place.is_prefix(name):
        raise NotApplicableError
    use = place.with_brackets(name)
    parent = place.parent(use)
    is_body = isinstance(parent, _BODIES) and use is getattr(parent, "body", use)
    require(is_body or (isinstance(parent, tree.Apply) and parent.function is use))
    home, definition = None, None
    if isinstance(name.target, Binder):
        definition = name.target.declaration
    elif isinstance(name.target, Symbol) and name.target.key.module == place.module.key:
        home = place.module.definitions[name.text]
        definition = home.unit.node if home.unit.has_value else None
    clause = plain_clause(definition) if isinstance(definition, tree.Function) else None
    if clause is None or not is_value(clause):
        raise NotApplicableError
    rewrite = Rewrite(place)
    rewrite.make_room([each for each in free_names(clause) if each is not clause.name], name)
    rewrite.replace(name.start, name.end, rewrite.value_text(clause, name, home))
    return Refactoring(f"Unfold `{name.text}`", laws.VALUE_BETA, rewrite.edits())
