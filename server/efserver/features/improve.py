"""`ef/improve`: whether one definition improves another."""

from efcore.evaluation.results import Json
from efcore.frontend.analysis.goals import GoalError, expression_goal
from efcore.frontend.analysis.type_reading import written_types
from efcore.frontend.analysis.vocabulary import vocabulary_of
from efcore.workers.improvement import CheckImprovement
from efserver.features.evaluate import run_or_fail
from efserver.server import EfServer
from efserver.wire.parameters import Parameters
from efserver.wire.protocol import request_failed


def register(server: EfServer) -> None:
    server.on_request("ef/improve", improve)


async def improve(server: EfServer, parameters: Parameters) -> Json:
    (modules, module), limits = server.modules(parameters.uri()), server.settings.interactive
    names = parameters.get("old", str), parameters.get("new", str)
    try:
        old, new = (expression_goal(modules, module, name) for name in names)
    except GoalError as error:
        raise request_failed(str(error)) from None
    programs, types = (old.program, new.program), written_types([old, new])
    job = CheckImprovement(programs, names, vocabulary_of(old), types, limits)
    return await run_or_fail(server, job, limits.timeout)
