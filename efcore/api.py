"""The public Python API."""

from dataclasses import dataclass, fields

from efcore.evaluation import quickest
from efcore.evaluation.results import Limits, Outcome, Status
from efcore.frontend.analysis.goals import GoalError
from efcore.frontend.loading.session import Session
from efcore.machines.strategies import STRATEGIES, parse_strategy

_DEFAULT = Limits()


@dataclass(frozen=True)
class Result:
    """The fields that `ef run --json` always prints. An action's value is the text it writes."""

    expression: str
    strategy: str
    status: Status
    value: str | None
    truncated: bool
    message: str | None
    stats: dict[str, float]


@dataclass(frozen=True)
class Message:
    """A static diagnostic. Lines and columns count from 1."""

    line: int
    column: int
    severity: str
    text: str


def evaluate(
    expression: str,
    source: str = "",
    *,
    strategy: str | None = None,
    folder: str | None = None,
    max_steps: int | None = _DEFAULT.max_steps,
    timeout: float | None = _DEFAULT.timeout,
    max_memory: float | None = _DEFAULT.max_memory,
    max_output: int = _DEFAULT.max_output,
) -> Result:
    """Evaluate `expression` in the scope of `source`, whose imports are found in `folder`.

    A fault in the program is a result with the status `error`. An unknown strategy raises
    ValueError.
    """
    session = Session("<source>", source, folder)
    chosen = session.strategy(None if strategy is None else parse_strategy(strategy))
    try:
        limits = Limits(max_steps, timeout, max_memory, max_output)
        outcome = quickest.evaluate(session.goal(expression).program, chosen, limits)
    except GoalError as error:
        outcome = Outcome("error", message=str(error))
    found = outcome.to_json(expression, str(chosen))
    return Result(**{field.name: found[field.name] for field in fields(Result)})


def check(source: str, *, folder: str | None = None) -> list[Message]:
    """The errors, warnings and hints for `source`, in order, without evaluating anything."""
    module = Session("<source>", source, folder).module
    places = [(each, module.lines.position(each.start)) for each in module.diagnostics]
    return [
        Message(line + 1, column + 1, each.severity, each.message)
        for each, (line, column) in places
    ]


def strategy_names() -> list[str]:
    """One usable name for each strategy."""
    return [entry.example for entry in STRATEGIES]
