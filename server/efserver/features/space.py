"""`ef/space`: what holds the heap of a selection."""

from efcore.evaluation.results import Json
from efcore.frontend.analysis.goals import GoalError
from efcore.studies.space.report import Source, space_json
from efcore.workers.space import ExplainSpace
from efserver.features.evaluate import run_or_fail
from efserver.server import EfServer
from efserver.targets import read_target, refusal_json, result_json
from efserver.wire.parameters import Parameters

_RUNS = 4


def register(server: EfServer) -> None:
    server.on_request("ef/space", space)


async def space(server: EfServer, parameters: Parameters) -> Json:
    target, limits = read_target(server, parameters), server.settings.interactive
    try:
        goal = target.goal()
    except GoalError as error:
        return refusal_json(server, target, target.strategy, error)
    job = ExplainSpace(goal.program, target.strategy, limits)
    found = await run_or_fail(server, job, limits.timeout and _RUNS * limits.timeout)
    source = Source(goal.text_at, lambda site: server.location_json(goal.locate(site)))
    result = result_json(server, goal, target.strategy, found.outcome)
    return result | {"space": space_json(found, source)}
