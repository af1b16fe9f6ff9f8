"""Charges work to source, with the program's own expressions as cost centres.

A node that is made from library code gets a site of its own for each expression that it works for.
That site equals the library's, and is told from it only by identity. Machines carry sites along
anyway, so a suspension or a closure remembers its employer, whoever forces it later.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from efcore.core.terms import Site


@final
class Tally:
    """The work at one site. `centre` is itself, or its employer, or None if it has none yet."""

    def __init__(self, site: Site | None) -> None:
        self.site = site
        self.centre: Tally | None = None
        self.hired: dict[Tally, Tally] = {}
        self.beta = 0
        self.delta = 0
        self.copies = 0
        self.copied = 0  # how many of the copies were of the site's own node
        self.entered = 0  # betas on the lambda at this site


@final
class Profiler:
    """`is_own` says which modules' expressions are cost centres.

    Another module's constant works for nobody in particular, and is charged to `origin`. If the
    machine `shares_bodies`, so does much of a function, which goes to the latest centre instead.
    """

    def __init__(self, origin: Site, is_own: Callable[[str], bool], shares_bodies: bool) -> None:
        self.tallies: dict[int, Tally] = {}
        self.string_comparisons = 0
        self._is_own = is_own
        self._shares_bodies = shares_bodies
        self._fallback = self._at(origin)
        self._fallback.centre = self._fallback

    def working_for(self, own: Site | None, caller: Site | None) -> Site | None:
        """The site for a node that is made from the code at `own`, for the node at `caller`."""
        tally, centre = self._at(own), self._at(caller).centre
        if own is None or tally.centre is not None or centre is None:
            return own
        return self._hired(tally, centre).site

    def reducing(self, site: Site | None) -> Tally:
        tally = self.charged(site, None)
        if self._shares_bodies:
            self._fallback = tally.centre or self._fallback
        return tally

    def charged(self, site: Site | None, caller: Site | None) -> Tally:
        tally = self._at(caller if site is None else site)
        if tally.centre is not None:
            return tally
        centre = self._at(caller).centre or self._fallback
        return centre if tally.site is None else self._hired(tally, centre)

    def with_callers(self, sites: list[Site | None]) -> list[Site | None]:
        """Each is followed by the expression that it works for."""
        found: list[Site | None] = []
        for site in sites:
            centre = self._at(site).centre
            found += [site, None if centre is None else centre.site]
        return found

    def _at(self, site: Site | None) -> Tally:
        tally = self.tallies.get(id(site))
        if tally is None:
            tally = self.tallies[id(site)] = Tally(site)
            if site is not None and self._is_own(site.unit.module):
                tally.centre = tally
        return tally

    def _hired(self, tally: Tally, centre: Tally) -> Tally:
        hired = tally.hired.get(centre)
        if hired is None:
            site = tally.site
            assert site is not None
            hired = tally.hired[centre] = self._at(Site(site.unit, site.start, site.end))
            hired.centre = centre
        return hired
