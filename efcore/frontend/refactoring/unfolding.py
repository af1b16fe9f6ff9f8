"""Value-beta: a use of a function is replaced by the function itself."""

from efcore.frontend.analysis.module import Placed
from efcore.frontend.analysis.symbols import Binder, Symbol
from efcore.frontend.refactoring import laws
from efcore.frontend.refactoring.laws import Refactoring
from efcore.frontend.refactoring.place import (
    Place,
    binder_of,
    free_names,
    is_value,
    names_under,
    plain_clause,
)
from efcore.frontend.refactoring.rewriting import NotApplicableError, Rewrite, require
from efcore.frontend.syntax import tree

# Anywhere else the value would have to be bound by a `let` first, which costs a tick.
_BODIES = (tree.Lambda, tree.Clause, tree.Let, tree.Where, tree.Query)


def value_beta(place: Place) -> Refactoring:
    name = place.named
    if name is None or not place.is_prefix(name):
        raise NotApplicableError
    use = place.with_brackets(name)
    parent = place.parent(use)
    is_body = isinstance(parent, _BODIES) and use is getattr(parent, "body", use)
    require(is_body or (isinstance(parent, tree.Apply) and parent.function is use))
    function, home = _definition(place, name)
    rewrite = Rewrite(place)
    rewrite.make_room(free_names(function), name)
    if clause := plain_clause(function):
        require(is_value(clause))
        text = rewrite.value_text(clause, name, home)
    else:
        text = _as_case(rewrite, function, name, home)
    rewrite.replace(name.start, name.end, text)
    return Refactoring(f"Unfold `{name.text}`", laws.VALUE_BETA, rewrite.edits())


def _definition(place: Place, name: tree.Name) -> tuple[tree.Function, Placed | None]:
    """With its unit, unless it is local."""
    home, definition = None, None
    if isinstance(name.target, Binder):
        definition = name.target.declaration
    elif isinstance(name.target, Symbol) and name.target.key.module == place.module.key:
        home = place.module.definitions[name.target.key.name]
        definition = home.unit.node if home.unit.has_value else None
    if not isinstance(definition, tree.Function):
        raise NotApplicableError
    return definition, home


def _as_case(rewrite: Rewrite, function: tree.Function, to: tree.Name, home: Placed | None) -> str:
    """Equations that test just one parameter. A `case` on several would have to build a tuple."""
    clauses = function.clauses
    require(not any(isinstance(each.body, tree.Guards | tree.Where) for each in clauses))
    columns = list(zip(*(each.patterns for each in clauses), strict=True))
    tested = [column for column in columns if not all(map(_matches_anything, column))]
    require(len(tested) == 1)
    subject = rewrite.fresh("arg", function)
    parameters = [
        subject if column is tested[0] else _common_name(column, clauses) for column in columns
    ]
    alternatives = [
        f"{rewrite.text(pattern, to, home)} -> {rewrite.closed(clause.body, to, home)}"
        for pattern, clause in zip(tested[0], clauses, strict=True)
    ]
    text = f"\\{' '.join(parameters)} -> case {subject} of {{ {'; '.join(alternatives)} }}"
    return f"({text})" if rewrite.needs_brackets(None, to) else text


def _matches_anything(pattern: tree.Node) -> bool:
    return bool(binder_of(pattern)) or isinstance(tree.unbracketed(pattern), tree.Wildcard)


def _common_name(column: tuple[tree.Node, ...], clauses: list[tree.Clause]) -> str:
    """Each equation must give the parameter this name, or have no other use for the name."""
    binders = [binder_of(pattern) for pattern in column]
    name = next((each.name for each in binders if each), "_")
    for binder, clause in zip(binders, clauses, strict=True):
        is_unused = all(each.text != name for each in names_under(clause))
        require(binder.name == name if binder else is_unused)
    return name
