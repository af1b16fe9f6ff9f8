"""The chain of demand: the next step, then whatever needs its result, down to the printer."""

from collections.abc import Iterator
from dataclasses import field
from typing import Final

from efcore.core.atoms import shorten
from efcore.core.phrases import Script
from efcore.core.records import record
from efcore.core.terms import Pattern, Site, Variable
from efcore.library import is_library, is_machinery
from efcore.studies.debugging.values import Values
from efcore.studies.stepping import forms
from efcore.studies.stepping.events import Event, Match
from efcore.studies.stepping.explaining import library_function, need_of, passage_of, title
from efcore.studies.stepping.following import Following
from efcore.studies.stepping.forms import Form, Heap, Thing, Written
from efcore.studies.stepping.notes import Chosen, note_at
from efcore.studies.stepping.observer import bindings

Variables = dict[Variable, Thing]

_LEVELS: Final = 2_000
_QUALIFIERS: Final = 8
_TITLE_WIDTH: Final = 60


@record
class Demand:
    """One link of the chain, at a `height` of the machine's stack.

    `variables` are only those that are certain to be this call's. `scope` is where they are seen.
    `arguments` are those of a call that has no equation yet.
    """

    title: str
    site: Site | None
    height: int = -1
    scope: Site | None = None
    variables: Variables = field(default_factory=dict)
    arguments: list[Thing] = field(default_factory=list)
    operation: forms.Operate | None = None
    match: Match | None = None


def variables_of(heap: Heap, match: Match, chosen: Chosen | None) -> Variables:
    """Those of the patterns that matched, and then those that it uses from around it."""
    patterns = chosen.patterns if chosen else []
    named = {variable.name: variable for each in patterns for variable in _variables(each)}
    found = {named[name]: thing for name, thing in bindings(heap, patterns, match.values)}
    for variable, term in match.head.note.context.captured.items():
        if variable.site is not None:
            found.setdefault(variable, Written(term, match.head.scope))
    return found


def _variables(pattern: Pattern) -> list[Variable]:
    return [*pattern.variables, *[each for part in pattern.parts for each in _variables(part)]]


def _is_within(inner: Site | None, outer: Site) -> bool:
    if inner is None or inner.unit[:2] != outer.unit[:2]:
        return False
    return outer.start <= inner.start and inner.end <= outer.end


def _is_hidden(site: Site | None) -> bool:
    return site is None or is_machinery(site.unit.module)


