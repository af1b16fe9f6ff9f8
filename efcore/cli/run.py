"""`ef run`"""

import sys
from argparse import Namespace

from efcore.cli import status
from efcore.cli.arguments import limits_of
from efcore.cli.loading import load, report_errors
from efcore.cli.reporting import attempt, print_attempt, print_json, subjects
from efcore.cli.terminal import is_terminal
from efcore.evaluation.run import evaluate


def execute(arguments: Namespace) -> int:
    session = load(arguments.file)
    statuses = [report_errors(session)]
    strategy, limits = session.strategy(arguments.strategy), limits_of(arguments)
    for subject in subjects(session, arguments.file, arguments.expressions):
        result = attempt(
            session,
            subject,
            lambda goal, progress: evaluate(goal.program, strategy, limits, progress),
        )
        statuses.append(status.OF_OUTCOME[result.outcome.status])
        if arguments.json:
            print_json(result.to_json(session, str(strategy)))
        else:
            print_attempt(session, result, stats=arguments.stats or is_terminal(sys.stderr))
    return status.worst(statuses)
