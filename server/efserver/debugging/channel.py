"""The Debug Adapter Protocol's messages. A thread reads them, so they arrive during a run."""

import json
import queue
import sys
import threading
from typing import BinaryIO, Final, NamedTuple

from efcore.evaluation.results import Json

_LARGEST_MESSAGE: Final = 100_000_000
# The user is waiting for these, so an evaluation in the console gives way to them.
_URGENT: Final = frozenset(
    ["cancel", "disconnect", "continue", "next", "stepIn", "stepOut", "stepBack", "reverseContinue"]
)


class RequestError(Exception):
    """Its message is for the user."""


class Request(NamedTuple):
    seq: int
    command: str
    arguments: object


HANG_UP: Final = Request(0, "disconnect", {})


class Channel:
    def __init__(self, incoming: BinaryIO, outgoing: BinaryIO) -> None:
        self._incoming = incoming
        self._outgoing = outgoing
        self._inbox: queue.SimpleQueue[Request] = queue.SimpleQueue()
        self._sent = 0
        self._urgent_received = self._urgent_taken = 0
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def has_urgent_request(self) -> bool:
        return self._urgent_received > self._urgent_taken

    def take(self, wait: bool) -> Request | None:
        try:
            request = self._inbox.get(wait)
        except queue.Empty:
            return None
        self._urgent_taken += request.command in _URGENT
        return request

    def respond(self, request: Request, body: Json | None) -> None:
        self._respond(request, {"success": True, "body": body or {}})

    def refuse(self, request: Request, message: str, *, pop_up: bool) -> None:
        # Braces in `format` name variables, so the text is passed as one.
        error = {"id": 1, "format": message, "showUser": pop_up}
        if "{" in message:
            error |= {"format": "{_text}", "variables": {"_text": message}}
        self._respond(request, {"success": False, "message": message, "body": {"error": error}})

    def event(self, name: str, body: Json | None = None) -> None:
        self._send({"type": "event", "event": name, "body": body or {}})

    def output(self, text: str, category: str = "console") -> None:
        self.event("output", {"category": category, "output": text})

    def _respond(self, request: Request, fields: Json) -> None:
        if request is not HANG_UP:
            heading = {"type": "response", "request_seq": request.seq, "command": request.command}
            self._send(heading | fields)

    def _send(self, message: Json) -> None:
        self._sent += 1
        data = json.dumps({"seq": self._sent, **message}).encode()
        self._outgoing.write(b"Content-Length: %d\r\n\r\n%s" % (len(data), data))
        self._outgoing.flush()

    def _listen(self) -> None:
        try:
            while (data := self._read()) is not None:
                if request := _parse(data):
                    self._put(request)
        except (OSError, ValueError) as error:
            print(f"ef-dap: cannot read the next message: {error}", file=sys.stderr)
        self._put(HANG_UP)

    def _put(self, request: Request) -> None:
        self._urgent_received += request.command in _URGENT
        self._inbox.put(request)

    def _read(self) -> bytes | None:
        length = None
        while line := self._incoming.readline():
            name, _, value = line.partition(b":")
            if name.strip().lower() == b"content-length":
                length = int(value)
                if not 0 <= length <= _LARGEST_MESSAGE:
                    raise ValueError(f"its length is given as {length}")
            elif not line.strip() and length is not None:
                return self._incoming.read(length)
        return None


def _parse(data: bytes) -> Request | None:
    try:
        message = json.loads(data)
    except (ValueError, RecursionError):
        message = None
    match message:
        case {"type": "request", "seq": int(seq), "command": str(command)}:
            return Request(seq, command, message.get("arguments") or {})
    print("ef-dap: ignored a message that is not a request", file=sys.stderr)
    return None
