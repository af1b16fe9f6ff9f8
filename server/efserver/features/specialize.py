"""`ef/specialize`: the residual program of a selection."""

from efcore.evaluation.results import Json
from efcore.frontend.analysis.callers import queries_using
from efcore.frontend.analysis.goals import Goal, GoalError
from efcore.frontend.analysis.vocabulary import nameable_in, vocabulary_of
from efcore.machines.specializer import DEFAULT_UNFOLDING
from efcore.studies.specialization import SPECIALIZER
from efcore.studies.specialization.residual import Subject
from efcore.studies.specialization.savings import Query
from efcore.workers.jobs import Specialize
from efserver.features.evaluate import run_now
from efserver.server import EfServer
from efserver.targets import read_target, refusal_json, result_json
from efserver.wire.parameters import Parameters


def register(server: EfServer) -> None:
    server.on_request("ef/specialize", specialize)


async def specialize(server: EfServer, parameters: Parameters) -> Json:
    target, limits = read_target(server, parameters), server.settings.interactive
    try:
        goal = target.goal(symbolic=True)
    except GoalError as error:
        return refusal_json(server, target, SPECIALIZER, error) | {"parameters": []}
    names = [binder.name for binder in goal.parameters]
    subject = subject_of(goal, parameters)
    subject.queries = [Query(each.text, each.program) for each in queries_using(goal)]
    outcome = await run_now(server, Specialize(subject, limits), limits)
    return result_json(server, goal, SPECIALIZER, outcome) | {"parameters": names}


def subject_of(goal: Goal, parameters: Parameters) -> Subject:
    unfolding, free = parameters.get("unfold", int, DEFAULT_UNFOLDING), len(goal.parameters)
    return Subject(goal.program, vocabulary_of(goal), nameable_in(goal), free, unfolding)
