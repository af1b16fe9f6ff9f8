"""`ef/main`: where a file's `main` is, for a button that runs it."""

from efcore.evaluation.results import Json
from efserver.server import EfServer
from efserver.wire.parameters import Parameters


def register(server: EfServer) -> None:
    server.on_request("ef/main", _find_main)


async def _find_main(server: EfServer, parameters: Parameters) -> Json:
    module = server.module(parameters.uri())
    main = module.definitions.get("main")
    return {"range": main and server.positions.range_json(module.lines, main.offset, main.end)}
