"""A top-level definition or query, analysed. It does not know where in its file it stands."""

from functools import cached_property

from efcore.core.limits import deep_recursion
from efcore.core.program import Code
from efcore.core.terms import Fail, Global, Key, Let, Site, Term, Var
from efcore.frontend.analysis import lower_data
from efcore.frontend.analysis.lints import lint
from efcore.frontend.analysis.lower import BINDING_FAILS, Lowering
from efcore.frontend.analysis.outline import Group, Outline
from efcore.frontend.analysis.resolve_proofs import ProofResolver
from efcore.frontend.analysis.symbols import Scope, Symbol, SymbolTable
from efcore.frontend.diagnostics import Diagnostic, SourceError
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.proof_tree import Proof

# These errors sit in one name, so the rest of the unit can still run.
_DEFERRABLE = ("unbound", "ambiguous", "quote", "unsupported", "tick")


class Unit:
    def __init__(self, outline: Outline, text: str, group: Group, symbols: SymbolTable) -> None:
        self.dialect = outline.dialect
        self.refusal = outline.refusal
        self.text = text
        self.names = [name.text for name in group.names]
        self.key = Key(outline.module, self.names[0] if self.names else "")
        self.has_syntax_error = any(
            isinstance(piece.statement.node, tree.Broken) for piece in group.pieces
        )
        resolver = ProofResolver(self.key, symbols, self.dialect.haskell)
        with deep_recursion():
            try:
                self.node = _resolve(resolver, group)
            except SourceError as error:
                resolver = ProofResolver(self.key, symbols, self.dialect.haskell)
                resolver.diagnostics.append(error.diagnostic)
                self.node = tree.Broken(0, len(text), None)
            self.scopes: list[Scope] = resolver.scopes
            self.lookups = resolver.lookups
            self.diagnostics: list[Diagnostic] = resolver.diagnostics
            self.errors = [each for each in self.diagnostics if each.severity == "error"]
            self._spoiler = resolver.spoiler
            if not (self.errors or self.has_syntax_error or self._spoiler or self.is_proof):
                self.diagnostics += lint(
                    self.key, text, self.node, self.scopes, self.dialect.haskell
                )

    def is_valid_in(self, outline: Outline, symbols: SymbolTable) -> bool:
        """Whether it is read in the same way, and every name that it looked up means the same."""
        if (self.dialect, self.refusal) != (outline.dialect, outline.refusal):
            return False
        return all(symbols.find(name) == symbol for name, symbol in self.lookups.items())

    @cached_property
    def digest(self) -> int:
        """Changes whenever the unit's code may have. The column matters to layout."""
        spans = tuple((scope.start, scope.end) for scope in self.scopes)
        return hash((self.key, self.text, self.dialect, self.refusal, spans, *self.lookups.items()))

    @cached_property
    def references(self) -> list[Key]:
        return [symbol.key for symbol in self.lookups.values() if symbol and symbol.key.module]

    @property
    def is_constant(self) -> bool:
        if isinstance(self.node, tree.Function):
            return not self.node.clauses[0].patterns
        return isinstance(self.node, tree.PatternBinding)

    @property
    def is_proof(self) -> bool:
        return isinstance(self.node, Proof)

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
        if self.is_proof:
            return {}
        if self.has_syntax_error:
            return {name: Fail(whole, f"`{name}` has a syntax error") for name in self.names}
        if failure := fatal_error(self.key, self.errors):
            return dict.fromkeys(self.names or [""], failure)
        if reason := self.refusal or (self._spoiler and self._spoiler.message):
            return dict.fromkeys(self.names or [""], Fail(whole, reason))
        lowering = Lowering(self.key, self.dialect.haskell, self.errors)
        if isinstance(node, tree.Query):
            return {"": lowering.expression(node.expression)}
        if isinstance(node, tree.Function):
            return {node.name.text: lowering.function(node)}
        if isinstance(node, tree.PatternBinding):
            return self._lower_pattern_binding(node, lowering)
        declared = [each for each in tree.walk(node) if isinstance(each, tree.Name)]
        return {name.text: self._lower_member(name) for name in reversed(declared)}

    def _lower_member(self, name: tree.Name) -> Term:
        """A constructor, a field, or what a refused declaration would define."""
        site, symbol = Site(self.key, name.start, name.end), name.target
        assert isinstance(symbol, Symbol)
        constructor = symbol.constructor
        if constructor is None:
            return Fail(site, symbol.reason)
        if symbol.kind == "field":
            return lower_data.selector(site, name.text, constructor.type.constructors)
        return lower_data.curried(
            site, symbol.arity, lambda fields: lower_data.built(site, constructor, fields)
        )

    def _lower_pattern_binding(
        self, node: tree.PatternBinding, lowering: Lowering
    ) -> dict[str, Term]:
        hidden = Key(self.key.module, self.key.name + HIDDEN_SUFFIX)
        whole, parts = lowering.patterns.lazy(node.pattern, "pair", BINDING_FAILS)
        written, value = list(lowering.patterns.written), lowering.bound_value(node)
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


def _resolve(resolver: ProofResolver, group: Group) -> tree.Node:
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
    return resolver.proof(node) if isinstance(node, Proof) else resolver.declaration(node)
