"""`ef test`"""

import sys
from argparse import Namespace

from efcore.cli import status
from efcore.cli.arguments import limits_of
from efcore.cli.excerpts import report
from efcore.cli.loading import load_or_complain, report_errors
from efcore.cli.reporting import attempt, print_json, print_stops
from efcore.cli.terminal import paint
from efcore.evaluation.expectations import limits_for, mismatch
from efcore.evaluation.quickest import evaluate
from efcore.frontend.analysis.goals import Location
from efcore.frontend.analysis.module import Placed
from efcore.frontend.loading.session import Session
from efcore.frontend.syntax.parser import Expectation


def execute(arguments: Namespace) -> int:
    files, checks = [], []
    for file in arguments.files:
        session = load_or_complain(file, arguments.haskell)
        if session is None:
            files.append(status.MISUSED)
            continue
        files.append(report_errors(session))
        for placed in session.module.units:
            if placed.expectation is not None:
                checks.append(_check(session, placed, placed.expectation, arguments))
        if session.module.proofs:
            checks += _check_proofs(session, arguments)
    passed = checks.count(status.DONE)
    verdict = status.worst(files + checks)
    stream = sys.stderr if arguments.json else sys.stdout
    tally = f"{passed} passed, {len(checks) - passed} failed"
    print(paint(tally, "good" if verdict == status.DONE else "error", stream), file=stream)
    return verdict


def _check_proofs(session: Session, arguments: Namespace) -> list[int]:
    from efcore.cli.prove import Result, check_file

    def show(result: Result) -> None:
        if arguments.json:
            result.print_json(passed=result.exit_status == status.DONE)
        else:
            result.print_remarks()

    return [each.exit_status for each in check_file(session, arguments.timeout or None, show)]


def _check(session: Session, placed: Placed, expected: Expectation, arguments: Namespace) -> int:
    strategy = session.strategy(arguments.strategy)
    limits = limits_for(expected.value, limits_of(arguments))
    result = attempt(
        session, placed, lambda goal, progress: evaluate(goal.program, strategy, limits, progress)
    )
    # A static error never counts as the error that was expected.
    problem = mismatch(expected.value, result.outcome) if result.goal else result.outcome.message
    if arguments.json:
        verdict = {"expected": expected.value, "passed": problem is None}
        print_json(result.to_json(session, str(strategy)) | verdict)
    elif problem is not None:
        module = session.module
        where = Location(module.key, module.lines, placed.offset, placed.end)
        report(session, where, "error", problem, sys.stdout)
    if not arguments.json:
        print_stops(session, result)
    if problem is None:
        return status.DONE
    return status.LIMITED if result.outcome.status == "limit" else status.FAILED
