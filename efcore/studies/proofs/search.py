"""Looks for the moves behind one written step, working inward from both of its terms."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from itertools import product
from typing import Final, NamedTuple

from efcore.core import laws
from efcore.studies.proofs.kernel.facts import Back, Fact, Lemma, Step, derived, goes, rewritten
from efcore.studies.proofs.kernel.reading import BeyondTheoryError, Definitions
from efcore.studies.proofs.kernel.rules import MisfitError, UnmetError
from efcore.studies.proofs.kernel.syntax import Term, Var
from efcore.studies.proofs.normalizing import Normalizer
from efcore.studies.proofs.outlines import Outline, outline_of, padded
from efcore.studies.proofs.presenting import as_written
from efcore.studies.proofs.proposals import proposals, subject_of

MOST_CANDIDATES: Final = 3_000
_MOST_REPEATS: Final = 3
BEYOND_THEORY: Final = "a bang pattern or a strict field is beyond the theory"
# What these do may all have been done by bookkeeping, or be done where the two sides meet.
_OPTIONAL: Final = {
    law.name
    for law in (*laws.BOOKKEEPING, laws.CASE_E, laws.TICK_FLOAT, laws.TICK_ELIM, laws.TICKS)
}


class Tool(NamedTuple):
    """A law, or a lemma with its `facts`, and the only variable that it may be used on."""

    name: str
    facts: Sequence[Fact] = ()
    variable: str | None = None

    @property
    def rules(self) -> list[str | Lemma]:
        lemmas = [Lemma(fact, way) for fact in self.facts for way in (False, True)]
        return [*lemmas] if lemmas else [self.name]


class Candidate:
    """The normal form of `after`. Its `origin` is a candidate, a form of that, and a step in it."""

    def __init__(
        self, term: Term, after: Term, origin: tuple["Candidate", Term, Step] | None = None
    ) -> None:
        self.term = term
        self.after = after
        self.origin = origin

    @cached_property
    def outline(self) -> Outline:
        return outline_of(self.term)

    @cached_property
    def written(self) -> Term:
        return as_written(self.term)


class TooManyError(Exception):
    pass


class Explorer:
    """It keeps, for each tool, the side conditions that failed."""

    def __init__(self, definitions: Definitions, room: int = MOST_CANDIDATES) -> None:
        self.definitions = definitions
        self.normalizer = Normalizer()
        self.room = room
        self.unmet: defaultdict[str, list[str]] = defaultdict(list)
        self.used: set[str] = set()
        self._known: dict[tuple[Candidate, str, str | None, bool], list[Candidate]] = {}

    def start(self, term: Term) -> Candidate:
        return Candidate(self.normalizer.normal(term), term)

    def following(self, candidate: Candidate, tool: Tool, is_backward: bool) -> list[Candidate]:
        key = candidate, tool.name, tool.variable, is_backward
        if key not in self._known:
            self._known[key] = list(self._following(candidate, tool, is_backward))
        return self._known[key]

    def _following(self, earlier: Candidate, tool: Tool, is_backward: bool) -> Iterator[Candidate]:
        forms = [earlier.term]
        if tool.facts or tool.name == laws.OMEGA.name:
            # These take a whole part, which bookkeeping may have spread about.
            forms += [earlier.written, earlier.after]
        for rule in tool.rules:
            for form in forms if goes(rule, is_backward) else ():
                for before, step in proposals(rule, form):
                    if after := self._tried(tool, before, step):
                        term = self.normalizer.normal(after)
                        yield Candidate(term, after, (earlier, before, step))

    def _tried(self, tool: Tool, term: Term, step: Step) -> Term | None:
        if tool.variable is not None:
            subject = subject_of(term, step)
            if not (isinstance(subject, Var) and subject.uses[0].name == tool.variable):
                return None
        try:
            after = rewritten(term, step, self.definitions)
        except (UnmetError, BeyondTheoryError) as unmet:
            self.unmet[tool.name].append(str(unmet) or BEYOND_THEORY)
            return None
        except MisfitError:
            return None
        self.used.add(tool.name)
        self.room -= 1
        if self.room < 0:
            raise TooManyError
        return after


class Search:
    """The first tools work on the left term, and the rest backward from the right one."""

    def __init__(self, explorer: Explorer, left: Candidate, right: Candidate) -> None:
        self.explorer = explorer
        self.left = left
        self.right = right
        self.near_misses: list[tuple[Candidate, Candidate]] = []  # they differ only in ticks
        self.reached: list[Candidate] = []  # from the left, with every tool

    def fact(self, tools: Sequence[Tool], most_repeats: int = _MOST_REPEATS) -> Fact | None:
        names = [each.name for each in tools if not each.facts]
        slack = next((e.name for e in (laws.TICKS, laws.TICK_ELIM) if e.name in names), None)
        # One who folds a call will name the laws in the order that unfolds it.
        orders = [tools, tools[::-1]] if tools != tools[::-1] else [tools]
        for repeats, order in product(range(1, most_repeats + 1), orders):
            lefts = [[self.left]]
            for tool in order:
                lefts.append(self._level(lefts[-1], tool, repeats, is_backward=False))
            self.reached = self.reached or lefts[-1] * (order is tools)
            rights = [[self.right]]
            for split in reversed(range(len(tools) + 1)):
                if split < len(tools):
                    rights.append(self._level(rights[-1], order[split], repeats, is_backward=True))
                # The tool at the split may be used on both sides.
                found = self._meet(
                    [e for each in lefts[split:][:2] for e in each], rights[-1], slack
                )
                if found:
                    return found
        return None

    def _level(
        self, earlier: list[Candidate], tool: Tool, repeats: int, is_backward: bool
    ) -> list[Candidate]:
        found: dict[Hashable, Candidate] = {}
        if tool.name in _OPTIONAL:
            found = {each.outline[:2]: each for each in earlier}
        for _ in range(repeats):
            later = [
                e for each in earlier for e in self.explorer.following(each, tool, is_backward)
            ]
            earlier = [each for each in later if found.setdefault(each.outline[:2], each) is each]
        return list(found.values())

    def _meet(
        self, lefts: list[Candidate], rights: list[Candidate], slack: str | None
    ) -> Fact | None:
        alike: defaultdict[Hashable, list[Candidate]] = defaultdict(list)
        for right in rights:
            alike[right.outline.skeleton].append(right)
        for left in lefts:
            for right in alike[left.outline.skeleton]:
                pairs = list(zip(left.outline.ticks, right.outline.ticks, strict=True))
                removes = slack == laws.TICK_ELIM.name and all(x >= y for x, y in pairs)
                if removes or slack == laws.TICKS.name or all(x == y for x, y in pairs):
                    moves = self._moves(left, right, slack or "")
                    return derived(self.left.after, moves, self.explorer.definitions)
                self.near_misses.append((left, right))
        return None

    def _moves(self, left: Candidate, right: Candidate, slack: str) -> list[Step | Back]:
        tidying = self.explorer.normalizer.steps
        most = [max(each) for each in zip(left.outline.ticks, right.outline.ticks, strict=True)]
        first, removals = padded(left.term, left.outline, most, slack)
        moves: list[Step | Back] = [Back(first, removals), *tidying(first)]
        last, removals = padded(right.term, right.outline, most, slack)
        moves += [Back(last, tidying(last)), *removals]
        while left.origin:
            after, (left, before, step) = left.after, left.origin
            moves[:0] = [Back(before, tidying(before)), step, *tidying(after)]
        while right.origin:
            after, (right, before, step) = right.after, right.origin
            moves += [Back(before, [step, *tidying(after)]), *tidying(before)]
        return [*tidying(left.after), *moves, Back(right.after, tidying(right.after))]


def bookkeeping(left: Term, right: Term, definitions: Definitions) -> Fact | None:
    explorer = Explorer(definitions)
    return Search(explorer, explorer.start(left), explorer.start(right)).fact([], 1)
