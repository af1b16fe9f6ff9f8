"""The queries of a file that may use a goal."""

from contextlib import suppress
from typing import Final

from efcore.frontend.analysis.goals import Goal, GoalError, unit_goal

# Linking every query of a huge file would hold up the server.
_MOST_EXAMINED: Final = 100


def queries_using(goal: Goal) -> list[Goal]:
    """The queries, and `main`, that reach every definition that the goal names."""
    module, named = goal.module, goal.program.main.references
    main = module.definitions.get("main")
    run = [placed for placed in module.units if placed.is_query or placed is main]
    nearest = sorted(run, key=lambda placed: abs(placed.offset - goal.origin))[:_MOST_EXAMINED]
    queries = []
    for placed in sorted(nearest, key=lambda placed: placed.offset):
        with suppress(GoalError):
            queries.append(unit_goal(goal.modules, module, placed))
    return [each for each in queries if all(key in each.program.definitions for key in named)]
