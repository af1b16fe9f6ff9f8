"""Runs a real machine one transition at a time, and stops before each that is a step on paper."""

from bisect import bisect_left
from typing import Final, cast

from efcore.core.constructors import TRUE
from efcore.core.phrases import Script
from efcore.core.primitives import PRIMITIVES
from efcore.core.program import Linked
from efcore.core.terms import Global, Key, Pattern, Primitive, Site
from efcore.evaluation.run import Evaluation
from efcore.library import is_library
from efcore.machines.calculus.machine import CalculusMachine
from efcore.machines.closures.translate import Image
from efcore.machines.graph.instantiate import Graph
from efcore.machines.graph.machine import GraphMachine
from efcore.machines.operations import A_FUNCTION, select
from efcore.machines.sestoft.machine import SestoftMachine
from efcore.machines.start import start
from efcore.machines.started import Started
from efcore.machines.strategies import Strategy
from efcore.studies.stepping import forms
from efcore.studies.stepping.closure_heap import CalculusHeap, SestoftHeap
from efcore.studies.stepping.events import Event, Match
from efcore.studies.stepping.forms import Form, Heap, Piece, Thing
from efcore.studies.stepping.graph_heap import GraphHeap
from efcore.studies.stepping.notes import Chosen, Note, note_at

_FOLLOWED: Final = ("lazy", "name", "value", "need-env", "need-graph", "sestoft")
_PLUMBING: Final = ("seq", "charText", "packText", "joinText")
_NO_STEP: Final = ("section", "constructor", "projection")


def can_follow(strategy: Strategy) -> bool:
    """Whether its states are terms of the source. Elsewhere a body is reduced before its call."""
    return strategy.entry.name in _FOLLOWED and set(strategy.options) <= {"cycle"}


def _heap_of(started: Started) -> Heap:
    machine = started.machine
    if isinstance(machine, GraphMachine):
        return GraphHeap(machine, cast(Graph, started.loaded))
    if isinstance(machine, SestoftMachine):
        return SestoftHeap(machine, cast(Image, started.loaded))
    return CalculusHeap(cast(CalculusMachine, machine), cast(Image, started.loaded))


