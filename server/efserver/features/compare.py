"""`ef/compare`: one selection under several strategies at once."""

import asyncio

from efcore.evaluation.results import Json, Outcome
from efcore.frontend.analysis.goals import Goal, GoalError
from efcore.machines.strategies import Strategy, every_strategy
from efcore.workers.jobs import Measure
from efserver.features.evaluate import run_now
from efserver.server import EfServer
from efserver.targets import read_target, refusal_json, result_json
from efserver.wire.parameters import Parameters, read_strategy


def register(server: EfServer) -> None:
    server.on_request("ef/compare", _compare)


def chosen_strategies(parameters: Parameters) -> list[Strategy]:
    listed = [read_strategy(name) for name in parameters.items("strategies", str)]
    single = parameters.strategy()
    return list(dict.fromkeys(listed or ([single] if single else every_strategy())))


async def measure_all(
    server: EfServer, goal: Goal, strategies: list[Strategy], token: str = ""
) -> list[Outcome]:
    """With a token, each result is also sent as it arrives."""
    limits = server.settings.comparison

    async def one(strategy: Strategy) -> Outcome:
        job = Measure(goal.program, strategy, limits)
        outcome = await run_now(server, job, limits, lane=server.comparison_lane)
        if token:
            result = result_json(server, goal, strategy, outcome)
            server.protocol.notify("ef/compareResult", {"token": token, "result": result})
        return outcome

    return await asyncio.gather(*map(one, strategies))


async def _compare(server: EfServer, parameters: Parameters) -> Json:
    target, strategies = read_target(server, parameters), chosen_strategies(parameters)
    try:
        goal = target.goal()
    except GoalError as error:
        return {"results": [refusal_json(server, target, each, error) for each in strategies]}
    outcomes = await measure_all(server, goal, strategies, parameters.get("token", str, ""))
    rows = zip(strategies, outcomes, strict=True)
    return {"results": [result_json(server, goal, each, outcome) for each, outcome in rows]}
