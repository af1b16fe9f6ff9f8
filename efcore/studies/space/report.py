"""An explanation of space as JSON, and as text."""

from typing import Final

from efcore.core.terms import Site
from efcore.evaluation.results import Json
from efcore.evaluation.tables import text_table
from efcore.evaluation.wording import counted
from efcore.studies.space.explanation import Explanation
from efcore.studies.space.findings import Fix, findings
from efcore.studies.space.summary import summary, trend
from efcore.studies.space.wording import Source, points_json

_MOST_HOLDERS: Final = 8
_PLOT_ROWS: Final = 6
_PLOT_COLUMNS: Final = 60
_BLOCKS: Final = " ▁▂▃▄▅▆▇█"


def space_json(found: Explanation, source: Source, fix: Fix | None, tried: int) -> Json:
    makers = found.heap.makers.most_common(_MOST_HOLDERS)
    return {
        "peak": found.curve.peak._asdict(),
        "peakExact": found.curve.is_exact,
        "peakAtMost": found.curve.at_most,
        "points": points_json(found.curve),
        "trend": trend(found),
        "summary": summary(found, source),
        "holders": [_holder(site, nodes, source) for site, nodes in makers],
        "findings": findings(found, source, fix, tried),
    }


def _holder(site: Site | None, nodes: int, source: Source) -> Json:
    if site is None:
        return {"name": "(the library)", "nodes": nodes, "location": None}
    if site.start == site.end and not site.unit.name:
        return {"name": "(this expression)", "nodes": nodes, "location": None}
    return {"name": source.excerpt(site), "nodes": nodes, "location": source.location(site)}


def space_text(space: Json) -> str:
    peak = space["peak"]
    size = "at least " * (not space["peakExact"]) + counted(peak["nodes"], "node")
    if space["peakAtMost"] and not space["peakExact"]:
        size += f" and at most {space['peakAtMost']:,}"
    rows = [
        [each["name"], f"{each['nodes']:,}", f"{each['nodes'] / peak['nodes']:.0%}"]
        for each in space["holders"]
    ]
    return "\n\n".join(
        [
            f"Peak live heap: {size}, at step {peak['step']:,}",
            _plot(space["points"], peak["nodes"]),
            text_table([["Made by", "Nodes", "Share"], *rows], numeric=(1, 2)),
            space["summary"],
            *map(_finding_text, space["findings"]),
        ]
    )


def _finding_text(finding: Json) -> str:
    places = [[f"{e['role']}:", e["text"], _where(e["location"])] for e in finding["places"]]
    changed = finding["fix"]["lines"] if "fix" in finding else []
    is_tried = "fix" in finding or "alternative" in finding
    lines = [
        finding["message"],
        *_indented(places),
        f"{'Cure' if is_tried else 'Advice'}: {finding['cure']}",
        *_indented([[_where(each["location"]), each["text"]] for each in changed]),
    ]
    return "\n  ".join([f"{finding['title']}.", *lines])


def _indented(rows: list[list[str]]) -> list[str]:
    return ["  " + line for line in text_table(rows, numeric=()).splitlines()]


def _where(location: Json) -> str:
    """Of a location in the command line's form, or in the protocol's."""
    if "path" in location:
        return "{path}:{line}:{column}".format_map(location)
    return f"{location['uri'].rpartition('/')[2]}:{location['range']['start']['line'] + 1}"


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
