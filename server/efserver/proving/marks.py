"""A verdict as diagnostics, and as the mark at the end of its proof."""

from collections.abc import Iterator

from efcore.frontend.analysis.module import Placed
from efcore.frontend.diagnostics import Diagnostic, Severity
from efcore.studies.proofs.verdicts import Remark
from efcore.workers.proofs import Checked
from efserver.background.proofs import Judged


def proof_diagnostics(proofs: list[Judged]) -> Iterator[Diagnostic]:
    for placed, checked in proofs:
        if checked and checked.verdict:
            yield from (diagnostic_of(placed, remark) for remark in checked.verdict.remarks)


def diagnostic_of(placed: Placed, remark: Remark) -> Diagnostic:
    severity: Severity = "error" if remark.kind == "wrong" else "information"
    code = "wrong-step" if remark.kind == "wrong" else remark.kind
    return Diagnostic(*remark.span, remark.message, code, severity).shifted(placed.offset)


def mark_of(checked: Checked) -> str | None:
    if checked.verdict is None or checked.status != "proved":
        return None
    rests_on = ", ".join(checked.verdict.rests_on).replace("`", "")
    return "∎ proved" + f" · rests on {rests_on}" * bool(rests_on)
