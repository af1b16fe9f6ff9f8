"""Writes a failed trial as two queries, which show the failure when they are run."""

from typing import Final

from efcore.core.constructors import FALSE, OUTPUT, TRUE, Constructor
from efcore.core.pretty import Vocabulary, show_term
from efcore.core.terms import Lit, Term
from efcore.evaluation.results import Json, Outcome
from efcore.studies.improvement.building import filled, is_built_by, outermost_only, selected
from efcore.studies.improvement.running import Gap, Rival
from efcore.studies.improvement.trials import Rivals, Trial

_WIDTH: Final = 60
_LEAD: Final = 20
_MOST_OUTPUT: Final = 2_000_000


def source(context: Term, rival: Rival, vocabulary: Vocabulary) -> str:
    return " ".join(show_term(filled(context, rival.main), vocabulary, 10_000).splitlines())


def witness(trial: Trial, rivals: Rivals, vocabulary: Vocabulary, patience: int) -> Json:
    allowed = max(patience, 2 * trial.old.work, trial.new.ticks)
    for term in _views(trial):
        old, new = (rival.start(term).printed(allowed, _MOST_OUTPUT) for rival in rivals)
        is_told_apart = new.status != "value" or old.value != new.value
        if old.status == "value" and not old.truncated and is_told_apart:
            break
    agreed = _common_length(old.value or "", new.value or "")
    return {
        side: {"expression": source(term, rival, vocabulary), **_result(outcome, agreed)}
        for side, rival, outcome in zip(("old", "new"), rivals, (old, new), strict=True)
    }


def _views(trial: Trial) -> list[Term]:
    """Ever narrower looks at the difference. The first whose old result can be printed is used."""
    if trial.new.mismatch is None:
        return [trial.term]
    part = selected(trial.term, trial.old.path_to(trial.new.mismatch))
    head = trial.old.parts[trial.new.mismatch].head
    views = [trial.term] if trial.old.is_whole else []
    has_fields = isinstance(head, Constructor) and head.arity > 0
    if not (has_fields and trial.old.is_cut) or head is OUTPUT:
        views.append(part)
    if isinstance(trial.new.head, Gap) and has_fields:
        views.append(outermost_only(part))
    elif isinstance(head, Constructor) and has_fields and head is not OUTPUT:
        views.append(is_built_by(part, head, Lit(None, TRUE), Lit(None, FALSE)))
    return views


def _common_length(one: str, other: str) -> int:
    """Of two texts that differ. Equal ones have no place worth showing."""
    pairs = enumerate(zip(one + "\0", other + "\0", strict=False))
    return next((index for index, (a, b) in pairs if a != b), 0)


def _result(outcome: Outcome, agreed: int) -> Json:
    ticks = int(outcome.stats["ticks"])
    if outcome.status == "limit":
        return {"result": f"no result within {ticks:,} ticks", "ticks": None}
    if outcome.status == "error":
        return {"result": f"error: {outcome.message}", "ticks": ticks}
    text = outcome.value or ""
    shown = _excerpt(text, agreed)
    return {"result": shown.replace("\n", "⏎") or "(no output)", "ticks": ticks}


def _excerpt(text: str, agreed: int) -> str:
    """The beginning of a long text, and the place where it parts from the other."""
    if agreed > _WIDTH:
        start = agreed - _LEAD
        start = max(start, text.find(",", start, agreed))
        text = text[: text.rfind(",", 0, _LEAD) + 1 or _LEAD] + "…" + text[start:]
    return text if len(text) <= _WIDTH + _LEAD else text[: _WIDTH + _LEAD] + "…"
