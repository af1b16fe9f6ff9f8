"""A scripted editor, talking to the real server process through pytest-lsp."""

import asyncio
import json
import sys
from contextlib import asynccontextmanager

import psutil
from lsprotocol import types
from pytest_lsp import ClientServerConfig, client_capabilities

from programs import marked

SERVER = [sys.executable, "-I", "-m", "efserver"]
PATIENCE = 30


def vscode_capabilities():
    """Those that pytest-lsp has recorded, and what later versions add."""
    declared = client_capabilities("visual-studio-code")
    declared.workspace.inlay_hint = types.InlayHintWorkspaceClientCapabilities(True)
    declared.text_document.completion.completion_item.label_details_support = True
    return declared


@asynccontextmanager
async def start_editor(folder, options=None, capabilities=None):
    client = await ClientServerConfig(server_command=SERVER).start()
    editor = Editor(client, folder)
    await client.initialize_session(
        types.InitializeParams(
            capabilities=capabilities or vscode_capabilities(),
            root_uri=folder.as_uri(),
            initialization_options=options,
        )
    )
    try:
        yield editor
    finally:
        await client.shutdown_session()
        await client.stop()


async def eventually(probe):
    """The first true answer of `probe`, which may be a coroutine function."""
    async with asyncio.timeout(PATIENCE):
        while True:
            answer = probe()
            if answer := await answer if asyncio.iscoroutine(answer) else answer:
                return answer
            await asyncio.sleep(0.01)


def plain(value):
    """pygls gives the results of custom requests as named tuples."""
    if hasattr(value, "_asdict"):
        return {name: plain(part) for name, part in value._asdict().items()}
    return [plain(part) for part in value] if isinstance(value, list) else value


def changes_of(edit):
    """The text edits for each URI."""
    return {each.text_document.uri: each.edits for each in edit.document_changes}


def position(text, offset):
    lines = text[:offset].replace("\r\n", "\n").replace("\r", "\n").split("\n")
    return types.Position(len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)


class Editor:
    def __init__(self, client, folder):
        self.client = client
        self.folder = folder
        self.statuses = {}
        self.applied_edits = []
        self.registrations = []
        self.token_refreshes = 0
        client.feature("ef/profileChanged")(lambda _params: None)
        client.feature("ef/status")(lambda params: self.statuses.update({params.uri: params}))
        client.feature(types.WORKSPACE_APPLY_EDIT)(lambda params: self._apply(params))
        client.feature(types.CLIENT_REGISTER_CAPABILITY)(
            lambda params: self.registrations.extend(params.registrations)
        )
        for refresh in (types.WORKSPACE_INLAY_HINT_REFRESH, types.WORKSPACE_CODE_LENS_REFRESH):
            client.feature(refresh)(lambda _params: None)
        client.feature(types.WORKSPACE_SEMANTIC_TOKENS_REFRESH)(lambda _: self._count_refresh())

    def _count_refresh(self):
        self.token_refreshes += 1

    def _apply(self, params):
        self.applied_edits.append(params.edit)
        return types.ApplyWorkspaceEditResult(applied=True)

    def open(self, source, name="main.ef", uri=None):
        return Buffer(self, uri or (self.folder / name).as_uri(), source)

    def configure(self, **settings):
        params = types.DidChangeConfigurationParams({"ef": settings})
        self.client.workspace_did_change_configuration(params)

    async def request(self, method, params=None, **options):
        future = self.client.protocol.send_request_async(method, params, **options)
        return plain(await asyncio.wait_for(future, PATIENCE))

    async def command(self, name, argument):
        params = types.ExecuteCommandParams(name, [argument])
        return await self.client.workspace_execute_command_async(params)

    @property
    def process(self):
        return psutil.Process(self.client._server.pid)

    async def falls_idle(self):
        async def is_idle():
            return not await self.busy_workers()

        return await eventually(is_idle)

    async def busy_workers(self):
        """The workers that use the processor over a short while."""
        workers = self.process.children()
        before = [processor_time(each) for each in workers]
        await asyncio.sleep(0.25)
        return [w for w, was in zip(workers, before, strict=True) if processor_time(w) > was + 0.02]


