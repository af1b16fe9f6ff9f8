"""What an evaluation is allowed, and what comes of it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from efcore.core.terms import Site

Status = Literal["value", "error", "limit"]
LimitName = Literal["steps", "time", "memory"]
Json = dict[str, Any]
Progress = Callable[[dict[str, float]], None]
"""Told the counts so far, several times a second. It may raise to abandon the run."""


class Limits(NamedTuple):
    """None means no limit.

    `timeout` is in seconds of processor time, `max_memory` in megabytes, and `max_output` in
    characters.
    """

    max_steps: int | None = None
    timeout: float | None = 60.0
    max_memory: float | None = 2000.0
    max_output: int = 10_000


def no_counts() -> dict[str, float]:
    return {"beta": 0, "delta": 0, "copies": 0, "steps": 0, "seconds": 0.0}


@dataclass(eq=False, repr=False)
class Outcome:
    """What a machine made of a program. It knows sites, but no files."""

    status: Status
    value: str | None = None
    truncated: bool = False
    message: str | None = None
    stats: dict[str, float] = field(default_factory=no_counts)
    limit: LimitName | None = None
    sites: list[Site] = field(default_factory=list)
    extras: Json = field(default_factory=dict)
    tuple_as_list: bool = False
    # Why and where specializing stopped short
    stops: dict[str, Site] = field(default_factory=dict)

    @property
    def is_output(self) -> bool:
        """Whether the value is the text that an action writes."""
        return bool(self.extras.get("isOutput"))

    def to_json(self, expression: str, strategy: str) -> Json:
        return {
            "expression": expression,
            "strategy": strategy,
            "status": self.status,
            "value": self.value,
            "truncated": self.truncated,
            "message": self.message,
            "stats": self.stats,
            **self.extras,
        }
