"""`ef/compare`: one selection under several strategies at once."""

import asyncio
from collections.abc import Callable

from efcore.evaluation.measure import awaits_peak, without_peak
from efcore.evaluation.results import Json, Outcome
from efcore.frontend.analysis.goals import Goal, GoalError
from efcore.machines.strategies import Strategy, every_strategy
from efcore.workers.jobs import AddPeak, Measure
from efserver.features.evaluate import run_now
from efserver.server import EfServer
from efserver.targets import read_target, refusal_json, result_json
from efserver.wire.parameters import Parameters, read_strategy


def register(server: EfServer) -> None:
    server.on_request("ef/compare", _compare)


def chosen_strategies(parameters: Parameters, otherwise: list[Strategy]) -> list[Strategy]:
    listed = [read_strategy(name) for name in parameters.items("strategies", str)]
    single = parameters.strategy()
    return list(dict.fromkeys(listed or ([single] if single else otherwise)))


async def measure_all(
    server: EfServer,
    goal: Goal,
    strategies: list[Strategy],
    arrived: Callable[[Strategy, Outcome], None] = lambda _strategy, _outcome: None,
) -> list[Outcome]:
    """Each outcome arrives twice: awaiting its peak, and then complete."""
    limits, lane = server.settings.comparison, server.comparison_lane

    async def one(strategy: Strategy) -> Outcome:
        job = Measure(goal.program, strategy, limits)
        outcome = await run_now(server, job, limits, lane=lane)
        if awaits_peak(outcome):
            arrived(strategy, outcome)
            counted = await run_now(server, AddPeak(job, outcome), limits, lane=lane)
            outcome = counted if "peak" in counted.stats else without_peak(outcome)
        arrived(strategy, outcome)
        return outcome

    return await asyncio.gather(*map(one, strategies))


async def _compare(server: EfServer, parameters: Parameters) -> Json:
    target = read_target(server, parameters)
    strategies = chosen_strategies(parameters, every_strategy())
    token, wants_early = parameters.get("token", str, ""), parameters.get("early", bool, False)
    try:
        goal = target.goal()
    except GoalError as error:
        return {"results": [refusal_json(server, target, each, error) for each in strategies]}

    def send(strategy: Strategy, outcome: Outcome) -> None:
        if token and (wants_early or not awaits_peak(outcome)):
            result = result_json(server, goal, strategy, outcome)
            server.protocol.notify("ef/compareResult", {"token": token, "result": result})

    rows = zip(strategies, await measure_all(server, goal, strategies, send), strict=True)
    return {"results": [result_json(server, goal, each, outcome) for each, outcome in rows]}
