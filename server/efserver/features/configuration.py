"""Settings, whether the client pushes them or waits to be asked."""

from contextlib import suppress

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from efserver.server import EfServer


def register(server: EfServer) -> None:
    server.on(types.WORKSPACE_DID_CHANGE_CONFIGURATION, _changed)
    server.when_initialized.append(pull_settings)


def apply_settings(server: EfServer, given: object) -> None:
    for problem in server.settings.update(given):
        server.tell(f"Ef: {problem}", types.MessageType.Error)
    server.publish_soon(list(server.documents.open))


async def pull_settings(server: EfServer) -> None:
    if server.supports("workspace.configuration"):
        request = types.ConfigurationParams([types.ConfigurationItem(section="ef")])
        with suppress(JsonRpcException):
            for section in await server.workspace_configuration_async(request) or []:
                apply_settings(server, section)


def _changed(server: EfServer, params: types.DidChangeConfigurationParams) -> None:
    # Not a coroutine, so that the very next request already sees the new settings.
    if params.settings:
        apply_settings(server, params.settings)
    else:
        server.spawn(pull_settings(server))
