"""Format Document and Format Selection. The style is fixed, so the client's options are unused."""

import asyncio
import threading

from lsprotocol import types

from efcore.core.limits import FILE_TOO_LARGE, MAX_FILE_BYTES
from efcore.evaluation.results import Json
from efcore.frontend.formatting.document import format_text
from efserver.server import EfServer
from efserver.wire.protocol import content_modified, request_failed


class _AbandonedError(Exception):
    """Nobody waits for the edits any more."""


def register(server: EfServer) -> None:
    server.on(types.TEXT_DOCUMENT_FORMATTING, _format_document)
    server.on(types.TEXT_DOCUMENT_RANGE_FORMATTING, _format_selection)


async def _format_document(server: EfServer, params: types.DocumentFormattingParams) -> list[Json]:
    return await _edits(server, params.text_document.uri, None)


async def _format_selection(
    server: EfServer, params: types.DocumentRangeFormattingParams
) -> list[Json]:
    return await _edits(server, params.text_document.uri, params.range)


async def _edits(server: EfServer, uri: str, selected: types.Range | None) -> list[Json]:
    module, positions = server.module(uri), server.positions
    if len(module.text) > MAX_FILE_BYTES:
        raise request_failed(FILE_TOO_LARGE)
    lines, abandoned = module.lines, threading.Event()
    selection = positions.span(lines, selected) if selected else None

    def checkpoint() -> None:
        if abandoned.is_set():
            raise _AbandonedError

    def work() -> list[Json]:
        formatted = format_text(module.text, module.dialect, selection, checkpoint=checkpoint)
        return [
            {"range": positions.range_json(lines, start, end), "newText": new}
            for start, end, new in formatted.changes
        ]

    try:
        edits = await asyncio.to_thread(work)
    finally:
        abandoned.set()
    document = server.documents.open.get(module.key)
    if document and document.text != module.text:
        raise content_modified(uri)
    return edits
