"""One sentence on whether the heap grows, and with what."""

from typing import Final

from efcore.evaluation.wording import counted
from efcore.studies.space.explanation import Explanation
from efcore.studies.space.findings import needers
from efcore.studies.space.snapshot import SMALLEST_LEAK, Crowd
from efcore.studies.space.wording import Source, made_by, values

_SHORTEST_RUN: Final = 300
_SORTS: Final = {"work": "thunks", "function": "functions", "frame": "unfinished evaluations"}


def trend(found: Explanation) -> str:
    """`grows`, `level`, or `small` if the run is too slight to tell which."""
    curve, crowd = found.curve, found.heap.crowd
    is_crowded = crowd is not None and crowd.size >= SMALLEST_LEAK
    if is_crowded or found.heap.has_leak or found.trimmed or found.unshared:
        return "grows"
    if curve.is_level:
        return "level" if curve.points[-1].reductions >= _SHORTEST_RUN else "small"
    return "grows" if curve.growth > 10 * SMALLEST_LEAK else "small"


def summary(found: Explanation, source: Source) -> str:
    kind, (low, high) = trend(found), found.curve.rise
    if kind == "level":
        so_far = " as far as it ran" * (found.outcome.status != "value")
        return f"The heap stays level{so_far}." + " No leak was found." * (not found.under_lazy)
    if kind == "small":
        return "The heap stays small. If there is a leak, it would take a larger input to show."
    growth = f"The heap grows from {counted(low.nodes, 'node')} to {high.nodes:,}."
    kept, crowd = found.heap.structure, found.heap.crowd
    if found.heap.has_leak or found.trimmed or found.unshared:
        return growth
    if kept is None:
        return growth + (_crowd(crowd, source) if crowd and crowd.size >= SMALLEST_LEAK else "")
    what = f"{growth} It holds at least {values(kept.cells, kept.shape)}"
    what += made_by(kept.maker, source)
    if kept.is_result:
        return f"{what}: they are part of the result, which is kept as it is printed."
    if kept.is_working_room:
        return f"{what}, which is still using them."
    return f"{what}, which {needers(kept, source)}." if kept.needed_by else f"{what}."


def _crowd(crowd: Crowd, source: Source) -> str:
    things = (
        values(crowd.size, crowd.shape) if crowd.shape else f"{crowd.size:,} {_SORTS[crowd.sort]}"
    )
    return f" It holds at least {things}{made_by(crowd.place, source)}."
