"""Checks a file's proofs in order, each by its own method."""

from collections.abc import Iterator
from itertools import product

from efcore.core import laws
from efcore.core.laws import Relation
from efcore.core.limits import deep_recursion
from efcore.core.proofs import Chain, Script, Span, Written
from efcore.studies.proofs.chains import UNSHOWN, ChainChecker, Library
from efcore.studies.proofs.diagnosis import one_line
from efcore.studies.proofs.kernel import facts
from efcore.studies.proofs.kernel.facts import Fact
from efcore.studies.proofs.kernel.reading import BeyondTheoryError, Definitions
from efcore.studies.proofs.kernel.rules import UnmetError
from efcore.studies.proofs.kernel.syntax import OMEGA, Let, Term, fresh, instance, ticked
from efcore.studies.proofs.normalizing import Normalizer
from efcore.studies.proofs.presenting import as_written, text_of
from efcore.studies.proofs.search import BEYOND_THEORY, bookkeeping
from efcore.studies.proofs.suggesting import Suggester
from efcore.studies.proofs.verdicts import Opening, Verdict


def check_proofs(script: Script, *, counterexamples: bool = False) -> Iterator[Verdict]:
    library = Library(
        Definitions(script.definitions), script.vocabulary, {}, set(), counterexamples
    )
    for proof in script.proofs:
        with deep_recursion():
            verdict = _ProofChecker(proof, library, Verdict(proof.name.text, "proved")).checked()
        yield verdict


def _recurring(term: Term, old: Term, new: Term) -> Term | None:
    """The term with `new` for each instance of `old`, if it has any."""
    if (names := instance(old, term)) is not None:
        return fresh(new, names)
    parts = [_recurring(each, old, new) for each in term.parts]
    changed = [part or each for part, each in zip(parts, term.parts, strict=True)]
    return term.with_parts(changed) if any(parts) else None


