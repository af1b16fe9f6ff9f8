"""Gets background results to the client, whether or not it can be told to ask again."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Final

from efserver.background.board import Board
from efserver.server import EfServer, ignore_reply
from efserver.workspace.documents import Document

_PATIENCE_SECONDS: Final = 2.0


class Refresher:
    """`feature` is its name among the client's capabilities for the workspace."""

    def __init__(
        self, server: EfServer, feature: str, send: Callable[[None], Future[None]]
    ) -> None:
        self._server = server
        self._capability = f"workspace.{feature}.refresh_support"
        self._send = send
        self._news = asyncio.Event()

    def published(self, server: EfServer, _document: Document, _board: Board) -> None:
        self._news.set()
        if server.supports(self._capability):
            ignore_reply(self._send(None))

    async def board(self, uri: str, is_pending: Callable[[Board], bool]) -> Board:
        """A client that will not ask again waits a little for what is pending."""
        server = self._server
        if not server.supports(self._capability):
            with suppress(TimeoutError):
                async with asyncio.timeout(_PATIENCE_SECONDS):
                    while is_pending(server.board(uri)):
                        self._news.clear()
                        await self._news.wait()
                        await server.analysed(uri)
            await server.analysed(uri)
        return server.board(uri)
