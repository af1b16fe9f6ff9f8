"""Runs a query that hit a background limit again with none, showing progress that can cancel it."""

import asyncio

from efcore.core.atoms import shorten
from efcore.evaluation.results import Json, Outcome
from efcore.workers.jobs import Evaluate
from efserver.features.evaluate import run_now
from efserver.features.plain_reports import result_line
from efserver.progress import showing_progress
from efserver.server import EfServer
from efserver.targets import read_target, result_json
from efserver.wire.parameters import Parameters
from efserver.wire.protocol import request_failed


def register(server: EfServer) -> None:
    server.on_command("runWithoutLimits", _run)


async def _run(server: EfServer, parameters: Parameters) -> Json | None:
    board = server.board(parameters.uri())
    entry = board.entry_at(read_target(server, parameters).selection.start)
    if entry is None:
        raise request_failed("there is no query or constant here")
    work, goal = entry.work, board.goal(entry)
    limits = work.key.limits._replace(max_steps=None, timeout=None, max_memory=None)

    async def evaluate() -> Outcome:
        title = f"Evaluating {shorten(' '.join(goal.text.split()), 40)}"
        async with showing_progress(server, title) as progress:
            return await run_now(
                server, Evaluate(goal.program, board.strategy, limits), limits, progress
            )

    # As a task of the query's own, it also stops when an edit makes it stale.
    if work.unlimited is not None:
        work.unlimited.cancel()
    running = work.unlimited = asyncio.ensure_future(evaluate())
    try:
        await asyncio.wait([running])
    finally:
        running.cancel()
    if running.cancelled():
        return None
    # The run within limits has gone on until now, in case this one was cancelled.
    if work.task is not None:
        work.task.cancel()
    work.outcome = running.result()
    server.publish_soon([board.module.key])
    result = result_json(server, goal, board.strategy, work.outcome)
    server.tell(text := result_line(result))
    return result | {"text": text}
