"""One launched program: it moves, stops, prints and ends, and tells the client of each."""

from typing import Final

from efcore.evaluation.quickest import evaluate
from efcore.evaluation.results import Json, Outcome
from efcore.frontend.analysis.goals import error_location
from efcore.frontend.analysis.script import script_of
from efcore.frontend.analysis.vocabulary import vocabulary_of
from efcore.studies.debugging.run import Move, Run, Stop
from efcore.studies.stepping.stepper import Stepper
from efserver.debugging.breakpoints import Breakpoints
from efserver.debugging.channel import Channel, RequestError
from efserver.debugging.console import Console
from efserver.debugging.inspection import Inspection
from efserver.debugging.launching import Launch, place_of
from efserver.debugging.sources import Sources

THREAD: Final = 1

_INEXACT: Final = (
    "The states of `{}` are not terms of the source, so it can only be stepped forward and back. "
    "Breakpoints, variables, the chain of demand and Step Out are not available; "
    "they are under `lazy`.\n"
)


class InterruptedEvaluationError(Exception):
    """The client has asked for something else."""


class Session:
    def __init__(self, launch: Launch, channel: Channel, sources: Sources) -> None:
        self.launch = launch
        self.stops_on_error = True
        self.has_ended = False
        self._channel = channel
        self._sources = sources
        goal, limits = launch.goal, launch.limits
        self._script = script = script_of(goal)
        unlimited = limits._replace(max_memory=None)
        stepper = Stepper(goal.program, script, vocabulary_of(goal), launch.strategy, unlimited)
        self.run = Run(stepper, script, goal.program.origin, limits.max_memory)
        self.console = Console(goal, launch.strategy, self._give_way)
        # A condition is not interrupted: it is short, and has to give the same answer in a replay.
        patient = Console(goal, launch.strategy, lambda _: None)
        self.breakpoints = Breakpoints(launch, script, self.run, sources, patient)
        self._move: Move | None = None
        self._stops_at_end = False
        self._inspection: Inspection | None = None
        self._next_id = 1
        self._written = ""
        self._has_concluded = False

    @property
    def is_moving(self) -> bool:
        return self._move is not None

    def require_stop(self) -> Inspection:
        if self._inspection is None:
            state = "has ended" if self.has_ended else "is running: pause it first"
            raise RequestError(f"the program {state}")
        return self._inspection

    def begin(self) -> None:
        launch = self.launch
        for warning in launch.warnings:
            self._channel.output(f"{warning}\n", "stderr")
        self._channel.output(f"Evaluating `{launch.goal.text}` under `{launch.strategy}`\n")
        if launch.no_debug:
            self._run_freely()
            return
        if not self.run.stepper.is_exact:
            self._channel.output(_INEXACT.format(launch.strategy))
        self._move = self.run.begin(launch.stop_on_entry)
        self._stops_at_end = launch.stop_on_entry

    def start(self, move: Move, *, is_step: bool, is_forward: bool) -> None:
        """A step onto the end rests there, so that it can still be taken back."""
        self._next_id, self._inspection = self.require_stop().next_id, None
        if is_forward and self.run.over:
            self._end(self.run.outcome())
        else:
            self._move, self._stops_at_end = move, is_step

    def work(self) -> None:
        """One slice of the move."""
        assert self._move is not None
        try:
            next(self._move)
        except StopIteration as finished:
            self._move = None
            self._arrive(finished.value)
        else:
            self._write_output()

    def pause(self) -> None:
        if self._move is None:
            return
        if (target := self.run.replaying_to) is not None:
            number = self.run.stepper.number
            self._channel.output(f"Paused at step {number:,} of a replay to step {target:,}.\n")
        self._move.close()
        self._move = None
        self._rest("pause", {"description": "Paused"})

    def abandon(self, message: str) -> None:
        self._move, self._has_concluded = None, True
        self._channel.output(f"{message}\n", "stderr")
        self._end(Outcome("error"))

    def failure(self) -> Json:
        outcome = self.run.outcome() if self.run.over else None
        if outcome is None or outcome.status == "value":
            raise RequestError("the program has not failed")
        name = "Run-time error" if outcome.status == "error" else "Limit reached"
        return {"exceptionId": name, "description": self._cause(outcome), "breakMode": "always"}

    def _cause(self, outcome: Outcome) -> str:
        advice = ". `maxMemory` in launch.json raises it" * (outcome.limit == "memory")
        return f"{outcome.message}{advice}"

    def _arrive(self, stop: Stop) -> None:
        self._write_output()
        if stop.reason != "end":
            for each in stop.breakpoints:
                if problem := each.problems.get(self.run.stepper.number):
                    self._channel.output(f"{problem}\n", "stderr")
            hit = {"hitBreakpointIds": [each.number for each in stop.breakpoints]}
            self._rest("entry" if stop.reason == "start" else stop.reason, hit)
            return
        outcome = self.run.outcome()
        self._conclude(outcome)
        if outcome.status == "limit" or (outcome.status == "error" and self.stops_on_error):
            what = "an error" if outcome.status == "error" else "a limit"
            self._rest("exception", {"description": f"Stopped by {what}", "text": outcome.message})
        elif self._stops_at_end:
            self._rest("step", {"description": "At the end"})
        else:
            self._end(outcome)

    def _rest(self, reason: str, details: Json | None = None) -> None:
        launch, goal = self.launch, self.launch.goal
        self._inspection = Inspection(goal, self._script, self.run, self._sources, self._next_id)
        stopped = {"reason": reason, "threadId": THREAD, "allThreadsStopped": True}
        self._channel.event("stopped", stopped | (details or {}))
        position = {"program": launch.program, "expression": goal.text}
        position |= {"strategy": str(launch.strategy)}
        self._channel.event("ef/position", {**position, "equation": self.run.stepper.number})

    def _write_output(self) -> None:
        printer = self.run.stepper.walk.evaluation.printer
        if printer.is_output:
            is_whole = printer.finished and not printer.truncated
            self._write(printer.text if is_whole else printer.text[:-1])

    def _write(self, text: str) -> None:
        """What a replay prints again is not repeated."""
        if len(text) > len(self._written):
            self._channel.output(text[len(self._written) :], "stdout")
            self._written = text

    def _conclude(self, outcome: Outcome) -> None:
        if self._has_concluded:
            return
        self._has_concluded = True
        if outcome.is_output:
            self._write((outcome.value or "")[: -1 if outcome.truncated else None])
        elif outcome.value:
            self._write(f"{outcome.value}\n")
        gap = "\n" * (self._written[-1:] not in ("", "\n"))
        if outcome.status != "value":
            place = place_of(error_location(self.launch.goal, outcome.sites))
            self._channel.output(f"{gap}{place}: {self._cause(outcome)}\n", "stderr")
        elif outcome.truncated:
            most = self.launch.limits.max_output
            self._channel.output(f"{gap}The run ends here, having printed {most:,} characters.\n")

    def _end(self, outcome: Outcome) -> None:
        self._conclude(outcome)
        self.has_ended, self._inspection = True, None
        self._channel.event("exited", {"exitCode": int(outcome.status != "value")})
        self._channel.event("terminated")

    def _run_freely(self) -> None:
        launch = self.launch
        try:
            self._end(evaluate(launch.goal.program, launch.strategy, launch.limits, self._give_way))
        except InterruptedEvaluationError:
            self.abandon("The run was interrupted.")

    def _give_way(self, _counts: dict[str, float]) -> None:
        if self._channel.has_urgent_request:
            raise InterruptedEvaluationError
