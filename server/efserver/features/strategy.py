"""Which strategies there are, which one a document uses, and changing that."""

from lsprotocol import types

from efcore.analysis.module import Module
from efcore.evaluation.results import Json
from efcore.strategies import STRATEGIES, Strategy
from efserver.background import Board
from efserver.documents import Document
from efserver.parameters import Parameters, read_strategy
from efserver.server import EfServer


def register(server: EfServer) -> None:
    server.on_request("ef/strategies", _strategies)
    server.on_command("setStrategy", _set_strategy)
    reported: dict[str, Json] = {}

    def report_status(server: EfServer, document: Document, board: Board) -> None:
        status = {
            "uri": document.uri,
            "strategy": str(board.strategy),
            "source": "pragma" if server.strategy_of(board.module)[1] else "setting",
            "pending": board.pending,
        }
        if reported.get(document.key) != status:
            reported[document.key] = status
            server.protocol.notify("ef/status", status)

    def forget(document: Document) -> None:
        reported.pop(document.key, None)

    server.publishers.append(report_status)
    server.close_listeners.append(forget)


async def _strategies(_server: EfServer, _parameters: Parameters) -> Json:
    return {
        "strategies": [
            {
                "name": entry.example,
                "summary": entry.summary,
                "family": entry.family,
                "options": [{"name": each.name, "summary": each.summary} for each in entry.options],
            }
            for entry in STRATEGIES
        ]
    }


def pragma_edit(server: EfServer, module: Module, strategy: Strategy) -> types.TextEdit:
    lines = module.lines
    if module.pragma is not None:
        start, end, _ = module.pragma
        return types.TextEdit(server.positions.range(lines, start, end), str(strategy))
    line = f"{{-# STRATEGY {strategy} #-}}{lines.line_ending}"
    return types.TextEdit(server.positions.range(lines, 0, 0), line)


async def _set_strategy(server: EfServer, parameters: Parameters) -> None:
    uri, strategy = parameters.uri(), read_strategy(parameters.get("strategy", str))
    edit = types.WorkspaceEdit({uri: [pragma_edit(server, server.module(uri), strategy)]})
    await server.workspace_apply_edit_async(
        types.ApplyWorkspaceEditParams(edit, "Set the strategy")
    )
