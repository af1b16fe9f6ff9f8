"""Formats a file, or the items that a selection touches."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from itertools import accumulate
from typing import Final, NamedTuple

from efcore.core.fixities import DEFAULT_FIXITY
from efcore.frontend.diagnostics import Diagnostic
from efcore.frontend.formatting import gaps
from efcore.frontend.formatting.alignment import align
from efcore.frontend.formatting.comments import place_comment_lines, place_trailing_comments
from efcore.frontend.formatting.gaps import Change
from efcore.frontend.formatting.pieces import Piece
from efcore.frontend.formatting.safety import says_the_same
from efcore.frontend.formatting.words import Word
from efcore.frontend.loading.standard import prelude
from efcore.frontend.source import BYTE_ORDER_MARK, LINE_BREAK, LineIndex
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.dialect import Dialect
from efcore.frontend.syntax.items import Item, after_shebang, split_items
from efcore.frontend.syntax.parser import ParsedItem, parse_item

Span = tuple[int, int]

UNSAFE: Final = "unformatted"
"""The code of the note on an item that the safety net has caught."""

# An operator of the user's own more often joins phrases than binds as tightly as its default.
_UNKNOWN_SYMBOL_PRECEDENCE: Final = 4


class Formatted(NamedTuple):
    """`left_alone` has the first syntax error of each broken item, and any `UNSAFE` note."""

    changes: list[Change]
    left_alone: list[Diagnostic]

    def applied_to(self, text: str) -> str:
        return gaps.applied(text, self.changes)

    def moved(self, offsets: list[int]) -> list[int]:
        """Where the starts of some tokens are once the changes are made."""
        growth = [0, *accumulate(len(new) - (end - start) for start, end, new in self.changes)]
        ends = [change.end for change in self.changes]
        return [offset + growth[bisect_right(ends, offset)] for offset in offsets]


def format_text(
    text: str,
    dialect: Dialect,
    selection: Span | None = None,
    *,
    parses: Mapping[tuple[str, int, Dialect], ParsedItem] | None = None,
    checkpoint: Callable[[], None] = lambda: None,
) -> Formatted:
    """`checkpoint` is called between items, and may raise. Nothing here recurses over a tree or
    changes anything that is shared, so it can run in a thread."""
    document = _Document(text, dialect, parses or {}, checkpoint)
    return document.format(selection or (0, len(text)))


class _Document:
    def __init__(
        self,
        text: str,
        dialect: Dialect,
        parses: Mapping[tuple[str, int, Dialect], ParsedItem],
        checkpoint: Callable[[], None],
    ) -> None:
        self._text = text
        self._dialect = dialect
        self._parses = parses
        self._checkpoint = checkpoint
        self._lines = LineIndex(text)
        self._left_alone: list[Diagnostic] = []
        items = split_items(text)[0]
        self._top = after_shebang(text) or len(text) - len(text.lstrip(BYTE_ORDER_MARK))
        heading = Item(self._top, 0, text[self._top : items[0].offset if items else len(text)])
        self._items = [heading, *items]

    def format(self, selection: Span) -> Formatted:
        span = self._whole_lines(selection)
        parsed = self._parse(span)
        while True:
            pieces = self._lay_out(parsed)
            changes = self._changes(pieces)
            unsafe = [piece for piece in pieces if not self._is_safe(piece, changes[piece])]
            if not unsafe:
                kept = [e for piece in pieces for e in self._selected(piece, changes[piece], span)]
                return Formatted(kept, sorted(self._left_alone))
            for piece in unsafe:
                del parsed[piece.item]
                message = "the formatter cannot lay this out without changing its meaning"
                first = piece.words[0]
                note = Diagnostic(first.start, first.end, message, UNSAFE, "warning")
                self._left_alone.append(note)

    # Choosing the items

    def _whole_lines(self, selection: Span) -> Span:
        """A selection that ends at the start of a line does not take that line in."""
        lines, (start, end) = self._lines, selection
        if start < end < len(self._text) and lines.position(end)[1] == 0:
            end -= 1
        return lines.starts[lines.line_of(start)], lines.line_end(end)

    def _parse(self, span: Span) -> dict[Item, ParsedItem]:
        """The items to format. The first is the comments at the top, which hold no statement."""
        found = {}
        for item in self._items:
            if item.offset > span[1] or (item.text and item.offset + len(item.text) <= span[0]):
                continue
            self._checkpoint()
            key = item.text, item.column, self._dialect
            parsed = self._parses.get(key) or parse_item(*key)
            if parsed.errors:
                self._left_alone.append(parsed.errors[0].shifted(item.offset))
            # Classes and instances are not parsed, so their layout is not known.
            elif not any(isinstance(each.node, tree.Unsupported) for each in parsed.statements):
                found[item] = parsed
        return found

    def _pieces(self, parsed: dict[Item, ParsedItem]) -> Iterator[Piece]:
        items = self._items
        for index, item in enumerate(items):
            around = items[max(0, index - 1) : index + 2]
            if any(each in parsed for each in around):
                self._checkpoint()
                own, following = parsed.get(item), items[index + 1 : index + 2]
                # Whatever shares a line with an item that stays decides that item's column.
                if any(e not in parsed and not self._begins_line(e) for e in following):
                    own = None
                yield Piece(item, own, self._dialect)

    def _begins_line(self, item: Item) -> bool:
        start = self._lines.starts[self._lines.line_of(item.offset)]
        return not self._text[start : item.offset].strip()

    # Laying them out

    def _lay_out(self, parsed: dict[Item, ParsedItem]) -> list[Piece]:
        # An indented item that stays would become part of one above it that moved left.
        moves_left = len(parsed) == len(self._items)
        precedence = cache(self._precedence)
        pieces = []
        for piece in self._pieces(parsed):
            if piece.parsed and piece.inline:
                piece.lay_out(0 if moves_left else piece.item.column, precedence)
            pieces.append(piece)
        words = [word for piece in pieces for word in piece.words]
        if pieces and pieces[0].item is self._items[0] and pieces[0].words:
            words[0].breaks = True
        paragraphs = self._paragraphs(words)
        self._align(pieces, paragraphs)
        for paragraph in paragraphs:
            place_trailing_comments(paragraph)
        place_comment_lines(words, {piece.inline[0] for piece in pieces if piece.inline})
        return pieces

    def _precedence(self, operator: str) -> int:
        if symbol := prelude(self._dialect.haskell).symbols.get(operator):
            return symbol.fixity.precedence
        return DEFAULT_FIXITY.precedence if operator[0].isalpha() else _UNKNOWN_SYMBOL_PRECEDENCE

    def _paragraphs(self, words: list[Word]) -> list[list[Word]]:
        paragraphs: list[list[Word]] = [[]]
        end = words[0].start if words else 0
        for word in words:
            if word.start - end > 1 and gaps.has_blank_line(self._text[end : word.start]):
                paragraphs.append([])
            paragraphs[-1].append(word)
            end = word.end
        return paragraphs

    def _align(self, pieces: list[Piece], paragraphs: list[list[Word]]) -> None:
        offsets = [piece.item.offset for piece in pieces]

        def lay_out_again(padded: list[Word]) -> None:
            for index in {bisect_right(offsets, word.start) - 1 for word in padded}:
                self._checkpoint()
                pieces[index].lay_out_again()

        for paragraph in paragraphs:
            align([word for word in paragraph if word.is_inline], lay_out_again)

    # Writing them

    def _changes(self, pieces: list[Piece]) -> dict[Piece, list[Change]]:
        """An item has the gap that follows it."""
        text, ending = self._text, self._lines.line_ending
        changes: dict[Piece, list[Change]] = {piece: [] for piece in pieces}
        for piece, following in zip(pieces, [*pieces[1:], None], strict=False):
            if piece.parsed is None:
                continue
            own, is_heading = changes[piece], piece.item is self._items[0]
            words = piece.words[not is_heading :] + (following.words[:1] if following else [])
            at_top = is_heading and not after_shebang(text)
            position = piece.item.offset if is_heading else piece.words[0].end
            for word in words:
                old = text[position : word.start]
                new = gaps.indentation(word, old) if at_top else gaps.gap_before(word, old, ending)
                own += gaps.changes(position, old, new)
                position, at_top = word.end, False
            if following is None:
                last = LINE_BREAK.search(text, position)
                new = "" if at_top else last.group() if last else ending
                own += gaps.changes(position, text[position:], new)
        return changes

    def _is_safe(self, piece: Piece, changes: list[Change]) -> bool:
        item = piece.item
        if piece.parsed is None or not piece.inline:
            return True
        column = piece.inline[0].column
        if not changes and column == item.column:
            return True
        self._checkpoint()
        new = Item(item.offset, column, gaps.applied(item.text, changes, item.offset))
        comments = [word.text for word in piece.words if word.kind == "comment"]
        return says_the_same(piece.parsed, comments, new, self._dialect)

    def _selected(self, piece: Piece, changes: list[Change], span: Span) -> list[Change]:
        """All the changes to code that the selection touches, and those around it that it holds."""
        start, end = span
        if piece.inline and (code_end := self._lines.line_end(piece.inline[-1].end)) >= start:
            start, end = min(start, piece.item.offset), max(end, code_end)
        return [each for each in changes if start <= each.end and each.start <= end]
