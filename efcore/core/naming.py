"""Chooses names for variables: the user's own, unless that would capture."""

from collections import defaultdict
from itertools import count

from efcore.core.constructors import Constructor, Tag, is_wordlike
from efcore.core.limits import deep_recursion
from efcore.core.terms import (
    Alternative,
    Case,
    Construct,
    Delta,
    Fail,
    Global,
    Lam,
    Let,
    Lit,
    Pattern,
    Primitive,
    Term,
    Var,
    Variable,
    bound_by,
    children,
    map_children,
)


def _names_in_tree(term: Term) -> list[str]:
    if isinstance(term, Global):
        return [term.key.name]
    return [term.name] if isinstance(term, Primitive) else []


def _names_in_text(term: Term) -> list[str]:
    """What its text may name, besides variables."""
    match term:
        case Global():
            return [term.key.name]
        case Primitive() | Delta():
            return [term.name, "primitive"]
        case Fail():
            return ["error", "primitive"]
        case Construct():
            return [term.constructor.name]
        case Lit(value=Constructor() as constructor):
            return [constructor.name]
        case Lit(value=Tag() as tag):
            return ["head", "primitive", str(tag)]
    return []


def choose_names(root: Term, *, for_quotation: bool = False) -> dict[Variable, str]:
    """Names for the bound variables. Free ones keep theirs."""
    in_scope: defaultdict[str, list[Variable]] = defaultdict(list)
    names: dict[Variable, str] = {}
    capturing: dict[Variable, None] = {}

    def use(name: str, variable: Variable | None) -> None:
        for nearer in reversed(in_scope[name]):
            if nearer is variable:
                break
            capturing[nearer] = None

    def visit(term: Term, tested: list[Variable]) -> None:
        if isinstance(term, Var):
            use(term.variable.name, term.variable)
        for name in _names_in_tree(term) if for_quotation else _names_in_text(term):
            use(name, None)
        variables = bound_by(term)
        # Nested tests may be printed as one pattern, in which no name can be repeated.
        siblings = {each.name for each in tested} if isinstance(term, Alternative) else set()
        for variable in variables:
            if variable.name in siblings and variable.name != "_":
                capturing[variable] = None
            siblings.add(variable.name)
            names[variable] = variable.name
            in_scope[variable.name].append(variable)
        chained = [*tested, *variables] if isinstance(term, Alternative | Case) else []
        for child in children(term):
            visit(child, chained)
        for variable in variables:
            in_scope[variable.name].pop()

    visit(root, [])
    taken = set(in_scope)
    suffixes: defaultdict[str, count[int]] = defaultdict(lambda: count(1))
    for variable in capturing:
        stem = variable.name if is_wordlike(variable.name) else "op"
        while (name := f"{stem}{next(suffixes[stem])}") in taken:
            pass
        taken.add(name)
        names[variable] = name
    return names


def with_fresh_variables(root: Term) -> Term:
    """A copy in which no variable is bound twice, as machines require."""
    current: dict[Variable, Variable] = {}

    def copy(term: Term) -> Term:
        if isinstance(term, Var):
            return Var(term.site, current.get(term.variable, term.variable))
        bound = bound_by(term)
        outer = {each: current.get(each, each) for each in bound}
        current.update({each: Variable(each.name, each.site, each.role) for each in bound})
        copied = map_children(term, copy)
        if isinstance(copied, Lam):
            copied.variable = current[copied.variable]
        elif isinstance(copied, Let | Alternative | Pattern):
            copied.variables = [current[each] for each in copied.variables]
        current.update(outer)
        return copied

    with deep_recursion():
        return copy(root)
