"""Traces. Each open one has a worker of its own, which makes frames as they are asked for."""

import asyncio
import itertools
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Final, TypeVar

from pygls.exceptions import JsonRpcInvalidParams

from efcore.core.terms import Key, Site
from efcore.evaluation.results import Json
from efcore.frontend.analysis.goals import (
    EXPRESSION,
    Goal,
    GoalError,
    Modules,
    expression_goal,
    unit_goal,
)
from efcore.frontend.analysis.module import Module
from efcore.frontend.analysis.script import script_of
from efcore.frontend.analysis.vocabulary import function_entries, vocabulary_of
from efcore.frontend.syntax import tree
from efcore.machines.strategies import Strategy
from efcore.studies.tracing import TRACE_VERSION
from efcore.studies.tracing.snapshot import View
from efcore.studies.tracing.tracer import Move, Request, Unit, with_locations
from efcore.workers.jobs import Evaluate, OpenTrace, PlotHeap, Politely, TraceFrames
from efcore.workers.messages import Job
from efcore.workers.process import Worker, WorkerError
from efserver.background.board import Board
from efserver.features.evaluate import run_or_fail
from efserver.server import EfServer
from efserver.targets import read_target
from efserver.wire.parameters import Parameters
from efserver.wire.protocol import request_failed
from efserver.workspace.documents import Document

T = TypeVar("T")

_OPEN_TRACES: Final = 64
_TRACE_WORKERS: Final = 4
_FIRST_FRAMES: Final = 50
_MOST_FRAMES: Final = 2000
_MOST_NODES: Final = 2000
_TIMELINE_SECONDS: Final = 4.0


class Trace:
    """It can lose its worker at any time, since a new one replays to the same frames."""

    def __init__(self, server: EfServer, goal: Goal, strategy: Strategy) -> None:
        self.goal = goal
        self.strategy = strategy
        self.definitions: list[str] = []
        self.is_current = True
        self._server = server
        self._worker: Worker | None = None
        self._turn = asyncio.Lock()

    async def frames(self, request: Request) -> list[Json]:
        @cache
        def locate(site: Site) -> Json | None:
            place = self.goal.locate(site)
            return None if place.file == EXPRESSION else self._server.location_json(place)

        return [with_locations(frame, locate) for frame in await self.ask(TraceFrames(request))]

    async def ask(self, job: Job[T]) -> T:
        async with self._turn:
            try:
                if self._worker is None or not self._worker.alive:
                    self._worker = await self._server.pool.take()
                    self.definitions = await self._worker.run(self._opening())
                return await self._worker.run(job)
            except WorkerError as error:
                raise request_failed(f"{error}. Try the step again.") from None

    def release_worker(self, *, even_if_busy: bool) -> None:
        if self._worker is not None and (even_if_busy or not self._turn.locked()):
            self._worker.kill()

    def _opening(self) -> OpenTrace:
        goal, limits = self.goal, self._server.settings.interactive
        return OpenTrace(
            goal.program,
            self.strategy,
            limits,
            vocabulary_of(goal),
            function_entries(goal),
            script_of(goal),
        )


class Traces:
    def __init__(self) -> None:
        self._open: dict[int, Trace] = {}  # the most recently used comes last
        self._ids = itertools.count(1)

    async def open(self, server: EfServer, parameters: Parameters) -> Json:
        request = read_request(parameters, _FIRST_FRAMES)
        goal, strategy = _read_subject(server, parameters)
        trace = Trace(server, goal, strategy)
        try:
            frames = await trace.frames(request)
        except BaseException:
            trace.release_worker(even_if_busy=True)
            raise
        number = next(self._ids)
        self._use(number, trace)
        return {
            "version": TRACE_VERSION,
            "id": number,
            "expression": goal.text,
            "strategy": str(strategy),
            "range": _range_of(server, goal),
            "definitions": trace.definitions,
            "frames": frames,
        }

    async def frames(self, _server: EfServer, parameters: Parameters) -> Json:
        trace, request = self.find(parameters), read_request(parameters, 1)
        if request.move == "definition" and request.definition not in trace.definitions:
            raise JsonRpcInvalidParams("definition must be one of the trace's definitions")
        return {"frames": await trace.frames(request)}

    async def close(self, _server: EfServer, parameters: Parameters) -> None:
        if trace := self._open.pop(parameters.get("id", int), None):
            trace.release_worker(even_if_busy=True)

    async def timeline(self, server: EfServer, parameters: Parameters) -> Json:
        trace = self.find(parameters)
        limits = server.settings.comparison._replace(timeout=_TIMELINE_SECONDS)
        job = PlotHeap(Evaluate(trace.goal.program, trace.strategy, limits))
        return await run_or_fail(server, Politely(job), None, lane=server.comparison_lane)

    def report_outdated(self, server: EfServer, _document: Document, board: Board) -> None:
        for number, trace in self._open.items():
            if trace.is_current and trace.goal.module.key == board.module.key:
                then, now = (
                    {key: each.text for key, each in modules.items()}
                    for modules in (trace.goal.modules, board.modules)
                )
                trace.is_current = then == now
                if not trace.is_current:
                    server.protocol.notify("ef/traceOutdated", {"id": number})

    def find(self, parameters: Parameters) -> Trace:
        number = parameters.get("id", int)
        if number not in self._open:
            raise request_failed("this trace is no longer open: reload it")
        self._use(number, self._open.pop(number))
        return self._open[number]

    def _use(self, number: int, trace: Trace) -> None:
        self._open[number] = trace
        for older in list(self._open.values())[:-_TRACE_WORKERS]:
            older.release_worker(even_if_busy=False)
        if len(self._open) > _OPEN_TRACES:
            del self._open[next(iter(self._open))]


