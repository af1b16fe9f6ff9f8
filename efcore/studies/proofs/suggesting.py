"""The lines that could come next in a chain."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Final

from efcore.core import laws
from efcore.core.laws import Relation
from efcore.core.pretty import Vocabulary
from efcore.core.proofs import Span
from efcore.core.terms import Key
from efcore.studies.proofs.diagnosis import one_line, other_tools, reasons_text
from efcore.studies.proofs.kernel.facts import Lemma
from efcore.studies.proofs.kernel.reading import Definitions
from efcore.studies.proofs.kernel.syntax import Term, Var
from efcore.studies.proofs.presenting import text_of
from efcore.studies.proofs.proposals import subject_of
from efcore.studies.proofs.search import Candidate, Explorer, Search, Tool, TooManyError
from efcore.studies.proofs.verdicts import NextStep

_MOST_OF_ONE_LAW: Final = 6
_ROOM: Final = 300
_PREVIEW: Final = 60
_BETA: Final = Tool(laws.BETA.name)


class Suggester:
    """No step is weaker than the `relation` that the chain is to show."""

    def __init__(
        self,
        definitions: Definitions,
        available: Sequence[Tool],
        relation: Relation,
        vocabulary: Vocabulary,
    ) -> None:
        self._explorer = Explorer(definitions, _ROOM)
        self._available = available
        self._relation = relation
        self._vocabulary = vocabulary

    def next_steps(
        self, term: Term, written: str, goal: Term | None, goal_text: str | None
    ) -> list[NextStep]:
        start, found = self._explorer.start(term), dict[str, NextStep]()
        if goal is not None:
            end = self._explorer.start(goal)
            if last := other_tools(
                Search(self._explorer, start, end), [], self._available, self._relation
            ):
                text, reasons = goal_text or self._text(end), reasons_text(last[0])
                found[text] = NextStep(
                    f"Finish by {reasons}", last[1].relation, reasons, text, None
                )
        with suppress(TooManyError):
            for tool in self._available:
                for step in self._by(tool, start, re.findall(r"[\w']+", written)):
                    if step.term != self._text(start):
                        found.setdefault(step.term, step)
        return list(found.values())

    def _by(self, tool: Tool, start: Candidate, words: list[str]) -> Iterator[NextStep]:
        for each in self._explorer.following(start, tool, is_backward=False)[:_MOST_OF_ONE_LAW]:
            assert each.origin is not None
            _, before, step = each.origin
            is_lemma = isinstance(step.rule, Lemma)
            relation = tool.facts[0].relation if is_lemma else laws.LAWS[tool.name].relation
            if not relation.implies(self._relation) or tool.name == laws.TICKS.name:
                continue
            subject = subject_of(before, step)
            site = subject.site
            focus = Span(site.start, site.end) if site and not site.unit.name else None
            # A name that only the restricted syntax has would mean nothing to the reader.
            name = subject.uses[0] if isinstance(subject, Var) and not is_lemma else None
            is_named = name and (isinstance(name, Key) or name.name in words)
            named = tool._replace(variable=name.name) if name and is_named else tool
            for tools, result in self._with_betas(named, start, each):
                reasons, text = reasons_text(tools), self._text(result)
                preview = one_line(text)
                preview = preview if len(preview) <= _PREVIEW else preview[:_PREVIEW] + "…"
                yield NextStep(f"Next step by {reasons}: {preview}", relation, reasons, text, focus)

    def _with_betas(
        self, tool: Tool, start: Candidate, result: Candidate
    ) -> list[tuple[list[Tool], Candidate]]:
        """To unfold a call is nearly always to go on and pass its arguments."""
        tools, applied = [tool], result
        if tool.name == laws.VALUE_BETA.name and not self._explorer.following(start, _BETA, False):
            while len(tools) < 6 and (later := self._explorer.following(applied, _BETA, False)):
                tools, applied = [*tools, _BETA], later[0]
        return [(tools, applied), ([tool], result)]

    def _text(self, candidate: Candidate) -> str:
        return text_of(candidate.term, self._vocabulary)
