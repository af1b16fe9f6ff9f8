"""The outline of a file, and the search for a definition in the workspace."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Final

from lsprotocol import types

from efcore.core.atoms import shorten
from efcore.evaluation.results import Json
from efcore.frontend.analysis.module import Module, Placed
from efcore.frontend.analysis.names import Occurrence, definition_of_symbol, names_in
from efcore.frontend.analysis.steps import Steps
from efcore.frontend.analysis.symbols import Symbol
from efcore.frontend.source import UnreadableSourceError
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.proof_tree import Proof
from efserver.server import EfServer
from efserver.workspace.files import Files
from efserver.workspace.fuzzy import matcher

_Kind = types.SymbolKind
_MOST_FOUND: Final = 500
_DEEPEST: Final = 12
_OUTLINE_KINDS: Final = "text_document.document_symbol.symbol_kind"


def register(server: EfServer) -> None:
    server.on(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, _outline)
    server.on(types.WORKSPACE_SYMBOL, _search)


async def _outline(server: EfServer, params: types.DocumentSymbolParams) -> list[Json]:
    module = server.module(params.text_document.uri)
    found = await server.pacer.collect(_Outliner(server, module, e).top() for e in module.units)
    if server.supports("text_document.document_symbol.hierarchical_document_symbol_support"):
        return found
    return list(_flattened(found, params.text_document.uri, {}))


def _flattened(symbols: list[Json], uri: str, container: Json) -> Iterator[Json]:
    for each in symbols:
        location = {"uri": uri, "range": each["range"]}
        yield {"name": each["name"], "kind": each["kind"], "location": location, **container}
        yield from _flattened(each["children"], uri, {"containerName": each["name"]})


class _Outliner:
    def __init__(self, server: EfServer, module: Module, placed: Placed) -> None:
        self._server, self._module, self._placed = server, module, placed

    def top(self) -> Iterator[Json]:
        unit = self._placed.unit
        node = unit.node
        if isinstance(node, tree.Data):
            members = [
                self._symbol(e.name.text, _Kind.EnumMember, e, e.name, self._fields(e))
                for e in node.constructors
            ]
            yield self._symbol(node.type_name, _Kind.Enum, node, node, members)
        elif isinstance(node, tree.TypeSynonym) and node.type_name:
            yield self._symbol(node.type_name, _Kind.TypeParameter, node, node, [])
        elif isinstance(node, tree.Function):
            yield self._function(node, 0)
        elif isinstance(node, Proof):
            chains = [
                self._symbol(each.label.text, _Kind.Key, each, each.label, [])
                for each in node.chains
                if each.label
            ]
            yield self._symbol(node.name.text, _Kind.Interface, node, node.name, chains)
        elif isinstance(node, tree.Query):
            title = shorten(" ".join(unit.text.split()), 40)
            yield self._symbol(title, _Kind.Event, node, node, self._locals(node, 0))
        else:
            names = {name.text: name for name in reversed(names_in(self._module, unit))}
            yield from (
                self._symbol(e, _Kind.Constant, node, names[e], [])
                for e in unit.names
                if e in names
            )

    def _fields(self, constructor: tree.Constructor) -> list[Json]:
        labelled = [(each, each.label) for each in constructor.fields if each.label]
        return [self._symbol(name.text, _Kind.Field, each, name, []) for each, name in labelled]

    def _function(self, node: tree.Function, depth: int) -> Json:
        kind = _Kind.Function if node.clauses[0].patterns else _Kind.Constant
        return self._symbol(node.name.text, kind, node, node.name, self._locals(node, depth))

    def _locals(self, parent: tree.Node, depth: int) -> list[Json]:
        found = []
        pending = (
            tree.children(parent)[::-1] if self._placed.unit.has_locals and depth < _DEEPEST else []
        )
        while pending:
            node = pending.pop()
            if isinstance(node, tree.Function):
                found.append(self._function(node, depth + 1))
            else:
                pending += reversed(tree.children(node))
        return found

    def _symbol(
        self, name: str, kind: _Kind, whole: tree.Node, marked: tree.Node, inner: list[Json]
    ) -> Json:
        lines, at, convert = (
            self._module.lines,
            self._placed.offset,
            self._server.positions.range_json,
        )
        return {
            "name": name,
            "kind": self._server.capabilities.kind(kind, _OUTLINE_KINDS).value,
            "range": convert(lines, at + whole.start, at + whole.end),
            "selectionRange": convert(lines, at + marked.start, at + marked.end),
            "children": inner,
        }


async def _search(
    server: EfServer, params: types.WorkspaceSymbolParams
) -> list[types.SymbolInformation]:
    documents, files = server.documents, Files(server.documents)
    fits = matcher(params.query[:100], from_start=False)

    def search() -> Steps[list[types.SymbolInformation]]:
        yield from files.glance()
        server.notice_disk_changes()
        # Haskell files that are not open belong to some other tool.
        keys = dict.fromkeys([*documents.open, *(e for e in files.keys if e.endswith(".ef"))])
        found: list[types.SymbolInformation] = []
        for key in keys:
            yield from documents.project.preparing(key)
            with suppress(UnreadableSourceError):
                module = documents.project.module(key)
                symbols = (each for name, each in module.exports.items() if fits(name))
                places = filter(None, (definition_of_symbol({key: module}, e) for e in symbols))
                found += (_found(server, e) for e in islice(places, _MOST_FOUND - len(found)))
            if len(found) == _MOST_FOUND:
                break
            yield
        return found

    return await server.pacer.run(search())


def _found(server: EfServer, found: Occurrence) -> types.SymbolInformation:
    return types.SymbolInformation(
        name=found.name.text,
        kind=server.capabilities.kind(_kind_of(found), "workspace.symbol.symbol_kind"),
        location=server.location(found.location),
        container_name=found.module.name,
    )


def _kind_of(found: Occurrence) -> _Kind:
    if isinstance(found.target, Symbol) and found.target.constructor:
        return _Kind.EnumMember if found.target.is_pattern else _Kind.Field
    return _Kind.Constant if found.placed.unit.is_constant else _Kind.Function
