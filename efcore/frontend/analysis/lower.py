"""Lowers a resolved tree to the core language, keeping every span."""

from collections.abc import Callable
from typing import Any

from efcore.core import terms
from efcore.core.atoms import NIL
from efcore.core.matching import variable_for
from efcore.core.naming import is_wordlike
from efcore.core.terms import (
    App,
    Fail,
    Global,
    Key,
    Lam,
    Let,
    Lit,
    Match,
    Pair,
    Pattern,
    Primitive,
    Row,
    Shape,
    Site,
    Term,
    Var,
    Variable,
    apply,
    tuple_of,
)
from efcore.frontend.analysis.patterns import core_pattern
from efcore.frontend.analysis.symbols import Binder, Symbol
from efcore.frontend.diagnostics import Diagnostic
from efcore.frontend.syntax import tree
from efcore.library import PRELUDE

Bindings = list[tuple[Variable, Term]]


class Lowering:
    """A name with a static error becomes a `Fail`, which matters only if it is ever needed."""

    def __init__(self, unit: Key, errors: list[Diagnostic]) -> None:
        self._unit = unit
        self._errors = {error.start: error.message for error in errors}

    def expression(self, node: tree.Node) -> Term:
        return _RULES[type(node)](self, node)

    def function(self, node: tree.Function) -> Term:
        name, first = node.name, node.clauses[0]
        site = self._site(name)
        if len(node.clauses) == 1:
            body = self._body(first.body, self._no_guard(name.text, site))
            return self._lazy_lambdas(first.patterns, body, site)
        rows = [self._row(clause) for clause in node.clauses]
        parameters = [
            variable_for([row.patterns[column] for row in rows], f"arg{column + 1}")
            for column in range(len(first.patterns))
        ]
        subjects: list[Term] = [Var(None, parameter) for parameter in parameters]
        no_match = Fail(site, f"no equation of `{name.text}` matches its arguments")
        term: Term = Match(site, subjects, rows, no_match)
        for parameter in reversed(parameters):
            term = Lam(site if parameter is parameters[-1] else parameter.site, parameter, term)
        return term

    def bound_value(self, node: tree.PatternBinding) -> Term:
        return self._body(node.body, self._no_guard("this binding", self._site(node.pattern)))

    def let(self, site: Site | None, declarations: list[tree.Node], body: Term) -> Term:
        bindings: Bindings = []
        for node in declarations:
            if isinstance(node, tree.Function):
                assert isinstance(node.name.target, Binder)
                bindings.append((node.name.target.variable, self.function(node)))
            elif isinstance(node, tree.PatternBinding):
                whole, parts = selectors(core_pattern(self._unit, node.pattern), "pair")
                bindings += [(whole, self.bound_value(node)), *parts]
        return _let(site, bindings, body)

    def _site(self, node: tree.Node) -> Site:
        return Site(self._unit, node.start, node.end)

    # Functions, guards and matches

    def _no_guard(self, name: str, site: Site) -> Term:
        return Fail(site, f"no guard of `{name}` is true")

    def _lazy_lambdas(self, patterns: list[tree.Node], body: Term, innermost: Site) -> Term:
        for node in reversed(patterns):
            parameter, parts = selectors(core_pattern(self._unit, node), "arg")
            site = innermost if node is patterns[-1] else self._site(node)
            body = Lam(site, parameter, _let(None, parts, body))
        return body

    def _row(self, clause: tree.Clause) -> Row:
        next_row = Variable("next", role="join") if is_guarded(clause.body) else None
        otherwise = Var(None, next_row) if next_row else Lit(None, NIL)
        patterns = [core_pattern(self._unit, pattern) for pattern in clause.patterns]
        return Row(self._site(clause), patterns, self._body(clause.body, otherwise), next_row)

    def _body(self, node: tree.Node, otherwise: Term) -> Term:
        if isinstance(node, tree.Where):
            return self.let(self._site(node), node.declarations, self._body(node.body, otherwise))
        if not isinstance(node, tree.Guards):
            return self.expression(node)
        for guard in reversed(node.guards):
            later = Variable("next", role="join")
            term = self.expression(guard.body)
            for qualifier in reversed(guard.qualifiers):
                term = self._qualified(qualifier, term, Var(None, later))
            otherwise = Let(None, [later], [otherwise], term)
        return otherwise

    def _qualified(self, qualifier: tree.Node, success: Term, failure: Term) -> Term:
        site = self._site(qualifier)
        if isinstance(qualifier, tree.Locals):
            return self.let(site, qualifier.declarations, success)
        if isinstance(qualifier, tree.Generator):
            row = Row(site, [core_pattern(self._unit, qualifier.pattern)], success)
            return Match(site, [self.expression(qualifier.source)], [row], failure)
        if is_always_true(qualifier):
            return success
        # The keyword-less test gets an empty span, so that the condition keeps its own counts.
        test = Site(self._unit, qualifier.start, qualifier.start)
        return apply(test, Primitive(None, "if"), self.expression(qualifier), success, failure)

    def _case(self, node: tree.Case) -> Term:
        site = self._site(node)
        rows = [self._row(clause) for clause in node.clauses]
        patterns = [part for clause in node.clauses for part in tree.walk(clause.patterns[0])]
        plain = not any(row.next_row for row in rows) and tree.As not in map(type, patterns)
        within = f" in `{self._unit.name}`" if self._unit.name else ""
        no_match = Fail(site, f"no alternative of the `case`{within} matches")
        return Match(site, [self.expression(node.subject)], rows, no_match, plain)

    def _comprehension(self, node: tree.Comprehension) -> Term:
        """Each generator is a local loop that is handed the list's rest, so nothing appends."""
        site = self._site(node)

        def build(qualifiers: list[tree.Node], rest: Callable[[], Term]) -> Term:
            if not qualifiers:
                return Pair(site, self.expression(node.element), rest())
            first, *later = qualifiers
            if not isinstance(first, tree.Generator):
                return self._qualified(first, build(later, rest), rest())
            at = self._site(first)
            loop, items, tail, skipped = (Variable(name, at) for name in ("go", "xs", "t", "t"))

            def cell(head: Pattern, name: Variable) -> list[Pattern]:
                return [Pattern(at, [], Shape.PAIR, [head, Pattern(at, [name], None, [])])]

            def again(name: Variable = tail) -> Term:
                return App(at, Var(at, loop), Var(at, name))

            rows = [
                Row(at, [Pattern(at, [], NIL, [])], rest()),
                Row(at, cell(core_pattern(self._unit, first.pattern), tail), build(later, again)),
                Row(at, cell(Pattern(at, [], None, []), skipped), again(skipped)),
            ]
            step = Match(at, [Var(at, items)], rows, Fail(at, "a generator needs a list"))
            outermost = qualifiers is node.qualifiers
            start = App(site if outermost else at, Var(at, loop), self.expression(first.source))
            return Let(at, [loop], [Lam(at, items, step)], start)

        return build(node.qualifiers, lambda: Lit(site, NIL))

    # Applications

    def _name(self, node: tree.Name) -> Term:
        site, target = self._site(node), node.target
        if isinstance(target, Binder):
            return Var(site, target.variable)
        if not isinstance(target, Symbol) or target.kind in ("ambiguous", "quotation"):
            return Fail(site, self._errors[node.start])
        if target.kind == "primitive":
            return Primitive(site, node.text)
        return Lit(site, target.atom) if target.kind == "boolean" else Global(site, target.key)

    def _call(self, node: tree.Node, function: tree.Node, arguments: list[tree.Node]) -> Term:
        site = self._site(node)
        values = [self.expression(argument) for argument in arguments]
        head = tree.unbracketed(function)
        symbol = head.target if isinstance(head, tree.Name) else None
        if isinstance(symbol, Symbol) and symbol.is_pattern and symbol.arity == len(values):
            return tuple_of(
                site, values if symbol.key.name == ":" else tagged(symbol, site, values)
            )
        term = self.expression(function)
        backtick = isinstance(node, tree.Infix) and is_wordlike(node.operator.text)
        for argument, value in zip(arguments[:-1], values, strict=False):
            partial = Site(self._unit, node.start, max(function.end + backtick, argument.end))
            term = App(partial, term, value)
        return App(site, term, values[-1])

    def _if(self, node: tree.If) -> Term:
        term: Term = Primitive(self._site(node), "if")
        for part in (node.condition, node.consequent, node.alternative):
            term = App(Site(self._unit, node.start, part.end), term, self.expression(part))
        return term

    def _negate(self, node: tree.Negate) -> Term:
        site, operand = self._site(node), self.expression(node.operand)
        if isinstance(operand, Lit) and isinstance(operand.value, int):
            return Lit(site, -operand.value)
        return App(site, Primitive(site, "negate"), operand)

    def _right_section(self, node: tree.RightSection) -> Term:
        site, operator = self._site(node), self.expression(node.operator)
        left, right = Variable("x", site), Variable("y", site, "join")
        inner = Site(self._unit, node.operator.start, node.operand.end)
        body = apply(inner, operator, Var(inner, left), Var(inner, right))
        return Let(site, [right], [self.expression(node.operand)], Lam(site, left, body))

    def _range(self, node: tree.Range) -> Term:
        site = self._site(node)
        name = "enumFrom" + "Then" * bool(node.second) + "To" * bool(node.last)
        bounds = [self.expression(part) for part in (node.first, node.second, node.last) if part]
        opening = Site(self._unit, node.start, node.first.end)
        partial = apply(opening, Global(site, Key(PRELUDE, name)), *bounds[:-1])
        return App(site, partial, bounds[-1])

    def _items(self, node: tree.List | tree.Tuple) -> Term:
        site = self._site(node)
        items = [self.expression(item) for item in node.items]
        return tuple_of(site, [*items, Lit(site, NIL)] if isinstance(node, tree.List) else items)

    def _quote(self, node: tree.Quote) -> Term:
        keeps_case = node.keyword.text == "quoteCase"
        return terms.Quote(self._site(node), self.expression(node.quoted), keeps_case)

    def _local(self, node: tree.Let | tree.Where) -> Term:
        return self.let(self._site(node), node.declarations, self.expression(node.body))


