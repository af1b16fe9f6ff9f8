"""The value and its cost, after each query and constant."""

from lsprotocol import types

from efserver.background.board import Board
from efserver.server import EfServer, ignore_reply
from efserver.wire import presentation
from efserver.workspace.documents import Document


def register(server: EfServer) -> None:
    server.on(types.TEXT_DOCUMENT_INLAY_HINT, _hints)
    server.publishers.append(_refresh)


def _refresh(server: EfServer, _document: Document, _board: Board) -> None:
    if server.supports("workspace.inlay_hint.refresh_support"):
        ignore_reply(server.workspace_inlay_hint_refresh(None))


def _hints(server: EfServer, params: types.InlayHintParams) -> list[types.InlayHint]:
    board = server.board(params.text_document.uri)
    lines = board.module.lines
    start, end = server.positions.span(lines, params.range)
    return [
        types.InlayHint(
            server.positions.position(lines, placed.end),
            presentation.label(work.outcome),
            tooltip=presentation.markup(presentation.details(work.outcome, board.strategy)),
            padding_left=True,
        )
        for placed, work in board.entries.values()
        if work.outcome is not None and start <= placed.end <= end
    ]
