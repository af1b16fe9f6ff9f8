"""Starting and stopping."""

import asyncio
import gc
import os
import sys
from typing import Final

from lsprotocol import types
from pygls.capabilities import ServerCapabilitiesBuilder

from efcore import __version__
from efcore.machines import describe_build
from efcore.workers.abilities import DescribeNative
from efcore.workers.process import Worker, WorkerError
from efserver.features.configuration import apply_settings
from efserver.server import EfServer
from efserver.wire.capabilities import Capabilities
from efserver.wire.lifetime import exit_with
from efserver.wire.positions import Positions

_FIRST_RESULTS_SECONDS: Final = 1.0


def register(server: EfServer) -> None:
    server.on(types.INITIALIZE, _initialize)
    server.on(types.INITIALIZED, _initialized)
    server.on(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS, _folders_changed)
    server.on(types.EXIT, _exit)


def _initialize(server: EfServer, params: types.InitializeParams) -> None:
    encoding = ServerCapabilitiesBuilder.choose_position_encoding(params.capabilities)
    server.positions = Positions(types.PositionEncodingKind(encoding).value)
    server.capabilities = Capabilities(params.capabilities)
    workspace = server.workspace
    roots = [*workspace.folders] or ([workspace.root_uri] if workspace.root_uri else [])
    server.documents.change_roots(added=roots, removed=[])
    if params.process_id:
        exit_with(params.process_id)
    apply_settings(server, params.initialization_options, as_options=True)
    for prepare in server.when_initializing:
        prepare(server)
    server.pool.warm_up()
    # Syntax trees are many and long-lived, and rescanning them would stall every request.
    gc.freeze()
    gc.set_threshold(20_000, 4, 500)


def _initialized(server: EfServer, _params: types.InitializedParams) -> None:
    server.log(f"ef-lsp {__version__} ({describe_build()}) on {sys.executable}")
    for begin in server.when_initialized:
        server.spawn(begin(server))
    server.spawn(_log_native(server))


async def _log_native(server: EfServer) -> None:
    # Later, and outside the pool, so that no query waits for this.
    await asyncio.sleep(_FIRST_RESULTS_SECONDS)
    try:
        worker = await Worker.start()
        try:
            server.log(await worker.run(DescribeNative()))
        finally:
            await worker.close()
    except WorkerError as error:
        server.log(f"could not tell whether wasmtime can be loaded: {error}")


def _folders_changed(server: EfServer, params: types.DidChangeWorkspaceFoldersParams) -> None:
    added, removed = ([each.uri for each in e] for e in (params.event.added, params.event.removed))
    server.documents.change_roots(added, removed)
    server.publish_soon(list(server.documents.open))


def _exit(server: EfServer, _params: None) -> None:
    # A clean shutdown would wait for the thread that reads input. Workers end with their pipes.
    os._exit(0 if server.protocol.is_shut_down else 1)
