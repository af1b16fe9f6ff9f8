"""`ef run --profile`"""

from collections import defaultdict

from efcore.cli.terminal import one_line
from efcore.core.charges import Charge, Charges, merged, total
from efcore.core.terms import Key, Site
from efcore.evaluation.profile import Profile
from efcore.evaluation.results import Json
from efcore.evaluation.tables import text_table
from efcore.frontend.analysis.attribution import Attribution, callees
from efcore.frontend.analysis.goals import Goal
from efcore.frontend.analysis.unit import Unit
from efcore.frontend.loading.session import Session
from efcore.library import is_library, library_name

_COUNTS = ("entered", "beta", "delta", "copies")


def profile_rows(session: Session, runs: list[tuple[Goal, Profile]]) -> list[Json]:
    """A row for each definition, most work first. A `local` row is part of the last that is not."""
    groups: list[list[Json]] = []
    shared: defaultdict[Key, list[Charges]] = defaultdict(list)
    for goal, found in runs:
        for key, charges in found.by_unit.items():
            if is_library(key.module):
                continue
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
            "  " * row["local"] + "in " * row["library"] + one_line(row["name"], 32),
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
    def row(name: str, site: Site, nesting: int, entered: int, charge: Charge) -> Json:
        place = goal.locate(site)
        file = library_name(place.file) or session.display_path(place.file)
        return {
            "name": name,
            "place": f"{file}:{place.lines.line_of(place.start) + 1}",
            "local": nesting,
            "library": is_library(site.unit.module),
            **dict(zip(_COUNTS, (entered, *charge[:3]), strict=True)),
        }

    unit = _unit_of(goal, key) if key.name else goal.unit
    if unit is None:
        rows = [row(goal.text, Site(key, 0, 0), 0, 0, total(charges.values()))]
    else:
        rows = [
            row(each.name or goal.text, Site(key, each.start, each.start), *each[2:])
            for each in Attribution(unit, charges).definitions()
            if not each.nesting or any(each.charge)
        ]
    for callee in callees(charges):
        named = next((each for each in callee.parts if each.name == callee.name), None)
        entered = 0
        if named:
            unit = _unit_of(goal, named)
            entered = Attribution(unit, callee.parts[named]).times_entered(unit.node) or 0
        site = Site(named or min(callee.parts), 0, 0)
        rows.append(row(callee.name or "ranges", site, 1, entered, callee.charge))
    return rows


def _unit_of(goal: Goal, key: Key) -> Unit:
    return goal.modules[key.module].defining(key.name).unit
