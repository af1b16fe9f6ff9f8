"""The heap at one moment, as a numbered graph of what each node can still use."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from typing import Final, NamedTuple

from efcore.core.constructors import PAIR, TUPLE_PAIR
from efcore.machines.inspection import Inspector, Outline
from efcore.machines.interface import Machine
from efcore.studies.space.dominators import Dominators, dominators
from efcore.studies.space.places import Mention, Place, Places

ROOT: Final = 0
SMALLEST_LEAK: Final = 30
"""Fewer nodes than this from one expression may be no more than a loop's working room."""


class Crowd(NamedTuple):
    """Nodes of one sort from one expression. `shape` is that of constructed values."""

    size: int
    sort: str
    shape: str | None
    place: Place | None


class Snapshot:
    """`ROOT` stands for the machine. It holds the result, the stack and any constants."""

    def __init__(self, machine: Machine, inspector: Inspector, places: Places) -> None:
        self.places = places
        self._inspector = inspector
        self.nodes: list[object] = [None]
        self.outlines = [Outline(None, "code", [])]
        self._numbers: dict[object, int] = {}
        self.result = self._number(inspector.resolve(machine.root()))
        self.frames = [self._number(each) for each in inspector.frames()]
        self.running = set(self.frames)
        # How many frames stand outside or at each node that the stack holds.
        self.depths = {self._number(node): at for node, at in inspector.arguments().items()}
        self.depths |= {node: at for at, node in enumerate(self.frames, 1)}
        self.constants = {self._number(node): key for node, key in inspector.constants().items()}
        self.needs = [list(range(1, len(self.nodes)))]
        while len(self.needs) < len(self.nodes):
            outline = inspector.outline(self.nodes[len(self.needs)])
            self.outlines.append(outline)
            self.needs.append([self._number(each) for each in outline.needs])

    def _number(self, node: object) -> int:
        number = self._numbers.setdefault(node, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
        return number

    @cached_property
    def needed_by(self) -> list[list[int]]:
        sources: list[list[int]] = [[] for _ in self.nodes]
        for source, targets in enumerate(self.needs):
            for target in targets:
                sources[target].append(source)
        return sources

    @cached_property
    def dominators(self) -> Dominators:
        return dominators(self.needs, self.needed_by)

    def kept_by(self, holders: Iterable[int]) -> set[int]:
        """Those nodes, and all that can be reached only through one of them."""
        kept, (parent, order) = set(holders), self.dominators
        for node in order:
            if parent[node] in kept:
                kept.add(node)
        return kept

    def is_thunk(self, node: int) -> bool:
        return self.outlines[node].sort == "work" and node not in self.running

    def place(self, node: int) -> Place | None:
        return self.places.of(self.outlines[node].site)

    def serial(self, node: int) -> int:
        """Larger for a node that was made later."""
        return self._inspector.describe(self.nodes[node]).id

    def shape(self, node: int) -> str | None:
        constructor = self.outlines[node].constructor
        if constructor is None:
            return None
        if constructor is TUPLE_PAIR or constructor.is_tuple:
            return "tuple"
        return "list" if constructor is PAIR else constructor.name

    def mention(self, path: list[int]) -> Mention | None:
        """The first name that the user's code has for a step along the path."""
        for source, target in pairwise(path):
            edges = self._inspector.describe(self.nodes[source]).edges
            for position, edge in enumerate(edges):
                if self._inspector.resolve(edge.target) is self.nodes[target] and (
                    found := self.places.mention(self.outlines[source].site, edges, position)
                ):
                    return found
        return None

    def largest_crowd(self) -> Crowd | None:
        counts = Counter(
            (outline.site, "frame" if node in self.running else outline.sort, shape, place)
            for node, outline in enumerate(self.outlines)
            if outline.sort not in ("atom", "code", "alias") and (place := self.place(node))
            for shape in [self.shape(node)]
        )
        crowds = (Crowd(size, *kind[1:]) for kind, size in counts.most_common(1))
        return next(crowds, None)
