"""Above each query: its counts, and what can be done with it."""

from lsprotocol import types

from efcore.evaluation.results import Json
from efcore.evaluation.wording import summary
from efserver.background.board import Board
from efserver.server import EfServer, ignore_reply
from efserver.workspace.documents import Document


def register(server: EfServer) -> None:
    server.on(types.TEXT_DOCUMENT_CODE_LENS, _lenses)
    server.publishers.append(_refresh)


def _refresh(server: EfServer, _document: Document, _board: Board) -> None:
    if server.supports("workspace.code_lens.refresh_support"):
        ignore_reply(server.workspace_code_lens_refresh(None))


def _lenses(server: EfServer, params: types.CodeLensParams) -> list[Json]:
    """Plain data, since converting thousands of typed lenses takes longer than making them."""
    uri, lenses = params.text_document.uri, list[Json]()
    board = server.board(uri)
    for entry in board.entries.values() if server.settings.shows_lenses else ():
        if not entry.is_run:
            continue
        placed, outcome = entry.placed, entry.work.outcome
        span = server.positions.range_json(board.module.lines, placed.offset, placed.end)
        counts = (
            {name: n for name, n in outcome.stats.items() if name != "seconds"} if outcome else None
        )
        actions = [("evaluate", summary(counts) if counts else "evaluating…")]
        actions += [("trace", "Trace"), ("compare", "Compare"), ("specialize", "Specialize")]
        if outcome and outcome.status == "limit":
            actions.append(("runWithoutLimits", "Run without limits"))
        arguments = [{"textDocument": {"uri": uri}, "range": span}]
        for name, title in actions:
            command = {"title": title, "command": f"ef.server.{name}", "arguments": arguments}
            lenses.append({"range": span, "command": command})
    return lenses
