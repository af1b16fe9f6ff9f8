"""Resolved patterns as core patterns, in which everything is an atom or a pair."""

from efcore.core.atoms import NIL
from efcore.core.terms import Key, Pattern, Shape, Site, Variable
from efcore.frontend.analysis.symbols import Binder, Symbol
from efcore.frontend.syntax import tree


def core_pattern(unit: Key, node: tree.Node) -> Pattern:
    node = tree.unbracketed(node)
    site = Site(unit, node.start, node.end)
    match node:
        case tree.Name(target=Symbol(is_pattern=True)):
            return _constructed(site, node, [])
        case tree.Name():
            return Pattern(site, [_variable(site, node)], None, [])
        case tree.As():
            inner = core_pattern(unit, node.pattern)
            inner.variables.insert(0, _variable(site, node.name))
            return inner
        case tree.Literal():
            return Pattern(site, [], node.value, [])
        case tree.Tuple():
            return _chained(site, [core_pattern(unit, item) for item in node.items])
        case tree.List():
            items = [core_pattern(unit, item) for item in node.items]
            return _chained(site, [*items, Pattern(site, [], NIL, [])])
        case tree.Infix():
            return _constructed(site, node.operator, [node.left, node.right])
        case tree.Apply(function=tree.Name() as name):
            return _constructed(site, name, node.arguments)
    return Pattern(site, [], None, [])


def _variable(site: Site, name: tree.Name) -> Variable:
    return name.target.variable if isinstance(name.target, Binder) else Variable(name.text, site)


def _constructed(site: Site, name: tree.Name, nodes: list[tree.Node]) -> Pattern:
    fields = [core_pattern(site.unit, node) for node in nodes]
    symbol = name.target
    if not isinstance(symbol, Symbol) or symbol.kind not in ("constructor", "boolean"):
        return _chained(site, fields or [Pattern(site, [], None, [])])
    tag = Pattern(site, [], symbol.atom, [])
    if symbol.kind == "boolean":
        return tag
    return _chained(site, [tag, *(fields or [Pattern(site, [], None, [])])])


def _chained(site: Site, items: list[Pattern]) -> Pattern:
    pattern = items[-1]
    for item in reversed(items[:-1]):
        pattern = Pattern(site, [], Shape.PAIR, [item, pattern])
    return pattern
