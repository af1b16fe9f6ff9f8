"""Settings, whether the client pushes them or waits to be asked."""

from contextlib import suppress

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from efserver.server import EfServer
from efserver.workspace.settings import is_about_ef

_PULLS = "workspace.configuration"


class Configuration:
    def __init__(self) -> None:
        self._changes = 0

    async def begin(self, server: EfServer) -> None:
        await self._pull(server, 0)

    def changed(self, server: EfServer, params: types.DidChangeConfigurationParams) -> None:
        # Not a coroutine, so that the very next request already sees the new settings.
        self._changes += 1
        if server.supports(_PULLS) and not is_about_ef(params.settings):
            server.spawn(self._pull(server, self._changes))
        elif params.settings is not None:
            apply_settings(server, params.settings)

    async def _pull(self, server: EfServer, change: int) -> None:
        if server.supports(_PULLS):
            request = types.ConfigurationParams([types.ConfigurationItem(section="ef")])
            with suppress(JsonRpcException):
                sections = await server.workspace_configuration_async(request)
                if sections and change == self._changes:  # or else the answer is out of date
                    apply_settings(server, sections[0])


def register(server: EfServer) -> None:
    configuration = Configuration()
    server.on(types.WORKSPACE_DID_CHANGE_CONFIGURATION, configuration.changed)
    server.when_initialized += [configuration.begin, _ask_for_changes]


def apply_settings(server: EfServer, given: object, *, as_options: bool = False) -> None:
    for problem in server.settings.update(given, as_options=as_options):
        server.tell(f"Ef: {problem}", types.MessageType.Error)
    server.publish_soon(list(server.documents.open))


async def _ask_for_changes(server: EfServer) -> None:
    if server.supports("workspace.did_change_configuration.dynamic_registration"):
        method = types.WORKSPACE_DID_CHANGE_CONFIGURATION
        registration = types.Registration("ef-settings", method, {"section": "ef"})
        with suppress(JsonRpcException):
            await server.client_register_capability_async(types.RegistrationParams([registration]))
