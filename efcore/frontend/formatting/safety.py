"""The safety net: whether an item still says what it said."""

from collections.abc import Iterator

from efcore.frontend.syntax import tree
from efcore.frontend.syntax.dialect import Dialect
from efcore.frontend.syntax.items import Item, split_items
from efcore.frontend.syntax.lexer import tokenize
from efcore.frontend.syntax.parser import ParsedItem, parse_item


def says_the_same(parsed: ParsedItem, comments: list[str], new: Item, dialect: Dialect) -> bool:
    again = parse_item(new.text, new.column, dialect)
    return (
        not again.errors
        and len(split_items(" " * new.column + new.text)[0]) == 1
        and list(_meaning(again)) == list(_meaning(parsed))
        and _comments(new, dialect) == comments
    )


def _meaning(item: ParsedItem) -> Iterator[object]:
    """All but the spans."""
    yield item.soft_names, item.defines_tick
    for statement in item.statements:
        yield statement.expectation and statement.expectation.value
        for node in tree.walk(statement.node):
            yield type(node)
            for field in type(node).__slots__:  # type: ignore[attr-defined]
                value = getattr(node, field)
                if isinstance(value, list):
                    yield len(value)
                else:
                    yield tree.Node if isinstance(value, tree.Node) else value


def _comments(item: Item, dialect: Dialect) -> list[str]:
    if "--" not in item.text and "{-" not in item.text:
        return []
    tokens = tokenize(item.text, item.column, dialect)
    return [token.text.rstrip() for token in tokens if token.kind == "comment"]
