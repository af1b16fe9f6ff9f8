"""The table that compares strategies, as text in cells."""

import math
from collections.abc import Mapping
from typing import Final

from efcore.core.atoms import shorten
from efcore.evaluation.results import Outcome
from efcore.evaluation.tables import text_table
from efcore.evaluation.wording import show_seconds

HEADINGS: Final = (
    "Strategy",
    "Value",
    "Betas",
    "Deltas",
    "Copies",
    "Peak nodes",
    "Time",
    "Betas (log)",
)
NUMERIC: Final = range(2, 7)

_BAR_CELLS: Final = 16
_EIGHTHS: Final = " ▏▎▍▌▋▊▉"
_VALUE_WIDTH: Final = 24


def comparison_rows(outcomes: Mapping[str, Outcome | None]) -> list[list[str]]:
    """A strategy that is still running has None."""
    most = max([1, *(each.stats["beta"] for each in outcomes.values() if each)])
    return [
        [name, *_cells(outcome), _bar(outcome, most)] if outcome else [name, "running…", *[""] * 6]
        for name, outcome in outcomes.items()
    ]


def comparison_text(outcomes: Mapping[str, Outcome | None]) -> str:
    return text_table([HEADINGS, *comparison_rows(outcomes)], NUMERIC)


def _cells(outcome: Outcome) -> list[str]:
    stats = outcome.stats
    if outcome.status == "value":
        value = outcome.value or ""
    elif outcome.status == "limit":
        value = (outcome.message or "").removesuffix(" reached")
    else:
        value = "error: " + " ".join((outcome.message or "").split())
    more = "more than " * (outcome.status == "limit")
    peak = (
        "≥ " * (not outcome.extras.get("peakExact")) + f"{stats['peak']:,}"
        if "peak" in stats
        else ""
    )
    counts = [
        f"{more}{stats['beta']:,}",
        *(f"{'≥ ' * bool(more)}{stats[n]:,}" for n in ("delta", "copies")),
    ]
    return [
        shorten(value, _VALUE_WIDTH),
        *counts,
        peak,
        "> " * bool(more) + show_seconds(stats["seconds"]),
    ]


def _bar(outcome: Outcome, most: float) -> str:
    eighths = round(8 * _BAR_CELLS * math.log1p(outcome.stats["beta"]) / math.log1p(most))
    bar = ("█" * (eighths // 8) + _EIGHTHS[eighths % 8]).rstrip()
    return bar + "→" * (outcome.status == "limit")
