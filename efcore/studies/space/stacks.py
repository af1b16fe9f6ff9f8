"""Finds a deep stack: many evaluations of one expression, each waiting for the next."""

from collections import Counter
from typing import NamedTuple

from efcore.studies.space.places import Place
from efcore.studies.space.snapshot import SMALLEST_LEAK, Snapshot


class DeepStack(NamedTuple):
    depth: int
    nodes: int
    place: Place


def find_deep_stack(heap: Snapshot) -> DeepStack | None:
    turns = _turns(heap)
    deepest = max(turns.values(), default=0)
    if deepest < SMALLEST_LEAK:
        return None
    tied = [place for place, count in turns.items() if count >= deepest - 1]
    place = max(tied, key=lambda each: (not each.is_inside, each.site.end - each.site.start))
    return DeepStack(turns[place], len(heap.kept_by(heap.frames)), place)


def _turns(heap: Snapshot) -> dict[Place, int]:
    """A turn of a recursion may take several frames, so only a place's commonest site counts."""
    counts = Counter(
        (place, outline.site)
        for frame in heap.frames
        if (outline := heap.outlines[frame]).sort != "alias"
        if (place := heap.place(frame))
    )
    return {place: count for (place, _), count in reversed(counts.most_common())}