class Observer:
    """`event` is the step that the machine is about to take, or None if its next rule is none."""

    def __init__(
        self, program: Linked, script: Script, strategy: Strategy, max_output: int
    ) -> None:
        started = start(program, strategy, remembers=True)
        self.evaluation = Evaluation(started.machine, max_output)
        self.heap = _heap_of(started)
        self.shares = strategy.entry.name != "name"
        self.matches: list[Match] = []
        self.names: dict[Thing, str] = {}
        # The last equation that was applied at each level, for a debugger to show.
        self.applied: dict[int, tuple[int, Event]] = {}
        nameable = script.constants.keys() & script.words.keys()
        self.unopened = {
            self.heap.definitions[key]: key
            for key, term in program.definitions.items()
            if key._replace(via="") in nameable and not isinstance(term, Global | Primitive)
        }
        self.event: Event | None = None
        self._script = script
        self._callers: dict[int, Site] = {}
        # Each suspension works for whoever the machine was working for when it made it.
        self._first_serials: list[int] = []
        self._employers: list[Site | None] = []
        self.evaluation.advance(0)
        self._look()

    @property
    def over(self) -> bool:
        return self.evaluation.over and self.event is None

    def fire(self) -> Form | None:
        """Take one transition, and give a primitive's result. Opening a constant may need none."""
        event, result = self.event, None
        if event is not None and event.constant and (self.shares or self.evaluation.over):
            self.names[event.redex] = self.unopened.pop(event.redex).name
        else:
            if self._settled is not None:
                self._name_variables(self.matches.pop(), self._settled)
            if event is not None and event.kind == "equation":
                self.applied[event.height] = self.heap.birth(event.height), event
            self.evaluation.advance(self.evaluation.machine.steps + 1)
            if event is not None and event.kind == "primitive":
                result = self.heap.resolved(event.redex)[1]
        self._look()
        return result

    def open_at_end(self, constant: Thing) -> None:
        """For a constant that the result holds, and that needed no evaluating."""
        self.event = self._constant(constant, constant, 0, None)

    def caller_of(self, height: int) -> Site | None:
        """The user's expression that this level is, or that it works for."""
        site, birth = self.heap.site(self.heap.level(height)), self.heap.birth(height)
        if site is not None and not is_library(site.unit.module):
            return site
        made_at = bisect_left(self._first_serials, birth) - 1
        return self._callers.get(birth) or (self._employers[made_at] if made_at >= 0 else None)

    def _look(self) -> None:
        self._settled: Chosen | None = None
        self.event = None
        machine, heap = self.evaluation.machine, self.heap
        if self.evaluation.over or (height := heap.top()) < 0:
            return
        top, caller = heap.level(height), self.caller_of(height)
        if caller is not None:
            self._callers[heap.birth(height)] = caller
        if caller is not (self._employers or [None])[-1]:
            self._first_serials.append(machine.serial)
            self._employers.append(caller)
        form = heap.form(top)
        reduces = machine.next_rule is not None and machine.next_rule.reduces
        if not self.shares and self.matches:
            self._follow_copy(self.matches[-1])
        if self.unopened and (constant := self._needed_constant(top, form, reduces)):
            self.event = self._constant(constant, constant if self.shares else top, height, caller)
            return
        if isinstance(form, Piece) and form.note.is_root:
            self._begin_case(form, height)
        if reduces:
            self.event = self._reduction(top, form, height, caller)

    def _constant(self, thing: Thing, redex: Thing, height: int, caller: Site | None) -> Event:
        key = self.unopened[thing]._replace(via="")
        return Event(
            "constant", redex, height, self._script.constants[key].site, caller, constant=key
        )

    def _needed_constant(self, top: Thing, form: Form, reduces: bool) -> Thing | None:
        needed = [form.target] if isinstance(form, forms.Alias) else []
        if self.shares:
            needed += [top, self.heap.constant_around(top)]
        if reduces and self.shares:
            needed += _inspected(form)
        for thing in filter(None, needed):
            while thing not in self.unopened and self.shares and reduces:
                if not isinstance(alias := self.heap.form(thing), forms.Alias):
                    break
                thing = alias.target
            if thing in self.unopened:
                return thing
        return None

    def _follow_copy(self, match: Match) -> None:
        """By name a call evaluates a copy of its argument, and that copy is the one to show."""
        test = self.heap.form(self.heap.level(match.height))
        if isinstance(test, Piece) and test.note.parameter is not None and match.is_call:
            match.values[test.note.parameter] = test.subject

    def _begin_case(self, piece: Piece, height: int) -> None:
        last = self.matches[-1] if self.matches else None
        if last is None or last.height != height or last.head.note is not piece.note:
            self.matches.append(
                Match(height, Piece(piece.note, self.heap.kept_scope(piece.scope)), [])
            )

    def _reduction(self, top: Thing, form: Form, height: int, caller: Site | None) -> Event | None:
        if isinstance(form, forms.Apply):
            head, arguments = self.heap.spine(form)
            if not isinstance(head, Piece) or len(arguments) < head.note.context.passage.arity:
                if not isinstance(head, forms.Builtin) or len(arguments) < _arity(head):
                    self.heap.before_partial_beta(top, form)
                return None
            self.matches.append(Match(height, head, arguments, is_call=True))
            return self._decision(head.note.context.outcome, caller)
        if isinstance(form, Piece) and form.subject is not None:
            subject = self.heap.resolved(form.subject)
            if form.note.is_root and form.note.role != "guard" and not form.note.is_guard:
                self.matches[-1].values = self.matches[-1].values or [self.heap.kept(subject[0])]
            return self._decision(_outcome(form.note, subject[1]), caller)
        if not isinstance(form, forms.Operate):
            return None
        note = note_at(form.site)
        if note and note.role == "guard" and form.name == "if":
            condition = self.heap.resolved(form.operands[0])[1]
            return self._decision(note.outcomes[condition != forms.Value(TRUE)], caller)
        is_users = form.site is not None and not is_library(form.site.unit.module)
        is_spoken = is_users or form.name == "if" or Key("", form.name) in self._script.words
        if form.name in _PLUMBING or not is_spoken or form.site in self._script.lazy_parts:
            return None
        return Event("primitive", top, height, form.site, caller)

    def _decision(self, chosen: Chosen | None, caller: Site | None) -> Event | None:
        match, self._settled = self.matches[-1], chosen
        passage = match.head.note.context.passage
        if chosen is None or passage.kind in _NO_STEP:
            return None
        site = chosen.result.site if chosen.result else passage.site
        return Event(
            "equation", self.heap.level(match.height), match.height, site, caller, match, chosen
        )

    def _name_variables(self, match: Match, chosen: Chosen) -> None:
        for name, thing in bindings(self.heap, chosen.patterns, match.values):
            self.names.setdefault(thing, name)


def bindings(heap: Heap, patterns: list[Pattern], values: list[Thing]) -> list[tuple[str, Thing]]:
    """What the variables stand for, as far as the values are evaluated."""
    found = []
    for pattern, value in zip(patterns, values, strict=False):
        found += [(variable.name, value) for variable in pattern.variables if variable.name != "_"]
        form = heap.resolved(value)[1] if pattern.parts else None
        if isinstance(form, forms.Data) and form.constructor.kin == getattr(
            pattern.test, "kin", None
        ):
            found += bindings(heap, pattern.parts, list(form.fields))
    return found


def _arity(primitive: forms.Builtin) -> int:
    return len(PRIMITIVES[primitive.name].parameters)


def _inspected(form: Form) -> list[Thing]:
    """The values that its reduction looks at."""
    if isinstance(form, forms.Operate):
        return list(form.operands[: PRIMITIVES[form.name].strict])
    if isinstance(form, forms.Apply):
        return [form.function]
    return [form.subject] if isinstance(form, Piece) else []


def _outcome(note: Note, subject: Form) -> Chosen | None:
    if note.operation is None:
        return note.outcomes[0]
    seen = subject[0] if isinstance(subject, forms.Value | forms.Data) else A_FUNCTION
    index = select(note.operation, seen)
    return note.outcomes[index] if isinstance(index, int) else None
