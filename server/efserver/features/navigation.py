"""Go to definition, references and highlights."""

from lsprotocol import types

from efcore.frontend.analysis.goals import Location
from efcore.frontend.analysis.lemmas import Mention, mentions_at
from efcore.frontend.analysis.names import (
    Occurrence,
    defining_names,
    definition_of,
    occurrence_at,
    uses_in_file,
    uses_of_symbol,
)
from efcore.frontend.analysis.symbols import Symbol
from efcore.library import MODULES, PRELUDE
from efserver.server import EfServer
from efserver.workspace.files import modules_mentioning


def register(server: EfServer) -> None:
    server.on(types.TEXT_DOCUMENT_DEFINITION, _definition)
    server.on(types.TEXT_DOCUMENT_REFERENCES, _references)
    server.on(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, _highlights)


def name_at(server: EfServer, uri: str, position: types.Position) -> Occurrence | None:
    module = server.module(uri)
    return occurrence_at(module, server.positions.offset(module.lines, position))


def lemma_at(server: EfServer, uri: str, position: types.Position) -> list[Mention]:
    module = server.module(uri)
    return mentions_at(module, server.positions.offset(module.lines, position))


def _definition(server: EfServer, params: types.DefinitionParams) -> types.Location | None:
    modules, module = server.modules(params.text_document.uri)
    offset = server.positions.offset(module.lines, params.position)
    for name, _, file in server.documents.project.imports(module.key):
        key = PRELUDE if name.text == "Prelude" and not file else file or MODULES.get(name.text)
        if name.start <= offset <= name.end and key and key in modules:
            return server.location(Location(key, modules[key].lines, 0, 0))
    if mentions := mentions_at(module, offset):
        return server.location(mentions[0].location)
    found = occurrence_at(module, offset)
    defined = found and definition_of(modules, found)
    return server.location(defined.location) if defined else None


def _references(server: EfServer, params: types.ReferenceParams) -> list[types.Location] | None:
    server.notice_disk_changes()
    if mentions := lemma_at(server, params.text_document.uri, params.position):
        cited = mentions if params.context.include_declaration else mentions[1:]
        return [server.location(each.location) for each in cited]
    found = name_at(server, params.text_document.uri, params.position)
    if found is None:
        return None
    uses = uses_in_file(found)
    if isinstance(found.target, Symbol):
        key = found.target.key
        others = {
            each.key: each
            for each in modules_mentioning(server.documents, key.name, found.module.key)
        }
        home = server.modules(params.text_document.uri)[0].get(key.module)
        for module in (others | ({home.key: home} if home else {})).values():
            uses += uses_of_symbol(module, key) if module.key != found.module.key else ()
    wanted = [use for use in uses if params.context.include_declaration or not _defines(use)]
    return [server.location(use.location) for use in wanted]


def _highlights(
    server: EfServer, params: types.DocumentHighlightParams
) -> list[types.DocumentHighlight] | None:
    found = name_at(server, params.text_document.uri, params.position)
    kinds = {True: types.DocumentHighlightKind.Write, False: types.DocumentHighlightKind.Read}
    uses: list[Occurrence | Mention] = [
        *lemma_at(server, params.text_document.uri, params.position)
    ]
    uses += uses_in_file(found) if found and not uses else []
    return [
        types.DocumentHighlight(server.positions.range(*use.location[1:]), kinds[_defines(use)])
        for use in uses
    ] or None


def _defines(use: Occurrence | Mention) -> bool:
    if isinstance(use, Mention):
        return use.is_definition
    return use.name.start in defining_names(use.placed.unit)
