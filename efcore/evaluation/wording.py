"""Counts and results in words, the same on the command line and in the editor."""

from collections.abc import Mapping
from typing import Final

from efcore.evaluation.results import Outcome

COUNT_NAMES: Final = {
    "beta": "Betas",
    "delta": "Deltas",
    "copies": "Copies",
    "steps": "Steps",
    "seconds": "Time",
    "specializing": "Betas specializing",
    "ticks": "Ticks",
    "rounds": "Rounds",
    "work": "Work",
    "wasted": "Wasted",
    "speedup": "Speed-up",
    "peak": "Peak nodes",
}


def show_seconds(seconds: float) -> str:
    if seconds < 1:
        return f"{seconds * 1000:.{1 if seconds < 0.01 else 0}f} ms"
    return f"{seconds:.2f} s"


def show_count(name: str, count: float) -> str:
    if name == "seconds":
        return show_seconds(count)
    return f"{count:,}" if isinstance(count, int) else f"{count:.2f}"


def counted(count: float, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def one_line_value(outcome: Outcome) -> str:
    text = outcome.value or ""
    return (" ⏎ ".join(text.splitlines()) or "(no output)") if outcome.is_output else text


def summary(stats: Mapping[str, float]) -> str:
    """Every count on one line."""
    parts = [f"{stats['beta']:,} β", f"{stats['delta']:,} δ"]
    if "specializing" in stats:
        parts[0] += f" ({stats['specializing']:,} specializing)"
    if "ticks" in stats:  # that machine makes no copies, and its steps are its ticks
        parts.append(counted(stats["ticks"], "tick"))
    else:
        parts += [counted(stats["copies"], "copy", "copies"), counted(stats["steps"], "step")]
    for name, count in stats.items():
        if name not in ("beta", "delta", "copies", "steps", "seconds", "ticks", "specializing"):
            parts.append(f"{COUNT_NAMES[name].lower()} {show_count(name, count)}")
    if "seconds" in stats:
        parts.append(show_seconds(stats["seconds"]))
    return " · ".join(parts)


def naming_the_command(stop: str) -> str:
    """Only `ef specialize` has `--unfold`, so anywhere else advice to use it must say where."""
    return stop.replace("a larger `--unfold`", "`ef specialize` with a larger `--unfold`")
