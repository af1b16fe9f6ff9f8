"""A top-level definition or query, analysed. It does not know where in its file it stands."""

from collections.abc import Mapping
from functools import cached_property

from efcore.core.limits import deep_recursion
from efcore.core.program import Code
from efcore.core.terms import Fail, Global, Key, Let, Row, Site, Term, Var, bound_by
from efcore.frontend.analysis.lints import lint
from efcore.frontend.analysis.lower import Lowering, curried, selectors, tagged
from efcore.frontend.analysis.outline import Group
from efcore.frontend.analysis.patterns import core_pattern
from efcore.frontend.analysis.resolve import Resolver
from efcore.frontend.analysis.symbols import Scope, Symbol
from efcore.frontend.diagnostics import Diagnostic, SourceError
from efcore.frontend.syntax import tree

# These errors sit in one name, so the rest of the unit can still run.
_DEFERRABLE = ("unbound", "ambiguous", "quote")


class Unit:
    def __init__(self, module: str, text: str, group: Group, symbols: Mapping[str, Symbol]) -> None:
        self.text = text
        self.names = [name.text for name in group.names]
        self.key = Key(module, self.names[0] if self.names else "")
        self.has_syntax_error = any(
            isinstance(piece.statement.node, tree.Broken) for piece in group.pieces
        )
        resolver = Resolver(self.key, symbols)
        with deep_recursion():
            try:
                self.node = _resolve(resolver, group)
            except SourceError as error:
                resolver = Resolver(self.key, symbols)
                resolver.diagnostics.append(error.diagnostic)
                self.node = tree.Broken(0, len(text), None)
            self.scopes: list[Scope] = resolver.scopes
            self.lookups = resolver.lookups
            self.diagnostics: list[Diagnostic] = resolver.diagnostics
            self.errors = [each for each in self.diagnostics if each.severity == "error"]
            if not self.errors and not self.has_syntax_error:
                self.diagnostics += lint(self.key, self.node, self.scopes)

    def is_valid_in(self, symbols: Mapping[str, Symbol]) -> bool:
        """Whether every name that it looked up still means the same."""
        return all(symbols.get(name) == symbol for name, symbol in self.lookups.items())

    @cached_property
    def digest(self) -> int:
        """Changes whenever the unit's code may have. The column matters to layout."""
        spans = tuple((scope.start, scope.end) for scope in self.scopes)
        return hash((self.key, self.text, spans, *self.lookups.items()))

    @cached_property
    def references(self) -> list[Key]:
        return [symbol.key for symbol in self.lookups.values() if symbol and symbol.key.module]

    @property
    def is_constant(self) -> bool:
        if isinstance(self.node, tree.Function):
            return not self.node.clauses[0].patterns
        return isinstance(self.node, tree.PatternBinding)

    @property
    def has_locals(self) -> bool:
        return any(each.declaration for scope in self.scopes for each in scope.binders.values())

    @property
    def has_value(self) -> bool:
        """Whether it is a query or a definition, and free of static errors."""
        defines = bool(self.names) and isinstance(self.node, tree.Function | tree.PatternBinding)
        runnable = defines or isinstance(self.node, tree.Query)
        return runnable and not self.errors and not self.has_syntax_error

    @cached_property
    def code(self) -> dict[str, Code]:
        """The term of each name that it defines. A query's is under the empty name."""
        with deep_recursion():
            return {name: Code(term) for name, term in self._lower().items()}

    def _lower(self) -> dict[str, Term]:
        node, whole = self.node, Site(self.key, 0, len(self.text))
        if self.has_syntax_error:
            return {name: Fail(whole, f"`{name}` has a syntax error") for name in self.names}
        if failure := fatal_error(self.key, self.errors):
            return dict.fromkeys(self.names or [""], failure)
        lowering = Lowering(self.key, self.errors)
        if isinstance(node, tree.Query):
            return {"": lowering.expression(node.expression)}
        if isinstance(node, tree.Function):
            return {node.name.text: lowering.function(node)}
        if isinstance(node, tree.PatternBinding):
            return self._lower_pattern_binding(node, lowering.bound_value(node))
        assert isinstance(node, tree.Data)
        return {each.name.text: self._lower_constructor(each.name) for each in node.constructors}

    def _lower_constructor(self, name: tree.Name) -> Term:
        site, symbol = Site(self.key, name.start, name.end), name.target
        assert isinstance(symbol, Symbol)
        return curried(site, symbol.arity, lambda fields: tagged(symbol, site, fields))

    def _lower_pattern_binding(self, node: tree.PatternBinding, value: Term) -> dict[str, Term]:
        hidden = Key(self.key.module, self.key.name + HIDDEN_SUFFIX)
        pattern = core_pattern(self.key, node.pattern)
        written = bound_by(Row(None, [pattern], value))
        whole, parts = selectors(pattern, "pair")
        variables = [whole, *(variable for variable, _ in parts)]
        values = [Global(None, hidden), *(selection for _, selection in parts)]
        code: dict[str, Term] = {hidden.name: value}
        for variable in written:
            code[variable.name] = Let(None, variables, values, Var(variable.site, variable))
        return code


HIDDEN_SUFFIX = "…"
"""Marks the whole value of a top-level pattern binding, which no source can name."""


def fatal_error(unit: Key, errors: list[Diagnostic]) -> Fail | None:
    """The error, if there is one, that leaves nothing of the unit to run."""
    for error in errors:
        if error.code not in _DEFERRABLE:
            return Fail(Site(unit, error.start, error.end), error.message)
    return None


def _resolve(resolver: Resolver, group: Group) -> tree.Node:
    start = group.pieces[0].offset + group.pieces[0].statement.node.start
    equations = [
        (offset - start, head, statement.node)
        for offset, statement, head in group.pieces
        if head and isinstance(statement.node, tree.Equation)
    ]
    if equations:
        return resolver.function(equations)
    node = group.pieces[0].statement.node
    resolver.base = -node.start
    if isinstance(node, tree.Equation):
        return resolver.pattern_binding(node)
    if isinstance(node, tree.Query):
        return resolver.expression(node)
    if isinstance(node, tree.Import):
        name = node.module
        module = tree.Name(name.start - node.start, name.end - node.start, name.text)
        return tree.Import(0, module.end, module)
    return resolver.declaration(node)
