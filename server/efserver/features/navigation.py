"""Go to definition, references and highlights."""

from collections.abc import Iterable

from lsprotocol import types

from efcore.evaluation.results import Json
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
from efcore.frontend.analysis.steps import Steps
from efcore.frontend.analysis.symbols import Symbol
from efcore.library import MODULES, PRELUDE
from efserver.importers import Importers, with_importers
from efserver.server import EfServer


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


async def _references(server: EfServer, params: types.ReferenceParams) -> list[Json] | None:
    uri, wants_definition = params.text_document.uri, params.context.include_declaration
    server.notice_disk_changes()
    await server.analysed(uri)
    if mentions := lemma_at(server, uri, params.position):
        cited = mentions if wants_definition else mentions[1:]
        return [server.location_json(each.location) for each in cited]
    found = name_at(server, uri, params.position)
    if found is None:
        return None

    def located(uses: Iterable[Occurrence]) -> Steps[list[Json]]:
        places = []
        for use in uses:
            yield
            if wants_definition or not _defines(use):
                places.append(server.location_json(use.location))
        return places

    if not isinstance(found.target, Symbol):
        return await server.pacer.run(located(uses_in_file(found)))
    key = imported = found.target.key
    if document := server.documents.open.get(key.module):
        imported = key._replace(module=server.documents.leader_of(document))

    def everywhere(importers: Importers) -> Steps[list[Json]]:
        modules, module = server.modules(uri)
        own = dict.fromkeys([module, modules.get(key.module, module)], key)
        searched = own | {each: imported for each in importers.modules if each not in own}
        return located(use for each in searched for use in uses_of_symbol(each, searched[each]))

    return await with_importers(server, uri, imported.module, [key.name], everywhere)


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
