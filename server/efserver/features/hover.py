"""Hovers. They read cached results only, and so never wait for a worker."""

from lsprotocol import types

from efserver import presentation
from efserver.server import EfServer


def register(server: EfServer) -> None:
    server.on(types.TEXT_DOCUMENT_HOVER, _hover)


def _hover(server: EfServer, params: types.HoverParams) -> types.Hover | None:
    board = server.board(params.text_document.uri)
    placed = board.module.unit_at(server.positions.offset(board.module.lines, params.position))
    entry = board.entries.get(placed.offset) if placed else None
    if entry is None:
        return None
    outcome = entry.work.outcome
    text = presentation.details(outcome, board.strategy) if outcome else "Evaluating…"
    span = server.positions.range(board.module.lines, entry.placed.offset, entry.placed.end)
    return types.Hover(types.MarkupContent(types.MarkupKind.Markdown, text), span)
