"""The server's state, which every feature shares."""

import asyncio
import os
import threading
import time
from collections.abc import Awaitable, Callable, Coroutine
from concurrent.futures import Future
from functools import partial
from inspect import isawaitable
from json import JSONDecodeError
from typing import Any, BinaryIO, Final, NoReturn

from lsprotocol import types
from pygls.exceptions import (
    FeatureRequestError,
    JsonRpcException,
    JsonRpcInvalidParams,
    JsonRpcParseError,
)
from pygls.io_ import StdoutWriter, run_async
from pygls.lsp.server import LanguageServer

from efcore import __version__
from efcore.evaluation.results import Json
from efcore.frontend.analysis.goals import Location, Modules
from efcore.frontend.analysis.module import Module
from efcore.frontend.analysis.steps import Steps
from efcore.frontend.refactoring.edits import Edit
from efcore.frontend.source import EXTENSIONS, UnreadableSourceError
from efcore.machines.strategies import Strategy, choose_strategy
from efserver.background.board import Board
from efserver.background.pool import Lane, Pool
from efserver.background.proofs import Judged, Proofs
from efserver.background.scheduler import Background
from efserver.pacing import Pacer
from efserver.wire import markdown
from efserver.wire.capabilities import Capabilities
from efserver.wire.inbox import Inbox
from efserver.wire.parameters import Parameters
from efserver.wire.positions import Positions
from efserver.wire.protocol import Protocol, content_modified
from efserver.workspace.documents import Document, Documents
from efserver.workspace.settings import Settings

Command = Callable[["EfServer", Parameters], Awaitable[object]]
Publisher = Callable[["EfServer", Document, Board], None]

_SETTLE_SECONDS: Final = 0.008
_REQUEST_WORKERS: Final = 16


