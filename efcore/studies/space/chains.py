"""Finds chains of thunks: suspensions of one expression, each waiting for the one before."""

from collections import defaultdict, deque
from typing import Final, NamedTuple

from efcore.core.terms import Site
from efcore.machines.inspection import Inspector

# One link may pass through a partial application, a selector and a pair.
_LINK_SEARCH: Final = 40
_SITES_TRIED: Final = 8


class Chain(NamedTuple):
    length: int
    site: Site


def longest_chain(inspector: Inspector, live: list[object]) -> Chain | None:
    thunks: defaultdict[Site, set[object]] = defaultdict(set)
    for node in live:
        site, is_thunk, _ = inspector.outline(node)
        if is_thunk and site is not None:
            thunks[site].add(node)
    commonest = sorted(thunks, key=lambda site: (-len(thunks[site]), site))[:_SITES_TRIED]
    chains = [Chain(_longest_among(inspector, thunks[site]), site) for site in commonest]
    # `f a b` is a chain, and so is its part `f a`. Lengths that differ by one are the same chain.
    longest = max((chain.length for chain in chains), default=0)
    tied = [chain for chain in chains if chain.length >= longest - 1]
    return max(tied, key=lambda chain: chain.site.end - chain.site.start, default=None)


def _longest_among(inspector: Inspector, thunks: set[object]) -> int:
    lengths: dict[object, int] = {}
    for first in thunks:
        trail: list[object] = []
        node: object = first
        while node is not None and node not in lengths:
            lengths[node] = 0  # which also ends a cycle
            trail.append(node)
            node = _next_link(inspector, node, thunks)
        for length, each in enumerate(reversed(trail), lengths.get(node, 0) + 1):
            lengths[each] = length
    return max(lengths.values())


def _next_link(inspector: Inspector, thunk: object, thunks: set[object]) -> object | None:
    seen, pending = {thunk}, deque([thunk])
    while pending and len(seen) < _LINK_SEARCH:
        for child in map(inspector.resolve, inspector.outline(pending.popleft())[2]):
            if child not in seen:
                if child in thunks:
                    return child
                seen.add(child)
                pending.append(child)
    return None
