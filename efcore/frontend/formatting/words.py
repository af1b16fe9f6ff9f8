"""Tokens as the formatter sees them: where each stood, where it may go, and where it went."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import Final, NamedTuple

from efcore.core.records import record
from efcore.frontend.source import layout_column
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.dialect import Dialect
from efcore.frontend.syntax.items import Item
from efcore.frontend.syntax.lexer import Token, tokenize
from efcore.frontend.syntax.ticks import TICK, split

WIDTH: Final = 100
INDENT: Final = 2
OPENERS: Final = ("(", "[", "{")
CLOSERS: Final = (")", "]", "}")


class Place(NamedTuple):
    """A column, counted from an earlier word, or from that word's `base` if the place `hangs`."""

    anchor: "Word"
    offset: int = 0
    hangs: bool = False
    only_if_leading: bool = False


class Group(NamedTuple):
    """Words that all begin lines once one has to. In brackets they are the separators."""

    members: list["Word"]
    opener: "Word | None" = None
    elements: Sequence["Word"] = ()


@record
class Word:
    """`start` and `end` count from the start of the file. A gap is the one before the word."""

    kind: str
    text: str
    start: int
    end: int
    old_column: int
    old_gap: int
    breaks: bool  # it begins a line
    column: int
    is_frozen: bool = False
    is_inline: bool = True  # all but a comment that no code follows on its line

    space: int = 1
    padding: int = 0  # more space, to stay in line with a neighbour

    # Where it goes if it begins a line: the author's place if that is one of these, else the first.
    places: Sequence[Place] = ()
    kept: Place | None = None
    series: object = None  # words of one series stand under each other

    # What the layout rule demands, by the first word of a block without braces.
    block: "Word | None" = None
    closed: "Word | None" = None
    begins_block: bool = False
    is_entry: bool = False  # but not the first, whose column the others take

    holder: "Word | None" = None  # the first word of the entry, guard or element around it
    is_fence: bool = False  # what it holds is indented from it, and not from the start of the line
    first: "Word | None" = None  # on its line
    base: int = 0

    rank: int | None = None  # a long line is broken before a word of the lowest
    group: Group | None = None

    @property
    def has_lines(self) -> bool:
        return "\n" in self.text or "\r" in self.text

    def column_after(self, column: int) -> int:
        text = self.text
        return column + len(text) if text.isprintable() else layout_column(text, len(text), column)


def under(anchor: Word, offset: int = 0) -> Place:
    return Place(anchor, offset)


def under_leading(anchor: Word, offset: int = 0) -> Place:
    return Place(anchor, offset, only_if_leading=True)


def hanging(anchor: Word, offset: int = INDENT) -> Place:
    return Place(anchor, offset, hangs=True)


class Code:
    """The words of an item without its comments, to be found from the nodes of its tree."""

    def __init__(self, words: list[Word], offset: int) -> None:
        self.words = [word for word in words if word.kind != "comment"]
        self._starts = [word.start - offset for word in self.words]

    def first(self, node: tree.Node) -> int:
        return bisect_right(self._starts, node.start) - 1

    def after(self, node: tree.Node) -> int:
        return bisect_left(self._starts, node.end)

    def word(self, node: tree.Node) -> Word:
        return self.words[self.first(node)]


def read_words(item: Item, dialect: Dialect, nodes: list[tree.Node]) -> list[Word]:
    text, words = item.text, list[Word]()
    tokens = tokenize(text, item.column, dialect)
    end, end_column = 0, item.column
    for token in _with_ticks_apart(tokens, text, nodes) if TICK in text else tokens:
        lexeme, gap = text[token.start : token.end].rstrip(), text[end : token.start]
        breaks = token.begins_line if token.kind != "comment" else "\n" in gap or "\r" in gap
        start, end, column = item.offset + token.start, token.start + len(lexeme), token.column
        word = Word(
            token.kind,
            lexeme,
            start,
            item.offset + end,
            column,
            column - end_column,
            breaks,
            column,
        )
        end_column = word.column_after(column)
        words.append(word)
    code_follows = False
    for word in reversed(words):
        if word.kind == "comment":
            word.is_inline = code_follows
        else:
            code_follows = not word.breaks
    return words


def _with_ticks_apart(tokens: list[Token], text: str, nodes: list[tree.Node]) -> list[Token]:
    """To the lexer, the `:✓` of `h:✓t` is one operator."""
    starts = {node.start for node in nodes}
    apart: list[Token] = []
    for token in tokens:
        if token.kind == "operator" and TICK in token.text:
            inside = [at for at in range(token.start + 1, token.end) if at in starts]
            cuts = pairwise([token.start, *inside, token.end])
            apart += split(token, [text[start:end] for start, end in cuts])
        else:
            apart.append(token)
    return apart
