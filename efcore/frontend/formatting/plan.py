"""Records what the constructs of one item ask of its words."""

from collections.abc import Iterable, Sequence
from typing import Final

from efcore.frontend.formatting.words import (
    CLOSERS,
    OPENERS,
    Code,
    Group,
    Place,
    Word,
    hanging,
)

# Ranks grow with the depth in brackets first, and then with the depth in the tree.
RANKS_IN_A_NODE: Final = 16
_RANKS_IN_A_BRACKET: Final = 2**24
LAST_RESORT: Final = 2**48


class Plan:
    """Indices are those of `code.words`. `level` is the lowest rank of the construct in hand."""

    def __init__(self, code: Code) -> None:
        self.code = code
        self.words = code.words
        self.level = 0
        self.unlaid: set[Word] = set()  # words that the layout rule never sees
        self._regions: list[tuple[int, int]] = []
        self._blocks: list[tuple[int, int]] = []

    def place(self, word: Word, *places: Place, rank: int | None = None) -> None:
        word.places = places
        if rank is not None:
            self.allow_break(word, rank)

    def allow_break(self, word: Word, rank: int) -> None:
        word.rank = self.level + rank

    def break_together(self, words: Iterable[Word], rank: int) -> None:
        group = Group(list(words))
        for word in group.members:
            word.rank, word.group = self.level + rank, group

    def hold(self, start: int, end: int, *, is_fence: bool = True) -> None:
        self._regions.append((start, end))
        self.words[start].is_fence |= is_fence

    def block(self, start: int, end: int, entries: Sequence[tuple[int, int]]) -> None:
        """One without braces. All in it that is no entry is a semicolon."""
        self._blocks.append((start, end))
        self.words[start].begins_block = True
        position, heads = start, []
        for first, after in entries:
            self.hold(first, after)
            heads += self.words[position : first + 1]
            position = after
        heads += [word for word in self.words[position:end] if word.kind == ";"]
        for word in heads[1:]:
            word.is_entry = word.kind == ";" or word.is_fence
        later = [self.words[first] for first, _ in entries[1:]]
        self.break_together(later, RANKS_IN_A_NODE - 1)

    def finish(self) -> None:
        words = self.words
        for word, holder, _ in self._enclosing(self._regions):
            word.holder = holder
        for word, block, closed in self._enclosing(self._blocks):
            word.block, word.closed = block, None if word in self.unlaid else closed
        depth = 0
        for word in words:
            word.places = word.places or (hanging(word.holder or words[0]),)
            if word.rank is not None:
                word.rank += depth * _RANKS_IN_A_BRACKET
            depth += (word.kind in OPENERS) - (word.kind in CLOSERS)

    def _enclosing(
        self, spans: list[tuple[int, int]]
    ) -> Iterable[tuple[Word, Word | None, Word | None]]:
        """Each word, the start of the innermost span that began before it and holds it, and the
        start of the outermost that has just ended."""
        waiting = sorted(spans, key=lambda span: (-span[0], span[1]))
        inside: list[tuple[int, int]] = []
        for index, word in enumerate(self.words):
            ended = None
            while inside and inside[-1][1] <= index:
                ended = self.words[inside.pop()[0]]
            yield word, self.words[inside[-1][0]] if inside else None, ended
            while waiting and waiting[-1][0] == index:
                inside.append(waiting.pop())
