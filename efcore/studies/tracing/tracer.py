"""Makes the frames of a trace."""

import time
from collections.abc import Callable, Iterator
from typing import Final, Literal, NamedTuple

from efcore.core.atoms import show_briefly
from efcore.core.pretty import Vocabulary, show_term
from efcore.core.program import Program
from efcore.core.terms import Lam, Site, Term, walk
from efcore.evaluation.results import Json, Limits, Outcome
from efcore.evaluation.run import describe_limit
from efcore.machines.interface import UNBOUNDED
from efcore.machines.strategies import Strategy
from efcore.studies.tracing.cursor import Cursor
from efcore.studies.tracing.snapshot import View, heap_fields

Unit = Literal["reduction", "rule", "equation"]
Move = Literal["stay", "next", "previous", "end", "definition"]

_TERM_NODES: Final = 250
_TERM_WIDTH: Final = 64
# Going back costs a replay, so far into a run each replay keeps several frames.
_CHEAP_REPLAY: Final = 20_000
_FRAMES_PER_REPLAY: Final = 24


class Request(NamedTuple):
    step: int = 0
    move: Move = "stay"
    unit: Unit = "reduction"
    length: int = 1
    view: View = View()
    definition: str | None = None
    reduction: int | None = None  # where to start from, in place of `step`
    equation: int | None = None  # the same, for that unit


class Tracer:
    """`entries` gives, for each name that a move can run to, the site of its last lambda."""

    def __init__(
        self,
        program: Program,
        strategy: Strategy,
        limits: Limits,
        vocabulary: Vocabulary,
        entries: dict[str, list[Site]],
    ) -> None:
        linked = program.link()
        lambdas = {
            each.site for term in linked.terms() for each in walk(term) if isinstance(each, Lam)
        }
        self.entries = {
            name: sites for name, sites in entries.items() if lambdas.intersection(sites)
        }
        self._cursor = Cursor(linked, strategy, limits)
        self._limits = limits
        self._vocabulary = vocabulary
        self._before: dict[tuple[int, Unit, View], Json] = {}
        self._last_rule_step = (-1, UNBOUNDED, -1)

    def frames(self, request: Request, seconds: float | None = None) -> Iterator[Json]:
        """A move that takes longer than `seconds` stops where it has got to."""
        if request.move == "previous" and request.length == 1 and request.reduction is None:
            yield self._previous_frame(request)
            return
        self._move(request, seconds)
        for remaining in range(request.length - 1, -1, -1):
            yield self._frame(request)
            if self._cursor.over or not remaining:
                break
            self._step_forward(request.unit)

    def stop_at(self, deadline: float) -> None:
        """End the trace, as at a time limit, when the clock reaches this."""
        self._cursor.time_limit = deadline

    def outcome(self) -> Outcome:
        """Of the run as far as it has got."""
        limit = self._cursor.limit
        return self._cursor.evaluation.outcome(limit, limit and describe_limit(limit, self._limits))

    def _move(self, request: Request, seconds: float | None) -> None:
        cursor = self._cursor
        # Every step that a client has seen can be reached again, however long that takes.
        known = request.reduction is None and (
            request.move != "stay" or request.step <= cursor.furthest
        )
        if seconds is not None and not known:
            cursor.deadline = time.perf_counter() + seconds
        try:
            if request.reduction is not None:
                cursor.go_to_reduction(request.reduction)
            elif request.move != "end":
                self._go_to(request.step, request.unit)
            if seconds is not None:
                cursor.deadline = min(cursor.deadline, time.perf_counter() + seconds)
            self._move_from_here(request)
        finally:
            cursor.deadline = float("inf")

    def _move_from_here(self, request: Request) -> None:
        cursor = self._cursor
        if request.move == "next":
            self._step_forward(request.unit)
        elif request.move == "previous":
            cursor.deadline = float("inf")
            self._step_back(request.unit, 1)
        elif request.move == "end":
            cursor.go_to_step(UNBOUNDED)
        elif request.move == "definition":
            sites = self.entries.get(request.definition or "", [])
            cursor.go_on_until(lambda: cursor.evaluation.machine.next_lambda in sites)
        elif request.unit == "reduction":
            cursor.go_to_reduction(cursor.reductions)

    def _go_to(self, step: int, unit: Unit) -> None:
        cursor = self._cursor
        if unit == "rule" and step > 0 and self._last_rule_step[0] != step:
            cursor.go_to_step(step - 1)
            self._step_forward(unit)
        else:
            cursor.go_to_step(step)

    def _step_forward(self, unit: Unit) -> None:
        cursor = self._cursor
        if unit == "reduction":
            cursor.go_on_until(lambda: True)
            return
        redex, serial = cursor.inspector.redex(), cursor.evaluation.machine.serial
        before = None if redex is None else cursor.inspector.describe(redex)
        cursor.go_to_step(cursor.step + 1)
        rewritten = before is not None and cursor.inspector.describe(redex)[1:3] != before[1:3]
        self._last_rule_step = (cursor.step, serial, before.id if before and rewritten else -1)

    def _step_back(self, unit: Unit, distance: int) -> None:
        cursor = self._cursor
        if unit == "reduction":
            cursor.go_to_reduction(max(0, cursor.reductions - distance))
        else:
            self._go_to(max(0, cursor.step - distance), unit)

    def _previous_frame(self, request: Request) -> Json:
        key = (request.step, request.unit, request.view)
        if key not in self._before:
            cursor = self._cursor
            cursor.go_to_step(request.step)
            origin = cursor.step
            self._step_back(request.unit, 1 if origin < _CHEAP_REPLAY else _FRAMES_PER_REPLAY)
            self._before = {key: self._frame(request)}
            while True:
                self._step_forward(request.unit)
                if cursor.step >= origin or cursor.over:
                    break
                self._before[cursor.step, request.unit, request.view] = self._before[key]
                self._before[key] = self._frame(request)
        return self._before[key]

    def _freshness(self, unit: Unit) -> Callable[[int], bool]:
        machine = self._cursor.evaluation.machine
        step, serial, redex = self._last_rule_step
        if unit == "reduction" or step != machine.steps:
            serial, redex = machine.serial_before_reduction, machine.last_redex
        return lambda node: node > serial or node == redex

    def _show(self, term: Term) -> str:
        return show_term(term, self._vocabulary, _TERM_WIDTH, show_briefly)

    def _frame(self, request: Request) -> Json:
        cursor = self._cursor
        inspector, rule = cursor.inspector, cursor.evaluation.machine.next_rule
        outcome = self.outcome()
        redex = inspector.redex()
        control = inspector.control()
        return {
            "step": cursor.step,
            "stats": cursor.evaluation.counts(),
            "status": outcome.status if cursor.over else "running",
            "output": outcome.value or "",
            "message": outcome.message,
            "rule": None
            if cursor.over or rule is None
            else {"name": rule.name, "description": rule.description, "reduces": rule.reduces},
            "location": None if redex is None else inspector.describe(redex).site,
            "term": self._show(inspector.term(_TERM_NODES)),
            **heap_fields(inspector, request.view, self._freshness(request.unit)),
            **({} if control is None else {"control": self._show(control)}),
        }


def with_locations(frame: Json, locate: Callable[[Site], Json | None]) -> Json:
    """The frame with each site replaced by a place in a file."""

    def located(item: Json) -> Json:
        return {**item, "location": item["location"] and locate(item["location"])}

    result = {**located(frame), "nodes": [located(node) for node in frame["nodes"]]}
    if line := frame.get("equation"):
        reasons = {name: line[name] and located(line[name]) for name in ("reason", "next")}
        result["equation"] = line | reasons
    return result
