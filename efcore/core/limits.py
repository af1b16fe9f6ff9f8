"""Bounds on the size of a program, and room for the passes that work up to them."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

MAX_FILE_BYTES: Final = 4_000_000
MAX_NESTING: Final = 10_000
MAX_INTEGER_DIGITS: Final = 300_000
MAX_INTEGER_BITS: Final = 996_579  # enough for every integer of MAX_INTEGER_DIGITS digits

FILE_TOO_LARGE: Final = f"the file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB"
TOO_DEEP: Final = f"this is nested deeper than the limit of {MAX_NESTING:,} levels"
INTEGER_TOO_LARGE: Final = f"the integer is longer than the limit of {MAX_INTEGER_DIGITS:,} digits"


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Let a pass recurse over a syntax tree of any depth.

    CPython keeps calls between Python functions on the heap, so this is safe as long as the pass
    does not recurse through C: no generator expression, `map` or `*args` on the recursive call.
    """
    previous = sys.getrecursionlimit()
    sys.setrecursionlimit(50_000_000)
    try:
        yield
    finally:
        sys.setrecursionlimit(previous)
