"""Things to evaluate: a query, a definition, a selection, or an expression in a file's scope."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from efcore.core.limits import deep_recursion
from efcore.core.naming import with_fresh_variables
from efcore.core.program import Code, Program
from efcore.core.terms import Global, Key, Lam, Site, Term
from efcore.frontend.analysis.lower import Lowering
from efcore.frontend.analysis.module import Module, Placed
from efcore.frontend.analysis.resolve import Resolver
from efcore.frontend.analysis.symbols import Binder, Scope, innermost_scope
from efcore.frontend.analysis.unit import HIDDEN_SUFFIX
from efcore.frontend.diagnostics import Diagnostic, SourceError
from efcore.frontend.source import LineIndex, layout_column
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.parser import parse_expression
from efcore.library import is_library

Modules = Mapping[str, Module]

EXPRESSION = "<expression>"


class Location(NamedTuple):
    """A span of a file, or of an expression that is in none."""

    file: str
    lines: LineIndex
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.lines.text[self.start : self.end]


class GoalError(Exception):
    """The expression cannot be evaluated at all."""

    def __init__(self, message: str, location: Location) -> None:
        super().__init__(message)
        self.location = location


class Goal:
    """An expression in `module`'s scope, and the unit that it stands in if it stands in one.

    A goal holds the modules as they were, so its results can be located after later edits.
    """

    def __init__(
        self, modules: Modules, module: Module, location: Location, placed: Placed | None = None
    ) -> None:
        self.modules = modules
        self.module = module
        self.location = location
        self.unit = placed.unit if placed else None
        # The sites of the goal's own code belong to this key, and count from this offset.
        self.key = placed.unit.key if placed else Key(location.file, "")
        self.origin = placed.offset if placed else location.start
        span = location.start - self.origin, location.end - self.origin
        self.scope = innermost_scope(placed.unit.scopes if placed else [], *span)
        self.parameters: list[Binder] = []
        self.code: Code | None = None  # None for a query, whose unit has its code
        self.node: tree.Node | None = None  # None if its unit has its tree

    @property
    def text(self) -> str:
        return self.location.text

    @cached_property
    def program(self) -> Program:
        main = self.code or (self.unit.code[""] if self.unit else None)
        assert main is not None
        definitions: dict[Key, Code] = {}
        pending = list(main.references)
        while pending:
            key = pending.pop()
            if key not in definitions:
                definitions[key] = self.modules[key.module].defining(key.name).unit.code[key.name]
                pending += definitions[key].references
        start, end = self.location.start - self.origin, self.location.end - self.origin
        return Program(main, definitions, Site(self.key, start, end))

    def locate(self, site: Site) -> Location:
        if site.unit == self.key:
            file, lines, origin = self.location.file, self.location.lines, self.origin
        else:
            module = self.modules[site.unit.module]
            file, lines, origin = module.key, module.lines, module.defining(site.unit.name).offset
        return Location(file, lines, origin + site.start, origin + site.end)

    def text_at(self, site: Site) -> str:
        return self.locate(site).text


def unit_goal(modules: Modules, module: Module, placed: Placed) -> Goal:
    """A query, or what a definition defines."""
    unit = placed.unit
    whole = Location(module.key, module.lines, placed.offset, placed.end)
    if unit.errors or unit.has_syntax_error:
        inside = [each for each in module.errors if each.start >= placed.offset]
        raise GoalError(inside[0].message, whole._replace(start=inside[0].start, end=inside[0].end))
    if placed.is_query:
        return Goal(modules, module, whole, placed)
    if (
        placed.ignored
        or not unit.names
        or not isinstance(unit.node, tree.Function | tree.PatternBinding)
    ):
        raise GoalError("there is no query or definition here", whole)
    named = unit.node.name if isinstance(unit.node, tree.Function) else unit.node.pattern
    location = whole._replace(start=placed.offset + named.start, end=placed.offset + named.end)
    whole_value = unit.key.name + HIDDEN_SUFFIX * isinstance(unit.node, tree.PatternBinding)
    goal = Goal(modules, module, location, placed)
    goal.code = Code(Global(Site(unit.key, named.start, named.end), Key(module.key, whole_value)))
    return goal


def expression_goal(modules: Modules, module: Module, text: str) -> Goal:
    location = Location(EXPRESSION, LineIndex(text), 0, len(text))
    return _read(Goal(modules, module, location))


def selection_goal(
    modules: Modules, module: Module, start: int, end: int, *, symbolic: bool = False
) -> Goal:
    """With `symbolic`, parameters that the selection needs become lambdas around it."""
    selected = module.text[start:end]
    if selected.strip():
        start, end = end - len(selected.lstrip()), start + len(selected.rstrip())
    location = Location(module.key, module.lines, start, end)
    placed = module.unit_at(start)
    whole = placed is not None and (placed.offset, placed.end) == (start, end)
    if whole or not selected.strip():
        if placed is None:
            raise GoalError("there is no query or definition here", location)
        return unit_goal(modules, module, placed)
    goal = _read(Goal(modules, module, location, placed if placed and end <= placed.end else None))
    if goal.parameters and not symbolic:
        needs = " and ".join(_describe(binder) for binder in goal.parameters)
        raise GoalError(f"the selection has no value by itself: it depends on {needs}", location)
    return goal


def _describe(binder: Binder) -> str:
    if binder.kind == "matched":
        return f"`{binder.name}` (bound by a pattern)"
    owner = f"`{binder.owner}`" if binder.owner else "a lambda"
    return f"`{binder.name}` (a parameter of {owner})"


def _read(goal: Goal) -> Goal:
    """Give the goal the code of its text."""
    module, location, unit = goal.module, goal.location, goal.unit
    own, origin, scope = goal.key, goal.origin, goal.scope

    def refuse(error: Diagnostic, base: int) -> GoalError:
        where = location._replace(start=base + error.start, end=base + error.end)
        return GoalError(error.message, where)

    text = location.lines.text
    column = layout_column(text, location.start)
    resolver = Resolver(own, module.symbols, module.dialect.haskell, scope)
    resolver.base = location.start - origin
    with deep_recursion():
        parsed, errors = parse_expression(
            text[location.start : location.end], column, module.dialect
        )
        if parsed is None:
            raise refuse(errors[0], location.start)
        try:
            node = resolver.expression(parsed)
        except SourceError as error:
            raise refuse(error.diagnostic, origin) from None
        declarations, parameters = _context(node, scope)
        inherited = [
            error
            for error in (unit.errors if unit else [])
            if any(each.start <= error.start < each.end for each in declarations)
        ]
        for problem in filter(None, (*resolver.diagnostics, *inherited, resolver.spoiler)):
            if problem.code == "unbound":
                problem = module.with_suggestion(problem, resolver.scopes)
            if problem.severity == "error":
                raise refuse(problem, origin)
        lowering = Lowering(own, module.dialect.haskell, [])
        term: Term = lowering.let(None, declarations, lowering.expression(node))
    for binder in reversed(parameters):
        term = Lam(None, binder.variable, term)
    goal.code, goal.parameters, goal.node = Code(with_fresh_variables(term)), parameters, node
    return goal


def _context(node: tree.Node, scope: Scope | None) -> tuple[list[tree.Node], list[Binder]]:
    """The enclosing declarations that an expression needs, and the parameters that those need."""
    enclosing = (
        {binder for each in scope.chain() for binder in each.binders.values()} if scope else set()
    )
    declarations: dict[tree.Node, None] = {}
    parameters: set[Binder] = set()
    pending = [node]
    while pending:
        user = pending.pop()
        for name in tree.walk(user):
            binder = name.target if isinstance(name, tree.Name) else None
            if not isinstance(binder, Binder) or binder not in enclosing:
                continue
            if user is not node and user.start <= binder.start < user.end:
                continue  # the selection lies within this declaration, which binds the name itself
            if binder.declaration is None:
                parameters.add(binder)
            elif binder.declaration not in declarations:
                declarations[binder.declaration] = None
                pending.append(binder.declaration)
    return list(declarations), sorted(parameters, key=lambda binder: binder.start)


def error_location(goal: Goal, sites: list[Site]) -> Location:
    """Where to report a run-time error: the innermost place that is not in the library."""
    return next(
        (goal.locate(site) for site in sites if not is_library(site.unit.module)),
        goal.location,
    )


def stop_locations(goal: Goal, stops: Mapping[str, Site]) -> list[tuple[str, Location]]:
    """Why and where specializing stopped short. A place in the library is given as the goal."""
    return [(message, error_location(goal, [site])) for message, site in stops.items()]
