"""Checks a chain a step at a time. A step that is not shown is assumed, so the rest still is."""

import time
from typing import Final, NamedTuple

from efcore.core import laws
from efcore.core.laws import Relation
from efcore.core.pretty import Vocabulary
from efcore.core.proofs import Chain, Proof, Span, Step, Written
from efcore.studies.proofs.diagnosis import Diagnosis, unknown_name, weaker_relation
from efcore.studies.proofs.kernel.facts import Fact, assumed, derived, joined, stated
from efcore.studies.proofs.kernel.reading import BeyondTheoryError, Definitions
from efcore.studies.proofs.kernel.syntax import OMEGA, Term
from efcore.studies.proofs.search import (
    BEYOND_THEORY,
    MOST_CANDIDATES,
    Explorer,
    Search,
    Tool,
    TooManyError,
)
from efcore.studies.proofs.verdicts import Kind, Remark, Verdict

UNSHOWN: Final = "a step that has not been shown"


class Library(NamedTuple):
    """What a proof can draw on. `unproved` are the lemmas whose own proofs are not complete."""

    definitions: Definitions
    vocabulary: Vocabulary
    lemmas: dict[str, list[Fact]]
    unproved: set[str]
    finds_counterexamples: bool

    @property
    def tools(self) -> list[Tool]:
        named = [law for law in laws.LAWS.values() if law not in laws.BOOKKEEPING]
        lemmas = [Tool(name, facts) for name, facts in self.lemmas.items() if facts]
        # A conjecture, or throwing ticks away, is the last thing to suggest.
        named.sort(key=lambda law: (law.is_conjecture, law in (laws.TICK_ELIM, laws.TICKS)))
        return [*lemmas, *(Tool(law.name) for law in named)]


class ChainChecker:
    def __init__(self, proof: Proof, library: Library, verdict: Verdict) -> None:
        self.proof = proof
        self.library = library
        self.verdict = verdict

    def say(self, kind: Kind, span: Span, message: str) -> None:
        self.verdict.remarks.append(Remark(kind, span, message))

    def read(self, written: Written) -> Term | None:
        """None if it has an error, which fails the proof."""
        if written.code is not None:
            try:
                return self.library.definitions.read(written.code, self.proof.parameters)
            except BeyondTheoryError:
                self.say("wrong", written.span, BEYOND_THEORY)
        self.verdict.status = "failed"
        return None

    def fact(self, chain: Chain, start: Term, relation: Relation) -> Fact | None:
        """None if its first or last term cannot be read. No step may be weaker than `relation`."""
        first = earlier = self.read(chain.first) if chain.first else start
        whole = derived(first or OMEGA, [], self.library.definitions)
        for step in chain.steps:
            began, term = time.perf_counter(), self.read(step.term)
            fact = self._step(earlier, step, term) if earlier and term else None
            if not step.relation.implies(relation):
                message = f"this chain has to show `{relation}`, so it cannot use `{step.relation}`"
                self.say("wrong", step.relation_span, message)
                fact = None
            unshown = assumed(whole.right, Relation.EQUAL, term or OMEGA, UNSHOWN)
            whole, earlier = joined(whole, fact or unshown), term
            self.verdict.steps += 1
            self.verdict.seconds = max(self.verdict.seconds, time.perf_counter() - began)
        return whole if first and earlier else None

    def _step(self, left: Term, step: Step, right: Term) -> Fact | None:
        library = self.library
        if step.is_hole:
            self.say("hole", step.braces, "this step is a hole")
            return None
        if (tools := self._tools(step)) is None:
            return None
        explorer = Explorer(library.definitions)
        search = Search(explorer, explorer.start(left), explorer.start(right))
        try:
            fact = search.fact(tools)
        except TooManyError:
            fact = None
            if not search.near_misses:
                message = f"no way was found among the first {MOST_CANDIDATES:,}: split this step"
                self.say("wrong", step.braces, f"{message}, or name the variable of each law")
                return None
        if fact and fact.relation.implies(step.relation):
            return stated(fact, left, step.relation, right)
        if fact:
            self.verdict.remarks.append(weaker_relation(step, fact))
            return None
        remark = Diagnosis(step, tools, search, library.vocabulary).remark(library.tools)
        self.verdict.remarks.append(remark)
        if library.finds_counterexamples and not search.near_misses:
            from efcore.studies.proofs.counterexamples import counterexample

            setting = self.proof.parameters, library.definitions, library.vocabulary
            if sentence := counterexample((left, right), step.relation, *setting):
                remark.message += f". {sentence}"
        return None

    def _tools(self, step: Step) -> list[Tool] | None:
        lemmas, tools = self.library.lemmas, []
        for reason in step.reasons:
            name, span = reason.name
            if name not in laws.LAWS and name not in lemmas:
                self.verdict.remarks.append(unknown_name(reason, [*laws.LAWS, *lemmas]))
                continue
            if name in self.library.unproved:
                self.say("unfinished", span, f"`{name}` has not been proved")
            if name in laws.LAWS or lemmas[name]:
                variable = reason.variable.text if reason.variable else None
                tools.append(Tool(name, lemmas.get(name, ()), variable))
        return tools if len(tools) == len(step.reasons) else None