class _ProofChecker(ChainChecker):
    def checked(self) -> Verdict:
        proof, verdict, library = self.proof, self.verdict, self.library
        name, left, right = verdict.name, self.read(proof.left), self.read(proof.right)
        if name in laws.LAWS:
            self.say("wrong", proof.name.span, f"`{name}` is the name of a law")
            verdict.status = "failed"
            return verdict
        found = self._facts(left, right) if left and right else []
        rests_on = {each for fact in found for each in fact.rests_on}
        if proof.is_broken or any(each.kind == "wrong" for each in verdict.remarks):
            verdict.status = "failed"
        elif verdict.status != "failed" and (verdict.remarks or not found or UNSHOWN in rests_on):
            verdict.status = "unfinished"
        if verdict.status != "proved":
            library.unproved.add(name)
            found = [facts.assumed(left, proof.relation, right, UNSHOWN)] if left and right else []
        elif proof.is_assumption:
            verdict.status = "assumed"
        else:
            verdict.rests_on = sorted(rests_on)
        library.lemmas[name] = found
        return verdict

    def _facts(self, left: Term, right: Term) -> list[Fact]:
        proof, method = self.proof, self.proof.method
        if proof.is_assumption:
            return [
                facts.assumed(left, proof.relation, right, f"the assumption `{proof.name.text}`")
            ]
        if method and method.text not in laws.METHODS:
            self.verdict.status = "failed"  # the front end has said why
            return []
        try:
            if method and method.text == laws.THEOREM.name:
                return self._by_theorem(left, right)
            if method is None:
                fact = self._between(left, proof.relation, right, proof.right.text)
            elif method.text == laws.INDUCTION.name:
                fact = self._by_induction(left, right)
            else:
                fact = self._by_divergence(left, right, method.text)
            return [facts.stated(fact, left, proof.relation, right)] if fact else []
        except (UnmetError, BeyondTheoryError) as unmet:
            self.say("wrong", (method or proof.name).span, str(unmet) or BEYOND_THEORY)
            return []

    @property
    def _exact(self) -> Relation:
        """What a method's premise has to show."""
        return Relation.EQUAL if self.proof.relation is Relation.EQUAL else Relation.IMPROVED

    def _by_theorem(self, old: Term, new: Term) -> list[Fact]:
        definitions = self.library.definitions
        first, last = facts.theorem_premise(old, new, definitions)
        premise = self._between(first, self._exact, last, None)
        found = facts.by_theorem(premise, old, new, definitions) if premise else []
        return [facts.stated(e, e.left, self.proof.relation, e.right) for e in found]

    def _by_divergence(self, left: Term, right: Term, method: str) -> Fact | None:
        if right is not OMEGA:
            raise UnmetError(f"`{method}` shows that a term is related to `let x = x in x`")
        if method == laws.IMP_OMEGA.name:
            premise = self._between(left, Relation.CONSTANT, OMEGA, None)
            return premise and facts.by_imp_omega(premise)
        premise = self._between(left, Relation.IMPROVED, ticked(1, left), None)
        return premise and facts.by_diverge(premise)

    def _between(
        self, start: Term, relation: Relation, goal: Term, text: str | None
    ) -> Fact | None:
        """By the only chain, both of whose ends may have the same further ticks in front."""
        chain = self.proof.chains[0] if self.proof.chains else Chain(None, None, [])
        if (begun := self._begun(chain, start, relation)) is None:
            return None
        fact, ticks = begun
        if rest := bookkeeping(fact.right, ticked(ticks, goal), self.library.definitions):
            whole = facts.joined(fact, rest)
            return facts.stated(whole, start, whole.relation, goal, ticks)
        wanted = text if text and not ticks else self._text(ticked(ticks, goal))
        span = self._last(chain).span
        if not any(span.start <= each.span.start < span.end for each in self.verdict.remarks):
            self.say("unfinished", span, f"the chain has yet to reach `{one_line(wanted)}`")
        self._open(chain, fact.right, relation, ticked(ticks, goal), wanted)
        return None

    def _begun(self, chain: Chain, start: Term, relation: Relation) -> tuple[Fact, int] | None:
        if (fact := self.fact(chain, start, relation)) is None:
            return None
        costs = [getattr(Normalizer().normal(each), "cost", 0) for each in (fact.left, start)]
        ticks = 0 if chain.label else max(0, costs[0] - costs[1])
        if before := bookkeeping(ticked(ticks, start), fact.left, self.library.definitions):
            return facts.joined(before, fact), ticks
        assert chain.first is not None
        self.say(
            "wrong", chain.first.span, f"the chain has to begin at `{one_line(self._text(start))}`"
        )
        return None

    def _by_induction(self, left: Term, right: Term) -> Fact | None:
        proof = self.proof
        written = {chain.label.text: chain for chain in proof.chains if chain.label}
        if loose := next((e for e in proof.chains if not e.label and (e.first or e.steps)), None):
            self.say("wrong", self._last(loose).span, "begin this chain with `left` or `right`")
            return None
        sides = {"left": (left, self._exact), "right": (right, Relation.EQUAL)}
        chains = {side: written.get(side, Chain(None, None, [])) for side in sides}
        first, second = (self._begun(chains[side], *sides[side]) for side in sides)
        if first is None or second is None:
            return None
        is_begun = any(each.steps for each in chains.values())
        for pair in product(self._endings(first[0]), self._endings(second[0])):
            if is_begun and (renamings := facts.recursions(*pair)) is not None:
                self._check_renamings(
                    [{x.name: y.name for x, y in e.items() if x is not y} for e in renamings]
                )
                return facts.by_induction(*pair)
        assert proof.method is not None
        message = "the `left` and `right` chains have yet to end in the same context"
        goal = _recurring(self._endings(second[0])[0].right, right, left)
        if goal := goal if chains["right"].steps else None:
            message += f". `left` could aim for `{one_line(self._text(goal))}`"
        self.say("unfinished", proof.method.span, message)
        self._open(chains["left"], first[0].right, self._exact, goal, side="left")
        self._open(chains["right"], second[0].right, Relation.EQUAL, side="right")
        return None

    def _endings(self, fact: Fact) -> list[Fact]:
        """As it is written, and as it would be after bookkeeping. One with a tick comes first."""
        tidy = as_written(Normalizer().normal(fact.right))
        rest = bookkeeping(fact.right, tidy, self.library.definitions)
        found = [fact, facts.joined(fact, rest)] if rest else [fact]
        return sorted(found, key=lambda e: not isinstance(e.right, Let) or bool(e.right.binds))

    def _check_renamings(self, found: list[dict[str, str]]) -> None:
        for renaming, span in self.proof.renamings:
            if {old: new for old, new in renaming.items() if old != new} not in found:
                texts = [", ".join(f"{new}/{old}" for old, new in each.items()) for each in found]
                actual = " ".join(f"[{each}]" for each in dict.fromkeys(texts))
                where = f"recur at `{actual}`" if found else "do not recur"
                self.say("wrong", span, f"the chains {where}")

    def _open(
        self,
        chain: Chain,
        term: Term,
        relation: Relation,
        goal: Term | None = None,
        goal_text: str | None = None,
        side: str | None = None,
    ) -> None:
        library, last = self.library, self._last(chain, side)
        suggester = Suggester(library.definitions, library.tools, relation, library.vocabulary)
        is_begun = chain.first is not None or bool(chain.steps)
        span = last.span if is_begun or not chain.label else chain.label.span
        end = span.end if is_begun or chain.label else self.proof.end
        span = span if is_begun or side else Span(span.start, end)
        steps = suggester.next_steps(term, last.text, goal, goal_text)
        self.verdict.openings.append(Opening(span, end, steps, None if chain.label else side))

    def _last(self, chain: Chain, side: str | None = None) -> Written:
        start = self.proof.right if side == "right" else self.proof.left
        return chain.steps[-1].term if chain.steps else chain.first or start

    def _text(self, term: Term) -> str:
        return text_of(Normalizer().normal(term), self.library.vocabulary)
