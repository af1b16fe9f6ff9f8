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
_MARKDOWN = [types.MarkupKind.Markdown]
_CAPABILITIES = types.ClientCapabilities(
    types.WorkspaceClientCapabilities(
        inlay_hint=types.InlayHintWorkspaceClientCapabilities(True),
        code_lens=types.CodeLensWorkspaceClientCapabilities(True),
    ),
    types.TextDocumentClientCapabilities(
        document_symbol=types.DocumentSymbolClientCapabilities(
            hierarchical_document_symbol_support=True
        ),
        hover=types.HoverClientCapabilities(content_format=_MARKDOWN),
        completion=types.CompletionClientCapabilities(
            completion_item=types.ClientCompletionItemOptions(
                documentation_format=_MARKDOWN, label_details_support=True
            )
        ),
    ),
)


def _converter() -> Converter:
    """pygls would make a class for every object in a result, which takes longer than the server."""
    converter: Converter = default_converter()  # type: ignore[no-untyped-call]
    for response in (
        JsonRPCResponseMessage,
        types.SemanticTokensResponse,
        types.DocumentSymbolResponse,
        types.FoldingRangeResponse,
        types.CodeLensResponse,
    ):
        converter.register_structure_hook(response, lambda data, kind: kind(**data))
    return converter


class Client:
    def __init__(self) -> None:
        self.lsp = LanguageClient("bench", "1", converter_factory=_converter)
        self.version = 0
        self.diagnosed = 0
        self.pending = -1
        self._news = asyncio.Event()
        self.lsp.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(
            lambda params: self._note(diagnosed=params.version) if params.uri == URI else None
        )
        self.lsp.feature("ef/status")(
            lambda params: self._note(pending=params.pending) if params.uri == URI else None
        )
        refreshes = (types.WORKSPACE_INLAY_HINT_REFRESH, types.WORKSPACE_CODE_LENS_REFRESH)
        for ignored in ("ef/profileChanged", types.WINDOW_LOG_MESSAGE, *refreshes):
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
        types.InitializeParams(_CAPABILITIES, initialization_options=settings)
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
