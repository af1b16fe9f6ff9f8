"""What the client has declared that it understands, and the nearest thing where it has not."""

from typing import Any, Final, Literal, TypeVar

from lsprotocol import types

from efserver.wire import markdown

Kind = TypeVar("Kind", types.SymbolKind, types.CompletionItemKind)
Shown = Literal["hover", "completion", "signature"]

_FORMATS: Final[dict[Shown, str]] = {
    "hover": "text_document.hover.content_format",
    "completion": "text_document.completion.completion_item.documentation_format",
    "signature": "text_document.signature_help.signature_information.documentation_format",
}
# A client that lists no kinds knows those of the first version of LSP, which end at this number.
_LAST_FIRST_KIND: Final = 18
_OLDER_KINDS: Final = {
    "Constant": "Variable",
    "EnumMember": "Constructor",
    "Event": "Variable",
    "Folder": "Module",
    "Key": "Field",
    "Operator": "Function",
    "TypeParameter": "Class",
}


class Capabilities:
    def __init__(self, declared: types.ClientCapabilities | None = None) -> None:
        self._declared = declared

    def get(self, path: str) -> Any:
        value: object = self._declared
        for name in path.split("."):
            value = getattr(value, name, None)
        return value

    def markup(self, text: str, shown: Shown) -> types.MarkupContent:
        """`text` is Markdown, which is sent as such only to a client that prefers it."""
        known = (each for each in self.get(_FORMATS[shown]) or () if each in [*types.MarkupKind])
        if next(known, None) == types.MarkupKind.Markdown:
            return types.MarkupContent(types.MarkupKind.Markdown, text)
        return types.MarkupContent(types.MarkupKind.PlainText, markdown.as_plain_text(text))

    def kind(self, kind: Kind, listed_at: str) -> Kind:
        """A client that lists its kinds has promised to cope with any other."""
        if kind.value <= _LAST_FIRST_KIND or self.get(f"{listed_at}.value_set"):
            return kind
        return type(kind)[_OLDER_KINDS[kind.name]]
