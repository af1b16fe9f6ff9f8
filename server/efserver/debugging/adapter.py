"""Answers the client's requests, and between them moves the run on by one short slice."""

import itertools
import traceback
from collections.abc import Callable
from functools import partial
from typing import Final

from efcore.evaluation.results import Json
from efcore.studies.debugging.run import Move, Run
from efserver.debugging.arguments import Arguments
from efserver.debugging.breakpoints import Wish, read_wishes
from efserver.debugging.channel import Channel, Request, RequestError
from efserver.debugging.console import CONSOLE_LIMITS
from efserver.debugging.launching import read_launch
from efserver.debugging.session import THREAD, InterruptedEvaluationError, Session
from efserver.debugging.sources import Sources

_ERRORS: Final = "error"
_CAPABILITIES: Final = {
    "supportsConfigurationDoneRequest": True,
    "supportsConditionalBreakpoints": True,
    "supportsHitConditionalBreakpoints": True,
    "supportsEvaluateForHovers": True,
    "supportsExceptionInfoRequest": True,
    "supportsStepBack": True,
    "supportsDelayedStackTraceLoading": True,
    "supportsCancelRequest": True,
    "exceptionBreakpointFilters": [
        {"filter": _ERRORS, "label": "Run-time errors", "default": True}
    ],
}
_WORTH_A_POP_UP: Final = ("launch", "stepOut")


