"""Finds chains of thunks: suspensions of one expression, each waiting for the one before."""

from collections import defaultdict, deque
from collections.abc import Callable
from typing import Final, NamedTuple

from efcore.core.terms import Site
from efcore.studies.space.places import Place, encloses
from efcore.studies.space.snapshot import SMALLEST_LEAK, Snapshot

# One link may pass through a partial application, a selector and a pair.
_LINK_SEARCH: Final = 40
_SITES_TRIED: Final = 12

Link = Callable[[int], list[int]]
"""The path from a thunk to the next of its chain, or nothing."""


class Chain(NamedTuple):
    """`carrier` is the occurrence of the variable through which each holds the one before.

    A chain `of_selectors` has no work in it: each link only picks a part out of the pair that a
    recursive call returned.
    """

    length: int
    nodes: int
    place: Place
    carrier: Site | None
    of_selectors: bool


def find_chains(heap: Snapshot) -> list[Chain]:
    groups: defaultdict[tuple[Site | None, Place], set[int]] = defaultdict(set)
    for node, outline in enumerate(heap.outlines):
        if outline.needs and heap.is_thunk(node) and (place := heap.place(node)):
            groups[outline.site, place].add(node)
    commonest = sorted(groups.items(), key=lambda group: -len(group[1]))[:_SITES_TRIED]
    chains = []
    for (site, place), thunks in commonest:
        if len(thunks) < SMALLEST_LEAK:
            break
        are_selectors = site in heap.places.selectors
        link = _linking(heap, thunks, are_selectors)
        length, first = _longest(thunks, link)
        if length >= SMALLEST_LEAK:
            path = link(first)
            carrier = heap.mention(path)
            nodes = len(heap.kept_by(thunks)) * length // len(thunks)
            # An accumulator's links wait for older ones, whatever they do.
            of_selectors = are_selectors and heap.serial(path[-1]) > heap.serial(first)
            # The newest may stand in an alternative that has been copied but will not be chosen.
            chains.append(Chain(length - 1, nodes, place, carrier and carrier.site, of_selectors))
    return distinct(chains)


def distinct(chains: list[Chain]) -> list[Chain]:
    """`f (g a)` is a chain, and so is its part `g a`. Only the whole is kept, at its longest."""
    kept: list[Chain] = []
    for chain in sorted(chains, key=lambda c: (c.place.site.start - c.place.site.end, -c.length)):
        if not any(_is_part(chain, other) for other in kept):
            kept.append(chain)
    return sorted(kept, key=lambda chain: (-chain.length, chain.place))


def _is_part(chain: Chain, other: Chain) -> bool:
    # A function that is written within a library call is no part of what that call suspends.
    is_within = encloses(other.place.site, chain.place.site) and not other.place.is_inside
    return chain.of_selectors == other.of_selectors and (is_within or chain.place == other.place)


def _linking(heap: Snapshot, thunks: set[int], of_selectors: bool) -> Link:
    def leads_on(node: int) -> bool:
        site, sort, *_ = heap.outlines[node]
        if node in heap.running or sort in ("code", "function"):
            return False
        return not of_selectors or sort != "work" or site in heap.places.selectors

    def link(thunk: int) -> list[int]:
        paths, pending = {thunk: [thunk]}, deque([thunk])
        while pending and len(paths) < _LINK_SEARCH:
            path = paths[pending.popleft()]
            for child in heap.needs[path[-1]]:
                if child in thunks and child != thunk:
                    return [*path, child]
                if child not in paths and leads_on(child):
                    paths[child] = [*path, child]
                    pending.append(child)
        return []

    return link


def _longest(thunks: set[int], link: Link) -> tuple[int, int]:
    """The length of the longest chain, and the thunk that leads to all the rest."""
    lengths: dict[int, int] = {}
    for first in thunks:
        trail: list[int] = []
        rest = [first]
        while rest and rest[-1] not in lengths:
            lengths[rest[-1]] = 0  # which also ends a cycle
            trail.append(rest[-1])
            rest = link(rest[-1])
        for length, each in enumerate(reversed(trail), (lengths[rest[-1]] if rest else 0) + 1):
            lengths[each] = length
    return max((length, thunk) for thunk, length in lengths.items())
