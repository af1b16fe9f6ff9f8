"""Says why a step is wrong, and how it could be put right. Every fix has been checked."""

import re
from collections.abc import Sequence
from contextlib import suppress
from difflib import SequenceMatcher, get_close_matches
from typing import Final

from efcore.core import laws
from efcore.core.laws import Relation
from efcore.core.pretty import Vocabulary
from efcore.core.proofs import Reason, Span, Step
from efcore.evaluation.wording import counted
from efcore.studies.proofs.kernel.facts import Fact
from efcore.studies.proofs.kernel.syntax import Let, Term, ticked
from efcore.studies.proofs.presenting import text_of
from efcore.studies.proofs.search import OPTIONAL, Candidate, Explorer, Search, Tool, TooManyError
from efcore.studies.proofs.verdicts import Fix, Remark

_LEADING_TICKS: Final = re.compile(r"(?:\d*✓\s*)*")
_NEEDS_NO_BRACKETS: Final = re.compile(r"[\w']+$|\\|(?:let|case)\b")
_ROOM_FOR_OTHER_LAWS: Final = 500
_LONGEST_QUOTED: Final = 160
_MOST_TICKS: Final = 99


def one_line(text: str) -> str:
    text = " ".join(text.split()).replace(" ; ", "; ")
    return text if len(text) <= _LONGEST_QUOTED else text[:_LONGEST_QUOTED] + "…"


def unknown_name(reason: Reason, known: Sequence[str]) -> Remark:
    text, span = reason.name
    titles = {law.title: law.name for law in laws.LAWS.values()}
    near = [titles[text]] if text in titles else get_close_matches(text, known, 1)
    fixes = [Fix(f"Change to `{each}`", span, each) for each in near]
    return Remark("wrong", span, f"`{text}` is neither a law nor an earlier proof", fixes)


def weaker_relation(step: Step, fact: Fact) -> Remark:
    message = f"this step shows only `{fact.relation}`, and not `{step.relation}`"
    fix = Fix(f"Change to `{fact.relation}`", step.relation_span, fact.relation)
    return Remark("wrong", step.relation_span, message, [fix])


def other_tools(
    failed: Search, tools: Sequence[Tool], available: Sequence[Tool], relation: Relation
) -> tuple[list[Tool], Fact] | None:
    """The fewest changes to the reasons that justify the step, if a few do."""
    places = range(len(tools))
    changes = [[*tools[:n], *tools[n + 1 :]] for n in places]
    changes += [[each] for each in available]
    changes += [[*tools[:n], tools[n]._replace(variable=None), *tools[n + 1 :]] for n in places]
    changes += [[*tools[:n], each, *tools[n + 1 :]] for n in places for each in available]
    changes += [[*tools, each] for each in available] + [[each, *tools] for each in available]
    explorer = Explorer(failed.explorer.definitions, _ROOM_FOR_OTHER_LAWS)
    with suppress(TooManyError):
        for change in changes:
            fact = Search(explorer, failed.left, failed.right).fact(change, 1)
            if fact and fact.relation.implies(relation):
                return change, fact
    return None


def reasons_text(tools: Sequence[Tool]) -> str:
    def spelt(name: str) -> str:
        return name if name[0].isalpha() or name[0] == "_" else f"({name})"

    return ", ".join(f"{e.name} {spelt(e.variable)}" if e.variable else e.name for e in tools)


