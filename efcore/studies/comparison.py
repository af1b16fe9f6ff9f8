"""The table that compares strategies, as text in cells."""

import math
import textwrap
from collections.abc import Mapping
from typing import Final

from efcore.core.atoms import shorten
from efcore.core.constructors import prefix_form
from efcore.evaluation.measure import awaits_peak
from efcore.evaluation.results import Outcome
from efcore.evaluation.tables import text_table
from efcore.evaluation.wording import one_line_value, show_seconds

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
_NOTE_WIDTH: Final = 88
_MARK: Final = " †"


def comparison_rows(outcomes: Mapping[str, Outcome | None]) -> list[list[str]]:
    """A strategy that is still running has None."""
    most = max([1, *(each.stats["beta"] for each in outcomes.values() if each)])
    return [
        [name + _MARK * ("libraryLoops" in outcome.extras), *_cells(outcome), _bar(outcome, most)]
        if outcome
        else [name, "running…", *[""] * 6]
        for name, outcome in outcomes.items()
    ]


def comparison_text(outcomes: Mapping[str, Outcome | None]) -> str:
    table = text_table([HEADINGS, *comparison_rows(outcomes)], NUMERIC)
    notes = [
        f"The betas of {name} include {outcome.stats['specializing']:,} spent specializing."
        for name, outcome in outcomes.items()
        if outcome and "specializing" in outcome.stats
    ]
    looped = {name for e in outcomes.values() if e for name in e.extras.get("libraryLoops", ())}
    if looped:
        names = ", ".join(map(prefix_form, sorted(looped)))
        notes.append(
            f"{_MARK.strip()} These rows ran different library code. They reduce under lambdas, "
            f"so to stay linear the recursion in {names} is a loop of one parameter."
        )
    filled = [textwrap.fill(note, _NOTE_WIDTH, subsequent_indent="  ") for note in notes]
    return "\n\n".join([table, *filled])


def _cells(outcome: Outcome) -> list[str]:
    stats = outcome.stats
    if outcome.status == "value":
        value = one_line_value(outcome)
    elif outcome.status == "limit":
        value = (outcome.message or "").removesuffix(" reached").partition(":")[0]
    else:
        value = "error: " + " ".join((outcome.message or "").split())
    more = "more than " * (outcome.status == "limit")
    counts = [
        f"{more}{stats['beta']:,}",
        *(f"{'≥ ' * bool(more)}{stats[n]:,}" for n in ("delta", "copies")),
    ]
    return [
        shorten(value, _VALUE_WIDTH),
        *counts,
        _peak(outcome),
        "> " * bool(more) + show_seconds(stats["seconds"]),
    ]


def _peak(outcome: Outcome) -> str:
    if "peak" not in outcome.stats:
        return "counting…" if awaits_peak(outcome) else ""
    sign = "" if outcome.extras["peakExact"] else "≈ " if "peakAtMost" in outcome.extras else "≥ "
    return f"{sign}{outcome.stats['peak']:,}"


def _bar(outcome: Outcome, most: float) -> str:
    eighths = round(8 * _BAR_CELLS * math.log1p(outcome.stats["beta"]) / math.log1p(most))
    bar = ("█" * (eighths // 8) + _EIGHTHS[eighths % 8]).rstrip()
    return bar + "→" * (outcome.status == "limit")
