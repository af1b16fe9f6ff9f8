"""Looks for a context in which the new definition is worse."""

from collections import defaultdict
from contextlib import suppress
from typing import Final

from efcore.core.constructors import TUPLE_PAIR, tuple_constructor
from efcore.core.limits import deep_recursion
from efcore.core.pretty import Vocabulary, show_term
from efcore.core.program import Program
from efcore.core.terms import Term
from efcore.evaluation.results import Json, Limits, Progress
from efcore.studies.improvement.contexts import random_contexts
from efcore.studies.improvement.growth import measure_growth
from efcore.studies.improvement.shrinking import shrink
from efcore.studies.improvement.trials import Finding, OutOfTimeError, Rivals
from efcore.studies.improvement.verdict import Evidence, verdict_json

_CONTEXTS: Final = 400


def check_improvement(
    programs: tuple[Program, Program],
    names: tuple[str, str],
    vocabulary: Vocabulary,
    limits: Limits,
    progress: Progress | None = None,
) -> Json:
    with deep_recursion():
        rivals = Rivals(*programs, limits, progress)
        evidence = Evidence(defaultdict(list))
        with suppress(OutOfTimeError):
            _gather(rivals, evidence, vocabulary.haskell)
            evidence.is_complete = True
        return verdict_json(evidence, rivals, names, vocabulary)


def _gather(rivals: Rivals, evidence: Evidence, haskell: bool) -> None:
    seen: set[str] = set()
    both = tuple_constructor(2) if haskell else TUPLE_PAIR
    for context in random_contexts(rivals.shape, _CONTEXTS, both):
        if (text := show_term(context)) not in seen:
            seen.add(text)
            trial = rivals.patient_trial(context)
            evidence.trials[trial.finding].append(trial)
            if trial.finding == "differ":
                break
    finding: Finding = "differ" if evidence.trials["differ"] else "dearer"
    if failures := evidence.trials[finding]:

        def fails_alike(context: Term) -> bool:
            trial = rivals.trial(context)
            return trial.finding == finding and trial.new.status == failures[0].new.status

        smallest = shrink(failures[0].context, fails_alike)
        if (shrunk := rivals.patient_trial(smallest)).finding == finding:
            evidence.shrunk = shrunk
    if finding != "differ":
        evidence.growth = measure_growth(rivals)
