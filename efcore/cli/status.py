"""Exit statuses."""

from collections.abc import Iterable
from typing import Final

DONE: Final = 0
FAILED: Final = 1
MISUSED: Final = 2
LIMITED: Final = 3
INTERRUPTED: Final = 130

OF_OUTCOME: Final = {"value": DONE, "error": FAILED, "limit": LIMITED}


class UsageError(Exception):
    """Wrong usage or an unreadable file."""


def worst(statuses: Iterable[int]) -> int:
    return max(statuses, key=(DONE, LIMITED, FAILED, MISUSED).index, default=DONE)
