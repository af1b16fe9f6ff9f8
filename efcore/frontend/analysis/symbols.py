"""What a name can refer to."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from efcore.core.atoms import FALSE, TRUE, Atom, Tag
from efcore.core.fixities import DEFAULT_FIXITY, Fixity
from efcore.core.records import record
from efcore.core.terms import Key, Variable
from efcore.frontend.syntax import tree


class Symbol(NamedTuple):
    """A top-level or built-in name. Equal symbols give equal code, which is what caching needs."""

    key: Key
    kind: Literal["definition", "constructor", "primitive", "boolean", "quotation", "ambiguous"]
    fixity: Fixity = DEFAULT_FIXITY
    arity: int = 0
    rank: int = 0

    @property
    def is_pattern(self) -> bool:
        return self.kind in ("constructor", "boolean") or self.key == Key("", ":")

    @property
    def atom(self) -> Atom:
        if self.kind == "boolean":
            return TRUE if self.key.name == "True" else FALSE
        return Tag(self.key.name, self.arity, self.rank)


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
