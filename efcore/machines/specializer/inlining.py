"""Leaves a draft with only the functions that are worth having."""

from collections import Counter
from typing import Final

from efcore.core.components import strong_components
from efcore.core.naming import with_fresh_variables
from efcore.core.terms import App, Lam, Let, Term, Var, Variable, apply, map_children, spine, walk
from efcore.machines.specializer.writing import Draft

_SMALL: Final = 12


def simplify_functions(draft: Draft) -> None:
    _inline(draft)
    for variable, value in draft.functions.items():
        draft.functions[variable] = _with_inner_loop(variable, value, draft.captured[variable])
    _inline(draft)
    arities = {variable: len(_parameters(value)[0]) for variable, value in draft.functions.items()}
    draft.body = _contracted(draft.body, arities)
    for variable, value in draft.functions.items():
        parameters, body = _parameters(value)
        draft.functions[variable] = _lambdas(parameters, _contracted(body, arities))


def _parameters(term: Term) -> tuple[list[Variable], Term]:
    parameters = []
    while isinstance(term, Lam):
        parameters.append(term.variable)
        term = term.body
    return parameters, term


def _lambdas(parameters: list[Variable], body: Term) -> Term:
    for each in reversed(parameters):
        body = Lam(each.site, each, body)
    return body


def _variables_in(term: Term) -> list[Variable]:
    return [each.variable for each in walk(term) if isinstance(each, Var)]


def _inline(draft: Draft) -> None:
    """Those that are called once, and small ones that are not recursive."""
    functions = draft.functions
    needs = {
        key: [e for e in _variables_in(term) if e in functions] for key, term in functions.items()
    }
    uses = Counter([*_variables_in(draft.body), *(e for each in needs.values() for e in each)])
    # One without parameters is work that its users share.
    inlined = {
        key: term for key, term in functions.items() if uses[key] == 1 and isinstance(term, Lam)
    }
    small: dict[Variable, Term] = {}

    def expanded(term: Term) -> Term:
        head, arguments = spine(term)
        variable = head.variable if isinstance(head, Var) else None
        if variable not in inlined and variable not in small:
            if not arguments:
                return map_children(term, expanded)
            return apply(term.site, expanded(head), *[expanded(each) for each in arguments])
        body = (
            with_fresh_variables(small[variable])
            if variable in small
            else expanded(inlined[variable])
        )
        return _applied(body, [expanded(each) for each in arguments])

    kept: dict[Variable, Term] = {}
    for group in strong_components(functions, needs.__getitem__):
        for key in group:
            if key not in inlined:
                term = expanded(functions[key])
                is_recursive = len(group) > 1 or key in needs[key]
                is_small = isinstance(term, Lam) and sum(1 for _ in walk(term)) <= _SMALL
                (small if is_small and not is_recursive else kept)[key] = term
    draft.body, draft.functions = expanded(draft.body), kept


def _applied(function: Term, arguments: list[Term]) -> Term:
    """A parameter becomes a join, which vanishes if that costs no sharing."""
    if arguments and isinstance(function, Lam):
        function.variable.role = "join"
        body = _applied(function.body, arguments[1:])
        return Let(function.site, [function.variable], [arguments[0]], body)
    if arguments and isinstance(function, Let):
        body = _applied(function.body, arguments)
        return Let(function.site, function.variables, function.values, body)
    return apply(function.site, function, *arguments)


def _with_inner_loop(name: Variable, function: Term, captured: int) -> Term:
    """What the original had as free variables is not passed around again, if it stays the same."""
    parameters, body = _parameters(function)

    def unchanged(term: Term) -> int:
        head, arguments = spine(term)
        if not (isinstance(head, Var) and head.variable is name):
            return 0
        same = [
            getattr(e, "variable", None) is p for e, p in zip(arguments, parameters, strict=False)
        ]
        return [*same[:captured], False].index(False)

    partial_calls = {each.function for each in walk(body) if isinstance(each, App)}
    counts = [unchanged(each) for each in walk(body) if each not in partial_calls]
    fixed = min(filter(None, counts), default=0)
    if not 0 < fixed < len(parameters):
        return function
    loop = Variable(name.name, name.site)

    def looping(term: Term) -> Term:
        if unchanged(term) < fixed:
            return map_children(term, looping)
        arguments = [looping(each) for each in spine(term)[1][fixed:]]
        return apply(term.site, Var(term.site, loop), *arguments)

    inner = _lambdas(parameters[fixed:], looping(body))
    return _lambdas(parameters[:fixed], Let(body.site, [loop], [inner], Var(body.site, loop)))


def _contracted(term: Term, arities: dict[Variable, int]) -> Term:
    """`\\x -> f a x` is `f a`, if `f` does nothing until it has them both."""
    if isinstance(term, Let):
        local = zip(term.variables, term.values, strict=True)
        arities.update({variable: len(_parameters(value)[0]) for variable, value in local})
    term = map_children(term, lambda part: _contracted(part, arities))
    if not (isinstance(term, Lam) and isinstance(call := term.body, App)):
        return term
    head, (*earlier, last) = spine(call)
    waits = isinstance(head, Var) and arities.get(head.variable, 0) > len(earlier)
    is_plain = all(isinstance(e, Var) and e.variable is not term.variable for e in earlier)
    passes_on = isinstance(last, Var) and last.variable is term.variable
    return call.function if waits and is_plain and passes_on else term