class Adapter:
    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._sources = Sources(Arguments({}))
        self._launched: Session | None = None
        self._is_configured = False
        self._stops_on_error = True
        self._numbers = itertools.count(1)
        self._early_wishes: dict[str, dict[int, Wish]] = {}
        # What a request sets going has to follow its response.
        self._afterwards: list[Callable[[], None]] = []
        self._handlers: dict[str, Callable[[Arguments], Json | None]] = {
            "initialize": self._initialize,
            "launch": self._launch,
            "setBreakpoints": self._set_breakpoints,
            "setExceptionBreakpoints": self._set_exception_breakpoints,
            "configurationDone": self._configuration_done,
            "threads": lambda _: {"threads": [{"id": THREAD, "name": "Chain of demand"}]},
            "continue": partial(self._move, Run.go_on, False, True),
            "next": partial(self._move, Run.step_over, True, True),
            "stepIn": partial(self._move, Run.step_in, True, True),
            "stepOut": self._step_out,
            "stepBack": partial(self._move, Run.step_back, True, False),
            "reverseContinue": partial(self._move, Run.go_back, False, False),
            "pause": lambda _: self._afterwards.append(self._session.pause),
            "stackTrace": self._stack_trace,
            "scopes": self._scopes,
            "variables": self._variables,
            "evaluate": self._evaluate,
            "exceptionInfo": lambda _: self._session.failure(),
            "source": lambda _: {"content": self._session.launch.goal.text},
            # The arrival of these has already interrupted whatever was being evaluated.
            "cancel": lambda _: None,
            "disconnect": lambda _: None,
        }

    def serve(self) -> None:
        while True:
            is_moving = self._launched is not None and self._launched.is_moving
            if (request := self._channel.take(wait=not is_moving)) is None:
                self._afterwards.append(self._session.work)
            else:
                self._answer(request)
                if request.command == "disconnect":
                    return
            while self._afterwards:
                self._carry_out(self._afterwards.pop(0))

    def _answer(self, request: Request) -> None:
        refuse = partial(self._channel.refuse, request, pop_up=request.command in _WORTH_A_POP_UP)
        try:
            if request.command not in self._handlers:
                raise RequestError(f"ef-dap has no request `{request.command}`")
            body = self._handlers[request.command](Arguments(request.arguments))
        except RequestError as error:
            refuse(str(error))
        except InterruptedEvaluationError:
            refuse("cancelled")
        except Exception as error:
            refuse(_internal(error))
        else:
            self._channel.respond(request, body)

    def _carry_out(self, action: Callable[[], None]) -> None:
        try:
            action()
        except BrokenPipeError:
            raise
        except Exception as error:
            self._session.abandon(_internal(error))

    @property
    def _session(self) -> Session:
        if self._launched is None:
            raise RequestError("no program has been launched")
        return self._launched

    def _initialize(self, arguments: Arguments) -> Json:
        self._sources = Sources(arguments)
        self._afterwards.append(partial(self._channel.event, "initialized"))
        return _CAPABILITIES

    def _launch(self, arguments: Arguments) -> None:
        if self._launched is not None:
            raise RequestError("a program has already been launched")
        launch = read_launch(arguments, self._sources.first_line)
        self._sources.key(launch.program)
        self._launched = session = Session(launch, self._channel, self._sources)
        session.stops_on_error = self._stops_on_error
        for key, wishes in self._early_wishes.items():
            for answer in session.breakpoints.replace(key, wishes, is_edited=False):
                change = {"reason": "changed", "breakpoint": answer}
                self._afterwards.append(partial(self._channel.event, "breakpoint", change))
        if self._is_configured:
            self._afterwards.append(session.begin)

    def _configuration_done(self, _: Arguments) -> None:
        if self._launched is not None and not self._is_configured:
            self._afterwards.append(self._launched.begin)
        self._is_configured = True

    def _set_breakpoints(self, arguments: Arguments) -> Json:
        key = self._sources.key(arguments.part("source").optional("path", str) or "")
        wishes = {next(self._numbers): wish for wish in read_wishes(arguments)}
        if self._launched is not None:
            is_edited = bool(arguments.optional("sourceModified", bool))
            return {"breakpoints": self._launched.breakpoints.replace(key, wishes, is_edited)}
        self._early_wishes[key] = wishes
        return {"breakpoints": [{"id": n, "verified": False, "reason": "pending"} for n in wishes]}

    def _set_exception_breakpoints(self, arguments: Arguments) -> None:
        self._stops_on_error = _ERRORS in arguments.required("filters", list)
        if self._launched is not None:
            self._launched.stops_on_error = self._stops_on_error

    def _move(
        self, move: Callable[[Run], Move], is_step: bool, is_forward: bool, _: Arguments
    ) -> Json:
        session = self._session
        session.require_stop()
        start = partial(session.start, move(session.run), is_step=is_step, is_forward=is_forward)
        self._afterwards.append(start)
        return {"allThreadsContinued": True}

    def _step_out(self, arguments: Arguments) -> Json:
        if not self._session.run.stepper.is_exact:
            raise RequestError(f"Step Out is not available under `{self._session.launch.strategy}`")
        return self._move(Run.step_out, True, True, arguments)

    def _stack_trace(self, arguments: Arguments) -> Json:
        start, count = arguments.optional("startFrame", int), arguments.optional("levels", int)
        return self._session.require_stop().stack(start or 0, count)

    def _scopes(self, arguments: Arguments) -> Json:
        return {"scopes": self._session.require_stop().scopes(arguments.required("frameId", int))}

    def _variables(self, arguments: Arguments) -> Json:
        reference = arguments.required("variablesReference", int)
        return {"variables": self._session.require_stop().variables(reference)}

    def _evaluate(self, arguments: Arguments) -> Json:
        session, text = self._session, arguments.required("expression", str).strip()
        inspection = session.require_stop()
        around = inspection.frame(arguments.optional("frameId", int)).around
        if arguments.optional("context", str) not in ("repl", None):
            path, line = (
                arguments.part("source").optional("path", str),
                arguments.optional("line", int),
            )
            if path and line is not None:
                column = arguments.optional("column", int) or 0
                inspection.check_meaning(text, around, path, line, column)
            return inspection.peek(text, around)
        outcome = session.console.force(text, around, inspection.values, CONSOLE_LIMITS)
        if outcome.status != "value":
            so_far = f", after printing {outcome.value}" if outcome.value else ""
            raise RequestError(f"{outcome.message}{so_far}")
        return {"result": outcome.value or "", "variablesReference": 0}


def _internal(error: Exception) -> str:
    """The traceback goes to the adapter's log."""
    if isinstance(error, MemoryError):
        return "memory limit: the system has no more to give"
    traceback.print_exception(error)
    return f"internal error in the debugger: {type(error).__name__}: {error}"
