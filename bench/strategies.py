"""Whether a step takes as long in a large term as in a small one, under every strategy."""

from collections.abc import Iterator

from efcore.machines.strategies import STRATEGIES
from measuring import Row, evaluate

# The redex lies ever deeper in the term, so a search for it from the top would be quadratic.
_DEEP = "let add n = if n == 0 then 0 else n + add (n - 1) in add {}"
# Enough that the smaller run, too, has outgrown the processor's cache.
_STEPS = 1_000_000
# By name each use of n counts down from the start again, so the steps grow as the square.
_SIZE_BY_NAME = 100
_ALLOWED = 2


def rows() -> Iterator[Row]:
    for entry in STRATEGIES:
        if entry.processors:
            continue
        thousand = evaluate(_DEEP.format(1000), entry.name, times=1).result["stats"]["steps"]
        size = _SIZE_BY_NAME if entry.name == "name" else 1000 * _STEPS // thousand
        runs = [evaluate(_DEEP.format(n), entry.name, times=3) for n in (size, 10 * size)]
        steps = [each.result["stats"]["steps"] for each in runs]
        small, large = (1e9 * each.evaluating / n for each, n in zip(runs, steps, strict=True))
        yield Row(
            f"`{entry.name}`, {steps[0]:,} and {steps[1]:,} steps",
            f"{small:.0f} ns and {large:.0f} ns a step",
            f"linear (within {_ALLOWED} times)",
            large <= _ALLOWED * small,
        )
