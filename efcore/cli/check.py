"""`ef check`"""

import sys
from argparse import Namespace

from efcore.cli import status
from efcore.cli.loading import load_or_complain, report_diagnostics
from efcore.evaluation.results import Limits
from efcore.frontend.diagnostics import Diagnostic
from efcore.frontend.loading.session import Session


def execute(arguments: Namespace) -> int:
    statuses = []
    shown: set[tuple[str, Diagnostic]] = set()
    for file in arguments.files:
        session = load_or_complain(file, arguments.haskell)
        if session is None:
            statuses.append(status.MISUSED)
            continue
        for module in session.modules.values():
            listed = module.diagnostics if module is session.module else module.errors
            # An unused parameter is only something for an editor to fade.
            fresh = [
                each
                for each in listed
                if (each.code, each.severity) != ("unused", "hint")
                and (module.key, each) not in shown
            ]
            shown.update((module.key, each) for each in fresh)
            report_diagnostics(session, module, fresh, sys.stdout)
            statuses.append(status.FAILED if module.errors else status.DONE)
        if session.module.proofs:
            statuses += _check_proofs(session)
    return status.worst(statuses)


def _check_proofs(session: Session) -> list[int]:
    from efcore.cli.prove import Result, check_file

    results = check_file(session, Limits().timeout, Result.print_remarks)
    return [each.exit_status for each in results if each.checked.status != "unfinished"]
