"""Colours each name by what it is."""

from collections.abc import Iterator
from itertools import chain
from typing import Final, NamedTuple
from weakref import WeakKeyDictionary, ref

from lsprotocol import types

from efcore.core.constructors import is_wordlike
from efcore.core.laws import LAWS
from efcore.evaluation.results import Json
from efcore.frontend.analysis.module import Module
from efcore.frontend.analysis.names import defining_names, names_in
from efcore.frontend.analysis.symbols import Binder, Symbol
from efcore.frontend.analysis.unit import Unit
from efcore.frontend.source import LineIndex
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.proof_tree import Proof
from efcore.library import is_library
from efserver.background.board import Board
from efserver.server import EfServer, ignore_reply
from efserver.wire.positions import Positions
from efserver.workspace.documents import Document

_TYPES: Final = [
    "function",
    "variable",
    "parameter",
    "enumMember",
    "operator",
    "namespace",
    "macro",
    "property",
    "keyword",
]
_MODIFIERS: Final = ["declaration", "defaultLibrary"]


class _Encoded(NamedTuple):
    """A unit's tokens as if it began a file, and the line and character of the last."""

    numbers: list[int]
    last: tuple[int, int]


class _Sent(NamedTuple):
    """The tokens that the client has for a version of a document, and the module that gave them."""

    version: int
    module: ref[Module]
    digest: int


class Tokens:
    def __init__(self) -> None:
        self._encoded: WeakKeyDictionary[Unit, _Encoded] = WeakKeyDictionary()
        self._sent: dict[str, _Sent] = {}

    async def full(self, server: EfServer, params: types.SemanticTokensParams) -> Json:
        module = server.module(params.text_document.uri)
        version = server.documents.version_of(module.key)
        data = await server.pacer.collect(self._parts(server.positions, module))
        if version is not None and module.key in server.documents.open:
            self._sent[module.key] = _Sent(version, ref(module), hash(tuple(data)))
            if not server.documents.project.is_current(module):
                server.publish_soon([module.key])
        return {"data": data}

    def refresh(self, server: EfServer, document: Document, board: Board) -> None:
        """The client asks again after an edit, but cannot know what an import has changed."""
        sent, module = self._sent.get(document.key), board.module
        if not sent or sent.version != document.version or sent.module() is module:
            return
        digest = hash(tuple(chain.from_iterable(self._parts(server.positions, module))))
        self._sent[document.key] = _Sent(sent.version, ref(module), digest)
        if digest != sent.digest and server.supports("workspace.semantic_tokens.refresh_support"):
            ignore_reply(server.workspace_semantic_tokens_refresh(None))

    def forget(self, document: Document) -> None:
        self._sent.pop(document.key, None)

    def _parts(self, positions: Positions, module: Module) -> Iterator[list[int]]:
        last = (0, 0)
        for offset, unit, *_ in module.units:
            if unit not in self._encoded:
                self._encoded[unit] = _encode(positions, module, unit)
            numbers, own_last = self._encoded[unit]
            if numbers:
                origin = positions.line_and_character(module.lines, offset)
                yield [*_delta(last, _moved((numbers[0], numbers[1]), origin)), *numbers[2:]]
                last = _moved(own_last, origin)


def register(server: EfServer) -> None:
    tokens, legend = Tokens(), types.SemanticTokensLegend(_TYPES, _MODIFIERS)
    server.on(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, tokens.full, legend)
    server.publishers.append(tokens.refresh)
    server.close_listeners.append(tokens.forget)


def _moved(place: tuple[int, int], origin: tuple[int, int]) -> tuple[int, int]:
    return origin[0] + place[0], place[1] + origin[1] * (place[0] == 0)


def _delta(last: tuple[int, int], place: tuple[int, int]) -> tuple[int, int]:
    return place[0] - last[0], place[1] - last[1] * (place[0] == last[0])


def _encode(positions: Positions, module: Module, unit: Unit) -> _Encoded:
    lines, numbers, last = LineIndex(unit.text), [], (0, 0)
    found = [*_classified(module, unit), *_words_of_proof(unit.node)]
    for name, kind, modifiers in sorted(found, key=lambda each: each[0].start):
        place = positions.line_and_character(lines, name.start)
        length = positions.length(unit.text[name.start : name.end])
        numbers += [*_delta(last, place), length, _TYPES.index(kind), modifiers]
        last = place
    return _Encoded(numbers, last)


def _classified(module: Module, unit: Unit) -> Iterator[tuple[tree.Node, str, int]]:
    defining = defining_names(unit)
    heads = {
        tree.unbracketed(n.function) for n in tree.walk(unit.node) if isinstance(n, tree.Apply)
    }
    for name in names_in(module, unit):
        target, declared = name.target, int(name.start in defining)
        if name in (getattr(unit.node, "module", None), getattr(unit.node, "alias", None)):
            yield name, "namespace", 0
        elif isinstance(target, Binder):
            node = target.declaration
            is_function = isinstance(node, tree.Function) and node.clauses[0].patterns
            plain = "parameter" if target.kind == "parameter" else "variable"
            yield name, "function" if is_function else plain, declared
        elif isinstance(target, Symbol):
            library = not target.key.module or is_library(target.key.module)
            yield name, _kind_of(target, applied=name in heads), declared + 2 * library


def _words_of_proof(node: tree.Node) -> Iterator[tuple[tree.Node, str, int]]:
    if isinstance(node, Proof):
        keywords = [node.keyword, node.by, node.method, *[each.label for each in node.chains]]
        yield from ((each, "keyword", 0) for each in keywords if each)
        yield node.name, "macro", 1
        yield from ((each.name, "macro", 2 * (each.name.text in LAWS)) for each in node.reasons)


def _kind_of(symbol: Symbol, *, applied: bool) -> str:
    if not is_wordlike(symbol.key.name):
        return "operator"
    if symbol.kind == "field":
        return "property"
    if symbol.is_pattern or symbol.kind == "quotation":
        return "enumMember" if symbol.is_pattern else "macro"
    return "function" if applied or symbol.arity else "variable"
