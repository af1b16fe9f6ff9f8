"""Shows the counts of a long job, with a way to cancel it."""

import asyncio
import uuid
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from lsprotocol import types

from efcore.evaluation.results import Progress
from efcore.evaluation.wording import summary
from efserver.server import EfServer


@asynccontextmanager
async def showing_progress(server: EfServer, title: str) -> AsyncIterator[Progress | None]:
    """Cancelling cancels the current task."""
    task = asyncio.current_task()
    if task is None or not server.supports("window.work_done_progress"):
        yield None
        return
    reporter, token = server.work_done_progress, str(uuid.uuid4())
    await reporter.create_async(token)
    reporter.begin(token, types.WorkDoneProgressBegin(title, cancellable=True))
    reporter.tokens[token].add_done_callback(lambda _: task.cancel())
    try:
        yield lambda counts: reporter.report(
            token, types.WorkDoneProgressReport(message=summary(counts))
        )
    finally:
        reporter.end(token, types.WorkDoneProgressEnd())
