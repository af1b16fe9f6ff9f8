"""Follows imported files on disk: through the client's watcher if it has one, else our own."""

import asyncio
import os
from contextlib import suppress

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from efcore.frontend.loading.watching import FileWatcher
from efcore.frontend.source import EXTENSIONS
from efserver.background.board import Board
from efserver.server import EfServer
from efserver.workspace.documents import Document


class Watching:
    def __init__(self, server: EfServer) -> None:
        self._server = server
        self._client_watches = False
        self._needed: dict[str, list[str]] = {}  # by each open document
        self._watcher: FileWatcher | None = None

    async def ask_client(self, server: EfServer) -> None:
        if not server.supports("workspace.did_change_watched_files.dynamic_registration"):
            return
        # A folder that is moved or deleted is reported alone, without the files in it.
        folders = types.FileSystemWatcher("**/*", types.WatchKind.Create | types.WatchKind.Delete)
        options = types.DidChangeWatchedFilesRegistrationOptions(
            [*(types.FileSystemWatcher(f"**/*{each}") for each in EXTENSIONS), folders]
        )
        registration = types.Registration("ef", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
        with suppress(JsonRpcException):
            await server.client_register_capability_async(types.RegistrationParams([registration]))
            self._client_watches = True
            self._plan()
            server.notice_disk_changes()

    def client_saw(self, server: EfServer, params: types.DidChangeWatchedFilesParams) -> None:
        for change in params.changes:
            if change.uri.endswith(EXTENSIONS):
                self._changed(server.documents.key_of(change.uri))
        server.notice_disk_changes()

    def published(self, server: EfServer, document: Document, _board: Board) -> None:
        self._needed[document.key] = server.documents.project.reachable(document.key)
        self._plan()

    def closed(self, document: Document) -> None:
        self._needed.pop(document.key, None)

    def _changed(self, key: str) -> None:
        if key not in self._server.documents.open:
            self._server.files_changed([key])

    def _plan(self) -> None:
        documents = self._server.documents
        needed = {each for keys in self._needed.values() for each in keys}
        covered = tuple(root + os.sep for root in documents.roots if self._client_watches)
        wanted = {key for key in needed - documents.open.keys() if not key.startswith(covered)}
        if self._watcher is None:
            loop = asyncio.get_running_loop()

            def changed(key: str) -> None:
                loop.call_soon_threadsafe(self._changed, key)

            self._watcher = FileWatcher(changed, self._server.warn)
        for key in self._watcher.watch(wanted):
            self._changed(key)


def register(server: EfServer) -> None:
    watching = Watching(server)
    server.on(types.WORKSPACE_DID_CHANGE_WATCHED_FILES, watching.client_saw)
    server.publishers.append(watching.published)
    server.close_listeners.append(watching.closed)
    server.when_initialized.append(watching.ask_client)
