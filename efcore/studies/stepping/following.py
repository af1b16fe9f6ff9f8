"""Steps by equation, for the strategies whose every state is a term of the source."""

from typing import Final, NamedTuple

from efcore.core.phrases import Script
from efcore.core.terms import Global, Site
from efcore.evaluation.results import Json
from efcore.library import OUTPUT, TEXT, is_library, is_machinery, range_endings
from efcore.studies.stepping.events import Event, Match
from efcore.studies.stepping.explaining import (
    guard_of,
    library_function,
    need_of,
    passage_of,
    reason_for,
    with_result,
)
from efcore.studies.stepping.forms import Thing
from efcore.studies.stepping.lines import Line, Marked, Reason, Wait
from efcore.studies.stepping.observer import Observer
from efcore.studies.stepping.picture import Picture
from efcore.studies.stepping.reading import Reader
from efcore.studies.stepping.shown import Shown
from efcore.studies.stepping.walk import Walk
from efcore.studies.stepping.writing import Writer, unmark
from efcore.studies.tracing.snapshot import View

_ROOM: Final = 600
# What cannot be pasted back anyway should at least be short.
_ROOM_IF_CUT: Final = 100
_LONGEST_GROUP: Final = 10_000
_WAITS: Final = 2
_STACK_ENTRIES: Final = 12


class _Group(NamedTuple):
    """A step that stands for all of a library call's own work, from this level up."""

    height: int
    last_step: int


class State(NamedTuple):
    reader: Reader
    root: Shown
    redex: Shown | None


