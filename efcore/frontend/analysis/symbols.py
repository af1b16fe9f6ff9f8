"""What a name can refer to."""

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from efcore.core.constructors import Constructor
from efcore.core.fixities import DEFAULT_FIXITY, Fixity
from efcore.core.records import record
from efcore.core.terms import Key, Variable
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.dialect import split_qualifier

SymbolKind = Literal[
    "definition",
    "constructor",
    "field",
    "primitive",
    "boolean",
    "quotation",
    "ambiguous",
    "refused",
]


class Symbol(NamedTuple):
    """A top-level or built-in name. Equal symbols give equal code, which is what caching needs.

    A field's `constructor` is the first that has it. What is `refused` comes from a declaration
    that already has a diagnostic, and fails with `reason` if it is ever needed.
    """

    key: Key
    kind: SymbolKind
    fixity: Fixity = DEFAULT_FIXITY
    arity: int = 0
    constructor: Constructor | None = None
    reason: str = ""
    # For warning of a string where a list is needed: how deep the lists of each parameter go.
    list_depths: tuple[int, ...] = ()
    is_string: bool = False
    signature: str = ""  # only where it may decide what the definition means

    @property
    def is_pattern(self) -> bool:
        return self.constructor is not None and self.kind != "field"

    @property
    def type_name(self) -> str | None:
        return self.constructor.type.declaration.name if self.constructor else None


class SymbolTable(dict[str, Symbol]):
    """The names in a file's scope.

    `listed` has those in import lists, under `listed_as`. `lacking` gives, for a qualifier or for
    none, the module that was to supply its names but could not be imported.
    """

    def __init__(self, symbols: Mapping[str, Symbol]) -> None:
        super().__init__(symbols)
        self.listed: dict[str, Symbol] = {}
        self.lacking: dict[str, str] = dict(getattr(symbols, "lacking", {}))

    def find(self, name: str) -> Symbol | None:
        if name.startswith(type_entry("")):
            # A qualified constructor does not bring its type's bare name into scope.
            members = (each for known, each in reversed(self.items()) if known == each.key.name)
            return next((each for each in members if type_entry(each.type_name) == name), None)
        symbol = self.get(name) or self.listed.get(name)
        if symbol is None and self.lacking and " " not in name:
            qualifier, own = split_qualifier(name)
            if module := self.lacking.get(qualifier):
                return lacking_symbol(module, own, is_certain=bool(qualifier))
        return symbol


def type_entry(type_name: str | None) -> str:
    """What a table is asked for, to find a constructor of the type."""
    return f":: {type_name}"


def listed_as(module: str, name: str) -> str:
    return f"{module} {name}"


def lacking_symbol(module: str, name: str, *, is_certain: bool = True) -> Symbol:
    source = "comes" if is_certain else "is not defined here. It may come"
    reason = f"`{name}` {source} from `{module}`, which could not be imported"
    return Symbol(Key(module, name), "refused", reason=reason)


@record
class Binder:
    """A local name. `declaration` is the equation or pattern binding of one that is `defined`."""

    name: str
    start: int
    end: int
    kind: Literal["defined", "parameter", "matched"]
    variable: Variable
    owner: str | None = None
    declaration: tree.Node | None = None
    fixity: Fixity = DEFAULT_FIXITY
    signature: str = ""
    used: bool = False


@record
class Scope:
    """The local names that are new between two offsets."""

    start: int
    end: int
    parent: "Scope | None"
    binders: dict[str, Binder]

    def find(self, name: str) -> Binder | None:
        scope: Scope | None = self
        while scope is not None:
            if name in scope.binders:
                return scope.binders[name]
            scope = scope.parent
        return None

    def chain(self) -> Iterator["Scope"]:
        scope: Scope | None = self
        while scope is not None:
            yield scope
            scope = scope.parent


def innermost_scope(scopes: list[Scope], start: int, end: int) -> Scope | None:
    """`scopes` lists each scope before those nested in it."""
    return next((each for each in reversed(scopes) if each.start <= start <= end <= each.end), None)
