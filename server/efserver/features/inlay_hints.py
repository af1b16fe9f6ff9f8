"""The value and its cost, after each query and constant."""

from lsprotocol import types

from efcore.frontend.analysis.module import Module
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.lexer import tokenize
from efserver.background.board import Board, Entry
from efserver.proving.marks import mark_of
from efserver.server import EfServer, ignore_reply
from efserver.wire import markdown, presentation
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
    hints = []
    for entry in board.entries.values():
        placed, outcome = entry.placed, entry.work.outcome
        if outcome is None or placed.end < start or end < placed.offset:
            continue
        if start <= (offset := hint_offset(board.module, entry)) <= end:
            details = presentation.details(board.goal(entry), outcome, board.strategy)
            hint = types.InlayHint(
                server.positions.position(lines, offset),
                presentation.label(outcome, entry.is_partial),
                tooltip=presentation.markup(details),
                padding_left=True,
            )
            hints.append(hint)
    for placed, checked in server.judged(board):
        if checked and start <= placed.end <= end and (mark := mark_of(checked)):
            tooltip = presentation.markup(markdown.prose(checked.summary))
            position = server.positions.position(lines, placed.end)
            hints.append(types.InlayHint(position, mark, tooltip=tooltip, padding_left=True))
    return hints


def hint_offset(module: Module, entry: Entry) -> int:
    """After the code on the line that names a constant. What is run has its result at its end."""
    placed = entry.placed
    line_end = module.lines.line_end(placed.offset)
    if placed.end <= line_end or (entry.is_run and not isinstance(entry.body, tree.Where)):
        return placed.end
    tokens = tokenize(module.text[placed.offset : line_end], 0, module.dialect)
    code = [each.end for each in tokens if each.kind not in ("comment", "error")]
    return placed.offset + max(code, default=0)
