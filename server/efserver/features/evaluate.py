"""`ef/evaluate`: the value of a selection."""

from typing import TypeVar

from pygls.exceptions import JsonRpcException

from efcore.evaluation.results import Json, Limits, Outcome, Progress
from efcore.frontend.analysis.goals import Goal, GoalError
from efcore.workers.jobs import Evaluate
from efcore.workers.messages import Job
from efcore.workers.process import WorkerError
from efserver.background.board import Board, Entry
from efserver.background.pool import Lane, deadline_for
from efserver.features.inlay_hints import hint_offset
from efserver.server import EfServer
from efserver.targets import read_target, refusal_json, result_json
from efserver.wire.parameters import Parameters
from efserver.wire.protocol import REQUEST_FAILED

T = TypeVar("T")


def register(server: EfServer) -> None:
    server.on_request("ef/evaluate", evaluate)


async def evaluate(server: EfServer, parameters: Parameters) -> Json:
    target, limits = read_target(server, parameters), server.settings.interactive
    try:
        goal = target.goal()
    except GoalError as error:
        return refusal_json(server, target, target.strategy, error)
    board = server.board(parameters.uri())
    outcome = await run_now(server, Evaluate(goal.program, target.strategy, limits), limits)
    result = result_json(server, goal, target.strategy, outcome)
    entry = board.entry_at(goal.location.start)
    if entry is None or target.strategy != board.strategy or not _is_all_of(board, entry, goal):
        return result
    # The hint, and its warning, must not contradict a run that got further.
    known = entry.work.outcome
    if known and known.limit and outcome.stats["steps"] > known.stats["steps"]:
        entry.work.outcome = outcome
        server.publish_soon([board.module.key])
    offset = hint_offset(board.module, entry)
    span = server.positions.range_json(board.module.lines, offset, offset)
    return result | {"hint": span["start"]}


def _is_all_of(board: Board, entry: Entry, goal: Goal) -> bool:
    placed, body, selected = entry.placed, entry.body, goal.location
    covers_body = selected.start <= placed.offset + body.start and placed.end <= selected.end
    return covers_body or selected == board.goal(entry).location


class LostWorkerError(JsonRpcException):
    def __init__(self, cause: WorkerError) -> None:
        super().__init__(f"{cause}. It has been replaced.", REQUEST_FAILED)


async def run_or_fail(
    server: EfServer,
    job: Job[T],
    timeout: float | None,
    progress: Progress | None = None,
    lane: Lane | None = None,
) -> T:
    """Runs a job that the user asked for. It does not queue behind background work."""
    try:
        return await server.pool.run(
            lane or server.request_lane,
            lambda: job,
            progress=progress,
            deadline=deadline_for(timeout),
        )
    except WorkerError as error:
        raise LostWorkerError(error) from error


async def run_now(
    server: EfServer,
    job: Job[Outcome],
    limits: Limits,
    progress: Progress | None = None,
    lane: Lane | None = None,
) -> Outcome:
    """An outcome can itself say that its worker was lost, so the request need not fail."""
    try:
        return await run_or_fail(server, job, limits.timeout, progress, lane)
    except LostWorkerError as error:
        server.warn(error.message)
        return Outcome("error", message=f"not evaluated: {error.__cause__}")
