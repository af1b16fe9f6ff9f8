"""Format Document and Format Selection."""

import asyncio
import threading

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from editor import PATIENCE, eventually
from efserver.features import formatting
from efserver.server import EfServer

OPTIONS = {"tabSize": 4, "insertSpaces": True}
URI = "untitled:a"


def whole(buffer):
    return buffer.ask(types.TEXT_DOCUMENT_FORMATTING, options=OPTIONS)


async def test_edits_touch_only_white_space_and_count_in_utf16(editor):
    buffer = editor.open('a = 1\r\nf = "😀"++g  x \r\n      y\r\n')
    edits = await whole(buffer)
    assert buffer.after(edits) == 'a = 1\r\nf = "😀" ++ g x\r\n  y\r\n'
    changes = [(buffer.under(edit.range), edit.new_text) for edit in edits]
    assert changes == [("", " "), ("", " "), (" ", ""), (" ", ""), ("    ", "")]
    buffer.edit(buffer.after(edits))
    assert not await whole(buffer)


async def test_a_selection_formats_the_items_that_it_touches(editor):
    buffer = editor.open("a=1\nb=‹2\nc=)\nd›=4\ne=5\n")
    edits = await buffer.ask(types.TEXT_DOCUMENT_RANGE_FORMATTING, options=OPTIONS)
    assert buffer.after(edits) == "a=1\nb = 2\nc=)\nd = 4\ne=5\n"


async def test_a_haskell_file(editor):
    buffer = editor.open("main=do\n\tprint 1\n", "Main.hs")
    assert buffer.after(await whole(buffer)) == "main = do\n  print 1\n"


class HeldUp:
    """A request to a server in this process, whose formatter waits until it is let go."""

    def __init__(self, monkeypatch):
        self.server, self.real = EfServer(), formatting.format_text
        self.began, self.go, self.ended = (threading.Event() for _ in range(3))
        self.result = None
        monkeypatch.setattr(formatting, "format_text", self.format_text)
        self.server.documents.update(URI, 1, "a=1\n")
        options = types.FormattingOptions(4, True)
        params = types.DocumentFormattingParams(types.TextDocumentIdentifier(URI), options)
        self.reply = asyncio.ensure_future(formatting._format_document(self.server, params))

    def format_text(self, *arguments, **options):
        self.began.set()
        try:
            assert self.go.wait(PATIENCE), "the event loop is blocked"
            self.result = self.real(*arguments, **options)
            return self.result
        finally:
            self.ended.set()


@pytest.fixture
async def held_up(monkeypatch):
    held = HeldUp(monkeypatch)
    await eventually(held.began.is_set)
    return held


async def test_the_event_loop_runs_meanwhile(held_up):
    held_up.go.set()
    assert [edit["newText"] for edit in await held_up.reply] == [" ", " "]


async def test_edits_for_an_older_text_are_withheld(held_up):
    held_up.server.documents.update(URI, 2, "b=2\n")
    held_up.go.set()
    with pytest.raises(JsonRpcException) as refusal:
        await held_up.reply
    assert refusal.value.code == types.LSPErrorCodes.ContentModified


async def test_cancelling_stops_the_work(held_up):
    held_up.reply.cancel()
    await asyncio.wait([held_up.reply])
    held_up.go.set()
    await eventually(held_up.ended.is_set)
    assert held_up.result is None
