"""Free variables, and the regrouping of definitions by what they need."""

from efcore.core.components import strong_components
from efcore.core.terms import (
    Global,
    Key,
    Let,
    Term,
    Var,
    Variable,
    bound_by,
    children,
    globals_in,
    map_children,
)


class FreeVariables:
    """Remembers its answers, so asking about every part of a term takes one pass."""

    def __init__(self) -> None:
        self._known: dict[Term, frozenset[Variable]] = {}

    def of(self, term: Term) -> frozenset[Variable]:
        if isinstance(term, Var):
            return frozenset([term.variable])
        if term not in self._known:
            used = frozenset[Variable]().union(*[self.of(child) for child in children(term)])
            self._known[term] = used.difference(bound_by(term))
        return self._known[term]


def split_let(term: Let, free: FreeVariables) -> list[tuple[list[Variable], list[Term]]]:
    """Its smallest recursive groups, outermost first."""
    values = dict(zip(term.variables, term.values, strict=True))
    order = {variable: index for index, variable in enumerate(term.variables)}

    def needs(variable: Variable) -> list[Variable]:
        return sorted(free.of(values[variable]) & values.keys(), key=order.__getitem__)

    return [
        (group, [values[each] for each in group])
        for group in strong_components(term.variables, needs)
    ]


def with_local_recursion(definitions: dict[Key, Term]) -> dict[Key, Term]:
    """Each recursive top-level definition as a `let` of its own group."""
    needs = {key: globals_in(term) for key, term in definitions.items()}
    result = dict(definitions)
    for group in strong_components(definitions, needs.__getitem__):
        if len(group) > 1 or group[0] in needs[group[0]]:
            variables = {key: Variable(key.name, role="selector") for key in group}
            values = [_localized(definitions[key], variables) for key in group]
            for key, variable in variables.items():
                site = definitions[key].site
                result[key] = Let(site, list(variables.values()), values, Var(site, variable))
    return result


def _localized(term: Term, variables: dict[Key, Variable]) -> Term:
    if isinstance(term, Global) and term.key in variables:
        return Var(term.site, variables[term.key])
    return map_children(term, lambda child: _localized(child, variables))
