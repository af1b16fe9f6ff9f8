"""Keeps track of what is in scope while a unit is resolved, and binds each name to its meaning."""

from collections.abc import Callable
from typing import Any, Literal, TypeVar

from efcore.core.atoms import Char
from efcore.core.computing import OTHER_MONADS
from efcore.core.constructors import EMPTY_STRING, NIL, UNIT
from efcore.core.fixities import DEFAULT_FIXITY
from efcore.core.terms import Key, Site, Variable
from efcore.frontend.analysis.operators import associate
from efcore.frontend.analysis.refusals import why_unsupported
from efcore.frontend.analysis.symbols import Binder, Scope, Symbol, SymbolTable
from efcore.frontend.diagnostics import Diagnostic, Severity
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.dialect import NEEDS_HASKELL, is_constructor_name, split_qualifier
from efcore.frontend.syntax.messages import TICKED_ARGUMENT
from efcore.frontend.syntax.ticks import TICK
from efcore.library import OUTPUT

N = TypeVar("N", bound=tree.Node)
BinderKind = Literal["defined", "parameter", "matched"]

_RETURNS = (Key(OUTPUT, "return"), Key(OUTPUT, "pure"))


class Scoping:
    """`base` is added to every span that it copies."""

    def __init__(
        self, unit: Key, symbols: SymbolTable, haskell: bool, scope: Scope | None = None
    ) -> None:
        self.base = 0
        self.diagnostics: list[Diagnostic] = []
        # Why none of the unit can run, if that is reported elsewhere.
        self.spoiler: Diagnostic | None = None
        self.lookups: dict[str, Symbol | None] = {}
        self.scopes: list[Scope] = []
        # The types that are written for names that are yet to be resolved.
        self._types: dict[tree.Name, str] = {}
        self._unit = unit
        self._symbols = symbols
        self._haskell = haskell
        self._scope = scope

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

    def _span(self, node: tree.Node) -> tuple[int, int]:
        return node.start + self.base, node.end + self.base

    def _wrong(self, node: tree.Node, message: str, code: str = "pattern") -> tree.Node:
        wrong = tree.Wildcard(*self._span(node))
        self._report(wrong, message, code)
        return wrong

    def _symbol(self, name: str) -> Symbol | None:
        symbol = self.lookups[name] = self._symbols.find(name)
        return symbol

    def _local(self, name: str) -> Binder | None:
        return self._scope.find(name) if self._scope else None

    def _bound(self, name: tree.Name, binder: Binder | None) -> tree.Name:
        return tree.Name(*self._span(name), name.text, binder or self._symbol(name.text))

    def _use(self, node: tree.Name, *, argument: tree.Node | None = None) -> tree.Name:
        name = self._bound(node, self._local(node.text))
        target = name.target
        if isinstance(target, Binder):
            own = target.declaration
            recursive = isinstance(own, tree.Function) and own.start <= name.start < own.end
            target.used = target.used or not recursive
        elif not isinstance(target, Symbol):
            self._report_unbound(name)
        elif target.kind == "ambiguous":
            message = f"`{name.text}` is ambiguous: it is defined in {target.key.module}"
            self._report(name, message, "ambiguous")
        elif target.kind == "quotation" and argument is None:
            self._report(name, f"`{name.text}` must be followed by an expression", "quote")
        elif target.key in _RETURNS and getattr(argument, "value", None) is not UNIT:
            self._report(name, f"only `{name.text} ()` is supported: {OTHER_MONADS}", "unsupported")
        return name

    def _report_unbound(self, name: tree.Name) -> None:
        if not name.text.strip(TICK):
            self._report(name, f"{TICKED_ARGUMENT}, with no space after the bracket", "tick")
        elif reason := why_unsupported(split_qualifier(name.text)[1], self._haskell):
            self._report(name, reason, "unsupported")
        else:
            self._report(name, f"`{name.text}` is not defined", "unbound")

    def _constructor(self, name: str) -> Symbol | None:
        symbol = None if self._local(name) else self._symbol(name)
        return symbol if symbol and symbol.is_pattern else None

    def _is_constructor(self, name: str, arity: int) -> bool:
        if self._haskell:
            return is_constructor_name(name)
        symbol = self._constructor(name)
        return symbol is not None and symbol.arity == arity

    def _names_constructor(self, name: str, _arity: int) -> bool:
        return is_constructor_name(name) if self._haskell else self._constructor(name) is not None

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

    def _literal(self, node: tree.Literal) -> tree.Literal:
        literal = tree.Literal(*self._span(node), node.value)
        if self._haskell:
            literal.value = EMPTY_STRING if node.value == "" else node.value
        elif node.value is UNIT:
            literal.value = NIL
        elif isinstance(node.value, Char | float):
            what = "a fraction" if isinstance(node.value, float) else "a character"
            self._report(literal, f"{what} needs Haskell mode", NEEDS_HASKELL)
        return literal

    def _associate(self, operands: list[tree.Node], operators: list[tree.Name]) -> tree.Node:
        fixed = [(name, getattr(name.target, "fixity", DEFAULT_FIXITY)) for name in operators]
        return associate(operands, fixed, self.diagnostics.append)


def duplicate_message(name: str) -> str:
    return (
        f"`{name}` is already defined, so this definition is ignored "
        "(the equations of one function must be adjacent)"
    )
