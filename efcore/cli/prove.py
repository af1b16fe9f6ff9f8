"""`ef prove`, and the checking of proofs for `ef check` and `ef test`."""

import asyncio
import sys
from argparse import Namespace
from collections.abc import Callable
from typing import Final

from efcore.cli import status
from efcore.cli.excerpts import location_json, report
from efcore.cli.loading import load_or_complain, report_errors
from efcore.cli.reporting import print_json
from efcore.cli.terminal import harmless, paint, tell
from efcore.core.proofs import Span
from efcore.evaluation.results import Json
from efcore.frontend.analysis.goals import Location
from efcore.frontend.analysis.lemmas import proof_in
from efcore.frontend.analysis.module import Placed
from efcore.frontend.analysis.proofs import script_of
from efcore.frontend.loading.session import Session
from efcore.workers.process import Worker, WorkerError
from efcore.workers.proofs import Checked, checked_proofs

_STYLES: Final = {"proved": "good", "assumed": "dim", "failed": "error"}


def execute(arguments: Namespace) -> int:
    statuses = []
    for file in arguments.files:
        session = load_or_complain(file, arguments.haskell)
        if session is None:
            statuses.append(status.MISUSED)
            continue
        statuses.append(report_errors(session))
        if not session.module.proofs:
            tell(paint(f"{harmless(session.name)} has no proof", "dim"))
            continue
        if len(arguments.files) > 1 and not arguments.json:
            print(paint(harmless(session.name), "bold", sys.stdout))
        show = Result.print_json if arguments.json else Result.print_all
        results = check_file(session, arguments.timeout or None, show, counterexamples=True)
        statuses += [each.exit_status for each in results]
    return status.worst(statuses)


class Result:
    def __init__(self, session: Session, placed: Placed, checked: Checked) -> None:
        self.checked = checked
        self._session = session
        self._placed = placed
        self._name = proof_in(placed).name
        self._remarks = checked.verdict.remarks if checked.verdict else []

    @property
    def exit_status(self) -> int:
        if self.checked.verdict is None:
            return status.LIMITED
        return status.DONE if self.checked.passes else status.FAILED

    def print_all(self) -> None:
        style = _STYLES.get(self.checked.status, "warning")
        print(f"{self._name.text}: {paint(harmless(self.checked.summary), style, sys.stdout)}")
        if self.checked.verdict:
            self.print_remarks()

    def print_remarks(self) -> None:
        if self.checked.verdict is None:
            where = self._locate(Span(self._name.start, self._name.end))
            report(self._session, where, "warning", self.checked.summary, sys.stdout)
        for remark in self._remarks:
            severity = "error" if remark.kind == "wrong" else "warning"
            report(self._session, self._locate(remark.span), severity, remark.message, sys.stdout)
            for fix in remark.fixes:
                print(f"  {paint('hint', 'hint', sys.stdout)}: {harmless(fix.title)}")

    def print_json(self, **more: object) -> None:
        verdict = self.checked.verdict
        remarks = [
            {
                "kind": remark.kind,
                "message": remark.message,
                "location": self._place(remark.span),
                "fixes": [
                    {"title": title, "location": self._place(span), "text": text}
                    for title, span, text in remark.fixes
                ],
            }
            for remark in self._remarks
        ]
        print_json(
            {
                "proof": self._name.text,
                "status": self.checked.status,
                "steps": verdict.steps if verdict else 0,
                "restsOn": verdict.rests_on if verdict else [],
                "message": self.checked.problem or None,
                "location": self._place(Span(self._name.start, self._name.end)),
                "remarks": remarks,
                **more,
            }
        )

    def _locate(self, span: Span) -> Location:
        module, origin = self._session.module, self._placed.offset
        return Location(module.key, module.lines, origin + span.start, origin + span.end)

    def _place(self, span: Span) -> Json:
        return location_json(self._session, self._locate(span))


def check_file(
    session: Session,
    timeout: float | None,
    show: Callable[[Result], None],
    *,
    counterexamples: bool = False,
) -> list[Result]:
    """Each result is shown as it comes."""
    script, results = script_of(session.modules, session.module), list[Result]()

    async def check() -> None:
        worker = await Worker.start()
        try:
            async for each in checked_proofs(
                worker, script, timeout, counterexamples=counterexamples
            ):
                results.append(Result(session, session.module.proofs[len(results)], each))
                show(results[-1])
        finally:
            await worker.close()

    try:
        asyncio.run(check())
    except WorkerError as error:
        raise status.UsageError(str(error)) from None
    return results
