"""Finds the words of the tick algebra that a file defines, and so keeps for itself."""

from efcore.frontend.analysis.data_types import declared_names
from efcore.frontend.analysis.equations import function_head, pattern_variables
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.dialect import Dialect, is_constructor_name
from efcore.frontend.syntax.items import Item
from efcore.frontend.syntax.parser import ParsedItem
from efcore.frontend.syntax.proofs import PROOF_KEYWORDS
from efcore.frontend.syntax.ticks import TICK


def own_words(items: list[Item], parsed: list[ParsedItem], dialect: Dialect) -> frozenset[str]:
    found = {TICK for each in parsed if each.defines_tick}
    for item, each in zip(items, parsed, strict=True):
        if "proof" in item.text or "assume" in item.text:
            for statement in each.statements:
                found |= PROOF_KEYWORDS & {e.text for e in _defined(statement.node, dialect)}
    return dialect.own_words | found


def _defined(node: tree.Node, dialect: Dialect) -> list[tree.Name]:
    def is_constructor(name: str, _arity: int) -> bool:
        return is_constructor_name(name)

    if isinstance(node, tree.Equation):
        head = function_head(node.left, is_constructor, dialect.haskell)
        return [head.name] if head else pattern_variables(node.left, is_constructor)
    if isinstance(node, tree.Import) and not node.is_hiding:
        return [entity.name for entity in node.entities or ()]
    return declared_names(node) if isinstance(node, tree.Data) else []