class Chain:
    """For one state of the run. `is_cut` says that `demands` left out the oldest."""

    def __init__(self, walk: Following, script: Script) -> None:
        self.is_cut = False
        self._walk = walk
        self._script = script
        self._observer = walk.observer
        self._heap = walk.observer.heap
        self._matches = {each.height: each for each in walk.observer.matches[-_LEVELS:]}

    def demands(self) -> Iterator[Demand]:
        """Innermost first. After an error, the first is what failed."""
        event, fault = self._observer.event, self._walk.evaluation.machine.fault
        if event is not None and not self._walk.over:
            first = self._step(event)
        elif fault is not None:
            first = self._failure(fault.message, fault.sites)
        else:
            return
        yield first
        lowest, last = max(0, first.height - _LEVELS), first
        for height in reversed(range(lowest, first.height)):
            demand = self._waiting(height)
            if demand and not (demand.site is None and last.site is None):
                yield (last := demand)
        self.is_cut = lowest > 0

    def _step(self, event: Event) -> Demand:
        ahead, redex = self._walk.ahead, self._walk.redex
        values, match = Values(self._observer, self._script), event.match
        name = values.title(redex or event.redex, _TITLE_WIDTH)
        if "…" in name and match and passage_of(match).kind == "function" and redex is event.redex:
            name = shorten(values.call(passage_of(match).name, match.values), _TITLE_WIDTH)
        if _is_hidden(event.site) or (ahead and ahead.kind in ("range", "library")):
            return Demand(name, event.caller, event.height)
        demand = Demand(name, event.site, event.height)
        if event.match is not None:
            self._enter(demand, event.match, event.chosen)
        elif event.kind == "primitive":
            self._operate(demand, self._form(event.height))
        return demand

    def _failure(self, message: str, sites: list[Site | None]) -> Demand:
        """One in the library is shown at the user's expression that led to it."""
        height, site = self._heap.top(), next(iter(sites), None)
        demand = Demand(shorten(message.partition("\n")[0], 2 * _TITLE_WIDTH), site, height)
        if height < 0:
            return demand
        match = self._matches.get(height)
        if site is None or is_library(site.unit.module):
            demand.site = self._observer.caller_of(height)
            demand.arguments = match.values if match else []
        elif match is not None:
            self._enter(demand, match, None)
        elif self._heap.site(self._heap.level(height)) == site:
            self._operate(demand, self._form(height))
        return demand

    def _waiting(self, height: int) -> Demand | None:
        """The library's machinery has no site, so that a run of it can be shown once."""
        form, match = self._form(height), self._matches.get(height)
        is_eager = isinstance(form, forms.Apply) and self._is_awaited(form.argument, height)
        if not (match or is_eager or isinstance(form, forms.Operate)):
            return None
        site = passage_of(match).site if match else getattr(form, "site", None)
        # What joins a guard to its equation has no width, and the call itself speaks for it.
        if site is None or site.start == site.end or site in self._script.lazy_parts:
            return None
        if _is_hidden(site):
            return Demand(f"`{library_function(site)}` needs it", None, height, match=match)
        if match is not None:
            return self._matching(match)
        if isinstance(form, forms.Operate):
            demand = Demand(f"`{form.name}` needs {self._operand(form, height)}", site, height)
        else:
            head, arguments = self._heap.spine(form)
            name = title(head.note.context.passage) if isinstance(head, forms.Piece) else "the call"
            name = f"`{head.name}`" if isinstance(head, forms.Builtin) else name
            demand = Demand(f"{name} needs argument {len(arguments)}, by value", site, height)
        self._operate(demand, form)
        return demand

    def _matching(self, match: Match) -> Demand:
        """A call that tests a guard has matched that equation's patterns."""
        passage, form = passage_of(match), self._heap.resolved(self._heap.level(match.height))[1]
        demand = Demand("", passage.site, match.height, match=match)
        if (site := self._guard(match)) is None:
            awaited = form.operands[0] if isinstance(form, forms.Operate) else None
            awaited = form.subject if isinstance(form, forms.Piece) else awaited
            demand.title = need_of(match, awaited, self._heap)
            self._enter(demand, match, None)
            return demand
        guard = passage.plumbing[site]
        demand.title = f"{title(passage)} needs `{guard}`"
        demand.site = site._replace(end=max(site.end, site.start + len(guard)))
        self._enter(demand, match, self._guarded(form, site))
        return demand

    def _guard(self, match: Match) -> Site | None:
        """Some machines test it a level or two above the call."""
        found, plumbing = None, passage_of(match).plumbing
        for height in range(match.height, self._heap.top() + 1):
            if height > match.height and height in self._matches:
                break
            site = self._heap.site(self._heap.level(height))
            if site is not None and plumbing.get(site):
                found = site
            elif height > match.height + 1:
                break
        return found

    def _guarded(self, form: Form, guard: Site) -> Chosen | None:
        """What is chosen if the guard holds, and so do those that follow it after a comma."""
        for _ in range(_QUALIFIERS):
            note = note_at(getattr(form, "site", None))
            note = form.note if isinstance(form, forms.Piece) else note
            for chosen in filter(None, note.outcomes if note else []):
                if chosen.result and _is_within(guard, chosen.result.site):
                    return chosen
            parts = form.operands if isinstance(form, forms.Operate) else self._heap.spine(form)[1]
            if len(parts) != 3:
                break
            form = self._heap.resolved(parts[1])[1]
        return None

    def _operand(self, form: forms.Operate, height: int) -> str:
        if form.name == "if":
            return "its condition"
        if len(form.operands) != 2:
            return "its argument"
        side = "first" if self._is_awaited(form.operands[0], height) else "second"
        return f"its {side} operand"

    def _is_awaited(self, thing: Thing, height: int) -> bool:
        above = self._heap.resolved(self._heap.level(height + 1))[0]
        return self._heap.resolved(thing)[0] == above

    def _form(self, height: int) -> Form:
        """An alias is left as it is, since what it leads to has a level of its own."""
        return self._heap.form(self._heap.level(height))

    def _enter(self, demand: Demand, match: Match, chosen: Chosen | None) -> None:
        demand.variables = variables_of(self._heap, match, chosen)
        demand.scope = chosen.result.body if chosen and chosen.result else passage_of(match).site
        demand.arguments = [] if chosen else match.values

    def _operate(self, demand: Demand, form: Form) -> None:
        """An operation has the variables of a call only while it is that call's body or guard."""
        heap, height, site = self._heap, demand.height, demand.site
        demand.scope = site
        if isinstance(form, forms.Operate):
            demand.operation = form
        birth, event = self._observer.applied.get(height, (None, None))
        if event and event.match and event.chosen and (result := event.chosen.result):
            # A part of the body may be a suspension that some other call made. The whole cannot.
            is_same = birth == heap.birth(height) and _is_within(site, result.body)
            if is_same or site == result.body:
                demand.variables = variables_of(heap, event.match, event.chosen)
                return
        below = next(filter(None, map(self._matches.get, (height - 1, height - 2))), None)
        if below and site and self._guard(below) and (call := self._matching(below)).site == site:
            demand.variables = call.variables
