"""Turns the breakpoints that the client asks for into ones that a run can stop at."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from efcore.core.phrases import Script
from efcore.core.terms import Site
from efcore.evaluation.results import Json
from efcore.frontend.analysis.module import Module
from efcore.library import is_machinery
from efcore.studies.debugging.breakpoints import Breakpoint, ConditionError, hit_test
from efcore.studies.debugging.demands import variables_of
from efcore.studies.debugging.run import Run
from efcore.studies.debugging.values import Values
from efcore.studies.stepping.following import Following
from efserver.debugging.arguments import Arguments
from efserver.debugging.channel import RequestError
from efserver.debugging.console import CONDITION_LIMITS, Console, parse
from efserver.debugging.frames import with_variables
from efserver.debugging.launching import Launch
from efserver.debugging.places import Place, chosen_places, is_reachable, places_in
from efserver.debugging.sources import Sources


class Wish(NamedTuple):
    line: int
    column: int | None
    condition: str
    hit_count: str


def read_wishes(arguments: Arguments) -> list[Wish]:
    return [
        Wish(
            each.required("line", int),
            each.optional("column", int),
            (each.optional("condition", str) or "").strip(),
            (each.optional("hitCondition", str) or "").strip(),
        )
        for each in map(Arguments, arguments.optional("breakpoints", list) or [])
    ]


class Breakpoints:
    def __init__(
        self, launch: Launch, script: Script, run: Run, sources: Sources, console: Console
    ) -> None:
        self._launch = launch
        self._goal = launch.goal
        self._script = script
        self._run = run
        self._sources = sources
        self._console = console
        self._by_file: dict[str, list[Breakpoint]] = {}
        self._places = cache(places_in)

    def replace(self, key: str, wishes: dict[int, Wish], is_edited: bool) -> list[Json]:
        """All those of one file, by number."""
        self._by_file[key], answers = [], []
        for number, wish in wishes.items():
            try:
                answer = {"verified": True, **self._add(key, number, wish, is_edited)}
            except RequestError as error:
                answer = {"verified": False, "message": str(error), "reason": "failed"}
            answers.append({"id": number, **answer})
        self._run.breakpoints = [each for found in self._by_file.values() for each in found]
        return answers

    def _add(self, key: str, number: int, wish: Wish, is_edited: bool) -> Json:
        module = self._module(key, is_edited)
        line, sources = wish.line - self._sources.first_line, self._sources
        offset = (
            None if wish.column is None else sources.offset(module.lines, wish.line, wish.column)
        )
        places = chosen_places(module, self._places(module), line, offset)
        if not places:
            raise RequestError("there is no equation on this line or after it")
        try:
            counted = hit_test(wish.hit_count) if wish.hit_count else None
        except ValueError as error:
            raise RequestError(str(error)) from None
        if wish.condition:
            parse(wish.condition, module)
        condition = partial(self._holds, wish.condition) if wish.condition else None
        self._by_file[key].append(
            Breakpoint(number, self._covering(key, places), condition, counted)
        )
        answer = sources.start(module.lines, places[0].start)
        if wish.column is None:
            del answer["column"]
        if not is_reachable(self._goal, module, places[0]):
            answer["message"] = "the expression that is being debugged does not use this"
        return answer

    def _module(self, key: str, is_edited: bool) -> Module:
        if not self._run.stepper.is_exact:
            raise RequestError(f"breakpoints are not available under `{self._launch.strategy}`")
        if key not in self._goal.modules:
            raise RequestError("this file is not part of the program that is being debugged")
        if is_edited:
            raise RequestError("the file has changed since the run began: restart the debugger")
        if is_machinery(key):
            raise RequestError("the debugger does not stop in this part of the library")
        return self._goal.modules[key]

    def _covering(self, key: str, places: list[Place]) -> Callable[[Site], bool]:
        goal = self._goal
        starts = {start for place in places if not place.is_query for start in place.steps}
        queries = {place.start for place in places if place.is_query}

        @cache
        def covers(site: Site) -> bool:
            location = goal.locate(site)
            if site == goal.program.origin and goal.code is not None:
                return False  # it is only the name of a definition, which has a step of its own
            is_query = site == goal.program.origin and location.start in queries
            return location.file == key and (is_query or location.start in starts)

        return covers

    def _holds(self, condition: str) -> bool:
        walk = self._run.stepper.walk
        assert isinstance(walk, Following)
        event, scope, variables = walk.observer.event, None, {}
        if event and event.match and event.chosen and event.chosen.result:
            scope = event.chosen.result.body
            variables = variables_of(walk.observer.heap, event.match, event.chosen)
        around = with_variables(self._goal, scope, variables)
        values = Values(walk.observer, self._script)
        try:
            outcome = self._console.force(condition, around, values, CONDITION_LIMITS)
        except RequestError as error:
            raise ConditionError(f"The condition `{condition}` failed: {error}") from None
        if outcome.status != "value":
            raise ConditionError(f"The condition `{condition}` failed: {outcome.message}")
        if outcome.value not in ("True", "False"):
            raise ConditionError(
                f"The condition `{condition}` is {outcome.value}, not True or False"
            )
        return outcome.value == "True"