def selectors(pattern: Pattern, fallback: str) -> tuple[Variable, Bindings]:
    """A variable for a lazy pattern's whole value, and the `head`s and `tail`s of it."""
    unnamed = Variable(fallback if pattern.parts else "_", pattern.site)
    whole, *aliases = pattern.variables or [unnamed]
    bindings: Bindings = [(alias, Var(pattern.site, whole)) for alias in aliases]
    for selector, part in zip(("head", "tail"), pattern.parts, strict=False):
        variable, nested = selectors(part, "part")
        if part.variables or nested:
            variable.role = "selector"
            selection = App(part.site, Primitive(None, selector), Var(part.site, whole))
            bindings += [(variable, selection), *nested]
    return whole, bindings


def tagged(constructor: Symbol, site: Site, fields: list[Term]) -> list[Term]:
    return [Lit(site, constructor.atom), *(fields or [Lit(site, NIL)])]


def curried(site: Site, arity: int, items: Callable[[list[Term]], list[Term]]) -> Term:
    """The function that takes `arity` fields and builds a tuple from them."""
    variables = [Variable(f"x{index + 1}", site) for index in range(arity)]
    term = tuple_of(site, items([Var(site, variable) for variable in variables]))
    for variable in reversed(variables):
        term = Lam(site if variable is variables[-1] else None, variable, term)
    return term


