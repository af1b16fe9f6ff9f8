"""Finds the path by which the user knows a file, where its key has no links and maybe no case."""

import os
from collections.abc import Iterator

from efcore.frontend.source import as_on_disk, canonical, is_within

Spellings = dict[str, str]
"""For canonical paths, the user's own."""


def links_on(path: str) -> Spellings:
    """Those that lead to the path, outermost first."""
    folder, name = os.path.split(path)
    found = links_on(folder) if name and folder else {}
    direct = os.path.join(os.path.realpath(folder), name) if name else path
    if os.path.normcase(os.path.realpath(path)) != os.path.normcase(direct):
        found[canonical(path)] = path
    return found


class Routes:
    def __init__(self) -> None:
        self.roots: Spellings = {}
        self._preferred: Spellings = {}
        self._links: Spellings = {}
        self._seen: Spellings = {}

    def set_roots(self, paths: list[str]) -> None:
        self.roots = {canonical(path): path for path in paths}
        self._seen.clear()

    def prefer(self, links: Spellings) -> None:
        """The way to the document in hand is the best way to its neighbours."""
        self._preferred = links
        self._links |= links
        self._seen.clear()

    def follow(self, path: str) -> str:
        """The canonical path. Any link on the way is remembered."""
        real = canonical(path)
        if real != os.path.normcase(path):
            for target, link in links_on(os.path.normpath(path)).items():
                folder, name = os.path.split(as_on_disk(link))
                self._links[target] = os.path.join(self.seen(canonical(folder)), name)
                self._seen.clear()
        return real

    def seen(self, key: str) -> str:
        """If it can be, this is in the workspace."""
        if key not in self._seen:
            ways = [*self._ways_to(key), as_on_disk(key)]
            roots = [os.path.normcase(each) for each in self.roots.values()]
            inside = (e for e in ways if any(is_within(os.path.normcase(e), r) for r in roots))
            self._seen[key] = next(inside, ways[0])
        return self._seen[key]

    def _ways_to(self, key: str) -> Iterator[str]:
        for known in (self._preferred, self.roots, self._links):
            for real in sorted((e for e in known if is_within(key, e)), key=len, reverse=True):
                depth = len(real.rstrip(os.sep).split(os.sep))
                way = os.path.join(known[real], *as_on_disk(key).split(os.sep)[depth:])
                if canonical(way) == key:  # or else the link leads elsewhere by now
                    yield way
