"""`ef run --profile`"""

from collections import defaultdict

from efcore.cli.terminal import one_line
from efcore.core.charges import Charges, merged, total
from efcore.core.terms import Key, Site
from efcore.evaluation.profile import Profile
from efcore.evaluation.results import Json
from efcore.evaluation.tables import text_table
from efcore.frontend.analysis.attribution import Attribution
from efcore.frontend.analysis.goals import Goal
from efcore.frontend.loading.session import Session
from efcore.library import library_name

_COUNTS = ("entered", "beta", "delta", "copies")


def profile_rows(session: Session, runs: list[tuple[Goal, Profile]]) -> list[Json]:
    """A row for each definition, most work first. A `local` row is part of the one above it."""
    groups: list[list[Json]] = []
    shared: defaultdict[Key, list[Charges]] = defaultdict(list)
    for goal, found in runs:
        for key, charges in found.by_unit.items():
            if key.name:
                shared[key].append(charges)
            else:
                groups.append(_rows(session, goal, key, charges))
    groups += [_rows(session, runs[0][0], key, merged(each)) for key, each in shared.items()]
    groups.sort(key=lambda rows: -rows[0]["beta"] - rows[0]["delta"])
    return [row for rows in groups for row in rows]


def profile_table(rows: list[Json]) -> str:
    whole = {name: sum(row[name] for row in rows if not row["local"]) for name in _COUNTS[1:]}
    work = max(1, whole["beta"] + whole["delta"])
    lines = [
        [
            "  " * row["local"] + one_line(row["name"], 32),
            row["place"],
            *(f"{row[name]:,}" if row[name] or name != "entered" else "" for name in _COUNTS),
            f"{(row['beta'] + row['delta']) / work:.1%}",
        ]
        for row in rows
    ]
    headings = ["Definition", "Place", "Entered", "Betas", "Deltas", "Copies", "Share"]
    totals = ["Total", "", "", *(f"{count:,}" for count in whole.values()), ""]
    return text_table([headings, *lines, totals], numeric=range(2, 7))


def _rows(session: Session, goal: Goal, key: Key, charges: Charges) -> list[Json]:
    def row(name: str, start: int, nesting: int, *counts: int) -> Json:
        place = goal.locate(Site(key, start, start))
        file = library_name(place.file) or session.display_path(place.file)
        where = f"{file}:{place.lines.line_of(place.start) + 1}"
        return {
            "name": name,
            "place": where,
            "local": nesting,
            **dict(zip(_COUNTS, counts, strict=True)),
        }

    unit = goal.modules[key.module].defining(key.name).unit if key.name else goal.unit
    if unit is None:
        return [row(goal.text, 0, 0, 0, *total(charges.values())[:3])]
    return [
        row(each.name or goal.text, each.start, each.nesting, each.entered, *each.charge[:3])
        for each in Attribution(unit, charges).definitions()
        if not each.nesting or any(each.charge)
    ]
