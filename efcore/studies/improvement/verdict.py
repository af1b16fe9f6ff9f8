"""What the trials show, in words that claim no more than they do."""

import math
from typing import Final

from efcore.core.pretty import Vocabulary, show_term
from efcore.core.terms import Term, Var, spine
from efcore.evaluation.results import Json, LimitName
from efcore.evaluation.wording import counted
from efcore.studies.improvement.building import HOLE, Oddity, oddity
from efcore.studies.improvement.growth import Growth
from efcore.studies.improvement.running import Rival
from efcore.studies.improvement.search import Evidence, complexity
from efcore.studies.improvement.trends import capitalized, change, trend
from efcore.studies.improvement.trials import Finding, Rivals, Trial
from efcore.studies.improvement.witness import source

_LONGEST_NAME: Final = 40
_LONGEST_EXAMPLE: Final = 120
_WITHOUT_COSTS: Final = ("differ", "undecided")
_NOT_ALL_COMPARED: Final = "the results could not all be compared"
_UNJUDGED: Final[tuple[Finding, ...]] = ("nothing", "old stalls")


class Report:
    """It is filled in as the check goes on, so that one cut short still says what it found."""

    def __init__(
        self, evidence: Evidence, rivals: Rivals, names: tuple[str, str], vocabulary: Vocabulary
    ) -> None:
        self.failure: Trial | None = None
        self.counterexample: Json | None = None
        self.growths: list[Growth] = []
        self.limit: LimitName | None = None
        self._evidence = evidence
        self._trials = evidence.trials
        self._rivals = rivals
        self._names = names
        self._vocabulary = vocabulary
        self._old = _code(names[0], _LONGEST_NAME) or "the old one"
        self._new = _code(names[1], _LONGEST_NAME) or "the new one"

    def to_json(self) -> Json:
        verdict = self._verdict()
        return {
            "old": self._names[0],
            "new": self._names[1],
            "verdict": verdict,
            "headline": capitalized(self._headline(verdict)),
            "summary": capitalized(self._summary(verdict)),
            "notes": [capitalized(note) for note in self._notes(verdict)],
            "contexts": self._judged,
            "counterexample": self.counterexample,
            "growth": self._growth_json(self.growths[0]) if self.growths else None,
        }

    @property
    def _judged(self) -> int:
        return sum(len(each) for finding, each in self._trials.items() if finding not in _UNJUDGED)

    def _verdict(self) -> str:
        if self._evidence.difference:
            return "differ"
        if self.failure:
            return "costsMore"
        if self._doubt():
            return "undecided"
        is_better = self._trials["cheaper"] or self._trials["more defined"]
        return "improved" if is_better else "equivalent"

    def _doubt(self) -> str | None:
        """Why finding no counterexample shows nothing."""
        evidence, old, new = self._evidence, self._old, self._new
        if evidence.doubt:
            term = evidence.doubt.term
            where = "" if isinstance(term, Var) else self._example(term, self._rivals.old, " in {}")
            return (
                f"{old} did not finish within {evidence.doubt.old.ticks:,} ticks"
                f"{where}, so its result could not be compared"
            )
        if not evidence.is_finished:
            return f"the {self.limit} limit stopped the check"
        if not evidence.results:
            return f"no context was found in which {old} or {new} gives a result to compare"
        if evidence.unreached_literal is not None:
            return (
                f"the two differ in their use of the number {evidence.unreached_literal:,}, and a "
                "run of that size did not finish"
            )
        return None

    def _headline(self, verdict: str) -> str:
        telling = [each for each in self.growths if each.direction]
        parts = [
            ("on other inputs " if index else "on some inputs " * each.is_special) + change(each)
            for index, each in enumerate(telling if verdict in _WITHOUT_COSTS else self.growths)
        ]
        if verdict == "differ":
            return "; ".join([*parts, self._difference()])
        if verdict == "costsMore":
            is_loss = self.growths and self.growths[0].direction < 0
            return "; ".join(parts if is_loss else [*parts, self._extra_cost()])
        if verdict == "undecided":
            reason = f"{self._old} did not finish" if self._evidence.doubt else _NOT_ALL_COMPARED
            return "; ".join([*parts, f"undecided: {reason}"])
        if verdict == "equivalent":
            parts = ["the same results and ticks in every test"]
        elif self._trials["cheaper"]:
            parts.append("never more ticks in any test" if parts else self._saving())
        else:
            parts = [f"a value where {self._old} fails, and never more ticks"]
        return "; ".join(parts) + ", as far as compared" * bool(self._evidence.longest_cut)

    def _saving(self) -> str:
        most = max(trial.saving for trial in self._trials["cheaper"])
        return f"up to {counted(most, 'tick')} fewer, and never more in any test"

    @property
    def _oddity(self) -> Oddity | None:
        """What it takes to part the two, if a full search found that nothing plainer does."""
        return oddity(self.failure.term) if self.failure and self._evidence.is_finished else None

    def _difference(self) -> str:
        assert self.failure is not None
        where = f" when an argument holds {self._oddity}" if self._oddity else ""
        if self.failure.finding == "new stalls":
            return f"{self._new} gave no result{where or f' where {self._old} has one'}"
        return f"the results differ{where}"

    def _extra_cost(self) -> str:
        assert self.failure is not None
        called, given = spine(self.failure.term)
        if isinstance(called, Var) and called.variable is HOLE and len(given) == 1:
            shown = _code(show_term(given[0], self._vocabulary, 10_000), _LONGEST_NAME)
        else:
            shown = _code(
                source(self.failure.term, self._rivals.new, self._vocabulary), _LONGEST_NAME
            )
        where = "" if shown == self._new else f" on {shown}" if shown else " in the counterexample"
        if self.failure.finding == "new stalls":
            return f"{self._new} did not finish{where}"
        return f"{counted(-self.failure.saving, 'tick')} more{where}"

    def _summary(self, verdict: str) -> str:
        old, new, judged = self._old, self._new, self._judged
        tried = f"all {judged:,} contexts tried" if judged > 1 else "the one context tried"
        if verdict == "differ" and self.failure and self.failure.finding == "new stalls":
            waited = f"none within {self.failure.new.ticks:,} ticks"
            return f"Where {old} has a value, {new} has {waited}."
        return {
            "differ": f"{new} cannot replace {old}: their results differ.",
            "costsMore": f"{new} costs more than {old} in some contexts.",
            "improved": f"{new} improved {old} in {tried}.",
            "equivalent": f"{old} and {new} were cost equivalent in {tried}.",
            "undecided": f"{self._doubt()}.",
        }[verdict]

    def _notes(self, verdict: str) -> list[str]:
        evidence, trials, new = self._evidence, self._trials, self._new
        notes = self._cost_notes() if verdict == "costsMore" else []
        if verdict == "improved" and trials["cheaper"]:
            notes.append(
                f"It never took more ticks, and in {len(trials['cheaper']):,} it took fewer."
            )
        if verdict == "undecided" and evidence.results:
            notes.append(f"Nothing was found against {new} in {counted(self._judged, 'context')}.")
        if verdict == "undecided" and (evidence.doubt or evidence.unreached_literal):
            notes.append("A higher step limit makes the check wait longer.")
        if verdict in ("improved", "equivalent"):
            notes.append("This is a test, not a proof: a context that was not tried may disagree.")
        if self.failure and self.failure.finding == "new stalls":
            notes.append(f"{new} was stopped. It may be very slow rather than endless.")
        if verdict == "differ" and self._oddity and not evidence.differs_plainly:
            notes.append(
                "No difference was found on finite arguments without errors or negative numbers."
            )
        for growth in self.growths[1:]:
            calls = self._example(growth.example, self._rivals.new, "On calls like {}")
            notes.append(f"{calls or 'On other calls'}, {change(growth)}.")
        if verdict != "differ":
            notes += self._gaps_in_knowledge(verdict)
        if self.limit and (verdict != "undecided" or evidence.is_finished or evidence.doubt):
            notes.append(f"The {self.limit} limit cut the check short.")
        return notes

    def _cost_notes(self) -> list[str]:
        dearer, cheaper = self._trials["dearer"], len(self._trials["cheaper"])
        stalled = len(self._trials["new stalls"])
        most = counted(-min((trial.saving for trial in dearer), default=0), "tick")
        notes = [
            f"Of {counted(self._judged, 'context')}, it cost more in {len(dearer) + stalled:,}"
            + (f", in {stalled:,} of which it was stopped," if stalled else f", by at most {most},")
            + f" and less in {cheaper:,}."
        ]
        grows_no_faster = self.growths and all(
            each.direction > 0 or (each.old_class == each.new_class not in (None, "exponential"))
            for each in self.growths
        )
        if cheaper and grows_no_faster and not stalled:
            factor = max(trial.new.ticks / max(1, trial.old.ticks) for trial in dearer)
            notes.append(
                f"It never took over {math.ceil(factor * 10) / 10:g} times the ticks, and its cost "
                "grows no faster. That fits the theory's weaker claim, an improvement within a "
                "constant factor."
            )
        return notes

    def _gaps_in_knowledge(self, verdict: str) -> list[str]:
        evidence, old, new, notes = self._evidence, self._old, self._new, []
        if defined := self._trials["more defined"]:
            notes.append(
                f"The two are not equivalent: in {self._some(defined)} {old} fails where {new} has "
                "a value. The theory does not count that against it."
            )
        if (stalled := self._trials["old stalls"]) and not (
            verdict == "undecided" and evidence.doubt
        ):
            notes.append(
                f"In {self._some(stalled)} {old} was stopped, so the results were not compared."
            )
        if evidence.longest_cut:
            notes.append(
                "Some results are endless or very long. They were compared no further than "
                f"{evidence.longest_cut:,} constructors and atoms."
            )
        if evidence.is_exhausted:
            notes.append("The runs were costly, so fewer contexts were tried than usual.")
        return notes

    def _some(self, trials: list[Trial]) -> str:
        simplest = min(trials, key=complexity)
        example = self._example(simplest.term, self._rivals.old, ", such as {},")
        return counted(len(trials), "context") + example

    def _example(self, term: Term, rival: Rival, phrase: str) -> str:
        shown = _code(source(term, rival, self._vocabulary), _LONGEST_EXAMPLE)
        return phrase.format(shown) if shown else ""

    def _growth_json(self, growth: Growth) -> Json:
        return {
            "context": source(growth.example, self._rivals.new, self._vocabulary),
            "points": [point._asdict() for point in growth.points],
            "trend": "asymptotic" if growth.direction else "constant",
            "outcome": (None, "gain", "loss")[growth.direction],
            "oldClass": growth.old_class,
            "newClass": growth.new_class,
            "summary": trend(growth, self._old, self._new),
        }


def _code(text: str, longest: int) -> str | None:
    """Backquotes mark code in a sentence, so a text that has its own cannot stand there."""
    return f"`{text}`" if len(text) <= longest and "`" not in text and "\n" not in text else None
