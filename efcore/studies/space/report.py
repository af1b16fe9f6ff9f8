"""An explanation of space in words, as JSON and as text."""

from collections.abc import Callable
from typing import Final, NamedTuple

from efcore.core.atoms import shorten
from efcore.core.terms import Key, Site
from efcore.evaluation.census import Point
from efcore.evaluation.results import Json
from efcore.evaluation.tables import text_table
from efcore.evaluation.wording import counted
from efcore.library import PRELUDE
from efcore.studies.space.chains import Chain
from efcore.studies.space.explanation import RANGES, Alternative, Explanation
from efcore.studies.space.garbage import Garbage

_MOST_HOLDERS: Final = 8
_PLOT_ROWS: Final = 6
_PLOT_COLUMNS: Final = 60
_BLOCKS: Final = " ▁▂▃▄▅▆▇█"


class Source(NamedTuple):
    """How to read a site, and how to point to it."""

    text: Callable[[Site], str]
    location: Callable[[Site], Json]


def space_json(found: Explanation, source: Source) -> Json:
    findings = []
    if found.garbage and found.trimmed:
        findings.append(_trimming(found.garbage, found.trimmed, source))
    if found.unshared:
        findings.append(_sharing(found, found.unshared))
    if found.chain:
        findings.append(_thunks(found.chain, found.is_chain_from_lazy, source))
    holders = found.holders.most_common(_MOST_HOLDERS)
    return {
        "peak": found.peak._asdict(),
        "peakExact": found.is_exact,
        "points": _points(found.points),
        "holders": [_holder(key, nodes, source) for key, nodes in holders],
        "findings": findings,
    }


def _points(points: list[Point]) -> list[Json]:
    return [point._asdict() for point in points]


def _holder(key: Key | None, nodes: int, source: Source) -> Json:
    name = "(the machine)" if key is None else key.name.rstrip("…") or "(this expression)"
    location = source.location(Site(key, 0, 0)) if key and key.name and key != RANGES else None
    return {"name": name, "nodes": nodes, "location": location}


def _quoted(site: Site, source: Source) -> str:
    text = shorten(" ".join(source.text(site).split()), 50).replace("`", "'")
    return f"`{text}`" + (f" in `{site.unit.name}`" if site.unit.name else "")


def _size(nodes: int, is_exact: bool) -> str:
    return ("" if is_exact else "at least ") + counted(nodes, "node")


def _peak_under(other: Alternative) -> str:
    return f"under `{other.strategy}` the peak is {_size(other.peak.nodes, other.is_exact)}"


def _alternative(other: Alternative) -> Json:
    return {"strategy": str(other.strategy), "points": _points(other.points)}


def _trimming(garbage: Garbage, trimmed: Alternative, source: Source) -> Json:
    nodes, variable, holder = garbage
    closure = f"The closure of {_quoted(holder, source)}" if holder else "A closure"
    return {
        "kind": "trimming",
        "title": f"`{variable}` is held for nothing",
        "message": f"{closure} has `{variable}` in its environment but will never use it. "
        f"At the peak that keeps {counted(nodes, 'node')} alive.",
        "cure": f"Trim environments: {_peak_under(trimmed)}.",
        "location": holder and source.location(holder),
        "variable": variable,
        "alternative": _alternative(trimmed),
    }


def _sharing(found: Explanation, unshared: Alternative) -> Json:
    return {
        "kind": "sharing",
        "title": "Sharing costs space here",
        "message": f"`{found.strategy}` keeps work that it has done inside functions, so that "
        "later calls can share it.",
        "cure": f"Share less: {_peak_under(unshared)}.",
        "location": None,
        "alternative": _alternative(unshared),
    }


def _thunks(chain: Chain, is_from_lazy: bool, source: Source) -> Json:
    is_foldl = chain.site.unit == Key(PRELUDE, "foldl")
    remedy = "Use `foldl'`, which forces" if is_foldl else "Force"
    return {
        "kind": "thunks",
        "title": "A chain of thunks builds up" + " under `lazy`" * is_from_lazy,
        "message": f"At least {chain.length:,} copies of {_quoted(chain.site, source)} are "
        "suspended at once, each waiting for the one before.",
        "cure": f"{remedy} each one with `seq` before the next is made. Trimming cannot help, "
        "as every link is still needed.",
        "location": source.location(chain.site),
        "length": chain.length,
    }


def space_text(space: Json) -> str:
    peak = space["peak"]
    size = _size(peak["nodes"], space["peakExact"])
    rows = [
        [each["name"], f"{each['nodes']:,}", f"{each['nodes'] / peak['nodes']:.0%}"]
        for each in space["holders"]
    ]
    findings = [
        f"{each['title']}.\n  {each['message']}\n  {each['cure']}" for each in space["findings"]
    ]
    return "\n\n".join(
        [
            f"Peak live heap: {size}, at step {peak['step']:,}",
            _plot(space["points"], peak["nodes"]),
            text_table([["Made by", "Nodes", "Share"], *rows], numeric=(1, 2)),
            *(findings or ["No leak was found in this run."]),
        ]
    )


def _plot(points: list[Json], peak: int) -> str:
    last = max(1, points[-1]["step"])
    tallest: dict[int, int] = {}
    for point in points:
        column = point["step"] * (_PLOT_COLUMNS - 1) // last
        tallest[column] = max(tallest.get(column, 0), point["nodes"])
    heights = [tallest.get(0, 0)]
    for column in range(1, _PLOT_COLUMNS):
        heights.append(tallest.get(column, heights[-1]))
    eighths = [max(1, round(8 * _PLOT_ROWS * each / peak)) for each in heights]
    top = f"{peak:,}"
    lines = [
        f"{top * (row == _PLOT_ROWS - 1):>{len(top)}} │"
        + "".join(_BLOCKS[min(8, max(0, each - 8 * row))] for each in eighths).rstrip()
        for row in reversed(range(_PLOT_ROWS))
    ]
    return "\n".join([*lines, f"{0:>{len(top)}} └" + f" step {last:,}".rjust(_PLOT_COLUMNS, "─")])
