"""Renaming, across files."""

from lsprotocol import types

from efcore.frontend.analysis.names import Occurrence
from efcore.frontend.analysis.symbols import Symbol
from efcore.frontend.refactoring.rename import (
    RenameError,
    check_renamable,
    own_part,
    rename,
    rename_lemma,
)
from efserver.editing import workspace_edit
from efserver.features.navigation import lemma_at, name_at
from efserver.server import EfServer
from efserver.wire.protocol import request_failed
from efserver.workspace.files import modules_mentioning


def register(server: EfServer) -> None:
    server.on(types.TEXT_DOCUMENT_PREPARE_RENAME, _prepare)
    server.on(types.TEXT_DOCUMENT_RENAME, _rename)


def _renamable(server: EfServer, uri: str, position: types.Position) -> Occurrence:
    found = name_at(server, uri, position)
    if found is None:
        raise request_failed("there is no name here")
    try:
        check_renamable(found)
    except RenameError as error:
        raise request_failed(str(error)) from None
    return found


def _prepare(server: EfServer, params: types.PrepareRenameParams) -> types.Range:
    for mention in lemma_at(server, params.text_document.uri, params.position):
        span = server.location(mention.location).range
        if span.start <= params.position <= span.end:
            return span
    return server.location(
        own_part(_renamable(server, params.text_document.uri, params.position))
    ).range


def _rename(server: EfServer, params: types.RenameParams) -> types.WorkspaceEdit:
    server.notice_disk_changes()
    documents, new = server.documents, params.new_name.strip()
    if mentions := lemma_at(server, params.text_document.uri, params.position):
        try:
            own = rename_lemma(mentions, new)
        except RenameError as error:
            raise request_failed(str(error)) from None
        return workspace_edit(server, {mentions[0].module: own})
    found = _renamable(server, params.text_document.uri, params.position)
    others = []
    if isinstance(found.target, Symbol):
        # A file that only mentions the new name could have it captured.
        home = found.target.key.module
        others = [
            each
            for word in (found.target.key.name, new)
            for each in modules_mentioning(documents, word, home)
        ]
        others = [each for each in others if home in documents.project.reachable(each.key)]
        # A document such as `git:` is a view of another revision, which a rename leaves alone.
        others = [e for e in others if not documents.is_view(e.key)]
        others.append(documents.project.module(home))
    try:
        edits = rename(documents.project, found, new, others)
    except RenameError as error:
        raise request_failed(str(error)) from None
    return workspace_edit(server, {documents.project.module(k): own for k, own in edits.items()})
