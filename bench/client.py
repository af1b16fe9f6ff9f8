"""A real LSP client, on the real server process."""

import asyncio
import sys
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from typing import Any

from cattrs import Converter
from lsprotocol import types
from pygls.lsp.client import LanguageClient
from pygls.protocol import JsonRPCResponseMessage, default_converter

URI = "untitled:bench"


def _converter() -> Converter:
    """pygls would make a class for every object in a result, which takes longer than the server."""
    converter: Converter = default_converter()  # type: ignore[no-untyped-call]
    converter.register_structure_hook(JsonRPCResponseMessage, lambda data, kind: kind(**data))
    return converter


class Client:
    def __init__(self) -> None:
        self.lsp = LanguageClient("bench", "1", converter_factory=_converter)
        self.version = 0
        self.diagnosed = 0
        self.pending = -1
        self._news = asyncio.Event()
        self.lsp.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(
            lambda params: self._note(diagnosed=params.version)
        )
        self.lsp.feature("ef/status")(lambda params: self._note(pending=params.pending))
        for ignored in ("ef/profileChanged", types.WINDOW_LOG_MESSAGE):
            self.lsp.feature(ignored)(lambda _params: self._note())

    def _note(self, **facts: int) -> None:
        vars(self).update(facts)
        self._news.set()

    async def until(self, holds: Callable[[], bool]) -> None:
        while not holds():
            self._news.clear()
            await self._news.wait()

    def write(self, text: str) -> None:
        self.version += 1
        if self.version == 1:
            item = types.TextDocumentItem(URI, "ef", 1, text)
            self.lsp.text_document_did_open(types.DidOpenTextDocumentParams(item))
        else:
            document = types.VersionedTextDocumentIdentifier(self.version, URI)
            change = types.TextDocumentContentChangeWholeDocument(text)
            self.lsp.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    async def diagnostics(self) -> None:
        await self.until(lambda: self.diagnosed == self.version)

    async def request(self, method: str, params: object, **options: Any) -> Any:
        return await self.lsp.protocol.send_request_async(method, params, **options)


def target(line: int, **more: object) -> dict[str, object]:
    place = {"line": line, "character": 0}
    return {"textDocument": {"uri": URI}, "range": {"start": place, "end": place}, **more}


@asynccontextmanager
async def connected(**settings: object) -> AsyncIterator[Client]:
    client = Client()
    await client.lsp.start_io(sys.executable, "-I", "-m", "efserver")
    await client.lsp.initialize_async(
        types.InitializeParams(types.ClientCapabilities(), initialization_options=settings)
    )
    client.lsp.initialized(types.InitializedParams())
    try:
        yield client
    finally:
        await client.lsp.shutdown_async(None)
        client.lsp.exit(None)
        await client.lsp.stop()  # type: ignore[no-untyped-call]


async def timed(work: Awaitable[object]) -> float:
    began = time.perf_counter()
    await work
    return time.perf_counter() - began
