"""Replays a run, and looks at its heap on the way up to the peak."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Final

from efcore.core.program import Program
from efcore.core.terms import Site
from efcore.evaluation.results import Limits, Progress
from efcore.evaluation.run import Evaluation, run
from efcore.machines.calculus.machine import CalculusMachine
from efcore.machines.graph.complete import CompleteMachine
from efcore.machines.inspection import Inspector
from efcore.machines.interface import Machine
from efcore.machines.start import start
from efcore.studies.space.chains import Chain, distinct, find_chains
from efcore.studies.space.curves import Curve
from efcore.studies.space.garbage import Garbage, largest_garbage
from efcore.studies.space.places import Places
from efcore.studies.space.retainers import Structure, largest_structure
from efcore.studies.space.snapshot import Crowd, Snapshot
from efcore.studies.space.stacks import DeepStack, find_deep_stack

# By the peak a chain may be under evaluation, and a list's second reader may have begun.
_MOMENTS: Final = (0.0, 0.3, 0.6, 0.9, 1.0)
# Looking is slow, and a leak has shown itself long before a heap is this large.
_LARGEST_SEARCH: Final = 100_000
# What accounts for less of the growth than this is not why the heap is large.
_SMALLEST_SHARE: Final = 1 / 5


@dataclass
class Examination:
    """`makers` count the peak's nodes, by definition or else by the call into the library."""

    makers: Counter[Site | None] = field(default_factory=Counter)
    crowd: Crowd | None = None
    chains: list[Chain] = field(default_factory=list)
    stack: DeepStack | None = None
    structure: Structure | None = None
    garbage: Garbage | None = None

    @property
    def thunks(self) -> list[Chain]:
        return [each for each in self.chains if not each.of_selectors]

    @property
    def selectors(self) -> Chain | None:
        return next((each for each in self.chains if each.of_selectors), None)

    @property
    def has_leak(self) -> bool:
        return bool(self.chains or self.stack or (self.structure and self.structure.is_held_back))

    def count_peak(self, machine: Machine, inspector: Inspector, places: Places) -> None:
        for node in machine.live():
            place = places.of(inspector.outline(node).site)
            is_definition = place is not None and not place.is_inside
            self.makers[
                place and (Site(place.site.unit, 0, 0) if is_definition else place.site)
            ] += 1
        if isinstance(machine, CalculusMachine):
            self.garbage = largest_garbage(machine, places)

    def look_at(self, heaps: Iterable[Snapshot]) -> None:
        """Keeps the worst of each kind that they show."""
        crowds, chains, stacks, structures, sizes = [], [], [], [], []
        for heap in heaps:
            sizes.append(len(heap.nodes))
            crowds.append(heap.largest_crowd())
            chains += find_chains(heap)
            stacks.append(find_deep_stack(heap))
            structures.append(largest_structure(heap))
        least = (max(sizes) - min(sizes)) * _SMALLEST_SHARE
        self.crowd = max(filter(None, crowds), key=lambda each: each.size, default=None)
        self.chains = _weighty(distinct(chains), least)
        # Working off a chain takes a stack as deep, which is no news. Only part may have been seen.
        expected = 3 * max((each.length for each in self.chains), default=0)
        self.stack = max(
            (each for each in stacks if each and each.nodes >= least and each.depth > expected),
            default=None,
        )
        if self.stack and not self.chains:
            # A chain that is light in itself may still be what makes the stack so deep.
            self.chains = [e for e in distinct(chains) if 2 * e.length >= self.stack.depth]
        self.structure = max(
            (each for each in structures if each and each.nodes >= least),
            key=lambda each: (each.is_held_back, each.during is not None, each.cells),
            default=None,
        )


def _weighty(chains: list[Chain], least: float) -> list[Chain]:
    """Chains that grow side by side share the heap between them."""
    if sum(each.nodes for each in chains) < least:
        return []
    return [each for each in chains if each.nodes >= least / len(chains) / 2]


def examine(
    program: Program, curve: Curve, limits: Limits, progress: Progress | None
) -> Examination:
    linked = program.link()
    places = Places(linked, program.origin)
    machine, make_inspector, _ = start(linked, curve.strategy)
    machine.profiler = places.profiler
    evaluation, inspector = Evaluation(machine, limits.max_output), make_inspector()
    found, (low, high) = Examination(), curve.rise
    small = [e.step for e in curve.points if e.step <= high.step and e.nodes <= _LARGEST_SEARCH]
    last = max([low.step, *small])
    # Delayed substitutions stand between the program's nodes, and hide who holds what.
    is_legible = not isinstance(machine, CompleteMachine)
    moments = {low.step + int((last - low.step) * e) for e in (_MOMENTS if is_legible else [1])}

    def heaps() -> Iterator[Snapshot]:
        for step in sorted({*moments, curve.peak.step}):
            run(evaluation, Limits(step, None, None), progress)
            if step == curve.peak.step:
                found.count_peak(machine, inspector, places)
            if step in moments:
                yield Snapshot(machine, inspector, places)

    if is_legible:
        found.look_at(heaps())
    else:
        (found.crowd,) = [heap.largest_crowd() for heap in heaps()]
    return found
