"""Evaluates an expression over a call's variables, in a machine of its own.

Each variable is written out as closed source first, so the run that is being debugged is untouched.
"""

from typing import Final, NamedTuple

from efcore.core.limits import deep_recursion
from efcore.core.naming import with_fresh_variables
from efcore.core.program import Code
from efcore.core.terms import App, Key, Lam, Site, Term
from efcore.evaluation.quickest import evaluate
from efcore.evaluation.results import Limits, Outcome, Progress
from efcore.frontend.analysis.goals import EXPRESSION, Goal, GoalError, Location, expression_goal
from efcore.frontend.analysis.lower import Lowering
from efcore.frontend.analysis.module import Module
from efcore.frontend.analysis.resolve import Resolver
from efcore.frontend.analysis.symbols import Binder, Scope, innermost_scope
from efcore.frontend.diagnostics import SourceError
from efcore.frontend.source import LineIndex
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.parser import parse_expression
from efcore.machines.strategies import Strategy
from efcore.studies.debugging.values import Values
from efcore.studies.stepping.forms import Thing
from efserver.debugging.channel import RequestError

CONSOLE_LIMITS: Final = Limits(timeout=5.0, max_memory=300.0, max_output=2_000)
CONDITION_LIMITS: Final = CONSOLE_LIMITS._replace(timeout=1.0, max_output=40)


class Surroundings(NamedTuple):
    """The names that can be seen from a place, and what is `known` of the local ones."""

    module: Module
    scope: Scope | None
    known: dict[Binder, Thing]


def surroundings_at(goal: Goal, site: Site | None) -> Surroundings:
    """With nothing known yet."""
    if site is None:
        return Surroundings(goal.module, None, {})
    if site.unit == goal.key:
        module, scopes = goal.module, goal.unit.scopes if goal.unit else _scopes_of(goal)
    else:
        module = goal.modules[site.unit.module]
        scopes = module.defining(site.unit.name).unit.scopes
    return Surroundings(module, innermost_scope(scopes, site.start, site.end), {})


def _scopes_of(goal: Goal) -> list[Scope]:
    """An expression that is in no file keeps none, so it is resolved again."""
    resolver = Resolver(goal.key, goal.module.symbols, goal.module.dialect.haskell)
    with deep_recursion():
        resolver.expression(parse(goal.text, goal.module))
    return resolver.scopes


def parse(text: str, module: Module) -> tree.Node:
    with deep_recursion():
        parsed, errors = parse_expression(text, 0, module.dialect)
    if parsed is None:
        raise RequestError(errors[0].message)
    return parsed


def resolve(text: str, around: Surroundings) -> tree.Node:
    module = around.module
    resolver = Resolver(Key(EXPRESSION, ""), module.symbols, module.dialect.haskell, around.scope)
    try:
        with deep_recursion():
            node = resolver.expression(parse(text, module))
    except SourceError as error:
        raise RequestError(error.diagnostic.message) from None
    for problem in filter(None, (*resolver.diagnostics, resolver.spoiler)):
        if problem.code == "unbound":
            problem = module.with_suggestion(problem, resolver.scopes)
        if problem.severity == "error":
            raise RequestError(problem.message)
    return node


class Console:
    def __init__(self, goal: Goal, strategy: Strategy, progress: Progress) -> None:
        self._goal = goal
        self._strategy = strategy
        self._progress = progress

    def force(
        self, text: str, around: Surroundings, values: Values | None, limits: Limits
    ) -> Outcome:
        """Raises RequestError if the expression cannot be evaluated at all."""
        node = resolve(text, around)
        declarations, parameters = _needs(node, around)
        question = Goal(
            self._goal.modules, around.module, Location(EXPRESSION, LineIndex(text), 0, len(text))
        )
        with deep_recursion():
            lowering = Lowering(question.key, around.module.dialect.haskell, [])
            term: Term = lowering.let(None, declarations, lowering.expression(node))
            for binder in parameters:
                assert values is not None
                value = self._closed(binder, values.source(around.known[binder]))
                term = App(None, Lam(None, binder.variable, term), value)
            question.code = Code(with_fresh_variables(term))
        return evaluate(question.program, self._strategy, limits, self._progress)

    def _closed(self, binder: Binder, source: str | None) -> Term:
        if source is None:
            raise RequestError(f"`{binder.name}` is too large to copy, so it cannot be forced")
        try:
            code = expression_goal(self._goal.modules, self._goal.module, source).code
        except GoalError as error:
            raise RequestError(f"`{binder.name}` cannot be copied: {error}") from None
        assert code is not None
        return code.term


def _needs(node: tree.Node, around: Surroundings) -> tuple[list[tree.Node], list[Binder]]:
    """The local definitions that have to be made afresh, and the known variables that are used."""
    scopes = around.scope.chain() if around.scope else ()
    enclosing = {binder for scope in scopes for binder in scope.binders.values()}
    declarations: dict[tree.Node, None] = {}
    parameters: dict[Binder, None] = {}
    pending = [node]
    while pending:
        for name in tree.walk(user := pending.pop()):
            binder = name.target if isinstance(name, tree.Name) else None
            if not isinstance(binder, Binder) or binder not in enclosing:
                continue
            if user is not node and user.start <= binder.start < user.end:
                continue  # the declaration binds this name itself
            if binder in around.known:
                parameters[binder] = None
            elif binder.declaration is None:
                raise RequestError(f"the value of `{binder.name}` is not known in this frame")
            elif binder.declaration not in declarations:
                declarations[binder.declaration] = None
                pending.append(binder.declaration)
    return list(declarations), list(parameters)
