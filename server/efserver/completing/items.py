"""Names as completion items. They are plain data, since converting typed ones is slow."""

from collections.abc import Mapping

from lsprotocol import types

from efcore.core.constructors import is_wordlike
from efcore.evaluation.results import Json
from efcore.frontend.analysis.goals import Modules
from efcore.frontend.analysis.names import Description, describe_symbol
from efcore.frontend.analysis.symbols import Symbol
from efserver.wire import markdown
from efserver.wire.capabilities import Capabilities

_Kind = types.CompletionItemKind


def kind_of(symbol: Symbol, description: Description) -> _Kind:
    if symbol.constructor:
        return _Kind.EnumMember if symbol.is_pattern else _Kind.Field
    return _Kind.Function if description.parameters else _Kind.Constant


def symbol_items(
    modules: Modules, symbols: Mapping[str, Symbol], first_rank: int = 0
) -> list[Json]:
    words = [symbols[name] for name in sorted(symbols) if is_wordlike(name)]
    described = [(each, describe_symbol(modules, each)) for each in words]
    return [
        name_item(rank, found, kind_of(symbol, found))
        for rank, (symbol, found) in enumerate(described, first_rank)
        if found
    ]


def name_item(rank: int, description: Description, kind: _Kind) -> Json:
    item = {
        "label": description.name,
        "kind": kind.value,
        "detail": description.heading,
        "labelDetails": {"description": description.origin},
        "sortText": f"{rank:04}",
    }
    if description.doc:
        return item | {"documentation": markdown.prose(description.doc)}
    return item


def as_declared(capabilities: Capabilities, item: Json) -> Json:
    """The item as this client can take it. Until now its documentation is a string of Markdown."""
    kind = capabilities.kind(_Kind(item["kind"]), "text_document.completion.completion_item_kind")
    sent = item | {"kind": kind.value}
    if "documentation" in item:
        content = capabilities.markup(item["documentation"], "completion")
        sent["documentation"] = {"kind": content.kind.value, "value": content.value}
    if not capabilities.get("text_document.completion.completion_item.label_details_support"):
        sent.pop("labelDetails", None)
    return sent