def register(server: EfServer) -> None:
    traces = Traces()
    server.on_request("ef/trace", traces.open)
    server.on_request("ef/traceFrames", traces.frames)
    server.on_request("ef/traceClose", traces.close)
    server.on_request("ef/traceTimeline", traces.timeline)
    server.on_request("ef/traceCallers", _callers)
    server.publishers.append(traces.report_outdated)


def _read_subject(server: EfServer, parameters: Parameters) -> tuple[Goal, Strategy]:
    if parameters.given.get("expression") is None:
        target = read_target(server, parameters)
        return target.required_goal(), target.strategy
    text = parameters.get("expression", str)
    modules, module = server.modules(parameters.uri())
    strategy = parameters.strategy() or server.strategy_of(module)[0]
    # A query that reads the same has a place in the file, which can be highlighted.
    written = (goal for goal in _runnable(modules, module) if goal.text == text)
    try:
        return next(written, None) or expression_goal(modules, module, text), strategy
    except GoalError as error:
        raise request_failed(str(error)) from None


async def _callers(server: EfServer, parameters: Parameters) -> Json:
    target = read_target(server, parameters)
    try:
        function = _function_meant(target.goal())
    except GoalError:
        function = None
    if function is None:
        return {"name": None, "queries": []}
    goals = _runnable(target.modules, target.modules[target.selection.file])
    calling = [goal for goal in goals if function in goal.program.definitions]
    calling.sort(key=lambda goal: function not in goal.program.main.references)
    queries = [{"expression": goal.text, "range": _range_of(server, goal)} for goal in calling]
    return {"name": function.name, "queries": queries}


def _function_meant(goal: Goal) -> Key | None:
    """The function with parameters, if the goal is no more than the name in its definition."""
    unit = goal.unit
    if unit is None or not isinstance(unit.node, tree.Function):
        return None
    is_meant = unit.node.clauses[0].patterns and goal.text.strip("()") == unit.key.name
    return unit.key if is_meant else None


def _runnable(modules: Modules, module: Module) -> Iterator[Goal]:
    for placed in module.units:
        if placed.is_query or placed.unit.key.name == "main":
            with suppress(GoalError):
                yield unit_goal(modules, module, placed)


def _range_of(server: EfServer, goal: Goal) -> Json | None:
    file, lines, start, end = goal.location
    return None if file == EXPRESSION else server.positions.range_json(lines, start, end)


def read_request(parameters: Parameters, count: int) -> Request:
    view = parameters.part("view", optional=True)
    return Request(
        parameters.get("step", int, 0),
        parameters.choice("move", Move),
        parameters.choice("unit", Unit),
        max(1, min(parameters.get("count", int, count), _MOST_FRAMES)),
        View(
            max(1, min(view.get("maxNodes", int, View().max_nodes), _MOST_NODES)),
            frozenset(view.items("open", int)),
            frozenset(view.items("expand", int)),
            view.get("indirections", bool, False),
            view.get("overLibrary", bool, False),
        ),
        parameters.get("definition", str, "") or None,
        *[
            None if parameters.given.get(start) is None else parameters.get(start, int)
            for start in ("reduction", "equation")
        ],
    )
