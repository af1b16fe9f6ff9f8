"""Resolves the few names that mean whatever a type written near them says."""

from efcore.core.primitives import COMPARISONS
from efcore.frontend.analysis.equations import Head
from efcore.frontend.analysis.resolve_patterns import PatternResolver
from efcore.frontend.analysis.symbols import type_entry
from efcore.frontend.analysis.written_types import (
    CLASSES,
    decided_type,
    method_at,
    parameters_and_result,
    typed_names,
)
from efcore.frontend.syntax import tree
from efcore.library import is_library


class TypedResolver(PatternResolver):
    def _name(self, node: tree.Name, *, argument: tree.Node | None = None) -> tree.Node:
        text = self._types.get(node)
        if text and not (self._local(node.text) or self._symbol(node.text)):
            type_name = decided_type(node.text, text)
            declared = self._symbol(type_entry(type_name))
            name = self._bound(node, None)
            if meaning := method_at(name, type_name, declared.constructor if declared else None):
                return meaning
        return self._use(node, argument=argument)

    def _expect(self, node: tree.Node, text: str) -> None:
        if self._haskell:
            for name, own in typed_names(node, text, self._is_standard):
                if name.text in CLASSES:
                    self._types[name] = own

    def _expect_signature(self, head: Head, body: tree.Node, text: str) -> None:
        """The parameters are in scope."""
        types, result = parameters_and_result(text, len(head.parameters))
        for pattern, own in zip(head.parameters, types, strict=False):
            if isinstance(pattern, tree.Name) and (binder := self._local(pattern.text)):
                binder.signature = own
        self._expect(body, result)

    def _expect_alike(self, nodes: list[tree.Node]) -> None:
        """These have one type, so any of them may give it to the others."""
        for node in nodes:
            while isinstance(node, tree.Bracket) and not isinstance(node, tree.Annotated):
                node = node.inner
            binder = self._local(node.text) if isinstance(node, tree.Name) else None
            text = binder.signature if binder else ""
            text = node.type if isinstance(node, tree.Annotated) else text
            for other in nodes if text else ():
                self._expect(other, text)

    def _expect_compared(self, node: tree.Chain) -> None:
        first = node.operators[0]
        is_comparison = not node.operators[1:] and first.text in COMPARISONS
        if is_comparison and self._is_standard(first, first.text):
            self._expect_alike(node.operands)

    def _is_standard(self, node: tree.Node, name: str) -> bool:
        if not isinstance(node, tree.Name) or node.text != name or self._local(name):
            return False
        symbol = self._symbol(name)
        return symbol is not None and (not symbol.key.module or is_library(symbol.key.module))
