"""Plans whatever stands in brackets: lists, tuples, records, blocks, types and imports alike."""

from itertools import pairwise
from typing import Final

from efcore.frontend.formatting.plan import Plan
from efcore.frontend.formatting.words import (
    CLOSERS,
    INDENT,
    OPENERS,
    Group,
    Word,
    hanging,
    under,
    under_leading,
)

_SEPARATORS: Final = (",", ";", "|")
_SHORT_ELEMENT: Final = 16
_NEIGHBOURS: Final = 4


def plan_brackets(plan: Plan) -> None:
    """After the constructs, which have by then taken their own commas, bars and semicolons."""
    plan.level = 0
    unclosed: list[list[int]] = []
    for index, word in enumerate(plan.words):
        if word.kind in OPENERS:
            unclosed.append([index])
        elif unclosed and word.kind in CLOSERS:
            _plan_bracket(plan, [*unclosed.pop(), index])
        elif unclosed and word.kind in _SEPARATORS and not (word.places or word.is_entry):
            unclosed[-1].append(index)


def _plan_bracket(plan: Plan, marks: list[int]) -> None:
    opener, *separators, closer = (plan.words[index] for index in marks)
    spans = [(a + 1, b) for a, b in pairwise(marks) if a + 1 < b]
    elements = [plan.words[start] for start, _ in spans]
    inner = plan.words[marks[0] + 1]
    # Spread out, the brackets and the separators make a column of their own.
    has_breaks = any(word.breaks for word in elements)
    is_spread = any(word.breaks or (closer.breaks and not has_breaks) for word in separators)
    if is_spread:
        inner.space = closer.space = 1
    is_block = opener.kind == "{" and inner.space == 1
    for start, end in spans:
        plan.hold(start, end, is_fence=is_spread or is_block)

    edge = [under_leading(opener), hanging(opener)] if inner.breaks else []
    edge.append(under(opener))
    plan.place(closer, *edge, hanging(opener, 0))
    bars = [under(word) for word in separators[:1] if word.kind == "|"]
    for word in separators:
        plan.place(word, *edge, *(bars if word is not separators[0] else ()))
    for index, word in enumerate(elements):
        word.series = opener
        if word is inner:
            depth = INDENT * (1 + is_spread)
            plan.place(word, under_leading(opener, INDENT), hanging(opener, depth))
        else:
            earlier = elements[: min(index, _NEIGHBOURS)]
            plan.place(word, *map(under, earlier[bool(bars) :] or earlier), hanging(opener))

    for word in separators if is_spread else elements[1:]:
        plan.allow_break(word, 1)
    if not (is_spread or has_breaks) and len(elements) > len(separators) > 0:
        is_long = is_block or bars or any(_is_long(plan.words, *span) for span in spans)
        if is_long and opener not in plan.unlaid:
            group = Group([*separators, closer], opener, elements)
            for word in separators:
                word.rank, word.group = 0, group


def _is_long(words: list[Word], start: int, end: int) -> bool:
    sample = words[start : min(end, start + _SHORT_ELEMENT + 1)]
    return sum(len(word.text) for word in sample) > _SHORT_ELEMENT
