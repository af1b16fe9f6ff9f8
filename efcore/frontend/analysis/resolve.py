"""Name resolution: copies a parsed tree with each name bound and each operator chain associated."""

from collections.abc import Callable, Mapping
from typing import Any, Literal, TypeVar

from efcore.core.fixities import DEFAULT_FIXITY, Fixity
from efcore.core.limits import MAX_NESTING, TOO_DEEP
from efcore.core.terms import Key, Site, Variable
from efcore.frontend.analysis.equations import Head, continues, function_head, pattern_variables
from efcore.frontend.analysis.operators import associate
from efcore.frontend.analysis.symbols import Binder, Scope, Symbol
from efcore.frontend.diagnostics import Diagnostic, Severity, SourceError
from efcore.frontend.syntax import tree

N = TypeVar("N", bound=tree.Node)
BinderKind = Literal["defined", "parameter", "matched"]
Equations = list[tuple[int, Head, tree.Equation]]
"""Each equation of a function, after the offset that its spans are relative to."""


class Resolver:
    """Resolves one top-level unit. `base` is added to every span that it copies."""

    def __init__(self, unit: Key, symbols: Mapping[str, Symbol], scope: Scope | None = None):
        self.base = 0
        self.diagnostics: list[Diagnostic] = []
        self.lookups: dict[str, Symbol | None] = {}
        self.scopes: list[Scope] = []
        self._unit = unit
        self._symbols = symbols
        self._scope = scope
        self._depth = 0

    def expression(self, node: tree.Node) -> tree.Node:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise SourceError(node.start + self.base, node.start + self.base + 1, TOO_DEEP)
        rule = _RULES.get(type(node))
        resolved = rule(self, node) if rule else self._copy(node, self.expression)
        self._depth -= 1
        return resolved

    def function(self, equations: Equations) -> tree.Function:
        clauses = []
        for base, head, equation in equations:
            self.base = base
            outer = self._enter(equation)
            name = self._bound(head.name, outer.find(head.name.text) if outer else None)
            patterns = self._binding_patterns(head.parameters, "parameter", name.text)
            body = self.expression(equation.body)
            self._scope = outer
            clauses.append(tree.Clause(equation.start + base, body.end, name, patterns, body))
            if len(patterns) != len(clauses[0].patterns):
                counts = f"{len(patterns)} here and {len(clauses[0].patterns)} above"
                message = f"the equations of `{name.text}` differ in their number of parameters: "
                self._report(name, message + counts, "arity")
        return tree.Function(clauses[0].start, clauses[-1].end, clauses)

    def pattern_binding(self, equation: tree.Equation) -> tree.PatternBinding:
        """Its variables are already in scope, as definitions."""
        pattern, body = self._pattern(equation.left), self.expression(equation.body)
        return tree.PatternBinding(pattern.start, body.end, pattern, body)

    def declaration(self, node: N) -> N:
        """A declaration without code. A name in it that is not defined stays unbound."""

        def part(child: tree.Node) -> tree.Node:
            if isinstance(child, tree.Name):
                return self._bound(child, self._scope.find(child.text) if self._scope else None)
            return self._copy(child, part)

        return self._copy(node, part)

    def _copy(self, node: N, part: Callable[[Any], tree.Node]) -> N:
        values = []
        for field in type(node).__slots__:  # type: ignore[attr-defined]
            value = getattr(node, field)
            if isinstance(value, tree.Node):
                value = part(value)
            elif isinstance(value, list):
                value = [part(item) for item in value]
            values.append(value)
        return type(node)(node.start + self.base, node.end + self.base, *values)

    def _report(
        self, node: tree.Node, message: str, code: str, severity: Severity = "error"
    ) -> None:
        self.diagnostics.append(Diagnostic(node.start, node.end, message, code, severity))

    # Names

    def _symbol(self, name: str) -> Symbol | None:
        symbol = self.lookups[name] = self._symbols.get(name)
        return symbol

    def _bound(self, name: tree.Name, binder: Binder | None) -> tree.Name:
        target = binder or self._symbol(name.text)
        return tree.Name(name.start + self.base, name.end + self.base, name.text, target)

    def _use(self, node: tree.Name, *, applied: bool = False) -> tree.Name:
        name = self._bound(node, self._scope.find(node.text) if self._scope else None)
        target = name.target
        if isinstance(target, Binder):
            own = target.declaration
            recursive = isinstance(own, tree.Function) and own.start <= name.start < own.end
            target.used = target.used or not recursive
        elif not isinstance(target, Symbol):
            self._report(name, f"`{name.text}` is not defined", "unbound")
        elif target.kind == "ambiguous":
            message = f"`{name.text}` is ambiguous: it is defined in {target.key.module}"
            self._report(name, message, "ambiguous")
        elif target.kind == "quotation" and not applied:
            self._report(name, f"`{name.text}` must be followed by an expression", "quote")
        return name

    def _constructor(self, name: str) -> Symbol | None:
        shadow = self._scope.find(name) if self._scope else None
        symbol = None if shadow else self._symbol(name)
        return symbol if symbol and symbol.is_pattern else None

    def _is_constructor(self, name: str, arity: int) -> bool:
        symbol = self._constructor(name)
        return symbol is not None and symbol.arity == arity

    def _enter(self, extent: tree.Node) -> Scope | None:
        outer = self._scope
        self._scope = Scope(extent.start + self.base, extent.end + self.base, outer, {})
        self.scopes.append(self._scope)
        return outer

    def _bind(self, name: tree.Name, kind: BinderKind, owner: str | None = None) -> Binder:
        assert self._scope is not None
        start, end = name.start + self.base, name.end + self.base
        variable = Variable(name.text, Site(self._unit, start, end))
        binder = Binder(name.text, start, end, kind, variable, owner)
        if self._scope.binders.setdefault(name.text, binder) is not binder:
            where = tree.Node(start, end)
            if kind == "defined":
                self._report(where, duplicate_message(name.text), "duplicate", "warning")
            else:
                self._report(where, f"`{name.text}` is bound twice in these patterns", "pattern")
        return binder

    # Patterns

    def _binding_patterns(
        self, patterns: list[tree.Node], kind: BinderKind, owner: str | None = None
    ) -> list[tree.Node]:
        for pattern in patterns:
            for name in pattern_variables(pattern, self._names_constructor):
                self._bind(name, kind, owner)
        return [self._pattern(pattern) for pattern in patterns]

    def _names_constructor(self, name: str, _arity: int) -> bool:
        return self._constructor(name) is not None

    def _pattern(self, node: tree.Node) -> tree.Node:
        if isinstance(node, tree.Name):
            name = self._bound(node, self._scope.find(node.text) if self._scope else None)
            if isinstance(name.target, Symbol) and name.target.is_pattern:
                self._check_constructor(name, 0)
            return name
        if isinstance(node, tree.Apply) and isinstance(
            head := tree.unbracketed(node.function), tree.Name
        ):
            name = self._pattern_head(head, len(node.arguments))
            fields = [self._pattern(argument) for argument in node.arguments]
            return tree.Apply(node.start + self.base, node.end + self.base, name, fields)
        if isinstance(node, tree.Chain):
            operators = [self._pattern_head(operator, 2) for operator in node.operators]
            return self._associate([self._pattern(part) for part in node.operands], operators)
        if isinstance(node, tree.Negate) and isinstance(node.operand, tree.Literal):
            if isinstance(number := node.operand.value, int):
                return tree.Literal(node.start + self.base, node.end + self.base, -number)
        elif isinstance(node, _PLAIN_PATTERNS):
            return self._copy(node, self._pattern)
        wrong = tree.Wildcard(node.start + self.base, node.end + self.base)
        self._report(wrong, "expected a pattern, but this is an expression", "pattern")
        return wrong

    def _pattern_head(self, node: tree.Name, fields: int) -> tree.Name:
        name = self._bound(node, self._scope.find(node.text) if self._scope else None)
        self._check_constructor(name, fields)
        return name

    def _check_constructor(self, name: tree.Name, fields: int) -> None:
        symbol = name.target
        if not (isinstance(symbol, Symbol) and symbol.is_pattern):
            message = f"`{name.text}` is not a declared constructor, so a pattern cannot apply it"
            self._report(name, message, "pattern")
        elif symbol.arity != fields:
            wanted = f"{symbol.arity} field{'s' * (symbol.arity != 1)}"
            self._report(name, f"`{name.text}` has {wanted}, but this gives it {fields}", "pattern")

    # Expressions

    def _associate(self, operands: list[tree.Node], operators: list[tree.Name]) -> tree.Node:
        fixed = [(name, getattr(name.target, "fixity", DEFAULT_FIXITY)) for name in operators]
        return associate(operands, fixed, self.diagnostics.append)

    def _chain(self, node: tree.Chain) -> tree.Node:
        operands = [self.expression(operand) for operand in node.operands]
        return self._associate(operands, [self._use(operator) for operator in node.operators])

    def _apply(self, node: tree.Apply) -> tree.Node:
        if isinstance(node.function, tree.Name):
            function: tree.Node = self._use(node.function, applied=True)
        else:
            function = self.expression(node.function)
        arguments = [self.expression(argument) for argument in node.arguments]
        if isinstance(function, tree.Name) and getattr(function.target, "kind", "") == "quotation":
            quoted, *arguments = arguments
            function = tree.Quote(function.start, quoted.end, function, quoted)
        end = node.end + self.base
        return tree.Apply(function.start, end, function, arguments) if arguments else function

    def _misplaced(self, node: tree.Node) -> tree.Node:
        wrong = tree.Wildcard(node.start + self.base, node.end + self.base)
        sign = "_" if isinstance(node, tree.Wildcard) else "@"
        self._report(wrong, f"`{sign}` belongs in a pattern, not in an expression", "pattern")
        return wrong

    def _lambda(self, node: tree.Lambda) -> tree.Node:
        outer = self._enter(node)
        parameters = self._binding_patterns(node.parameters, "parameter")
        body = self.expression(node.body)
        self._scope = outer
        return tree.Lambda(node.start + self.base, body.end, parameters, body)

    def _clause(self, node: tree.Clause) -> tree.Node:
        outer = self._enter(node)
        patterns = self._binding_patterns(node.patterns, "matched")
        body = self.expression(node.body)
        self._scope = outer
        return tree.Clause(node.start + self.base, body.end, None, patterns, body)

    def _let(self, node: tree.Let | tree.Where) -> tree.Node:
        outer = self._enter(node)
        declarations = self._declarations(node.declarations)
        body = self.expression(node.body)
        self._scope = outer
        start, end = node.start + self.base, node.end + self.base
        return type(node)(start, end, declarations=declarations, body=body)

    def _guard(self, node: tree.Guard) -> tree.Node:
        outer = self._scope
        qualifiers = self._qualifiers(node.qualifiers, node.end)
        body = self.expression(node.body)
        self._scope = outer
        return tree.Guard(node.start + self.base, body.end, qualifiers, body)

    def _comprehension(self, node: tree.Comprehension) -> tree.Node:
        outer = self._scope
        qualifiers = self._qualifiers(node.qualifiers, node.end)
        self._enter(node.element)
        element = self.expression(node.element)
        self._scope = outer
        return tree.Comprehension(node.start + self.base, node.end + self.base, element, qualifiers)

    def _qualifiers(self, qualifiers: list[tree.Node], end: int) -> list[tree.Node]:
        """Leaves their names in scope."""
        resolved: list[tree.Node] = []
        for node in qualifiers:
            span = node.start + self.base, node.end + self.base
            if isinstance(node, tree.Generator):
                source = self.expression(node.source)
                self._enter(tree.Node(node.end, end))
                (pattern,) = self._binding_patterns([node.pattern], "matched")
                resolved.append(tree.Generator(*span, pattern, source))
            elif isinstance(node, tree.Locals):
                self._enter(tree.Node(node.start, end))
                resolved.append(tree.Locals(*span, self._declarations(node.declarations)))
            else:
                resolved.append(self.expression(node))
        return resolved

    # Local declarations

    def _declarations(self, nodes: list[tree.Node]) -> list[tree.Node]:
        # Every name is bound first, since the declarations may refer to each other.
        groups: list[tuple[tree.Node, list[Binder], Equations]] = []
        previous = None
        for node in nodes:
            if not isinstance(node, tree.Equation):
                groups.append((node, [], []))
                continue
            head = function_head(node.left, self._is_constructor)
            if head is None:
                names = pattern_variables(node.left, self._names_constructor)
                groups.append((node, [self._bind(name, "defined") for name in names], []))
            elif continues(previous, head) and groups[-1][2]:
                groups[-1][2].append((self.base, head, node))
            else:
                groups.append((node, [self._bind(head.name, "defined")], [(self.base, head, node)]))
            previous = head
        self._declare_fixities(nodes)
        return [self._group(node, binders, equations) for node, binders, equations in groups]

    def _declare_fixities(self, nodes: list[tree.Node]) -> None:
        assert self._scope is not None
        for node in nodes:
            if isinstance(node, tree.Fixity):
                for name in node.names:
                    if binder := self._scope.binders.get(name.text):
                        binder.fixity = Fixity(node.associativity, node.precedence)

    def _group(self, node: tree.Node, binders: list[Binder], equations: Equations) -> tree.Node:
        if equations:
            # The span alone, for now, so that recursive calls do not count as uses.
            end = equations[-1][2].end
            binders[0].declaration = tree.Function(node.start + self.base, end + self.base, [])
            function = self.function(equations)
            for clause in function.clauses:
                assert clause.name is not None
                clause.name.target = binders[0]
            resolved: tree.Node = function
        elif isinstance(node, tree.Equation):
            resolved = self.pattern_binding(node)
            own = {binder.start: binder for binder in binders}
            for name in tree.walk(resolved.pattern):
                if isinstance(name, tree.Name):
                    name.target = own.get(name.start, name.target)
        else:
            resolved = self.declaration(node)
        for binder in binders:
            binder.declaration = resolved
        return resolved


def duplicate_message(name: str) -> str:
    return (
        f"`{name}` is already defined, so this definition is ignored "
        "(the equations of one function must be adjacent)"
    )


_PLAIN_PATTERNS = (tree.Literal, tree.Wildcard, tree.As, tree.Bracket, tree.Tuple, tree.List)
_RULES: dict[type, Callable[[Resolver, Any], tree.Node]] = {
    tree.Name: Resolver._use,
    tree.Chain: Resolver._chain,
    tree.Apply: Resolver._apply,
    tree.Wildcard: Resolver._misplaced,
    tree.As: Resolver._misplaced,
    tree.Lambda: Resolver._lambda,
    tree.Clause: Resolver._clause,
    tree.Let: Resolver._let,
    tree.Where: Resolver._let,
    tree.Guard: Resolver._guard,
    tree.Comprehension: Resolver._comprehension,
}
