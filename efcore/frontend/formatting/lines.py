"""Gives each word of an item its column, and breaks the lines that are too long."""

from typing import Final

from efcore.frontend.formatting.words import INDENT, WIDTH, Place, Word

_DEEPEST_BREAK: Final = 60
_LOOKAHEAD: Final = 200
_UNBOUNDED: Final = 2**31
# These continue an item even from its first column.
_MAY_STAND_AT_MARGIN: Final = ("in", "then", "else", "of", ",", "|", ")", "]", "}")
# These close a block wherever they stand, and the next two from the block's own column as well.
_CLOSE_ANYWHERE: Final = ("in", "then", "else", "of", ",", ")", "]", "}")
_CLOSE_IN_LINE: Final = ("where", "|")


class Lines:
    """`words` are an item's code, with the comments that stand in the middle of its lines."""

    def __init__(self, words: list[Word], margin: int) -> None:
        self._words = words
        self._margin = margin
        self._leaders: dict[object, Word] = {}

    def note_authors_places(self) -> None:
        self._leaders = {}
        first = self._words[0]
        for word in self._words:
            if word.breaks:
                word.kept, first = _meant(word, self._places(word)), word
                self._note_leader(word)
            _put(word, word.old_column, first)

    def lay_out(self, *, may_break: bool) -> None:
        self._leaders = {}
        start = 0
        while start < len(self._words):
            first = self._words[start]
            indent = self._indent(first) if start else self._margin
            self._note_leader(first)
            while may_break and self._shorten(start, indent):
                pass
            start = self._lay_line(start, indent, _UNBOUNDED)[0]

    def _note_leader(self, word: Word) -> None:
        if word.series is not None:
            self._leaders[word.series] = word

    def _lay_line(self, start: int, column: int, lookahead: int) -> tuple[int, int | None]:
        """The index after the last word that was laid, and that of the first that sticks out."""
        words, first, overflow = self._words, self._words[start], None
        for index in range(start, len(words)):
            word = words[index]
            if index > start:
                column += word.space + word.padding
                # A string or a comment of several lines can end to the left of its block.
                if word.begins_block and column <= self._bounds(word)[0]:
                    word.breaks = True
                if word.breaks or (overflow is not None and index > overflow + lookahead):
                    return index, overflow
            _put(word, column, first)
            column = word.column_after(column)
            if overflow is None and column > WIDTH:
                overflow = index
        return len(words), overflow

    # Indenting

    def _places(self, word: Word) -> list[Place]:
        leader = self._leaders.get(word.series)
        places = [place for place in word.places if _applies(place)]
        return [Place(leader), *places] if leader else places

    def _indent(self, word: Word) -> int:
        if word.block and word.is_entry:
            return word.block.column
        least, most = self._bounds(word)
        kept = [word.kept] if word.kept and _applies(word.kept) else []
        wanted = [_column(place) for place in self._places(word)]
        for column in (*map(_column, kept), *wanted):
            if least <= column <= most:
                return column
        outer = word.block.column if word.block else self._margin
        return max(least, min(most, max(wanted[0], outer + INDENT)))

    def _bounds(self, word: Word) -> tuple[int, int]:
        """The columns in which the layout rule reads the word as it was read."""
        if word.block:
            least = word.block.column + 1
        else:
            least = self._margin + (word.kind not in _MAY_STAND_AT_MARGIN)
        if word.closed is None or word.kind in _CLOSE_ANYWHERE:
            return least, _UNBOUNDED
        return least, word.closed.column - (word.kind not in _CLOSE_IN_LINE)

    # Breaking

    def _shorten(self, start: int, indent: int) -> bool:
        """Breaks the outermost construct, as late in the line as still fits."""
        end, overflow = self._lay_line(start, indent, _LOOKAHEAD)
        if overflow is None:
            return False
        words, first = self._words, self._words[start]
        can_never_fit = indent + INDENT + len(words[overflow].text) > WIDTH
        choices = [
            (rank, index > overflow, abs(index - overflow), index)
            for index in range(overflow + 1 if can_never_fit else start + 1, end)
            if (rank := words[index].rank) is not None
        ]
        for *_, index in sorted(choices):
            word, group = words[index], words[index].group
            if group and group.opener and group.opener.start < first.start:
                continue
            if self._indent(word) < min(word.column, _DEEPEST_BREAK):
                _break_before(word, first)
                return True
        return False


def _meant(word: Word, places: list[Place]) -> Place | None:
    """A branch that is far from its usual place may have missed another by a column."""
    column = word.old_column
    nearest = min(places, key=lambda place: abs(_column(place) - column), default=None)
    if nearest is None:
        return None
    slack = word.kind in ("then", "else") and column > _column(places[0]) + 2 * INDENT
    return nearest if abs(_column(nearest) - column) <= slack else None


def _break_before(word: Word, first: Word) -> None:
    word.breaks = True
    if group := word.group:
        for member in group.members:
            member.breaks |= member.start > first.start
        for element in group.elements:
            element.space, element.is_fence = 1, True


def _put(word: Word, column: int, first: Word) -> None:
    word.column, word.first = column, first
    if word is first or word.is_fence:
        word.base = column
    elif word.holder and word.holder.first is first:
        word.base = word.holder.base
    else:
        word.base = first.column


def _applies(place: Place) -> bool:
    return not place.only_if_leading or place.anchor.column == place.anchor.base


def _column(place: Place) -> int:
    return (place.anchor.base if place.hangs else place.anchor.column) + place.offset
