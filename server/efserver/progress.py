"""Shows the counts of a long job, with a way to cancel it."""

import asyncio
import uuid
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from efcore.evaluation.results import Progress
from efcore.evaluation.wording import summary
from efserver.server import EfServer


@asynccontextmanager
async def showing_progress(
    server: EfServer, title: str, after: float = 0.0
) -> AsyncIterator[Progress | None]:
    """It appears after so many seconds, and is never waited for. Cancelling cancels the task."""
    task = asyncio.current_task()
    if task is None or not server.supports("window.work_done_progress"):
        yield None
        return
    reporter, token = server.work_done_progress, str(uuid.uuid4())
    is_shown = False

    async def show() -> None:
        nonlocal is_shown
        await asyncio.sleep(after)
        with suppress(JsonRpcException):
            await reporter.create_async(token)
            reporter.begin(token, types.WorkDoneProgressBegin(title, cancellable=True))
            reporter.tokens[token].add_done_callback(lambda _: task.cancel())
            is_shown = True

    def report(counts: dict[str, float]) -> None:
        if is_shown:
            reporter.report(token, types.WorkDoneProgressReport(message=summary(counts)))

    showing = asyncio.ensure_future(show())
    try:
        yield report
    finally:
        showing.cancel()
        reporter.tokens.pop(token, None)
        if is_shown:
            reporter.end(token, types.WorkDoneProgressEnd())