class EfServer(LanguageServer):
    protocol: Protocol

    def __init__(self) -> None:
        super().__init__(
            "ef-lsp", __version__, types.TextDocumentSyncKind.Full, protocol_cls=Protocol
        )
        self.settings = Settings()
        self.capabilities = Capabilities()
        self.positions = Positions()
        self.documents = Documents()
        self.pacer = Pacer()
        self.pool = Pool()
        self.request_lane = Lane(_REQUEST_WORKERS)
        self.comparison_lane = Lane(_REQUEST_WORKERS)
        self.background = Background(self.pool, self.settings, self._result_arrived, self.warn)
        self.proofs = Proofs(self.pool, self._result_arrived)
        self.commands: dict[str, Callable[[Parameters], Awaitable[object]]] = {}
        # Each tells the client something about a document whose text or results are new.
        self.publishers: list[Publisher] = []
        self.close_listeners: list[Callable[[Document], None]] = []
        self.when_initializing: list[Callable[[EfServer], None]] = []
        self.when_initialized: list[Callable[[EfServer], Coroutine[Any, Any, None]]] = []
        self._unpublished: dict[str, None] = {}
        self._publishing: set[Document] = set()
        self._timer: asyncio.TimerHandle | None = None
        self._publishing_took = 0.0
        self._tasks: set[asyncio.Task[None]] = set()

    async def serve(self, incoming: BinaryIO, outgoing: BinaryIO) -> NoReturn:
        self.protocol.set_writer(StdoutWriter(outgoing))
        inbox, never = Inbox(incoming.fileno()), threading.Event()
        try:
            await run_async(never, inbox, self.protocol, error_handler=self.report_server_error)
        finally:
            # asyncio would cancel every task and wait for them all, perhaps for ever.
            os._exit(1)

    # Registration

    def on(self, method: str, handler: Callable[..., object], options: object = None) -> None:
        """A request about a document is handled once that has been analysed."""

        async def when_analysed(params: Any) -> object:
            await self.analysed(params.text_document.uri)
            answer = handler(self, params)
            return await answer if isawaitable(answer) else answer

        waits = method.startswith("textDocument/") and types.METHOD_TO_TYPES[method][1]
        self.feature(method, options)(when_analysed if waits else partial(handler, self))

    def on_request(self, method: str, handler: Command, *, waits: bool = True) -> None:
        """A handler that may have no need of its document's analysis waits for that by itself."""
        run = partial(self._when_analysed, handler) if waits else partial(handler, self)

        async def handle(_: EfServer, given: object) -> object:
            return await run(Parameters({} if given is None else given))

        self.on(method, handle)

    def on_command(self, name: str, handler: Command) -> None:
        self.commands[f"ef.server.{name}"] = partial(self._when_analysed, handler)
        self.protocol.fm.commands[f"ef.server.{name}"] = handler  # so that it is advertised

    async def _when_analysed(self, handler: Command, parameters: Parameters) -> object:
        if parameters.given.get("textDocument") is not None:
            await self.analysed(parameters.uri(), as_it_is="range" in parameters.given)
        return await handler(self, parameters)

    def spawn(self, work: Coroutine[Any, Any, None]) -> None:
        task = asyncio.ensure_future(work)
        self._tasks.add(task)  # the loop itself keeps only a weak reference
        task.add_done_callback(self._tasks.discard)

    # Analysis

    async def analysed(self, uri: str, *, as_it_is: bool = True) -> None:
        """After this, `modules` takes no time. Other requests are answered in the meantime.

        With `as_it_is`, an edit that comes first is an error, since positions no longer fit.
        """
        check = self.expect_same(uri) if as_it_is else lambda: None

        def steps() -> Steps[None]:
            for _ in self.documents.project.preparing(self._key_of(uri)):
                yield
                check()

        await self.pacer.run(steps())

    def expect_same(self, uri: str) -> Callable[[], None]:
        """A check that the document's text is still what it is now."""

        def text() -> str | None:
            document = self.documents.find(uri)
            return document.text if document else None

        expected = text()

        def check() -> None:
            if text() != expected:
                raise content_modified(uri)

        return check

    def _key_of(self, uri: str) -> str:
        key = self.documents.key_of(uri)
        if key not in self.documents.open and not key.endswith(EXTENSIONS):
            raise JsonRpcInvalidParams(f"cannot read {uri}: it is not open, and is not an Ef file")
        return key

    def modules(self, uri: str) -> tuple[Modules, Module]:
        key = self._key_of(uri)
        if document := self.documents.open.get(key):
            self.documents.routes.prefer(document.links)
        try:
            modules = self.documents.project.with_imports(key)
        except UnreadableSourceError as error:
            raise JsonRpcInvalidParams(f"cannot read {uri}: {error}") from None
        return modules, modules[key]

    def module(self, uri: str) -> Module:
        return self.modules(uri)[1]

    def strategy_of(self, module: Module) -> tuple[Strategy, bool]:
        return choose_strategy(module.pragma and module.pragma.name, self.settings.strategy)

    def board(self, uri: str) -> Board:
        modules, module = self.modules(uri)
        strategy, limits = self.strategy_of(module)[0], self.settings.background
        if module.key not in self.documents.open:
            return Board(modules, module, strategy, limits)
        return self.background.board(modules, module.key, strategy)

    def judged(self, board: Board) -> list[Judged]:
        """Only an open document's proofs are checked."""
        is_open = board.module.key in self.documents.open
        return self.proofs.of(board.modules, board.module) if is_open else []

    def location(self, place: Location) -> types.Location:
        span = self.positions.range(place.lines, place.start, place.end)
        return types.Location(self.documents.uri_of(place.file), span)

    def location_json(self, place: Location) -> Json:
        span = self.positions.range_json(place.lines, place.start, place.end)
        return {"uri": self.documents.uri_of(place.file), "range": span}

    def text_edits(self, module: Module, edits: list[Edit]) -> list[types.TextEdit]:
        convert = self.positions.range
        return [
            types.TextEdit(convert(module.lines, start, end), text) for start, end, text in edits
        ]

    # Change

    def notice_disk_changes(self) -> None:
        self.files_changed(self.documents.changed_on_disk())

    def files_changed(self, keys: list[str]) -> None:
        for key in keys:
            self.publish_soon([key, *self.documents.project.changed(key)])

    def publish_soon(self, keys: list[str], delay: float = _SETTLE_SECONDS) -> None:
        """A burst of edits or results is published once."""
        self._unpublished.update(dict.fromkeys(keys))
        loop = asyncio.get_running_loop()
        if self._timer is None or self._timer.when() > loop.time() + delay:
            if self._timer is not None:
                self._timer.cancel()
            self._timer = loop.call_later(delay, self._publish)

    def _result_arrived(self, key: str) -> None:
        # In a huge file, results must not keep the loop busy republishing.
        self.publish_soon([key], max(_SETTLE_SECONDS, min(0.25, 4 * self._publishing_took)))

    def _publish(self) -> None:
        keys, self._unpublished, self._timer = self._unpublished, {}, None
        for key in keys:
            if (document := self.documents.open.get(key)) and document not in self._publishing:
                self._publishing.add(document)
                self.spawn(self._publish_when_analysed(document))

    async def _publish_when_analysed(self, document: Document) -> None:
        def is_wanted() -> bool:
            is_open = self.documents.open.get(document.key) is document
            return is_open and not self.protocol.is_shut_down

        def steps() -> Steps[None]:
            for _ in self.documents.project.preparing(document.key) if is_wanted() else ():
                yield
                if not is_wanted():
                    return

        try:
            await self.pacer.run(steps())
        finally:
            self._publishing.remove(document)
        if is_wanted():
            board = self.board(document.uri)
            began = time.perf_counter()
            for publisher in self.publishers:
                publisher(self, document, board)
            self._publishing_took = time.perf_counter() - began

    # Talking to the user

    def tell(self, message: str, kind: types.MessageType = types.MessageType.Info) -> None:
        self.window_show_message(types.ShowMessageParams(kind, markdown.notice(message)))

    def warn(self, message: str) -> None:
        self.tell(f"Ef: {message}", types.MessageType.Warning)

    def log(self, message: str) -> None:
        self.window_log_message(types.LogMessageParams(types.MessageType.Info, message))

    def supports(self, capability: str) -> bool:
        return bool(self.capabilities.get(capability))

    def report_server_error(self, error: Exception, source: Any) -> None:
        """A failed request has its own reply. Anything else is only worth a line in the log."""
        if source is JsonRpcException and isinstance(error, JSONDecodeError | UnicodeDecodeError):
            self.protocol.refuse(JsonRpcParseError(f"the message is not JSON: {error}"))
        elif source is not FeatureRequestError:
            self.window_log_message(types.LogMessageParams(types.MessageType.Error, str(error)))


def ignore_reply(reply: Future[Any]) -> None:
    reply.add_done_callback(lambda done: done.cancelled() or done.exception())
