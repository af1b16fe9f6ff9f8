"""Says where a node comes from in the user's own source, and what it is called there."""

from collections import defaultdict
from typing import Final, NamedTuple

from efcore.core.program import Linked
from efcore.core.terms import (
    Alternative,
    App,
    Case,
    Construct,
    Global,
    Key,
    Lam,
    Let,
    Site,
    Term,
    Var,
    children,
    spine,
    walk,
)
from efcore.library import PRELUDE, is_library
from efcore.machines.inspection import Edge
from efcore.machines.profiler import Profiler

_PAIR_SELECTORS: Final = (Key(PRELUDE, "fst"), Key(PRELUDE, "snd"))


class Place(NamedTuple):
    """An expression of the user's. `is_inside` means in the library code that it called."""

    site: Site
    is_inside: bool = False


class Mention(NamedTuple):
    """An occurrence of a name, the expression that it is part of, and the constant it names."""

    site: Site
    use: Site
    constant: Key | None


def encloses(outer: Site, inner: Site) -> bool:
    return outer.unit == inner.unit and outer.start <= inner.start and inner.end <= outer.end


class Places:
    """A machine that is given `profiler` makes its library nodes remember who they work for."""

    def __init__(self, program: Linked, origin: Site) -> None:
        self._origin = origin
        self.profiler = Profiler(origin, self.is_own, shares_bodies=False)
        self.selectors: set[Site | None] = set()
        self._terms: defaultdict[Site | None, list[Term]] = defaultdict(list)
        self._completed: dict[Site | None, Site] = {}
        self._uses: dict[Site | None, Site] = {}
        self._known: dict[int, Place | None] = {}
        for term in (each for whole in program.terms() for each in walk(whole)):
            self._index(term, program)
        self.selectors.discard(None)

    def is_own(self, module: str) -> bool:
        return module == self._origin.unit.module or not is_library(module)

    def of(self, site: Site | None) -> Place | None:
        """None for code that works for nobody in particular."""
        if id(site) not in self._known:
            self._known[id(site)] = self._find(site)
        return self._known[id(site)]

    def is_variable(self, site: Site) -> bool:
        return all(isinstance(each, Var | Global) for each in self._terms[site])

    def mention(self, site: Site | None, edges: list[Edge], position: int) -> Mention | None:
        """The name that the code at `site` has for the target of one of its node's edges."""
        if site is None or not self.is_own(site.unit.module):
            return None
        for term in self._terms[site]:
            name = _part_for(term, edges, position)
            if isinstance(name, Var | Global) and name.site is not None:
                use = self._whole_call(self._uses.get(name.site, name.site))
                return Mention(name.site, use, name.key if isinstance(name, Global) else None)
        return None

    def _index(self, term: Term, program: Linked) -> None:
        site = term.site
        if isinstance(term, Let):
            both = zip(term.variables, term.values, strict=True)
            self.selectors.update(value.site for name, value in both if name.role == "selector")
        if site is None:
            return
        self._terms[site].append(term)
        if isinstance(term, App | Construct):
            named = [each for each in children(term) if isinstance(each, Var | Global)]
            self._uses.update({each.site: site for each in named})
        if isinstance(term, Lam) and term.variable.site == site and term.body.site != site:
            self._completed[term.body.site] = site  # the inside of a section
        if isinstance(term, App):
            function = term.function
            if isinstance(function, App) and function.site and function.site != site:
                self._completed[function.site] = site
            elif isinstance(function, Global) and _selects(function.key, program):
                self.selectors.add(site)

    def _find(self, site: Site | None) -> Place | None:
        if site is None:
            return None
        if self.is_own(site.unit.module):
            return Place(self._whole_call(site))
        tally = self.profiler.tallies.get(id(site))
        employer = tally.centre.site if tally and tally.centre else None
        return employer and Place(self._whole_call(employer), is_inside=True)

    def _whole_call(self, site: Site) -> Site:
        """`f a b` for its part `f a`."""
        while (longer := self._completed.get(site)) and encloses(longer, site):
            site = longer
        return site


def _selects(key: Key, program: Linked) -> bool:
    """Whether the definition only picks a field out of its argument."""
    term = program.definitions[key]
    if isinstance(term, Lam) and isinstance(case := term.body, Case):
        return all(
            isinstance(each.body, Var) and each.body.variable in each.variables
            for each in case.alternatives
        )
    return key._replace(via="") in _PAIR_SELECTORS


def _part_for(term: Term, edges: list[Edge], position: int) -> Term | None:
    role, _, label = edges[position]
    if role == "binding":
        # What is still to come is written after what is being done now.
        uses = [each for each in walk(term) if isinstance(each, Var) and each.site]
        return next((each for each in reversed(uses) if each.variable.name == label), None)
    if isinstance(term, App) != (role in ("function", "argument")):
        # A primitive's node has the site of the call that gave it its operands.
        parts = spine(term)[1] if role == "operand" else []
        return parts[position] if len(parts) == len(edges) else None
    parts = children(term)
    part = parts[position] if position < len(parts) else None
    return part.body if isinstance(part, Alternative) else part