class Diagnosis:
    """Of a step for which the search `failed`."""

    def __init__(
        self, step: Step, tools: Sequence[Tool], failed: Search, vocabulary: Vocabulary
    ) -> None:
        self._step = step
        self._tools = tools
        self._failed = failed
        self._vocabulary = vocabulary
        self._named = f"`{reasons_text(tools)}`" if tools else "moving lets and ticks"
        self._whole = Span(step.relation_span.start, step.term.span.end)

    def remark(self, available: Sequence[Tool]) -> Remark:
        if not self._failed.near_misses:
            return self._renaming(available) or self._unused_tool() or self._other_term()
        remark = self._ticks()
        if renaming := self._renaming([Tool(laws.TICK_ELIM.name)]):
            remark.fixes += renaming.fixes
        return remark

    def _renaming(self, available: Sequence[Tool]) -> Remark | None:
        step = self._step
        found = other_tools(self._failed, self._tools, available, step.relation)
        if found is None:
            return None
        braces, has_braces = f"{{{reasons_text(found[0])}}}", step.braces.end > step.braces.start
        span = step.braces if has_braces else Span(step.term.span.start, step.term.span.start)
        fix = Fix(f"Change the reason to `{braces}`", span, braces + " " * (not has_braces))
        holds = f"`{reasons_text(found[0])}`" if found[0] else "moving lets and ticks"
        message = f"this step does not follow by {self._named}, but it does by {holds}"
        return Remark("wrong", step.braces if has_braces else self._whole, message, [fix])

    def _ticks(self) -> Remark:
        def gaps(miss: tuple[Candidate, Candidate]) -> list[int]:
            return [x - y for x, y in zip(*(each.outline.ticks for each in miss), strict=True)]

        miss = min(self._failed.near_misses, key=lambda each: sum(map(abs, gaps(each))))
        wrong, span = [gap for gap in gaps(miss) if gap], self._step.term.span
        amount = counted(abs(wrong[0]), "tick") + (" too few" if wrong[0] > 0 else " too many")
        if fix := self._leading_ticks(wrong[0]):
            marked = fix.span if fix.span.end > fix.span.start else span
            return Remark("wrong", marked, f"this term has {amount} in front", [fix])
        message = f"a part of this term has {amount}"
        if len(wrong) > 1:
            message = f"the ticks are wrong in {len(wrong)} parts of this term"
        if miss[1] is not self._failed.right:
            return Remark("wrong", span, message)
        text = text_of(miss[0].term, self._vocabulary)
        message += f": {self._named} gives `{one_line(text)}`"
        return Remark("wrong", span, message, [Fix("Correct the ticks", span, text)])

    def _leading_ticks(self, more: int) -> Fix | None:
        written, term, count = self._step.term, self._failed.right.after, 0
        while isinstance(term, Let) and not term.binds:
            count, term = count + term.cost, term.body
        prefix = _LEADING_TICKS.match(written.text)
        marks = prefix.group() if prefix and count else ""
        is_plain = sum(int(n or 1) for n in re.findall(r"(\d*)✓", marks)) == count
        total = count + more
        if not (is_plain and 0 <= total <= _MOST_TICKS and self._holds(ticked(total, term))):
            return None
        new = f"{total if total > 1 else ''}✓" * bool(total)
        title, start = f"Correct the ticks to {total}", written.span.start
        if marks or _NEEDS_NO_BRACKETS.match(written.text):
            return Fix(title, Span(start, start + len(marks)), new)
        return None if "\n" in written.text else Fix(title, written.span, f"{new}({written.text})")

    def _holds(self, right: Term) -> bool:
        explorer = Explorer(self._failed.explorer.definitions)
        with suppress(TooManyError):
            return bool(
                Search(explorer, self._failed.left, explorer.start(right)).fact(self._tools)
            )
        return False

    def _unused_tool(self) -> Remark | None:
        explorer = self._failed.explorer
        for tool, reason in zip(self._tools, self._step.reasons, strict=True):
            if tool.name in explorer.used or laws.LAWS.get(tool.name) in laws.BOOKKEEPING:
                continue
            if unmet := explorer.unmet[tool.name]:
                message = f"`{tool.name}` cannot be used: {unmet[0]}"
            else:
                message = f"`{reasons_text([tool])}` fits no part of this step"
                message += "" if tool.facts else f": it says `{laws.LAWS[tool.name].statement}`"
            return Remark("wrong", reason.name.span, message)
        return None

    def _other_term(self) -> Remark:
        failed, span = self._failed, self._step.term.span
        unmet = [
            f" In one place `{tool.name}` cannot be used: {reasons[0]}"
            for tool in self._tools
            if tool.name not in OPTIONAL and (reasons := failed.explorer.unmet[tool.name])
        ]
        message = f"this term does not follow by {self._named}"
        message += "" if self._tools else ": name the laws in braces, as in `{beta}`"
        nearest = max(failed.reached, key=self._likeness, default=failed.left)
        if nearest is failed.left:
            return Remark("wrong", span, ".".join([message, *unmet[:1]]))
        text = text_of(nearest.term, self._vocabulary)
        message += f", which gives `{one_line(text)}`"
        fix = Fix(f"Change to what {self._named} gives", span, text)
        return Remark("wrong", span, ".".join([message, *unmet[:1]]), [fix])

    def _likeness(self, candidate: Candidate) -> float:
        mine, wanted = (each.outline.skeleton for each in (candidate, self._failed.right))
        return SequenceMatcher(None, mine, wanted).quick_ratio()
