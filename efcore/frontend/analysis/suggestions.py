"""Finds the name that a misspelt one was meant to be."""

from collections.abc import Iterable

_PASTED = {"≤": "<=", "≥": ">=", "≠": "/=", "!=": "/=", "×": "*", "∘": ".", "÷": "div", "%": "mod"}
_PASTED |= {"/": "div", "∧": "&&", "∨": "||"}


def nearest(name: str, candidates: Iterable[str]) -> str | None:
    """The closest candidate, if one is close. Of equally close ones, the first."""
    if name in _PASTED:
        return _PASTED[name]
    allowed = 1 if len(name) <= 4 else 2
    wanted, letters = name.casefold(), set(name.casefold())
    best = None
    for candidate in candidates:
        if abs(len(candidate) - len(name)) > allowed:
            continue
        folded = candidate.casefold()
        if len(letters.difference(folded)) > allowed or letters.isdisjoint(folded):
            continue
        distance = _edit_distance(wanted, folded)
        if distance <= allowed:
            best, allowed = candidate, distance - 1
    return best


def _edit_distance(first: str, second: str) -> int:
    """Insertions, deletions, changes and swaps of neighbours. difflib has no notion of a swap."""
    before: list[int] = []
    previous = list(range(len(second) + 1))
    for i, left in enumerate(first, 1):
        row = [i]
        for j, right in enumerate(second, 1):
            row.append(min(previous[j] + 1, row[-1] + 1, previous[j - 1] + (left != right)))
            if i > 1 and j > 1 and left == second[j - 2] and right == first[i - 2]:
                row[j] = min(row[j], before[j - 2] + 1)
        before, previous = previous, row
    return previous[-1]