def processor_time(process):
    try:
        return sum(process.cpu_times()[:2])
    except psutil.Error:
        return 0


class Buffer:
    """An open document. Its source may hold a cursor or a selection, marked with ‹ and ›."""

    def __init__(self, editor, uri, source):
        self.editor, self.client, self.uri, self.version = editor, editor.client, uri, 1
        self.identifier = types.TextDocumentIdentifier(uri)
        self._take(source)
        self.client.diagnostics.pop(uri, None)
        item = types.TextDocumentItem(uri, "ef", self.version, self.text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def _take(self, source):
        self.text, start, end = marked(source) if "‹" in source else (source, 0, 0)
        self.range = types.Range(position(self.text, start), position(self.text, end))
        self.cursor = self.range.start

    def edit(self, source):
        self._take(source)
        self.version += 1
        self.client.diagnostics.pop(self.uri, None)
        self.client.text_document_did_change(
            types.DidChangeTextDocumentParams(
                types.VersionedTextDocumentIdentifier(self.version, self.uri),
                [types.TextDocumentContentChangeWholeDocument(self.text)],
            )
        )

    def close(self):
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.identifier))

    def target(self, **more):
        selection = json.loads(
            json.dumps(self.range, default=self.client.protocol._serialize_message)
        )
        return {"textDocument": {"uri": self.uri}, "range": selection, **more}

    def offset(self, place):
        offsets = [e for e in range(len(self.text) + 1) if self.text[e - 1 : e + 1] != "\r\n"]
        return next(each for each in offsets if position(self.text, each) == place)

    def under(self, span):
        return self.text[self.offset(span.start) : self.offset(span.end)]

    def after(self, edits):
        text = self.text
        for edit in sorted(edits, key=lambda each: each.range.start, reverse=True):
            start, end = self.offset(edit.range.start), self.offset(edit.range.end)
            text = text[:start] + edit.new_text + text[end:]
        return text

    async def diagnostics(self, count):
        def settled():
            found = self.client.diagnostics.get(self.uri)
            return [list(found)] if found is not None and len(found) == count else None

        return (await eventually(settled))[0]

    async def hints_now(self):
        everything = types.Range(types.Position(0, 0), types.Position(10**6, 0))
        params = types.InlayHintParams(self.identifier, everything)
        return list(await self.client.text_document_inlay_hint_async(params))

    async def hints(self, count):
        async def settled():
            found = await self.hints_now()
            return [hint.label for hint in found] if len(found) >= count else None

        return await eventually(settled)

    async def ask(self, method, **more):
        """A standard request at the cursor or selection."""
        params = self.target(position=self.target()["range"]["start"], **more)
        protocol = self.client.protocol
        kind = types.METHOD_TO_TYPES[method][2]
        return await self.editor.request(method, protocol._converter.structure(params, kind))

    async def actions(self):
        found = await self.ask(types.TEXT_DOCUMENT_CODE_ACTION, context={"diagnostics": []})
        return {action.title: action for action in found}

    async def action(self, beginning):
        async def offered():
            titles = await self.actions()
            return next(
                (each for title, each in titles.items() if title.startswith(beginning)), None
            )

        return await eventually(offered)

    async def text_after(self, beginning):
        return self.after(changes_of((await self.action(beginning)).edit)[self.uri])

    async def hover(self):
        params = types.HoverParams(self.identifier, self.cursor)
        found = await self.client.text_document_hover_async(params)
        return found.contents.value if found else ""

    async def hover_showing(self, wanted):
        async def settled():
            text = await self.hover()
            return text if wanted in text else None

        return await eventually(settled)
