"""Lowers a resolved tree to the core language, keeping every span."""

from collections.abc import Callable
from typing import Any

from efcore.core import terms
from efcore.core.atoms import char
from efcore.core.computing import double
from efcore.core.constructors import EMPTY_STRING, NIL, PAIR, is_wordlike, tuple_constructor
from efcore.core.matching import variable_for
from efcore.core.primitives import PRIMITIVES
from efcore.core.terms import (
    App,
    Construct,
    Fail,
    Global,
    Key,
    Lam,
    Let,
    Lit,
    Match,
    Pattern,
    Primitive,
    Row,
    Site,
    Term,
    Var,
    Variable,
    apply,
    chain_of,
    list_of,
)
from efcore.frontend.analysis import lower_data
from efcore.frontend.analysis.builtins import TICK_KEY
from efcore.frontend.analysis.patterns import (
    Bindings,
    PatternLowering,
    constructor_of,
    is_irrefutable,
    label_of,
)
from efcore.frontend.analysis.symbols import Binder, Symbol
from efcore.frontend.diagnostics import Diagnostic
from efcore.frontend.syntax import tree
from efcore.library import OUTPUT, PRELUDE, is_library, ranges_module

BINDING_FAILS = "the pattern of this binding does not match its value"
_LAMBDA_FAILS = "the pattern of this lambda does not match its argument"


