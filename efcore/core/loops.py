"""Derives the form of the library that the strategies which reduce under lambdas need.

There, a recursion with several parameters leaves a substitution behind at each turn, and so takes
quadratic time. This makes each one a local loop with a single parameter: arguments that never
change stay outside it, and the rest travel in one tuple.
"""

from collections.abc import Callable

from efcore.core.constructors import is_wordlike, tuple_constructor
from efcore.core.limits import deep_recursion
from efcore.core.program import Linked
from efcore.core.terms import (
    Alternative,
    App,
    Case,
    Construct,
    Fail,
    Global,
    Key,
    Lam,
    Let,
    Term,
    Var,
    Variable,
    apply,
    map_children,
    spine,
    walk,
)
from efcore.library import is_library

IsCall = Callable[[Term], bool]


def with_loops(program: Linked) -> tuple[Linked, list[Key]]:
    """The program, and the definitions that have changed."""
    definitions, changed = dict(program.definitions), []
    with deep_recursion():
        for key, term in program.definitions.items():
            if is_library(key.module) and (looped := _definition(key, term)):
                definitions[key] = looped
                changed.append(key)
    return Linked(program.main, definitions), changed


def _definition(key: Key, term: Term) -> Term | None:
    changes = 0

    def looped(function: Term, name: str, is_itself: IsCall) -> Term:
        nonlocal changes
        loop = _as_loop(function, name, is_itself)
        changes += loop is not None
        return loop or function

    def with_local_loops(part: Term) -> Term:
        part = map_children(part, with_local_loops)
        if isinstance(part, Let):
            part.values = [
                looped(value, variable.name, _is_variable(variable))
                for variable, value in zip(part.variables, part.values, strict=True)
            ]
        return part

    result = looped(
        with_local_loops(term), key.name, lambda e: isinstance(e, Global) and e.key == key
    )
    return result if changes else None


def _is_variable(variable: Variable) -> IsCall:
    return lambda term: isinstance(term, Var) and term.variable is variable


def _as_loop(function: Term, name: str, is_itself: IsCall) -> Term | None:
    lambdas: list[Lam] = []
    body = function
    while isinstance(body, Lam):
        lambdas.append(body)
        body = body.body
    calls = _calls(body, is_itself)
    if len(lambdas) < 2 or not calls or any(len(call) < len(lambdas) for call in calls):
        return None
    moving = [
        index
        for index, each in enumerate(lambdas)
        if not all(_is_variable(each.variable)(call[index]) for call in calls)
    ] or [len(lambdas) - 1]
    site = lambdas[-1].site
    loop = Variable(name.rstrip("'") + "Loop" if is_wordlike(name) else "loop", site)
    shape = tuple_constructor(len(moving))

    def turn(call: Term, arguments: list[Term]) -> Term:
        given = [arguments[index] for index in moving]
        state = given[0] if len(given) == 1 else Construct(call.site, shape, given)
        return apply(call.site, Var(call.site, loop), state, *arguments[len(lambdas) :])

    def rewritten(part: Term) -> Term:
        head, arguments = spine(part)
        if is_itself(head):
            return turn(part, [rewritten(argument) for argument in arguments])
        return map_children(part, rewritten)

    inner = [lambdas[index].variable for index in moving]
    state, step = inner[0], rewritten(body)
    if len(inner) > 1:
        state = Variable("state", site)
        row = Alternative(site, shape, inner, step)
        step = Case(site, Var(site, state), [row], Fail(site, "a loop's state is always a tuple"))
    outer = [
        Variable(each.variable.name, each.variable.site) if index in moving else each.variable
        for index, each in enumerate(lambdas)
    ]
    first = turn(Term(site), [Var(site, each) for each in outer])
    result: Term = Let(site, [loop], [Lam(site, state, step)], first)
    for variable in reversed(outer):
        # Only the loop has the function's site, so that each call is entered once.
        result = Lam(variable.site, variable, result)
    return result


def _calls(body: Term, is_itself: IsCall) -> list[list[Term]]:
    """The arguments of each use."""
    applied = {each.function for each in walk(body) if isinstance(each, App)}
    spines = [spine(each) for each in walk(body) if each not in applied]
    return [arguments for head, arguments in spines if is_itself(head)]
