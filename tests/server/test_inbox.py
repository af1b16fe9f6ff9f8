"""Input is read while the event loop is busy."""

import asyncio
import os

from efserver.wire.inbox import Inbox


async def test_what_was_sent_while_the_loop_was_busy_is_there_on_its_next_turn():
    reading, writing = os.pipe()
    inbox = Inbox(reading)
    with os.fdopen(writing, "wb") as client:
        # Far more than a pipe holds, so the loop is held here until most of it has been read.
        client.write(b"first\n" + b"x" * 4_000_000)
    line = asyncio.ensure_future(inbox.readline())
    for _ in range(2):
        await asyncio.sleep(0)
    assert line.result() == b"first\n"
    assert await inbox.readline() == b"x" * 4_000_000
    os.close(reading)


async def test_a_message_that_is_cut_short_is_the_end_of_the_input():
    reading, writing = os.pipe()
    inbox = Inbox(reading)
    os.write(writing, b'{"jsonrpc"')
    os.close(writing)
    assert await inbox.readexactly(100) == b""
    os.close(reading)