def is_guarded(body: tree.Node) -> bool:
    return isinstance(body.body if isinstance(body, tree.Where) else body, tree.Guards)


def is_always_true(qualifier: tree.Node) -> bool:
    target = qualifier.target if isinstance(qualifier, tree.Name) else None
    return isinstance(target, Symbol) and target.key in (Key(PRELUDE, "otherwise"), Key("", "True"))


def _let(site: Site | None, bindings: Bindings, body: Term) -> Term:
    if not bindings:
        return body
    return Let(site, [name for name, _ in bindings], [value for _, value in bindings], body)


_RULES: dict[type, Callable[[Lowering, Any], Term]] = {
    tree.Name: Lowering._name,
    tree.Literal: lambda self, node: Lit(self._site(node), node.value),
    tree.Bracket: lambda self, node: self.expression(node.inner),
    tree.Annotated: lambda self, node: self.expression(node.inner),
    tree.Apply: lambda self, node: self._call(node, node.function, node.arguments),
    tree.Infix: lambda self, node: self._call(node, node.operator, [node.left, node.right]),
    tree.LeftSection: lambda self, node: self._call(node, node.operator, [node.operand]),
    tree.RightSection: Lowering._right_section,
    tree.Negate: Lowering._negate,
    tree.Tuple: Lowering._items,
    tree.List: Lowering._items,
    tree.TupleConstructor: lambda self, node: curried(self._site(node), node.size, list),
    tree.Range: Lowering._range,
    tree.Comprehension: Lowering._comprehension,
    tree.Lambda: lambda self, node: self._lazy_lambdas(
        node.parameters, self.expression(node.body), self._site(node)
    ),
    tree.Let: Lowering._local,
    tree.Where: Lowering._local,
    tree.If: Lowering._if,
    tree.Case: Lowering._case,
    tree.Quote: Lowering._quote,
}
