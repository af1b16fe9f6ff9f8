"""The client's messages, read as soon as they are sent."""

import asyncio
import os
import sys
import threading
from contextlib import suppress
from typing import Final

_CHUNK_BYTES: Final = 1 << 20


class Inbox:
    """pygls's own reader asks a thread for each line, and so falls ever further behind when busy.

    Each line costs one turn of the loop, so that a request has begun before a later edit is seen.
    """

    def __init__(self, descriptor: int) -> None:
        self._loop = asyncio.get_running_loop()
        self._arrived = asyncio.StreamReader(limit=sys.maxsize)
        threading.Thread(target=self._listen, args=(descriptor,), daemon=True).start()

    def _listen(self, descriptor: int) -> None:
        with suppress(OSError):
            while chunk := os.read(descriptor, _CHUNK_BYTES):
                self._loop.call_soon_threadsafe(self._arrived.feed_data, chunk)
        self._loop.call_soon_threadsafe(self._arrived.feed_eof)

    async def readline(self) -> bytes:
        await asyncio.sleep(0)
        return await self._arrived.readline()

    async def readexactly(self, n: int) -> bytes:
        try:
            return await self._arrived.readexactly(n)
        except asyncio.IncompleteReadError:
            return b""
