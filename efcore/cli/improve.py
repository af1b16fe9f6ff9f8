"""`ef improve`"""

from argparse import Namespace

from efcore.cli import status
from efcore.cli.arguments import limits_of
from efcore.cli.loading import load, report_errors
from efcore.cli.reporting import Attempt, goal_or_refusal, print_failure, print_json
from efcore.cli.terminal import live_progress
from efcore.frontend.analysis.type_reading import written_types
from efcore.frontend.analysis.vocabulary import vocabulary_of
from efcore.studies.improvement.check import check_improvement
from efcore.studies.improvement.text import verdict_text


def execute(arguments: Namespace) -> int:
    session = load(arguments.file, arguments.haskell)
    loaded, goals = report_errors(session), []
    for text in (arguments.old, arguments.new):
        goal = goal_or_refusal(session, text)
        if isinstance(goal, Attempt):
            print_failure(session, goal)
            return status.FAILED
        goals.append(goal)
    old, new = goals
    with live_progress(f"{old.text} against {new.text}") as progress:
        report = check_improvement(
            (old.program, new.program),
            (old.text, new.text),
            vocabulary_of(old),
            written_types(goals),
            limits_of(arguments),
            progress,
        )
    if arguments.json:
        print_json(report)
    else:
        print(verdict_text(report))
    return loaded if report["verdict"] in ("improved", "equivalent") else status.FAILED
