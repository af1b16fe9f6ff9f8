"""Makes the frames of a trace whose unit is the equation."""

import time
from collections.abc import Callable
from typing import Final

from efcore.core.terms import Site
from efcore.evaluation.results import Json
from efcore.studies.stepping.lines import Marked, Reason
from efcore.studies.stepping.stepper import Stepper
from efcore.studies.tracing.snapshot import View
from efcore.studies.tracing.tracer import Request

# Going back costs a replay, so far into a run each replay keeps several frames.
_CHEAP_REPLAY: Final = 500
_FRAMES_PER_REPLAY: Final = 24


class EquationTracer:
    """`open_stepper` is told whether to step over the library."""

    def __init__(
        self, open_stepper: Callable[[bool], Stepper], entries: dict[str, list[Site]]
    ) -> None:
        self._open_stepper = open_stepper
        self._entries = entries
        self._steppers: dict[bool, Stepper] = {}
        self._kept: dict[tuple[int, View], Json] = {}

    def frames(self, request: Request, seconds: float) -> list[Json]:
        """A move that takes longer than `seconds` stops where it has got to."""
        view, deadline = request.view, time.perf_counter() + seconds
        if view.over_library not in self._steppers:
            self._steppers = {view.over_library: self._open_stepper(view.over_library)}
        stepper = self._steppers[view.over_library]
        if request.move == "end":
            stepper.go_on_until(lambda: False, deadline)
        elif (number := self._destination(stepper, request, deadline)) < stepper.number:
            wanted = [(each, view) for each in range(number, number + request.length)]
            if not all(each in self._kept for each in wanted):
                self._replay(stepper, number, view)
            if all(each in self._kept for each in wanted):
                return [self._kept[each] for each in wanted]
        else:
            # Every step that a client has seen can be reached again, however long that takes.
            stepper.go_to(number, float("inf") if number <= stepper.furthest + 1 else deadline)
        frames = [frame_of(stepper, view)]
        while len(frames) < request.length and not stepper.over:
            stepper.advance()
            frames.append(frame_of(stepper, view))
        return frames

    def _destination(self, stepper: Stepper, request: Request, deadline: float) -> int:
        number = request.equation
        if number is None:
            stepper.go_to_transition(request.step, deadline)
            number = stepper.number
        if request.move != "definition":
            return max(0, number + (request.move == "next") - (request.move == "previous"))
        sites = self._entries.get(request.definition or "", [])
        stepper.go_to(number + 1)
        stepper.go_on_until(lambda: stepper.walk.enters() in sites, deadline)
        return stepper.number

    def _replay(self, stepper: Stepper, number: int, view: View) -> None:
        stepper.go_to(number if number < _CHEAP_REPLAY else number - _FRAMES_PER_REPLAY)
        frames = [frame_of(stepper, view)]
        while stepper.number < number:
            stepper.advance()
            frames.append(frame_of(stepper, view))
        self._kept = {(each["equation"]["number"], view): each for each in frames}


def frame_of(stepper: Stepper, view: View) -> Json:
    line, outcome, evaluation = stepper.line(), stepper.outcome(), stepper.walk.evaluation
    ahead = None if stepper.over else line.ahead
    return {
        "step": evaluation.machine.steps,
        "stats": evaluation.counts(),
        "status": outcome.status if stepper.over else "running",
        "output": outcome.value or "",
        "message": outcome.message,
        "rule": ahead and {"name": ahead.kind, "description": ahead.text, "reduces": True},
        "location": ahead and _place_to_mark(ahead),
        "term": line.term.text,
        **stepper.picture(view),
        "equation": {
            "number": line.number,
            "term": _marked(line.term),
            "reason": _reason(line.reason),
            "next": _reason(ahead),
            "waiting": [
                {"text": each.text, "state": each.state and _marked(each.state)}
                for each in line.waits
            ],
            "cut": line.is_cut,
            "exact": stepper.is_exact,
        },
    }


def _place_to_mark(reason: Reason) -> Site | None:
    """The test of a guard has an empty span, which would mark nothing."""
    caller = reason.caller
    return caller if caller and caller.start < caller.end else reason.source or caller


def _marked(term: Marked) -> Json:
    return term._asdict()


def _reason(reason: Reason | None) -> Json | None:
    if reason is None:
        return None
    return {
        "kind": reason.kind,
        "text": reason.text,
        "location": reason.source,
        "inside": reason.inside,
    }
