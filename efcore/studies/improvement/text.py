"""A verdict as plain text."""

from typing import Final

from efcore.evaluation.results import Json
from efcore.evaluation.tables import text_table
from efcore.evaluation.wording import counted

_BAR_WIDTH: Final = 24


def verdict_text(report: Json) -> str:
    parts = [report["headline"], "\n".join([report["summary"], *report["notes"]])]
    if example := report["counterexample"]:
        parts.append("\n".join(["Counterexample:", *map(_query, example.values())]))
    if growth := report["growth"]:
        heading = f"Ticks against size, on calls like {growth['context']}"
        parts.append("\n".join([heading, _plot(report, growth["points"]), growth["summary"]]))
    return "\n\n".join(parts)


def _query(side: Json) -> str:
    cost = "" if side["ticks"] is None else f", in {counted(side['ticks'], 'tick')}"
    return f"  {side['expression']}  -- {side['result']}{cost}"


def _plot(report: Json, points: list[Json]) -> str:
    most = max(1, *(max(point["old"], point["new"]) for point in points))

    def cells(ticks: int) -> list[str]:
        return [f"{ticks:,}", "█" * round(_BAR_WIDTH * ticks / most) or "▏"]

    rows = [[str(each["size"]), *cells(each["old"]), *cells(each["new"])] for each in points]
    return text_table([["Size", report["old"], "", report["new"], ""], *rows], numeric=(0, 1, 3))
