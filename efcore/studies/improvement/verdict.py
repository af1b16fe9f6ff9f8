"""What the trials show, in words that claim no more than they do."""

import math
from dataclasses import dataclass

from efcore.core.pretty import Vocabulary, show_term
from efcore.core.program import Linked
from efcore.core.terms import Term
from efcore.evaluation.results import Json, Outcome
from efcore.evaluation.wording import counted
from efcore.studies.improvement.contexts import filled
from efcore.studies.improvement.growth import Growth
from efcore.studies.improvement.trials import Finding, Rivals, Trial, ticks

_ORDERS = ("constant", "linear", "quadratic", "cubic")


@dataclass
class Evidence:
    trials: dict[Finding, list[Trial]]
    shrunk: Trial | None = None
    growth: Growth | None = None
    is_complete: bool = False


def verdict_json(
    evidence: Evidence, rivals: Rivals, names: tuple[str, str], vocabulary: Vocabulary
) -> Json:
    def source(context: Term, rival: Linked) -> str:
        return " ".join(show_term(filled(context, rival.main), vocabulary, 10_000).splitlines())

    def side(trial: Trial, rival: Linked, outcome: Outcome) -> Json:
        return {"expression": source(trial.context, rival), **_result(outcome)}

    trials, (old, new) = evidence.trials, (f"`{name}`" for name in names)
    judged = sum(len(each) for finding, each in trials.items() if finding != "nothing")
    verdict, summary = _verdict(trials, judged, old, new)
    failure = evidence.shrunk or next(iter(trials["differ"] or trials["dearer"]), None)
    notes = _notes(evidence, verdict, judged, old, new)
    if trials["more defined"] and verdict != "differ":
        example = source(trials["more defined"][0].context, rivals.old)
        notes.append(
            f"The two are not equivalent: in {counted(len(trials['more defined']), 'context')}, "
            f"such as `{example}`, {old} fails where {new} has a value. The theory counts that "
            "as an improvement."
        )
    growth = evidence.growth
    return {
        "old": names[0],
        "new": names[1],
        "verdict": verdict,
        "summary": summary,
        "notes": notes,
        "contexts": judged,
        "counterexample": failure
        and {
            "old": side(failure, rivals.old, failure.old),
            "new": side(failure, rivals.new, failure.new),
        },
        "growth": growth
        and {
            "context": source(growth.example, rivals.new),
            "points": [point._asdict() for point in growth.points],
            "trend": "asymptotic" if growth.is_asymptotic else "constant",
            "summary": _trend(growth, old, new),
        },
    }


def _verdict(
    trials: dict[Finding, list[Trial]], judged: int, old: str, new: str
) -> tuple[str, str]:
    tried = f"all {judged:,} contexts tried" if judged > 1 else "the one context tried"
    if trials["differ"] and (stopped := trials["differ"][0].new).status == "limit":
        waited = f"none within {ticks(stopped):,} ticks"
        return "differ", f"The results differ: where {old} has a value, {new} has {waited}."
    if trials["differ"]:
        return "differ", f"The results of {old} and {new} differ."
    if trials["dearer"]:
        return "costsMore", f"{new} costs more than {old} somewhere."
    if trials["cheaper"] or trials["more defined"]:
        return "improved", f"{new} improved {old} in {tried}."
    if judged:
        return "equivalent", f"{old} and {new} were cost equivalent in {tried}."
    return "undecided", f"No context was found in which {old} or {new} has a value."


def _notes(evidence: Evidence, verdict: str, judged: int, old: str, new: str) -> list[str]:
    trials, notes = evidence.trials, []
    cheaper, dearer = len(trials["cheaper"]), trials["dearer"]
    if verdict == "costsMore":
        most = counted(-min(trial.saving for trial in dearer), "tick")
        notes.append(
            f"Of {counted(judged, 'context')}, it cost more in {len(dearer):,}, by at most {most}, "
            f"and less in {cheaper:,}."
        )
        if cheaper and evidence.growth and not evidence.growth.is_loss:
            factor = max(ticks(trial.new) / max(1, ticks(trial.old)) for trial in dearer)
            notes.append(
                f"It never took over {math.ceil(factor * 10) / 10:g} times the ticks, and its cost "
                "grows no faster. That fits an improvement within a constant factor."
            )
    if verdict == "improved":
        notes.append(f"It never took more ticks, and in {cheaper:,} it took fewer.")
    if verdict in ("improved", "equivalent"):
        notes.append("This is a test, not a proof: a context that was not tried may disagree.")
    if verdict == "differ" and trials["differ"][0].new.status == "limit":
        notes.append(f"{new} was stopped. It may be very slow rather than endless.")
    if unfinished := sum(trial.old.status == "limit" for trial in trials["cheaper"]):
        where = counted(unfinished, "context")
        notes.append(f"In {where} {old} did not finish, so the results were not compared.")
    if not evidence.is_complete:
        notes.append("The time limit cut the check short.")
    return notes


def _result(outcome: Outcome) -> Json:
    if outcome.status == "limit":
        return {"result": f"no result within {ticks(outcome):,} ticks", "ticks": None}
    result = outcome.value if outcome.status == "value" else f"error: {outcome.message}"
    return {"result": result, "ticks": ticks(outcome)}


def _trend(growth: Growth, old: str, new: str) -> str:
    size, old_ticks, new_ticks = growth.points[-1]
    ratio = f"At size {size}, {old} takes {old_ticks:,} ticks and {new} takes {new_ticks:,}."
    if not growth.is_asymptotic:
        return f"Both look {_order(growth.old_order)}: a constant factor at most. {ratio}"
    change = "loss" if growth.is_loss else "gain"
    orders = f"{old} looks {_order(growth.old_order)} and {new} {_order(growth.new_order)}"
    return f"{orders}: an asymptotic {change}. {ratio}"


def _order(order: float) -> str:
    return _ORDERS[round(order)] if round(order) < len(_ORDERS) else "worse than cubic"
