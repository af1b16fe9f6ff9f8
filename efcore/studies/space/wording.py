"""The user's own words for places in the source."""

from collections.abc import Callable
from typing import Final, NamedTuple

from efcore.core.atoms import shorten
from efcore.core.terms import Site
from efcore.evaluation.results import Json
from efcore.evaluation.wording import counted
from efcore.studies.space.curves import Curve
from efcore.studies.space.places import Place

_LONGEST_QUOTE: Final = 50


class Source(NamedTuple):
    """How to read a site, and how to point to it. An empty site stands for its definition."""

    text: Callable[[Site], str]
    location: Callable[[Site], Json]

    def excerpt(self, site: Site) -> str:
        text = " ".join(self.text(site).split()) or site.unit.name.rstrip("…")
        return shorten(text or "this expression", _LONGEST_QUOTE)

    def code(self, site: Site) -> str:
        return "`" + self.excerpt(site).replace("`", "'") + "`"

    def quoted(self, site: Site) -> str:
        """With the definition that it is in."""
        name = site.unit.name.rstrip("…")
        return self.code(site) + f" in `{name}`" * (name not in ("", self.excerpt(site)))

    def variable(self, site: Site | None) -> str | None:
        """None for one that the compiler made, whose site is not a name."""
        text = self.text(site) if site else ""
        is_name = text.replace("'", "").isidentifier() and text != "_" and not text[0].isupper()
        return text if is_name else None

    def link(self, role: str, site: Site) -> Json:
        return {"role": role, "text": self.excerpt(site), "location": self.location(site)}


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def values(count: int, shape: str) -> str:
    names = {"list": "list cell", "tuple": "tuple"}
    return counted(count, names.get(shape, f"`{shape}` node"))


def made_by(place: Place | None, source: Source) -> str:
    return f" made by {source.quoted(place.site)}" if place else ""


def peak_size(curve: Curve) -> str:
    return "at least " * (not curve.is_exact) + counted(curve.peak.nodes, "node")


def points_json(curve: Curve) -> list[Json]:
    return [point._asdict() for point in curve.points]
