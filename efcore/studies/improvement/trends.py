"""How two costs grow, in words."""

from efcore.studies.improvement.growth import Growth


def change(growth: Growth) -> str:
    """A phrase for a headline, such as "quadratic becomes linear"."""
    old, new = growth.old_class, growth.new_class
    if old and new and old != new:
        return f"{old} becomes {new}"
    size, old_ticks, new_ticks = growth.points[-1]
    comparison = f"{_proportion(old_ticks, new_ticks)} at size {size}"
    if growth.direction:
        return f"{comparison}, and the gap widens"
    return f"both {old}, with {comparison}" if old and new else comparison


def trend(growth: Growth, old: str, new: str) -> str:
    size, old_ticks, new_ticks = growth.points[-1]
    ratio = f"At size {size}, {old} takes {old_ticks:,} ticks and {new} takes {new_ticks:,}."
    old_class, new_class = growth.old_class, growth.new_class
    outcome = ". The gap widens with size" if growth.direction else ""
    if old_class != new_class:
        classes = f"{old} {_looks(old_class)} and {new} {_looks(new_class)}"
        if old_class and new_class:
            outcome = f": an asymptotic {'gain' if growth.direction > 0 else 'loss'}"
    elif old_class:
        classes = f"both look {old_class}"
        if old_class != "exponential":
            outcome = ": a constant factor at most"
    else:
        classes = "neither cost fits a familiar class at these sizes"
    return f"{capitalized(classes)}{outcome}. {ratio}"


def capitalized(text: str) -> str:
    return text if text.startswith("n log n") else text[:1].upper() + text[1:]


def _looks(name: str | None) -> str:
    return f"looks {name}" if name else "fits no familiar class at these sizes"


def _proportion(old: int, new: int) -> str:
    if new >= 2 * old > 0:
        return f"{new / old:,.{int(new < 10 * old)}f} times the ticks"
    if old >= 2 * new > 0:
        return f"{old / new:,.{int(old < 10 * new)}f} times fewer ticks"
    percent = round(100 * abs(new - old) / max(1, old))
    if not percent:
        return "the same ticks" if old == new else "nearly the same ticks"
    return f"{percent}% {'more' if new > old else 'fewer'} ticks"
