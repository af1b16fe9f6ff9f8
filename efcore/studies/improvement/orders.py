"""Names the way that ticks grow with size, but only if the measurements fit the name."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Final

CLASSES: Final = (
    "constant",
    "logarithmic",
    "linear",
    "n log n",
    "quadratic",
    "cubic",
    "exponential",
)

_LEAST_SIZE: Final = 32
_POWERS: Final = {"quadratic": 2, "cubic": 3}


def growth_class(ticks: Mapping[int, int]) -> str | None:
    """`ticks` are by size. Differences are used, so that a fixed overhead hides nothing."""
    if _is_exponential(ticks):
        return "exponential"
    sizes = _doublings(ticks)
    if len(sizes) < 4 or sizes[-1] < _LEAST_SIZE:
        return None
    later = [count for size, count in ticks.items() if size >= sizes[-4]]
    if max(later) == min(later):
        return "constant"
    rises = [ticks[larger] - ticks[smaller] for smaller, larger in pairwise(sizes)][-4:]
    if min(rises) <= 0 or not _is_smooth(ticks, sizes[-3]):
        return None
    if _are_close(rises, 1.3):
        return "logarithmic"
    slopes = [rise / 2**index for index, rise in enumerate(rises)]
    if _are_close(slopes[-3:], 1.04):
        return "linear"
    steps = [later - earlier for earlier, later in pairwise(slopes)]
    if len(steps) > 2 and min(steps) > 0 and _are_close(steps, 1.4):
        return "n log n"
    earlier, last = (math.log2(b / a) for a, b in pairwise(rises[-3:]))
    fitting = (
        name for name, k in _POWERS.items() if abs(last - k) < 0.12 and abs(earlier - k) < 0.3
    )
    return next(fitting, None)


def _doublings(ticks: Mapping[int, int]) -> list[int]:
    """The longest run of sizes that each double the last, and of those the one that ends last."""

    def ending_at(size: int) -> list[int]:
        has_half = size % 2 == 0 and size // 2 in ticks
        return [*ending_at(size // 2), size] if has_half else [size]

    return max(map(ending_at, ticks), key=lambda run: (min(len(run), 5), run[-1]), default=[])


def _is_smooth(ticks: Mapping[int, int], start: int) -> bool:
    """Whether the sizes between the doublings keep to the trend, within a quarter."""
    later = [ticks[size] for size in sorted(ticks) if size >= start]
    return all(b > 0.75 * a for a, b in pairwise(later))


def _are_close(values: list[float] | list[int], factor: float) -> bool:
    return max(values) <= factor * min(values)


def _is_exponential(ticks: Mapping[int, int]) -> bool:
    """Each step in size multiplies the ticks as much as the last. For a power that factor fades."""
    largest = max(ticks, default=0)
    sizes = sorted(
        {min(ticks, key=lambda n: abs(n - largest * k / 4)) for k in (1, 2, 3, 4) if ticks}
    )
    if len(sizes) < 4 or min(ticks.values()) < 1 or ticks[sizes[3]] < 20 * ticks[sizes[1]]:
        return False
    first, middle, last = (math.log(ticks[b] / ticks[a]) / (b - a) for a, b in pairwise(sizes))
    return last >= 0.88 * middle and last >= 0.72 * first
