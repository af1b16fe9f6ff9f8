"""Answers what the client asks about one stop: the stack, scopes, variables and hovers."""

from collections.abc import Callable
from functools import cached_property
from typing import Final

from efcore.core.atoms import shorten
from efcore.core.phrases import Script
from efcore.core.terms import Key
from efcore.evaluation.results import Json
from efcore.frontend.analysis.goals import Goal, error_location
from efcore.frontend.analysis.symbols import Binder, Symbol, innermost_scope
from efcore.frontend.syntax import tree
from efcore.library import is_library
from efcore.studies.debugging.demands import Chain, Demand
from efcore.studies.debugging.run import Run
from efcore.studies.debugging.values import UNEVALUATED, Values
from efcore.studies.stepping.following import Following
from efcore.studies.stepping.forms import Thing
from efserver.debugging.channel import RequestError
from efserver.debugging.console import Surroundings, resolve
from efserver.debugging.frames import Frame, frame_of
from efserver.debugging.sources import Sources

_TITLE_WIDTH: Final = 60
_READ_ONLY: Final = {"attributes": ["readOnly"]}


class Inspection:
    """Frames and variables are numbered from `first_id`, so that an earlier stop's are refused."""

    def __init__(
        self, goal: Goal, script: Script, run: Run, sources: Sources, first_id: int
    ) -> None:
        self._goal = goal
        self._script = script
        self._run = run
        self._sources = sources
        self._first_id = first_id
        self._walk = walk = run.stepper.walk
        self.values = Values(walk.observer, script) if isinstance(walk, Following) else None
        self._containers: dict[int, Callable[[], list[Json]]] = {}

    @property
    def next_id(self) -> int:
        return self._first_id + max(len(self._demands), len(self._containers))

    @cached_property
    def _demands(self) -> list[Demand]:
        walk, goal = self._walk, self._goal
        expression = shorten(" ".join(goal.text.split()), _TITLE_WIDTH)
        if self._run.stepper.over and self._run.outcome().status == "value":
            return [Demand(f"`{expression}` is finished", goal.program.origin)]
        if not isinstance(walk, Following):
            if walk.ahead is None:
                return [Demand(self._run.outcome().message or expression, None)]
            return [Demand(walk.ahead.text, walk.ahead.source or walk.ahead.caller)]
        chain = Chain(walk, self._script)
        demands = list(chain.demands())
        demands += [Demand("… and others, which are not listed", None)] * chain.is_cut
        return [*demands, Demand(f"the output needs `{expression}`", goal.program.origin)]

    def stack(self, start: int, count: int | None) -> Json:
        chosen = list(enumerate(self._demands))[max(0, start) :][: count or None]
        frames = [self._frame_json(index, demand) for index, demand in chosen]
        return {"stackFrames": frames, "totalFrames": len(self._demands)}

    def _frame_json(self, index: int, demand: Demand) -> Json:
        frame, goal = {"id": self._first_id + index, "name": demand.title}, self._goal
        if demand.site is None and index:
            return frame | {"line": 0, "column": 0, "presentationHint": "label"}
        if demand.site is None:
            sites = self._run.outcome().sites if self._run.over else []
            return frame | self._sources.span(error_location(goal, sites))
        frame |= self._sources.span(goal.locate(demand.site))
        if is_library(demand.site.unit.module):
            frame["presentationHint"] = "subtle"
        return frame

    def frame(self, number: int | None) -> Frame:
        if number is None:
            return frame_of(self._goal, self._demands[0])
        if not 0 <= number - self._first_id < len(self._demands):
            raise RequestError("that frame is gone: the run has moved on")
        return frame_of(self._goal, self._demands[number - self._first_id])

    def scopes(self, number: int) -> list[Json]:
        frame, scopes = self.frame(number), []
        if frame.values:
            scopes.append(self._scope("Variables", lambda: self._listed(frame.values)))
            scopes[0]["presentationHint"] = "locals"
        if constants := self._constants():
            scopes.append(self._scope("Constants", lambda: self._listed(constants)))
        return [*scopes, self._scope("Derivation", self._derivation)]

    def variables(self, reference: int) -> list[Json]:
        if reference not in self._containers:
            raise RequestError("that value is gone: the run has moved on")
        return self._containers[reference]()

    def peek(self, text: str, around: Surroundings) -> Json:
        """The value of a name, as far as it is evaluated."""
        if self.values is None or not isinstance(self._walk, Following):
            raise RequestError("variables are not available under this strategy")
        node = resolve(text, around)
        if not isinstance(node, tree.Name):
            raise RequestError("only a name can be watched: the console evaluates expressions")
        if isinstance(target := node.target, Binder):
            thing = around.known.get(target)
        elif isinstance(target, Symbol) and target.key in self._script.constants:
            thing = self._walk.observer.heap.definitions.get(target.key)
        else:
            raise RequestError(f"`{node.text}` is not a variable, or a constant of this run")
        if thing is None:
            raise RequestError(f"`{node.text}` has no value in this frame")
        shown = self._variable(node.text, thing)
        return {"result": shown["value"], "variablesReference": shown["variablesReference"]}

    def check_meaning(
        self, name: str, around: Surroundings, path: str, line: int, column: int
    ) -> None:
        """A name elsewhere in the file may be spelt like the frame's variable, and be another."""
        if (module := self._goal.modules.get(self._sources.key(path))) is None:
            raise RequestError("this file is not part of the program that is being debugged")
        offset = self._sources.offset(module.lines, line, column)
        placed = module.unit_at(offset)
        place = offset - placed.offset if placed else 0
        scope = innermost_scope(placed.unit.scopes, place, place) if placed else None
        if (scope and scope.find(name)) is not (around.scope and around.scope.find(name)):
            raise RequestError(f"this `{name}` is not the one in the selected frame")

    def _constants(self) -> list[tuple[str, Thing]]:
        if not isinstance(self._walk, Following):
            return []
        heap, words = self._walk.observer.heap, self._script.words
        own: list[Key] = [key for key in self._script.constants if not is_library(key.module)]
        shown = [key for key in own if key in words and key in heap.definitions]
        return [(words[key].text, heap.definitions[key]) for key in sorted(shown)]

    def _derivation(self) -> list[Json]:
        stepper = self._run.stepper
        facts = {"step": f"{stepper.number:,}"}
        # After an error the machine's state is no longer a term of the program.
        if self._walk.evaluation.machine.fault is None:
            line = stepper.line()
            before, redex, after = line.term
            facts["term"] = f"{before}‹{redex}›{after}" if redex else line.term.text
            if line.ahead and not stepper.over:
                facts["next"] = line.ahead.text
        if printed := self._walk.evaluation.printer.text:
            facts["printed"] = printed
        return [_fact(name, text) for name, text in facts.items()]

    def _scope(self, name: str, contents: Callable[[], list[Json]]) -> Json:
        return {"name": name, "variablesReference": self._reference(contents), "expensive": False}

    def _reference(self, contents: Callable[[], list[Json]]) -> int:
        reference = self._first_id + len(self._containers)
        self._containers[reference] = contents
        return reference

    def _listed(self, things: list[tuple[str, Thing]]) -> list[Json]:
        return [self._variable(name, thing) for name, thing in things]

    def _variable(self, name: str, thing: Thing) -> Json:
        values = self.values
        assert values is not None
        shown = _fact(name, text := values.text(thing))
        if text == UNEVALUATED:
            reference = self._reference(lambda: [_fact("stands for", values.term(thing))])
            return shown | {"variablesReference": reference}
        if fields := values.fields(thing):
            return shown | {"variablesReference": self._reference(lambda: self._listed(fields))}
        return shown


def _fact(name: str, text: str) -> Json:
    return {"name": name, "value": text, "variablesReference": 0, "presentationHint": _READ_ONLY}
