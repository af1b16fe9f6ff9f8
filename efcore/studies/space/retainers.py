"""Finds the largest data structure in a heap, and what keeps it alive.

A structure is a constructed value with the others that it dominates: those that nothing reaches
except through it. Whatever points to its first cell therefore keeps all of it.
"""

from collections import Counter, deque
from typing import Final, NamedTuple

from efcore.core.terms import Key, Site
from efcore.studies.space.places import Place, encloses
from efcore.studies.space.snapshot import ROOT, SMALLEST_LEAK, Snapshot

_MOST_NEEDERS: Final = 3
_HOLDER_SEARCH: Final = 200


class Structure(NamedTuple):
    """`name` is an occurrence of its variable, and `during` what is being evaluated meanwhile.

    One that `is_passed` has been gone through already, by something that is now further along it.
    A constant `is_pinned` if the machine would keep it even though nothing referred to it.
    One held `by_selector` is part of a pair from which a thunk has yet to pick the other part.
    """

    cells: int
    nodes: int
    shape: str
    maker: Place | None
    is_passed: bool
    is_result: bool = False
    constant: Key | None = None
    is_pinned: bool = False
    name: Site | None = None
    needed_by: tuple[Site, ...] = ()
    during: Site | None = None
    by_selector: bool = False

    @property
    def is_working_room(self) -> bool:
        """Whether a library function made it for its own use."""
        maker = self.maker
        return maker is not None and maker.is_inside and self.needed_by == (maker.site,)

    @property
    def is_held_back(self) -> bool:
        """Whether it might have been freed, were it not for what holds it."""
        is_needed_again = self.is_passed and bool(self.needed_by) and not self.is_working_room
        return not self.is_result and (is_needed_again or self.constant is not None)


def largest_structure(heap: Snapshot) -> Structure | None:
    parent, order = heap.dominators
    heads: dict[int, int] = {}
    for node in order:
        if _is_passive(heap, node):
            is_contained = any(_is_passive(heap, each) for each in heap.needed_by[node])
            heads[node] = heads.get(parent[node], node) if is_contained else node
    sizes = Counter(head for node, head in heads.items() if heap.outlines[node].sort == "data")
    if max(sizes.values(), default=0) < SMALLEST_LEAK:
        return None
    head = max(sizes, key=sizes.__getitem__)
    owned = heap.kept_by([head])
    cells = [node for node in heads if heads[node] == head and heap.shape(node)]
    shape = Counter(map(heap.shape, cells)).most_common(1)[0][0]
    if shape == "tuple" and any(heap.shape(each) == "list" for each in cells[:2]):
        shape = "list"
    cells = [each for each in cells if heap.shape(each) == shape]
    maker = Counter(map(heap.place, cells)).most_common(1)[0][0]
    is_passed = any(
        _continues(heap, cell, each)
        for cell in cells
        for each in _fields(heap, cell)
        if each not in owned
    )
    found = Structure(len(cells), len(owned), shape or "", maker, is_passed)
    return _with_holders(found, heap, _paths_to(heap, head, owned))


def _is_passive(heap: Snapshot, node: int) -> bool:
    sort = heap.outlines[node].sort
    return sort == "data" or (sort == "alias" and node not in heap.running)


def _fields(heap: Snapshot, cell: int) -> list[int]:
    return [
        each
        for field in heap.needs[cell]
        for each in [field, *(heap.needs[field] if heap.outlines[field].sort == "alias" else ())]
    ]


def _continues(heap: Snapshot, cell: int, field: int) -> bool:
    """Whether the field is more of the same structure, rather than one of its items."""
    if field in heap.running:
        return True
    is_alike = heap.is_thunk(field) or heap.shape(field) == heap.shape(cell)
    return is_alike and heap.place(field) == heap.place(cell)


def _paths_to(heap: Snapshot, head: int, owned: set[int]) -> list[list[int]]:
    """From each thing that holds the head, through any values that merely contain it."""
    paths, seen, pending = [], {head}, deque([[head]])
    while pending and len(seen) < _HOLDER_SEARCH:
        path = pending.popleft()
        for holder in heap.needed_by[path[0]]:
            if holder == ROOT:
                paths.append([ROOT, *path])
            elif holder not in seen and holder not in owned:
                seen.add(holder)
                (pending if _is_passive(heap, holder) else paths).append([holder, *path])
    return paths


def _with_holders(found: Structure, heap: Snapshot, paths: list[list[int]]) -> Structure:
    rooted = [path[1] for path in paths if path[0] == ROOT]
    if heap.result in rooted:
        return found._replace(is_result=True)
    for key in filter(None, map(heap.constants.get, rooted)):
        if heap.places.is_own(key.module):
            return found._replace(constant=key, is_pinned=True)
    paths = [path for path in paths if path[0] != ROOT]
    # What is running is about to let go, unless it is all that holds on.
    paths = [path for path in paths if path[0] not in heap.running] or paths
    selecting = [e for e in paths if heap.outlines[e[0]].site in heap.places.selectors]
    found = found._replace(by_selector=bool(paths) and len(selecting) == len(paths))
    uses: dict[Site, int] = {}
    for path in paths:
        mention, place = None if path in selecting else heap.mention(path), heap.place(path[0])
        if mention and found.name is None:
            found = found._replace(name=mention.site, constant=mention.constant)
        is_own = place is not None and not place.is_inside
        if use := mention.use if mention and is_own else place and place.site:
            uses.setdefault(use, path[0])
    if not uses:
        return found
    needed_by = tuple(sorted(uses)[:_MOST_NEEDERS])
    depth = max(_depth_of(heap, uses[each]) for each in needed_by)
    return found._replace(needed_by=needed_by, during=_meanwhile(heap, depth, needed_by, found))


def _depth_of(heap: Snapshot, holder: int) -> int:
    """How far down the stack is the frame that will come to it."""
    seen, pending = {holder}, deque([holder])
    while pending:
        node = pending.popleft()
        if node in heap.depths:
            return heap.depths[node]
        pending += [each for each in heap.needed_by[node] if each not in seen]
        seen.update(heap.needed_by[node])
    return 0


def _meanwhile(
    heap: Snapshot, depth: int, needed_by: tuple[Site, ...], found: Structure
) -> Site | None:
    """What that frame is waiting for: if possible, something written beside what needs it."""
    sites = [
        place.site
        for place in dict.fromkeys(map(heap.place, heap.frames[depth:]))
        if place and place != found.maker and not heap.places.is_variable(place.site)
        if place.site.start < place.site.end
        and not any(encloses(place.site, each) or encloses(each, place.site) for each in needed_by)
    ]
    near = [each for each in sites if each.unit == needed_by[0].unit]
    far = [Site(each.unit, 0, 0) if each.unit.name else each for each in sites]
    return next(iter(near + far), None)
