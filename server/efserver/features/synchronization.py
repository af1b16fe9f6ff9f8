"""Follows the text of open documents."""

from lsprotocol import types

from efcore.frontend.source import LineIndex
from efserver.server import EfServer


def register(server: EfServer) -> None:
    server.on(types.TEXT_DOCUMENT_DID_OPEN, _opened)
    server.on(types.TEXT_DOCUMENT_DID_CHANGE, _changed)
    server.on(types.TEXT_DOCUMENT_DID_CLOSE, _closed)


def _opened(server: EfServer, params: types.DidOpenTextDocumentParams) -> None:
    item = params.text_document
    server.files_changed(server.documents.update(item.uri, item.version, item.text))


def _changed(server: EfServer, params: types.DidChangeTextDocumentParams) -> None:
    uri, version = params.text_document.uri, params.text_document.version
    document = server.documents.find(uri)
    text = document.text if document else ""
    for change in params.content_changes:
        if isinstance(change, types.TextDocumentContentChangePartial):
            start, end = server.positions.span(LineIndex(text), change.range)
            text = text[:start] + change.text + text[end:]
        else:
            text = change.text
    server.files_changed(server.documents.update(uri, version, text))


def _closed(server: EfServer, params: types.DidCloseTextDocumentParams) -> None:
    if document := server.documents.find(params.text_document.uri):
        server.background.close(document.key)
        server.proofs.close(document.key)
        server.files_changed(server.documents.close(document))
        server.documents.project.forget(document.key)
        for listener in server.close_listeners:
            listener(document)
