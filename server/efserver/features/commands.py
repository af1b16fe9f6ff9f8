"""`workspace/executeCommand`. Each feature registers its own commands."""

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from efserver.server import EfServer
from efserver.wire.parameters import Parameters


def register(server: EfServer) -> None:
    server.on(types.WORKSPACE_EXECUTE_COMMAND, _execute)


async def _execute(server: EfServer, params: types.ExecuteCommandParams) -> object:
    handler = server.commands.get(params.command)
    if handler is None:
        raise JsonRpcInvalidParams(f"there is no command {params.command}")
    if len(params.arguments or []) != 1 or not params.arguments:
        raise JsonRpcInvalidParams(f"{params.command} takes one object as its argument")
    return await handler(Parameters(params.arguments[0]))
