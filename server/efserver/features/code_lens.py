"""Above each query: its counts, and what can be done with it."""

from collections.abc import Iterator

from lsprotocol import types

from efcore.evaluation.results import Json
from efcore.evaluation.wording import summary
from efserver.background.board import Board, Entry
from efserver.refreshing import Refresher
from efserver.server import EfServer


def register(server: EfServer) -> None:
    refresher = Refresher(server, "code_lens", server.workspace_code_lens_refresh)

    def is_pending(board: Board) -> bool:
        return any(each.work.outcome is None for each in _with_lenses(server, board))

    async def lenses(server: EfServer, params: types.CodeLensParams) -> list[Json]:
        uri = params.text_document.uri
        board = await refresher.board(uri, is_pending)
        entries = _with_lenses(server, board)
        return await server.pacer.collect(_lenses(server, uri, board, each) for each in entries)

    server.on(types.TEXT_DOCUMENT_CODE_LENS, lenses)
    server.publishers.append(refresher.published)


def _with_lenses(server: EfServer, board: Board) -> list[Entry]:
    return [e for e in board.entries.values() if e.is_run] if server.settings.shows_lenses else []


def _lenses(server: EfServer, uri: str, board: Board, entry: Entry) -> Iterator[Json]:
    """Plain data, since converting thousands of typed lenses takes longer than making them."""
    placed, outcome = entry.placed, entry.work.outcome
    span = server.positions.range_json(board.module.lines, placed.offset, placed.end)
    counts = {name: n for name, n in outcome.stats.items() if name != "seconds"} if outcome else {}
    actions = [("evaluate", summary(counts) if counts else "evaluating…")]
    actions += [("trace", "Trace"), ("compare", "Compare"), ("specialize", "Specialize")]
    if outcome and outcome.status == "limit":
        actions.append(("runWithoutLimits", "Run without limits"))
    arguments = [{"textDocument": {"uri": uri}, "range": span}]
    for name, title in actions:
        command = {"title": title, "command": f"ef.server.{name}", "arguments": arguments}
        yield {"range": span, "command": command}
