"""One analysed file."""

import os
from bisect import bisect_right
from collections.abc import Callable
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from efcore.frontend.analysis.outline import Group, Outline
from efcore.frontend.analysis.steps import Steps
from efcore.frontend.analysis.suggestions import nearest
from efcore.frontend.analysis.symbols import Scope, Symbol, SymbolTable, innermost_scope
from efcore.frontend.analysis.unit import HIDDEN_SUFFIX, Unit
from efcore.frontend.diagnostics import Diagnostic
from efcore.frontend.source import LineIndex, as_on_disk
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.parser import Expectation
from efcore.frontend.syntax.proofs import PROOF_KEYWORDS
from efcore.library import library_name

UnitCache = dict[tuple[str, int, tuple[str, ...]], Unit]
Advisor = Callable[[str, bool], tuple[str, str] | None]
"""For a name that is not defined, and the mode: a better message and its code, if there is one."""

# Searching a large file's names is slow, and nobody reads the fiftieth suggestion.
_MAX_SUGGESTIONS = 20


class Placed(NamedTuple):
    """A unit at its offset. The expectation's span is already in the file's terms."""

    offset: int
    unit: Unit
    expectation: Expectation | None = None
    ignored: bool = False

    @property
    def end(self) -> int:
        return self.offset + len(self.unit.text)

    @property
    def is_query(self) -> bool:
        return isinstance(self.unit.node, tree.Query)


class Module:
    """`key` is the file's canonical path, or any other unique name if it has none.

    `exports` are all that it defines, and `public` what an importer can have from it. It has no
    units until the steps of `placing` have been taken.
    """

    def __init__(
        self,
        outline: Outline,
        symbols: SymbolTable,
        public: dict[str, Symbol],
        advisor: Advisor | None = None,
    ) -> None:
        self.key = outline.module
        self.text = outline.text
        self.exports = outline.exports
        self.public = public
        self.dialect = outline.dialect
        self.signatures = outline.signatures
        self.pragma = outline.strategies[0] if outline.strategies else None
        self.imported = [node.module.text for _, node in outline.imports]
        self._advisor = advisor
        self.symbols = symbols
        self.units: list[Placed] = []
        self.definitions: dict[str, Placed] = {}
        self.unit_cache: UnitCache = {}
        self.diagnostics = list(outline.diagnostics)
        self._suggestions = 0

    def placing(self, outline: Outline, earlier: UnitCache) -> Steps[None]:
        for group in outline.groups:
            yield
            self._place(outline, group, earlier)

    def _place(self, outline: Outline, group: Group, earlier: UnitCache) -> None:
        first, last = group.pieces[0], group.pieces[-1]
        start = first.offset + first.statement.node.start
        text = self.text[start : last.offset + last.statement.node.end]
        identity = (text, first.statement.column, tuple([name.text for name in group.names]))
        unit = earlier.get(identity)
        if unit is None or not unit.is_valid_in(outline, self.symbols):
            unit = Unit(outline, text, group, self.symbols)
        self.unit_cache[identity] = unit
        expected = last.statement.expectation
        if expected is not None:
            expected = Expectation(
                expected.start + last.offset, expected.end + last.offset, expected.value
            )
        placed = Placed(start, unit, expected, group.ignored)
        self.units.append(placed)
        for name in unit.names:
            self.definitions.setdefault(name, placed)
        for diagnostic in unit.diagnostics:
            if diagnostic.code == "unbound":
                diagnostic = self.with_suggestion(diagnostic, unit.scopes)
            self.diagnostics.append(diagnostic.shifted(start))

    def with_suggestion(self, unbound: Diagnostic, scopes: list[Scope]) -> Diagnostic:
        name = unbound.message.split("`")[1]
        if name in PROOF_KEYWORDS and not self.dialect.own_words & PROOF_KEYWORDS:
            shape = f"`{name} NAME PARAMETERS: TERM >~ TERM`, or with `<~>` or `>~~`"
            return unbound._replace(message=f"{unbound.message}. A statement reads {shape}")
        if self._advisor and (advice := self._advisor(name, self.dialect.haskell)):
            synonym = nearest(name, ())
            message = advice[0] + f". Did you mean `{synonym}`?" * bool(synonym)
            return unbound._replace(message=message, code=advice[1], replacement=synonym)
        self._suggestions += 1
        if self._suggestions > _MAX_SUGGESTIONS:
            return unbound
        scope = innermost_scope(scopes, unbound.start, unbound.end)
        local = [name for each in scope.chain() for name in each.binders] if scope else []
        near = nearest(name, chain(local, self.exports, self.symbols))
        if near is None:
            return unbound
        message = f"{unbound.message}. Did you mean `{near}`?"
        return unbound._replace(message=message, replacement=near)

    @cached_property
    def lines(self) -> LineIndex:
        return LineIndex(self.text)

    @cached_property
    def proofs(self) -> list[Placed]:
        return [placed for placed in self.units if placed.unit.is_proof]

    @cached_property
    def name(self) -> str:
        path = as_on_disk(self.key) if os.path.isabs(self.key) else self.key
        return library_name(self.key) or os.path.basename(path)

    @property
    def errors(self) -> list[Diagnostic]:
        return [each for each in self.diagnostics if each.severity == "error"]

    def defining(self, name: str) -> Placed:
        return self.definitions[name.removesuffix(HIDDEN_SUFFIX)]

    def start_of_item(self, offset: int) -> int:
        """A place at or before the offset from which tokens can be read."""
        index = bisect_right(self.units, offset, key=lambda placed: placed.offset) - 1
        return self.units[index].offset if index >= 0 else self.lines.starts[0]

    def unit_at(self, offset: int) -> Placed | None:
        """The unit that holds the offset, or else the one that ends earlier on its line."""
        index = bisect_right(self.units, offset, key=lambda placed: placed.offset) - 1
        if index < 0 or offset > self.lines.line_end(self.units[index].end):
            return None
        return self.units[index]
