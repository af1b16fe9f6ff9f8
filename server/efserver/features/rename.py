"""Renaming, across files."""

from lsprotocol import types

from efcore.core.terms import Key
from efcore.frontend.analysis.names import Occurrence
from efcore.frontend.analysis.steps import Steps
from efcore.frontend.analysis.symbols import Symbol
from efcore.frontend.refactoring.rename import (
    RenameError,
    check_new_name,
    check_renamable,
    own_part,
    rename_lemma,
    renaming,
)
from efserver.editing import EditError, check_editable, workspace_edit
from efserver.features.navigation import lemma_at, name_at
from efserver.importers import Importers, with_importers
from efserver.server import EfServer
from efserver.wire.protocol import content_modified, request_failed


def register(server: EfServer) -> None:
    server.on(types.TEXT_DOCUMENT_PREPARE_RENAME, _prepare)
    server.on(types.TEXT_DOCUMENT_RENAME, _rename_or_refuse)


def _renamable(server: EfServer, uri: str, position: types.Position) -> Occurrence:
    found = name_at(server, uri, position)
    if found is None:
        raise request_failed("there is no name here")
    try:
        check_renamable(found)
    except RenameError as error:
        raise request_failed(str(error)) from None
    check_editable(server, found.module)
    return found


def _prepare(server: EfServer, params: types.PrepareRenameParams) -> types.Range:
    for mention in lemma_at(server, params.text_document.uri, params.position):
        span = server.location(mention.location).range
        if span.start <= params.position <= span.end:
            return span
    return server.location(
        own_part(_renamable(server, params.text_document.uri, params.position))
    ).range


async def _rename_or_refuse(server: EfServer, params: types.RenameParams) -> types.WorkspaceEdit:
    try:
        return await _rename(
            server, params.text_document.uri, params.position, params.new_name.strip()
        )
    except RenameError as error:
        raise request_failed(str(error)) from None


async def _rename(
    server: EfServer, uri: str, position: types.Position, new: str
) -> types.WorkspaceEdit:
    documents = server.documents
    if mentions := lemma_at(server, uri, position):
        return workspace_edit(server, {mentions[0].module: rename_lemma(mentions, new)})
    # Of a file's buffers, this is the one whose names its importers must go on matching.
    if document := documents.find(uri):
        server.files_changed(documents.lead_with(document))
    server.notice_disk_changes()
    await server.analysed(uri)
    first = _renamable(server, uri, position)
    check_new_name(first, new)
    check_same = server.expect_same(uri)

    def edit(importers: Importers) -> Steps[types.WorkspaceEdit]:
        check_same()
        found = _renamable(server, uri, position)
        if _symbol(found) != _symbol(first):
            raise content_modified(uri)
        homes = [documents.project.module(key.module)] if (key := _symbol(found)) else []
        # A document such as `git:` shows another revision, which a rename leaves alone.
        others = [each for each in importers.modules if not documents.is_view(each.key)]
        edits = yield from renaming(documents.project, found, new, homes + others)
        for module in edits:
            if why := importers.unreadable.get(module.key):
                raise EditError(f"{documents.label_of(module.key)} cannot be edited: {why}")
        return workspace_edit(server, edits)

    if key := _symbol(first):
        # A file that only mentions the new name could have it captured.
        return await with_importers(server, uri, key.module, [key.name, new], edit)
    return await server.pacer.run(documents.project.undisturbed(lambda: edit(Importers([], {}))))


def _symbol(found: Occurrence) -> Key | None:
    return found.target.key if isinstance(found.target, Symbol) else None