class Following(Walk):
    """With `over_library`, a library call is one step as far as it needs nothing of the user's."""

    def __init__(self, observer: Observer, script: Script, over_library: bool) -> None:
        self.observer = observer
        self.evaluation = observer.evaluation
        self.redex: Thing | None = None
        self._script = script
        self._over_library = over_library
        self._group: _Group | None = None
        self._next_group: _Group | None = None
        self._serial_before = self.evaluation.machine.serial
        self._rewritten: int | None = None
        self._writers: set[Site] = set()  # the calls of `print` and its kin
        self._has_ended = False
        self._look()

    @property
    def over(self) -> bool:
        return self._has_ended

    def work(self) -> None:
        observer, reason, event = self.observer, self.ahead, self.observer.event
        if reason is not None:
            self._group, self._serial_before = self._next_group, self.evaluation.machine.serial
            self._rewritten = observer.heap.serial(self.redex)
        result = observer.fire()
        if reason is not None and event is not None:
            self.taken = reason if result is None or self._group else with_result(reason, result)
        self._look()

    def enters(self) -> object:
        event = self.observer.event
        return passage_of(event.match).site if event and event.match else None

    def _look(self) -> None:
        observer = self.observer
        self.ahead = self.redex = self._next_group = None
        if observer.over:
            left = [] if self.evaluation.machine.fault else self.state().reader.constants
            self._has_ended = not left
            if self._has_ended:
                return
            observer.open_at_end(left[0])
        event = observer.event
        if event is None or self._is_silent(event):
            return
        if event.site and event.caller and event.site.unit.module == OUTPUT:
            self._writers.add(event.caller)
        is_writing = event.caller in self._writers
        is_merged = self._is_merged(event.site, is_writing)
        group, steps = self._group, self.evaluation.machine.steps
        if is_merged and group and event.height >= group.height and steps < group.last_step:
            return
        self.ahead, self.redex = reason_for(event, observer.heap, self._script), event.redex
        if is_merged and self.ahead.kind != "range":
            self._begin_group(event, is_writing)

    def _is_merged(self, site: Site | None, is_writing: bool) -> bool:
        if site is None or not is_library(site.unit.module):
            return False
        is_hidden = is_machinery(site.unit.module) and not range_endings(site.unit)
        return self._over_library or is_writing or is_hidden

    def _is_silent(self, event: Event) -> bool:
        """A range is written the same way while it looks at its bounds."""
        if event.site is None or not is_machinery(event.site.unit.module):
            return bool(event.site and event.kind == "primitive" and range_endings(event.site.unit))
        if event.chosen is not None and range_endings(event.site.unit):
            head = event.chosen.head
            return isinstance(head, Global) and bool(range_endings(head.key))
        waiting = [passage_of(each).key for each in self.observer.matches[-_STACK_ENTRIES:]]
        return any(range_endings(key) for key in [event.site.unit, *waiting] if key)

    def _begin_group(self, event: Event, is_writing: bool) -> None:
        height, site = event.height, event.site
        for match in reversed(self.observer.matches):
            if not self._is_merged(passage_of(match).site, is_writing=False):
                break
            height, site = match.height, passage_of(match).site
        name = library_function(site)
        text = "writing the output" if is_writing else f"definition of `{name}`"
        self.ahead = Reason("library", text, None if is_writing else site, event.caller, name)
        self.redex = event.redex if height == event.height else self.observer.heap.level(height)
        last_step = self.evaluation.machine.steps + _LONGEST_GROUP
        self._next_group = _Group(0 if is_writing else height, last_step)

    def state(self, room: int = _ROOM) -> State:
        reader = Reader(self.observer, self._script, room)
        root = reader.read(self.observer.heap.root())
        return State(reader, root, None if self.redex is None else reader.find(self.redex))

    def waiting(self) -> list[Match]:
        """The calls that need the next step, outermost first."""
        event, group = self.observer.event, self._next_group
        height = group.height if group else event.height if event else 0
        return [each for each in self.observer.matches if each.height < height]

    def _is_worth_saying(self, match: Match) -> bool:
        site = passage_of(match).site
        is_own = not is_library(site.unit.module) or site.unit.module == TEXT
        return is_own or self.observer.caller_of(match.height) not in self._writers

    def line(self, number: int) -> Line:
        reader, root, redex = self.state()
        if reader.is_cut:
            reader, root, redex = self.state(_ROOM_IF_CUT)
        waits = []
        for match in filter(self._is_worth_saying, self.waiting()[-_WAITS:][::-1]):
            awaited, state = reader.awaited(match), None
            is_guard = guard_of(match, self.observer.heap) and not is_machinery(
                passage_of(match).site.unit.module
            )
            if redex is None and awaited is not None and is_guard:
                state = self._alone(awaited)
            redex = redex or reader.find(self.observer.heap.level(match.height))
            waits.append(Wait(need_of(match, awaited, self.observer.heap), state))
        writer = Writer([root], redex, self.observer.shares, 4 * _ROOM)
        term = unmark(writer.term(root))
        shown = list(dict.fromkeys(waits[::-1]))
        return Line(number, term, self.taken, self.ahead, shown, reader.is_cut or writer.is_cut)

    def _alone(self, thing: Thing) -> Marked:
        reader = Reader(self.observer, self._script, _ROOM)
        root = reader.read(thing)
        redex = None if self.redex is None else reader.find(self.redex)
        return unmark(Writer([root], redex, self.observer.shares, _ROOM).term(root))

    def picture(self, view: View) -> Json:
        reader, root, redex = self.state(4 * view.max_nodes)
        heap, waiting = self.observer.heap, self.waiting()
        calls = [
            (reader.find(heap.level(each.height)), each) for each in waiting[::-1][:_STACK_ENTRIES]
        ]
        redex = redex or next((call for call, _ in calls if call), None)
        picture = Picture(
            root, redex, [call for call, _ in calls if call], view, self.observer.shares
        )
        return {
            "redex": picture.id_of(redex),
            "roots": [picture.id_of(root)],
            "stack": [
                {"node": picture.id_of(call), "text": need_of(match, reader.awaited(match), heap)}
                for call, match in calls
            ],
            "stackDepth": len(waiting),
            "nodes": picture.nodes(
                lambda each: each > self._serial_before or each == self._rewritten
            ),
        }
