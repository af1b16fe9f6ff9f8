"""Where pygls's handling of messages needs correcting."""

import logging
from enum import Enum
from json import JSONDecodeError
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams, JsonRpcInvalidRequest
from pygls.protocol import JsonRPCNotification, JsonRPCRequestMessage, LanguageServerProtocol

REQUEST_FAILED = types.LSPErrorCodes.RequestFailed
_IGNORED = "$/ignored"
_ROUTINE = ("Unable to deserialize", "Cancel notification for unknown")


def request_failed(message: str) -> JsonRpcException:
    return JsonRpcException(message, REQUEST_FAILED)


def content_modified(uri: str) -> JsonRpcException:
    message = f"{uri} has changed since this was asked"
    return JsonRpcException(message, types.LSPErrorCodes.ContentModified)


def is_worth_logging(record: logging.LogRecord) -> bool:
    """pygls logs a traceback for each refusal, though the reply already says what was wrong."""
    error = record.exc_info and record.exc_info[1]
    is_refusal = isinstance(error, JsonRpcException | JSONDecodeError | UnicodeDecodeError)
    return not (is_refusal or str(record.msg).startswith(_ROUTINE))


def _member_or_plain(value: object, kind: type[Enum]) -> object:
    """A later version of LSP may add members, and they are no reason to refuse a message."""
    try:
        return kind(value)
    except ValueError:
        if isinstance(value, str | int):
            return value
        raise


class Protocol(LanguageServerProtocol):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        # Its own documents split lines wrongly, and its commands cannot be cancelled.
        for method in (
            types.TEXT_DOCUMENT_DID_OPEN,
            types.TEXT_DOCUMENT_DID_CHANGE,
            types.TEXT_DOCUMENT_DID_CLOSE,
            types.WORKSPACE_EXECUTE_COMMAND,
            types.EXIT,
        ):
            del self.fm.builtin_features[method]
        self.fm.add_builtin_feature(_IGNORED, lambda _: None)
        for kind in vars(types).values():
            if isinstance(kind, type) and issubclass(kind, Enum):
                self._converter.register_structure_hook(kind, _member_or_plain)

    @property
    def is_shut_down(self) -> bool:
        return self._shutdown

    def handle_message(self, message: Any) -> None:
        if hasattr(message, "jsonrpc"):
            super().handle_message(message)
        else:
            self.refuse(JsonRpcInvalidRequest("this is not a JSON-RPC message"))

    def refuse(self, error: JsonRpcException) -> None:
        """Answers a message whose id, if it had one, could not be read."""
        answer = {"code": error.code, "message": error.message}
        self._send_data({"jsonrpc": self.VERSION, "id": None, "error": answer})

    def _send_response(
        self, msg_id: int | str, result: Any = None, error: types.ResponseError | None = None
    ) -> None:
        """pygls would first copy a result that is plain data, which takes longer than making it."""
        if error is None:
            self._send_data({"jsonrpc": self.VERSION, "id": msg_id, "result": result})
        else:
            super()._send_response(msg_id, error=error)

    def structure_message(self, data: dict[str, Any]) -> Any:
        """Gives our own requests plain parameters, and answers a request that cannot be taken."""
        method = data.get("method")
        if "jsonrpc" not in data or not isinstance(method, str):
            return super().structure_message(data)
        if refusal := self._out_of_turn(method):
            if "id" in data:
                self._send_response(data["id"], error=refusal.to_response_error())
            return JsonRPCNotification(_IGNORED, self.VERSION, None)
        if method not in types.METHOD_TO_TYPES:
            if "id" in data:
                return JsonRPCRequestMessage(
                    data["id"], method, data["jsonrpc"], data.get("params")
                )
            return JsonRPCNotification(method, data["jsonrpc"], data.get("params"))
        try:
            return super().structure_message(data)
        except JsonRpcException:
            error = JsonRpcInvalidParams(f"the parameters of {method} are malformed")
            if "id" in data:
                self._send_response(data["id"], error=error.to_response_error())
            else:
                self._server.report_server_error(error, JsonRpcInvalidParams)
            return JsonRPCNotification(_IGNORED, self.VERSION, None)

    def _out_of_turn(self, method: str) -> JsonRpcException | None:
        if method == types.EXIT:
            return None
        if self.is_shut_down:
            return JsonRpcInvalidRequest(f"{method} came after shutdown")
        has_begun = hasattr(self, "server_capabilities")
        if method == types.INITIALIZE:
            return JsonRpcInvalidRequest("initialize came twice") if has_begun else None
        too_early = types.ErrorCodes.ServerNotInitialized
        return (
            None if has_begun else JsonRpcException(f"{method} came before initialize", too_early)
        )
