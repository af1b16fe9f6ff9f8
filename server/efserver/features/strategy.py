"""Which strategies there are, which one a document uses, and changing that."""

from efcore.evaluation.results import Json
from efcore.frontend.refactoring.heading import strategy_edit
from efcore.machines.strategies import MAX_PROCESSORS, STRATEGIES
from efserver.background.board import Board
from efserver.editing import apply_edit, workspace_edit
from efserver.server import EfServer
from efserver.wire.parameters import Parameters, read_strategy
from efserver.workspace.documents import Document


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
                "options": [each._asdict() for each in entry.options],
                "maxProcessors": MAX_PROCESSORS if entry.processors else None,
            }
            for entry in STRATEGIES
        ]
    }


async def _set_strategy(server: EfServer, parameters: Parameters) -> None:
    uri, strategy = parameters.uri(), read_strategy(parameters.get("strategy", str))
    module = server.module(uri)
    edit = workspace_edit(server, {module: [strategy_edit(module, strategy)]})
    await apply_edit(server, "Set the strategy", edit)
