"""The round of a command that studies each expression in its own way."""

from argparse import Namespace
from collections.abc import Callable, Iterable
from contextlib import nullcontext

from efcore.cli import status
from efcore.cli.loading import load, report_errors
from efcore.cli.reporting import Attempt, goal_or_refusal, print_failure, print_json, subjects
from efcore.cli.streams import while_read
from efcore.evaluation.results import Json
from efcore.frontend.analysis.goals import Goal
from efcore.frontend.loading.session import Session


def study_each(
    arguments: Namespace,
    study: Callable[[Session, Goal, Namespace], int],
    refusal_json: Callable[[Session, Attempt], Iterable[Json]] | None = None,
    *,
    spaced: bool = False,
    may_be_endless: bool = True,
) -> int:
    """An expression with a static error is reported as text, unless `refusal_json` is given."""
    session = load(arguments.file, arguments.haskell)
    statuses = [report_errors(session)]
    with while_read() if may_be_endless else nullcontext():
        for index, subject in enumerate(subjects(session, arguments.file, arguments.expressions)):
            goal = goal_or_refusal(session, subject)
            if isinstance(goal, Goal):
                if index and spaced:
                    print()
                statuses.append(study(session, goal, arguments))
                continue
            statuses.append(status.FAILED)
            if refusal_json is None:
                print_failure(session, goal)
            else:
                for line in refusal_json(session, goal):
                    print_json(line)
    return status.worst(statuses)
