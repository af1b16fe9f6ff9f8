"""Places the comments that end a line or have one to themselves, once the code is laid out."""

from itertools import groupby, pairwise
from typing import Final

from efcore.frontend.formatting.words import Word

_USUAL_GAP: Final = 2


def place_trailing_comments(paragraph: list[Word]) -> None:
    """Those that were in line stay so. One that was set well apart keeps its column if it can."""
    trailing = [
        (before.column_after(before.column), word)
        for before, word in pairwise(paragraph)
        if before.is_inline and not (word.is_inline or word.breaks)
    ]
    for old_column, found in groupby(trailing, key=lambda each: each[1].old_column):
        run = list(found)
        column = max(end + max(1, min(word.old_gap, _USUAL_GAP)) for end, word in run)
        if all(word.old_gap > _USUAL_GAP for _, word in run):
            column = max(column, old_column)
        for end, word in run:
            if not word.is_frozen:
                word.column, word.space = column, column - end


def place_comment_lines(words: list[Word], item_starts: set[Word]) -> None:
    """A comment moves with the line that it was in line with, or else goes with the next code."""
    above: Word | None = None
    waiting: list[Word] = []
    for word in [*words, None]:
        if word and not word.is_inline:
            waiting.append(word)
            continue
        is_inside = word is not None and word not in item_starts
        guides = [each for each in (word, above and above.first) if each]
        previous: list[Word] = []
        for comment in waiting:
            if comment.breaks and not comment.is_frozen:
                comment.column = _column(comment, previous + guides, word if is_inside else None)
            previous = [comment]
        above, waiting = word, []


def _column(comment: Word, guides: list[Word], fallback: Word | None) -> int:
    # Code is commented out in the first column, and a comment of several lines has its own shape.
    if comment.old_column == 0 or comment.has_lines:
        return comment.old_column
    guide = next((each for each in guides if each.old_column == comment.old_column), fallback)
    return guide.column if guide else comment.old_column
