"""The selection that an evaluating request is about."""

from typing import NamedTuple

from efcore.evaluation.results import Json, Outcome
from efcore.evaluation.wording import naming_the_command
from efcore.frontend.analysis.goals import (
    Goal,
    GoalError,
    Location,
    Modules,
    error_location,
    selection_goal,
    stop_locations,
)
from efcore.machines.strategies import Strategy
from efserver.server import EfServer
from efserver.wire.parameters import Parameters
from efserver.wire.presentation import place_text
from efserver.wire.protocol import request_failed


class Target(NamedTuple):
    modules: Modules
    selection: Location
    strategy: Strategy

    def goal(self, *, symbolic: bool = False) -> Goal:
        """Raises GoalError."""
        file, _, start, end = self.selection
        return selection_goal(self.modules, self.modules[file], start, end, symbolic=symbolic)

    def required_goal(self) -> Goal:
        try:
            return self.goal()
        except GoalError as error:
            raise request_failed(str(error)) from None


def read_target(server: EfServer, parameters: Parameters) -> Target:
    modules, module = server.modules(parameters.uri())
    start, end = server.positions.span(module.lines, parameters.range())
    strategy = parameters.strategy() or server.strategy_of(module)[0]
    return Target(modules, Location(module.key, module.lines, start, end), strategy)


def result_json(server: EfServer, goal: Goal, strategy: Strategy | str, outcome: Outcome) -> Json:
    failed_at = error_location(goal, outcome.sites) if outcome.status == "error" else None
    result = _json(server, goal.location, str(strategy), outcome, failed_at)
    if outcome.stops:
        result["stops"] = [
            {
                "message": naming_the_command(message),
                "location": server.location_json(where),
                "place": place_text(goal, where),
            }
            for message, where in stop_locations(goal, outcome.stops)
        ]
    return result


def refusal_json(
    server: EfServer, target: Target, strategy: Strategy | str, error: GoalError
) -> Json:
    outcome = Outcome("error", message=str(error))
    return _json(server, target.selection, str(strategy), outcome, error.location)


def _json(
    server: EfServer, place: Location, strategy: str, outcome: Outcome, failed_at: Location | None
) -> Json:
    return {
        **outcome.to_json(place.text, strategy),
        "location": failed_at and server.location_json(failed_at),
        "range": server.positions.range_json(place.lines, place.start, place.end),
    }
