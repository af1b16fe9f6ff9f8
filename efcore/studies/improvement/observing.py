"""Takes a value apart breadth first, so that no error or endless field hides its neighbours."""

from typing import Final, NamedTuple

from efcore.core.constructors import OUTPUT, Constructor
from efcore.machines.operations import A_FUNCTION
from efcore.studies.improvement.building import Step
from efcore.studies.improvement.running import Gap, Run

_MOST_STALLS: Final = 3
_GLANCE: Final = 1_000


class Part(NamedTuple):
    """`head` is what the field at `position` of the part numbered `parent` turned out to be."""

    parent: int
    position: int
    head: object


class Observation(NamedTuple):
    """`is_cut` says that there were more parts than could be looked at."""

    parts: list[Part]
    ticks: int
    work: int
    is_cut: bool
    gaps: list[int]

    @property
    def is_whole(self) -> bool:
        return not self.is_cut and not self.gaps

    @property
    def has_stalled(self) -> bool:
        return any(self.parts[index].head is Gap.STALLED for index in self.gaps)

    def functions(self) -> list[int]:
        return [index for index, part in enumerate(self.parts) if part.head is A_FUNCTION]

    def path_to(self, index: int) -> list[Step]:
        """It stops at an action, which no program can take apart."""
        path: list[Step] = []
        while index:
            index, position, _ = self.parts[index]
            owner = self.parts[index].head
            assert isinstance(owner, Constructor)
            path = [] if owner is OUTPUT else path
            path += [] if owner is OUTPUT else [(owner, position)]
        return path[::-1]


class Imitation(NamedTuple):
    """How a second value compares. `mismatch` is the first part in which it has another head.

    `filled` are the first's gaps at which it has a value.
    """

    ticks: int
    mismatch: int | None = None
    head: object = None
    filled: tuple[int, ...] = ()


def observe(run: Run, most_work: int, most_parts: int) -> Observation:
    waiting: list[tuple[int, int, object]] = [(0, 0, run.machine.root())]
    parts: list[Part] = []
    gaps: list[int] = []
    allowed, stalls = most_work, 0
    while len(parts) < min(len(waiting), most_parts) and stalls < _MOST_STALLS:
        parent, position, handle = waiting[len(parts)]
        before = run.work
        head = run.head_of(handle, allowed)
        if head is Gap.STALLED and run.work >= allowed:
            if parts and run.work - before < most_work // 8:
                break  # the many parts before it used up the ticks
            allowed, stalls = run.work + most_work // 4, stalls + 1
        if isinstance(head, Gap):
            gaps.append(len(parts))
        waiting += [(len(parts), at, field) for at, field in enumerate(run.fields(head))]
        parts.append(Part(parent, position, head))
    return Observation(parts, run.machine.steps, run.work, len(parts) < len(waiting), gaps)


def imitate(run: Run, model: Observation, most_work: int) -> Imitation:
    """Demands just the parts that the model has, and then glances at those that it lacks."""
    handles = [run.machine.root()]
    for index, part in enumerate(model.parts):
        if not isinstance(part.head, Gap):
            head = run.head_of(handles[index], most_work)
            if head is not part.head and not _is_same(head, part.head):
                return Imitation(run.machine.steps, index, head)
            handles += run.fields(head)
    ticks, filled = run.machine.steps, []
    # A later stall may only be the first one again, through a thunk that they share.
    stalls = [index for index in model.gaps if model.parts[index].head is Gap.STALLED]
    errors = [index for index in model.gaps if model.parts[index].head is Gap.FAILED]
    for index in errors[:_MOST_STALLS] + stalls[:1]:
        allowed = model.work if index in stalls else _GLANCE
        if not isinstance(run.head_of(handles[index], run.work + allowed), Gap):
            filled.append(index)
    return Imitation(ticks, filled=tuple(filled))


def _is_same(one: object, other: object) -> bool:
    """1 is 1.0, since only a type would tell them apart in Haskell. NaN is itself."""
    if isinstance(one, Constructor) and isinstance(other, Constructor):
        return one.kin == other.kin
    return one == other or (one != one and other != other)
