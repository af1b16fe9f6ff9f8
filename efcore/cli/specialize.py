"""`ef specialize`"""

from argparse import Namespace

from efcore.cli import status
from efcore.cli.arguments import limits_of
from efcore.cli.loading import load, report_errors
from efcore.cli.reporting import attempt, print_attempt, print_json, subjects
from efcore.cli.terminal import harmless, paint, tell
from efcore.evaluation.results import Outcome, Progress
from efcore.frontend.analysis.callers import queries_using
from efcore.frontend.analysis.goals import Goal
from efcore.frontend.analysis.vocabulary import nameable_in, vocabulary_of
from efcore.studies.specialization import SPECIALIZER
from efcore.studies.specialization.residual import Subject, specialize
from efcore.studies.specialization.savings import Query, savings_lines


def execute(arguments: Namespace) -> int:
    def residual(goal: Goal, progress: Progress | None) -> Outcome:
        subject = Subject(goal.program, vocabulary_of(goal), nameable_in(goal), 0, arguments.unfold)
        subject.queries = [Query(each.text, each.program) for each in queries_using(goal)]
        return specialize(subject, limits_of(arguments), progress)

    session = load(arguments.file, arguments.haskell)
    statuses = [report_errors(session)]
    for subject in subjects(session, arguments.file, arguments.expressions):
        result = attempt(session, subject, residual)
        statuses.append(status.OF_OUTCOME[result.outcome.status])
        if arguments.json:
            print_json(result.to_json(session, SPECIALIZER))
            continue
        print_attempt(session, result, stats=False)
        for line in savings_lines(result.outcome.extras.get("calls", [])):
            tell(paint(f"  {harmless(line)}", "dim"))
    return status.worst(statuses)
