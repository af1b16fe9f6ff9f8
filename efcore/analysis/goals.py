"""Things to evaluate: a query, a definition, a selection, or an expression in a file's scope."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from efcore.analysis.lower import Lowering
from efcore.analysis.module import Module, Placed
from efcore.analysis.resolve import Resolver
from efcore.analysis.symbols import Binder, Scope, innermost_scope
from efcore.analysis.unit import Unit
from efcore.core.program import Code, Program
from efcore.core.terms import Global, Key, Lam, Site, Term
from efcore.diagnostics import Diagnostic, SourceError
from efcore.limits import deep_recursion
from efcore.source import LineIndex, layout_column
from efcore.syntax import tree
from efcore.syntax.parser import parse_expression

Modules = Mapping[str, Module]

EXPRESSION = "<expression>"


class Location(NamedTuple):
    """A span of a file, or of an expression that is in none."""

    file: str
    lines: LineIndex
    start: int
    end: int


class GoalError(Exception):
    """The expression cannot be evaluated at all."""

    def __init__(self, message: str, location: Location) -> None:
        super().__init__(message)
        self.location = location


class Goal:
    """`own` is the unit that the goal's code belongs to, and `origin` is where that unit starts.

    A goal holds the modules as they were, so its results can be located after later edits.
    """

    def __init__(
        self, modules: Modules, location: Location, own: Key, origin: int, main: Code | Unit
    ) -> None:
        self.modules = modules
        self.location = location
        self.parameters: list[Binder] = []
        self._own = own
        self._origin = origin
        self._main = main

    @property
    def text(self) -> str:
        return self.location.lines.text[self.location.start : self.location.end]

    @cached_property
    def program(self) -> Program:
        main = self._main.code[""] if isinstance(self._main, Unit) else self._main
        definitions: dict[Key, Code] = {}
        pending = list(main.references)
        while pending:
            key = pending.pop()
            if key not in definitions:
                definitions[key] = self.modules[key.module].defining(key.name).unit.code[key.name]
                pending += definitions[key].references
        return Program(main, definitions)

    def locate(self, site: Site) -> Location:
        if site.unit == self._own:
            file, lines, origin = self.location.file, self.location.lines, self._origin
        else:
            module = self.modules[site.unit.module]
            file, lines, origin = module.key, module.lines, module.defining(site.unit.name).offset
        return Location(file, lines, origin + site.start, origin + site.end)


def unit_goal(modules: Modules, module: Module, placed: Placed) -> Goal:
    """A query, or the first name that a definition defines."""
    unit = placed.unit
    whole = Location(module.key, module.lines, placed.offset, placed.end)
    if unit.errors or unit.has_syntax_error:
        inside = [each for each in module.errors if each.start >= placed.offset]
        raise GoalError(inside[0].message, whole._replace(start=inside[0].start, end=inside[0].end))
    if placed.is_query:
        return Goal(modules, whole, unit.key, placed.offset, unit)
    if placed.ignored or not isinstance(unit.node, tree.Function | tree.PatternBinding):
        raise GoalError("there is no query or definition here", whole)
    named = unit.node.name if isinstance(unit.node, tree.Function) else unit.node.pattern
    location = whole._replace(start=placed.offset + named.start, end=placed.offset + named.end)
    if isinstance(unit.node, tree.PatternBinding):
        return selection_goal(modules, module, location.start, location.end)
    main = Code(Global(Site(unit.key, named.start, named.end), unit.key))
    return Goal(modules, location, unit.key, placed.offset, main)


def expression_goal(modules: Modules, module: Module, text: str) -> Goal:
    location = Location(EXPRESSION, LineIndex(text), 0, len(text))
    return _read(modules, module, location, Key(EXPRESSION, ""), 0, None)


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
    if placed is None or end > placed.end:
        goal = _read(modules, module, location, Key(module.key, ""), start, None)
    else:
        scope = innermost_scope(placed.unit.scopes, start - placed.offset, end - placed.offset)
        goal = _read(modules, module, location, placed.unit.key, placed.offset, scope, placed.unit)
    if goal.parameters and not symbolic:
        needs = " and ".join(_describe(binder) for binder in goal.parameters)
        raise GoalError(f"the selection has no value by itself: it depends on {needs}", location)
    return goal


def _describe(binder: Binder) -> str:
    if binder.kind == "matched":
        return f"`{binder.name}` (bound by a pattern)"
    owner = f"`{binder.owner}`" if binder.owner else "a lambda"
    return f"`{binder.name}` (a parameter of {owner})"


def _read(
    modules: Modules,
    module: Module,
    location: Location,
    own: Key,
    origin: int,
    scope: Scope | None,
    unit: Unit | None = None,
) -> Goal:
    def refuse(error: Diagnostic, base: int) -> GoalError:
        where = location._replace(start=base + error.start, end=base + error.end)
        return GoalError(error.message, where)

    text = location.lines.text
    column = layout_column(text, location.start)
    resolver = Resolver(own, module.symbols, scope)
    resolver.base = location.start - origin
    with deep_recursion():
        parsed, errors = parse_expression(text[location.start : location.end], column)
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
        for problem in (*resolver.diagnostics, *inherited):
            if problem.code == "unbound":
                problem = module.with_suggestion(problem, resolver.scopes)
            if problem.severity == "error":
                raise refuse(problem, origin)
        lowering = Lowering(own, module.prelude, [])
        term: Term = lowering.let(None, declarations, lowering.expression(node))
    for binder in reversed(parameters):
        term = Lam(None, binder.variable, term)
    goal = Goal(modules, location, own, origin, Code(term))
    goal.parameters = parameters
    return goal


def _context(node: tree.Node, scope: Scope | None) -> tuple[list[tree.Node], list[Binder]]:
    """The enclosing declarations that an expression needs, and the parameters that those need."""
    enclosing = {binder for each in scope.chain() for binder in each.binders.values()} if scope else set()
    declarations: dict[tree.Node, None] = {}
    parameters: set[Binder] = set()
    pending = [node]
    while pending:
        for name in tree.walk(pending.pop()):
            binder = name.target if isinstance(name, tree.Name) else None
            if not isinstance(binder, Binder) or binder not in enclosing:
                continue
            if binder.declaration is None:
                parameters.add(binder)
            elif binder.declaration not in declarations:
                declarations[binder.declaration] = None
                pending.append(binder.declaration)
    return list(declarations), sorted(parameters, key=lambda binder: binder.start)
