"""Name resolution: copies a parsed tree with each name bound and each operator chain associated."""

from collections.abc import Callable
from typing import Any

from efcore.core.computing import OTHER_MONADS
from efcore.core.fixities import Fixity
from efcore.core.limits import MAX_NESTING, TOO_DEEP
from efcore.frontend.analysis.equations import Head, continues, function_head, pattern_variables
from efcore.frontend.analysis.resolve_typed import TypedResolver
from efcore.frontend.analysis.scoping import N
from efcore.frontend.analysis.symbols import Binder, Symbol, listed_as
from efcore.frontend.diagnostics import SourceError
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.dialect import NEEDS_HASKELL

Equations = list[tuple[int, Head, tree.Equation]]
"""Each equation of a function, after the offset that its spans are relative to."""


class Resolver(TypedResolver):
    """Resolves one top-level unit."""

    _depth = 0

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
            written = name.target.signature if isinstance(name.target, Binder | Symbol) else ""
            if written:
                self._expect_signature(head, equation.body, written)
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
        module = node.module if isinstance(node, tree.Import | tree.Header) else None

        def part(child: tree.Node) -> tree.Node:
            if not isinstance(child, tree.Name):
                return self._copy(child, part)
            if child is module or child is getattr(node, "alias", None):
                return tree.Name(*self._span(child), child.text)
            if isinstance(node, tree.Import):
                listed = self._symbol(listed_as(node.module.text, child.text))
                return tree.Name(*self._span(child), child.text, listed)
            return self._bound(child, self._local(child.text))

        return self._copy(node, part)

    # Expressions

    def _chain(self, node: tree.Chain) -> tree.Node:
        self._expect_compared(node)
        operands = [self.expression(operand) for operand in node.operands]
        return self._associate(operands, [self._use(operator) for operator in node.operators])

    def _apply(self, node: tree.Apply) -> tree.Node:
        if isinstance(node.function, tree.Name):
            function = self._name(node.function, argument=node.arguments[0])
        else:
            function = self.expression(node.function)
        arguments = [self.expression(argument) for argument in node.arguments]
        if isinstance(function, tree.Name) and getattr(function.target, "kind", "") == "quotation":
            quoted, *arguments = arguments
            function = tree.Quote(function.start, quoted.end, function, quoted)
        end = node.end + self.base
        return tree.Apply(function.start, end, function, arguments) if arguments else function

    def _annotated(self, node: tree.Annotated) -> tree.Node:
        self._expect(node.inner, node.type)
        return self._copy(node, self.expression)

    def _range(self, node: tree.Range) -> tree.Node:
        self._expect_alike(tree.children(node))
        return self._copy(node, self.expression)

    def _misplaced(self, node: tree.Node) -> tree.Node:
        if isinstance(node, tree.As) and node.name.end + 1 < node.pattern.start:
            message = "a type application (TypeApplications) is not supported"
        else:
            sign = "_" if isinstance(node, tree.Wildcard) else "@"
            message = f"`{sign}` belongs in a pattern, not in an expression"
        return self._wrong(node, message)

    def _record_expression(self, node: tree.Record) -> tree.Node:
        return self._record(node, self.expression(node.subject), self.expression)

    def _tuple_constructor(self, node: tree.TupleConstructor) -> tree.Node:
        section = self._copy(node, self.expression)
        if section.items and not self._haskell:
            message = "a part of this tuple is missing, and a tuple section needs Haskell mode"
            self._report(section, message, NEEDS_HASKELL)
        return section

    def _do(self, node: tree.Do) -> tree.Node:
        outer, first_new = self._scope, len(self.diagnostics)
        block = tree.Do(*self._span(node), self._qualifiers(node.statements, node.end))
        self._scope = outer
        if bind := next((e for e in block.statements if isinstance(e, tree.Generator)), None):
            # The whole block is refused, once.
            inside = self.diagnostics[first_new:]
            refused = [each for each in inside if each.code == "unsupported"]
            self.diagnostics[first_new:] = [each for each in inside if each not in refused]
            causes = [e.message for e in refused if bind.start <= e.start < bind.end]
            cause = causes[0] if causes else OTHER_MONADS
            self._report(bind, f"`<-` in a `do` block is not supported: {cause}", "unsupported")
        return block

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
            head = function_head(node.left, self._is_constructor, self._haskell)
            if head is None:
                names = pattern_variables(node.left, self._names_constructor)
                groups.append((node, [self._bind(name, "defined") for name in names], []))
            elif continues(previous, head) and groups[-1][2]:
                groups[-1][2].append((self.base, head, node))
            else:
                groups.append((node, [self._bind(head.name, "defined")], [(self.base, head, node)]))
            previous = head
        self._describe_binders(nodes)
        return [self._group(node, binders, equations) for node, binders, equations in groups]

    def _describe_binders(self, nodes: list[tree.Node]) -> None:
        assert self._scope is not None
        for node in nodes:
            for name in node.names if isinstance(node, tree.Fixity | tree.Signature) else ():
                binder = self._scope.binders.get(name.text)
                if binder and isinstance(node, tree.Fixity):
                    binder.fixity = Fixity(node.associativity, node.precedence)
                elif binder and isinstance(node, tree.Signature):
                    binder.signature = node.type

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


_RULES: dict[type, Callable[[Resolver, Any], tree.Node]] = {
    tree.Name: Resolver._name,
    tree.Annotated: Resolver._annotated,
    tree.Range: Resolver._range,
    tree.Literal: Resolver._literal,
    tree.Record: Resolver._record_expression,
    tree.TupleConstructor: Resolver._tuple_constructor,
    tree.Do: Resolver._do,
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