class Lowering:
    """A name with a static error becomes a `Fail`, which matters only if it is ever needed."""

    def __init__(self, unit: Key, haskell: bool, errors: list[Diagnostic]) -> None:
        self.patterns = PatternLowering(unit, haskell)
        self._unit = unit
        self._haskell = haskell
        self._errors = {error.start: error.message for error in errors}

    def expression(self, node: tree.Node) -> Term:
        return _RULES[type(node)](self, node)

    def function(self, node: tree.Function) -> Term:
        name, first = node.name, node.clauses[0]
        site = self._site(name)
        failure = f"no equation of `{name.text}` matches its arguments"
        if len(node.clauses) == 1:
            body = self._body(first.body, self._no_guard(name.text, site))
            return self._lambdas(first.patterns, body, site, failure)
        return self._matching_lambdas([self._row(each) for each in node.clauses], site, failure)

    def bound_value(self, node: tree.PatternBinding) -> Term:
        return self._body(node.body, self._no_guard("this binding", self._site(node.pattern)))

    def let(self, site: Site | None, declarations: list[tree.Node], body: Term) -> Term:
        bindings: Bindings = []
        wholes = []
        for node in declarations:
            if isinstance(node, tree.Function):
                assert isinstance(node.name.target, Binder)
                bindings.append((node.name.target.variable, self.function(node)))
            elif isinstance(node, tree.PatternBinding):
                whole, parts = self.patterns.lazy(node.pattern, "pair", BINDING_FAILS)
                bindings += [(whole, self.bound_value(node)), *parts]
                wholes.append((node.pattern, whole))
        for pattern, whole in reversed(wholes):
            body = self.patterns.forced(pattern, whole, body, BINDING_FAILS)
        return _let(site, bindings, body)

    def _site(self, node: tree.Node) -> Site:
        return Site(self._unit, node.start, node.end)

    # Functions, guards and matches

    def _no_guard(self, name: str, site: Site) -> Term:
        return Fail(site, f"no guard of `{name}` is true")

    def _lambdas(self, patterns: list[tree.Node], body: Term, site: Site, failure: str) -> Term:
        """Of a lambda or a single equation. `site` is the innermost lambda's."""
        if self._haskell:
            row = self._tested(site, patterns, body)
            if not all(is_irrefutable(pattern) for pattern in row.patterns):
                return self._matching_lambdas([row], site, failure)
        lazies = [self.patterns.lazy(node, "arg", failure) for node in patterns]
        for node, (parameter, _) in reversed([*zip(patterns, lazies, strict=True)]):
            body = self.patterns.forced(node, parameter, body, failure)
        for node, (parameter, parts) in reversed([*zip(patterns, lazies, strict=True)]):
            at = site if node is patterns[-1] else self._site(node)
            body = Lam(at, parameter, _let(None, parts, body))
        return body

    def _matching_lambdas(self, rows: list[Row], site: Site, failure: str) -> Term:
        parameters = [
            variable_for([row.patterns[column] for row in rows], f"arg{column + 1}")
            for column in range(len(rows[0].patterns))
        ]
        subjects: list[Term] = [Var(None, parameter) for parameter in parameters]
        term: Term = Match(site, subjects, rows, self._no_match(site, rows, failure))
        for parameter in reversed(parameters):
            term = Lam(site if parameter is parameters[-1] else parameter.site, parameter, term)
        return term

    def _no_match(self, site: Site, rows: list[Row], message: str) -> Fail:
        """The library's equations cover their types, so there it is the argument that is wrong."""
        if not is_library(self._unit.module):
            return Fail(site, message)
        tests = [pattern.test for row in rows for pattern in row.patterns]
        name = self._unit.name
        if PAIR not in tests:
            return Fail(site, f"`{name}` was given a value of the wrong type", name)
        others = "a Maybe or a tuple will not do" if self._haskell else "a string is not one here"
        return Fail(site, f"`{name}` needs a list ({others})", name)

    def _tested(self, site: Site, nodes: list[tree.Node], body: Term) -> Row:
        lazy_parts: Bindings = []
        patterns = [self.patterns.tested(node, lazy_parts) for node in nodes]
        return Row(site, patterns, _let(None, lazy_parts, body))

    def _row(self, clause: tree.Clause) -> Row:
        next_row = Variable("next", role="join") if is_guarded(clause.body) else None
        otherwise = Var(None, next_row) if next_row else Lit(None, NIL)
        row = self._tested(self._site(clause), clause.patterns, self._body(clause.body, otherwise))
        row.next_row = next_row
        return row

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
            row = self._tested(site, [qualifier.pattern], success)
            return Match(site, [self.expression(qualifier.source)], [row], failure)
        if is_always_true(qualifier):
            return success
        # The keyword-less test gets an empty span, so that the condition keeps its own counts.
        test = Site(self._unit, qualifier.start, qualifier.start)
        return apply(test, Primitive(None, "if"), self.expression(qualifier), success, failure)

    def _case(self, node: tree.Case | tree.LambdaCase) -> Term:
        site = self._site(node)
        rows = [self._row(clause) for clause in node.clauses]
        within = f" in `{self._unit.name}`" if self._unit.name else ""
        failure = f"no alternative of the `case`{within} matches"
        if isinstance(node, tree.LambdaCase):
            return self._matching_lambdas(rows, site, failure)
        kinds = {type(part) for clause in node.clauses for part in tree.walk(clause.patterns[0])}
        is_simple = kinds.isdisjoint((tree.As, tree.Bang, tree.Record))
        plain = is_simple and not any(row.next_row for row in rows)
        subject = self.expression(node.subject)
        return Match(site, [subject], rows, self._no_match(site, rows, failure), plain)

    def _do(self, node: tree.Do) -> Term:
        for statement in node.statements:
            if isinstance(statement, tree.Generator):
                return Fail(self._site(statement), self._errors.get(statement.start, ""))
        term = self.expression(node.statements[-1])
        for statement in reversed(node.statements[:-1]):
            site = Site(self._unit, statement.start, node.end)
            if isinstance(statement, tree.Locals):
                term = self.let(site, statement.declarations, term)
            else:
                term = apply(
                    site, Global(site, Key(OUTPUT, ">>")), self.expression(statement), term
                )
        return term

    def _comprehension(self, node: tree.Comprehension) -> Term:
        """Each generator is a local loop that is handed the list's rest, so nothing appends."""
        site = self._site(node)

        def build(qualifiers: list[tree.Node], rest: Callable[[], Term]) -> Term:
            if not qualifiers:
                return Construct(site, PAIR, [self.expression(node.element), rest()])
            first, *later = qualifiers
            if not isinstance(first, tree.Generator):
                return self._qualified(first, build(later, rest), rest())
            at = self._site(first)
            loop, items, tail, skipped = (Variable(name, at) for name in ("go", "xs", "t", "t"))

            def cell(head: Pattern, name: Variable) -> list[Pattern]:
                return [Pattern(at, [], PAIR, [head, Pattern(at, [name], None, [])])]

            def again(name: Variable = tail) -> Term:
                return App(at, Var(at, loop), Var(at, name))

            item = self._tested(at, [first.pattern], build(later, again))
            rows = [
                Row(at, [Pattern(at, [], NIL, [])], rest()),
                Row(at, cell(item.patterns[0], tail), item.body),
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
        if not isinstance(target, Symbol) or node.start in self._errors:
            return Fail(site, self._errors[node.start])
        if target.kind == "refused":
            return Fail(site, target.reason)
        if target.key == TICK_KEY:
            ticked = Variable("e")
            return Lam(site, ticked, Let(site, [], [], Var(None, ticked)))
        if target.kind == "primitive":
            return Primitive(site, target.key.name)
        if target.kind == "boolean" and target.constructor:
            return Lit(site, target.constructor)
        return Global(site, target.key)

    def _literal(self, node: tree.Literal) -> Term:
        site = self._site(node)
        if self._haskell and isinstance(node.value, str):
            return list_of(site, [Lit(site, char(each)) for each in node.value], EMPTY_STRING)
        return Lit(site, node.value)

    def _call(self, node: tree.Node, function: tree.Node, arguments: list[tree.Node]) -> Term:
        site = self._site(node)
        values = [self.expression(argument) for argument in arguments]
        constructor = constructor_of(function)
        if constructor and constructor.arity == len(values):
            return lower_data.built(site, constructor, values)
        if is_tick(function):
            ticked = Site(self._unit, node.start, arguments[0].end) if values[1:] else site
            return apply(site, Let(ticked, [], [], values[0]), *values[1:])
        term = self.expression(function)
        text = arguments[0].value if isinstance(arguments[0], tree.Literal) else None
        if self._haskell and isinstance(term, Primitive) and isinstance(text, str):
            # These two want their string whole, so there is no need to spell it out.
            if term.name == "error":
                values[0] = Lit(self._site(arguments[0]), text)
            elif term.name == "primitive" and text in PRIMITIVES:
                return apply(site, Primitive(term.site, text), *values[1:])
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
        if isinstance(operand, Lit) and isinstance(operand.value, int | float):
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
        partial = apply(
            opening, Global(site, Key(ranges_module(self._haskell), name)), *bounds[:-1]
        )
        return App(site, partial, bounds[-1])

    def _list(self, node: tree.List) -> Term:
        items = [self.expression(item) for item in node.items]
        literals = [item for item in items if isinstance(item, Lit)]
        # A list has one type, so next to a fraction a whole number is a Double too.
        if any(isinstance(each.value, float) for each in literals):
            for each in literals:
                each.value = double(each.value) if isinstance(each.value, int) else each.value
        return list_of(self._site(node), items)

    def _tuple(self, site: Site, items: list[Term]) -> Term:
        if self._haskell:
            return Construct(site, tuple_constructor(len(items)), items)
        return chain_of(site, items)

    def _tuple_constructor(self, node: tree.TupleConstructor) -> Term:
        site = self._site(node)

        def completed(missing: list[Term]) -> Term:
            items = list(missing)
            for place, item in zip(node.places, node.items, strict=True):
                items.insert(place, self.expression(item))
            return self._tuple(site, items)

        return lower_data.curried(site, node.size - len(node.items), completed)

    def _to_enum(self, node: tree.ToEnum) -> Term:
        site = self._site(node)
        return App(site, Primitive(site, "enumLike"), Lit(site, node.sample))

    def _record(self, node: tree.Record) -> Term:
        site = self._site(node)
        given = {label_of(each): self.expression(each.value) for each in node.assignments}
        if constructor := constructor_of(node.subject):
            return lower_data.built_by_label(site, constructor, given)
        field = node.assignments[0].label.target
        assert isinstance(field, Symbol)
        assert field.constructor is not None
        subject = self.expression(node.subject)
        return lower_data.updated(site, subject, given, field.constructor.type.constructors)

    def _quote(self, node: tree.Quote) -> Term:
        keeps_case = node.keyword.text == "quoteCase"
        return terms.Quote(self._site(node), self.expression(node.quoted), keeps_case)

    def _local(self, node: tree.Let | tree.Where) -> Term:
        site, body = self._site(node), self.expression(node.body)
        if isinstance(node, tree.Let) and not node.declarations:
            return Let(site, [], [], body)
        return self.let(site, node.declarations, body)


def is_tick(function: tree.Node) -> bool:
    target = getattr(tree.unbracketed(function), "target", None)
    return isinstance(target, Symbol) and target.key == TICK_KEY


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
    tree.Literal: Lowering._literal,
    tree.Bracket: lambda self, node: self.expression(node.inner),
    tree.Annotated: lambda self, node: self.expression(node.inner),
    tree.Apply: lambda self, node: self._call(node, node.function, node.arguments),
    tree.Infix: lambda self, node: self._call(node, node.operator, [node.left, node.right]),
    tree.LeftSection: lambda self, node: self._call(node, node.operator, [node.operand]),
    tree.RightSection: Lowering._right_section,
    tree.Negate: Lowering._negate,
    tree.Tuple: lambda self, node: self._tuple(
        self._site(node), [self.expression(item) for item in node.items]
    ),
    tree.List: Lowering._list,
    tree.TupleConstructor: Lowering._tuple_constructor,
    tree.ToEnum: Lowering._to_enum,
    tree.Record: Lowering._record,
    tree.Do: Lowering._do,
    tree.LambdaCase: Lowering._case,
    tree.Range: Lowering._range,
    tree.Comprehension: Lowering._comprehension,
    tree.Lambda: lambda self, node: self._lambdas(
        node.parameters, self.expression(node.body), self._site(node), _LAMBDA_FAILS
    ),
    tree.Let: Lowering._local,
    tree.Where: Lowering._local,
    tree.If: Lowering._if,
    tree.Case: Lowering._case,
    tree.Quote: Lowering._quote,
}
