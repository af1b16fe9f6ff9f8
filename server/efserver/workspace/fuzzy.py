"""Matches names as editors do: by the typed letters in order, in either case."""

import re
from collections.abc import Callable


def matcher(typed: str, *, from_start: bool) -> Callable[[str], object]:
    # Atomic groups, since backtracking over a repeated letter takes exponential time.
    first = typed[:1] if from_start else ""
    later = "".join(f"(?>.*?{re.escape(letter)})" for letter in typed[len(first) :])
    return re.compile(re.escape(first) + later, re.IGNORECASE).match
