"""`specialize e` as a program runs. Both of `lazy`'s machines ask this, and get the same code."""

from collections.abc import Hashable
from typing import Final, NamedTuple

from efcore.core.fingerprint import fingerprint
from efcore.core.limits import deep_recursion
from efcore.core.templates import Template
from efcore.core.terms import Site, walk
from efcore.library import is_library
from efcore.machines.interface import Effort, Machine
from efcore.machines.specializer.engine import Budget
from efcore.machines.specializer.inlining import simplify_functions
from efcore.machines.specializer.listing import Listing, View, listing_of
from efcore.machines.specializer.planning import Audience
from efcore.machines.specializer.specializing import Job, specialize_value
from efcore.machines.specializer.tidying import tidied, without_marks

# Compiled code is a hundred times quicker than the specializer, so long work is left to that.
_BUDGET: Final = Budget(steps=5_000_000, patience=500_000, size=4_000, unfolding=None)
MOST_NODES: Final = 30_000
_TOO_LARGE: Final = (
    f"the residual had over {MOST_NODES:,} nodes, so it is not used."
    " Leave a large input unknown, or put `residualize` on what need not be unfolded"
)
_AUDIENCE: Final = Audience(lambda cell: cell.outside, lambda _name: True)


class Residual(NamedTuple):
    """`listing` is None if the value is best left as it is."""

    listing: Listing | None
    arguments: list[Hashable]


class Annotations:
    def __init__(self, main: Listing) -> None:
        self.main = main
        self.listings = dict.fromkeys(main.nodes, main)
        self._by_residual: dict[object, Listing] = {}
        sites = (node.site for node in main.nodes if node.site)
        self._fallback = next((e for e in sites if not is_library(e.unit.module)), main.root.site)

    def specialize(
        self, machine: Machine, view: View, root: Hashable, site: Site | None
    ) -> Residual:
        """Its cost is the machine's `pending`, until `charge` is called."""
        machine.pending = effort = Effort()
        job = Job(view, self.main, self.listings, root, _AUDIENCE, _BUDGET, self._home(site))
        if view.read(root) is None:
            return Residual(None, [])
        draft, stops = specialize_value(job, effort, machine.watch)
        effort.notes = {stop.message: stop.site or job.home for stop in stops}
        with deep_recursion():
            simplify_functions(draft)
            term, parameters = without_marks(tidied(draft)), list(draft.outside)
        sites = tuple(each.site for each in walk(term))
        if len(sites) > MOST_NODES:
            effort.notes[_TOO_LARGE] = job.home
            return Residual(None, [])
        key = fingerprint(term, parameters), sites
        if key not in self._by_residual:
            listing = self._by_residual[key] = listing_of(Template(parameters, term))
            self.listings.update(dict.fromkeys(listing.nodes, listing))
        return Residual(self._by_residual[key], list(draft.outside.values()))

    def charge(self, machine: Machine, site: Site | None) -> None:
        effort, machine.pending = machine.pending, None
        assert effort is not None
        machine.aside = effort.plus(machine.aside)
        if machine.profiler is not None:
            tally = machine.profiler.charged(self._home(site), None)
            tally.beta += effort.beta
            tally.delta += effort.delta

    def _home(self, site: Site | None) -> Site:
        home = site if site is not None and not is_library(site.unit.module) else self._fallback
        assert home is not None
        return home
