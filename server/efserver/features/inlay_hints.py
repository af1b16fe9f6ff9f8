"""The value and its cost, after each query and constant."""

from collections.abc import Iterator

from lsprotocol import types

from efcore.frontend.analysis.module import Module
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.lexer import tokenize
from efserver.background.board import Board, Entry
from efserver.background.proofs import Judged
from efserver.proving.marks import mark_of
from efserver.refreshing import Refresher
from efserver.server import EfServer
from efserver.wire import markdown, presentation


def register(server: EfServer) -> None:
    refresher = Refresher(server, "inlay_hint", server.workspace_inlay_hint_refresh)

    async def hints(server: EfServer, params: types.InlayHintParams) -> list[types.InlayHint]:
        def is_pending(board: Board) -> bool:
            entries, proofs = _within(server, board, params.range)
            unchecked = any(each.checked is None for each in proofs)
            return unchecked or any(each.work.outcome is None for each in entries)

        board = await refresher.board(params.text_document.uri, is_pending)
        return list(_hints(server, board, *_within(server, board, params.range)))

    server.on(types.TEXT_DOCUMENT_INLAY_HINT, hints)
    server.publishers.append(refresher.published)


def _within(server: EfServer, board: Board, span: types.Range) -> tuple[list[Entry], list[Judged]]:
    """Those whose hints belong there."""
    start, end = server.positions.span(board.module.lines, span)
    near = (e for e in board.entries.values() if start <= e.placed.end and e.placed.offset <= end)
    return (
        [each for each in near if start <= hint_offset(board.module, each) <= end],
        [each for each in server.judged(board) if start <= each.placed.end <= end],
    )


def _hints(
    server: EfServer, board: Board, entries: list[Entry], proofs: list[Judged]
) -> Iterator[types.InlayHint]:
    def hint(offset: int, label: str, details: str) -> types.InlayHint:
        position = server.positions.position(board.module.lines, offset)
        # LSP has no capability for the format of a tooltip, which is shown as a hover is.
        tooltip = server.capabilities.markup(details, "hover")
        return types.InlayHint(position, label, tooltip=tooltip, padding_left=True)

    for entry in entries:
        if outcome := entry.work.outcome:
            label = presentation.label(outcome, entry.is_partial)
            details = presentation.details(board.goal(entry), outcome, board.strategy)
            yield hint(hint_offset(board.module, entry), label, details)
    for placed, checked in proofs:
        if checked and (mark := mark_of(checked)):
            yield hint(placed.end, mark, markdown.prose(checked.summary))


def hint_offset(module: Module, entry: Entry) -> int:
    """After the code on the line that names a constant. What is run has its result at its end."""
    placed = entry.placed
    line_end = module.lines.line_end(placed.offset)
    if placed.end <= line_end or (entry.is_run and not isinstance(entry.body, tree.Where)):
        return placed.end
    tokens = tokenize(module.text[placed.offset : line_end], 0, module.dialect)
    code = [each.end for each in tokens if each.kind not in ("comment", "error")]
    return placed.offset + max(code, default=0)
