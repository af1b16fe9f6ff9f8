"""The `ef` section of the client's settings."""

import math
from collections.abc import Callable, Iterator
from typing import Any, Final

from efcore.core.atoms import shorten
from efcore.evaluation.results import Limits
from efcore.machines.strategies import DEFAULT_STRATEGY, Strategy, parse_strategy


def _strategy(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError("expected a strategy's name")
    return str(parse_strategy(value))


def _strategies(value: object) -> list[str]:
    if not isinstance(value, list):
        raise ValueError("expected a list of strategies' names")
    return [_strategy(each) for each in value]


def _positive(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value < math.inf:
        raise ValueError("expected a number above zero")
    return min(value, 10**15)


def _switch(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError("expected true or false")
    return value


def _whole(value: object) -> int:
    return math.ceil(_positive(value))


# Each setting's default, and how a value is checked. Null always means the default.
_SETTINGS: Final[dict[str, tuple[object, Callable[[object], object]]]] = {
    "strategy": (DEFAULT_STRATEGY, _strategy),
    "codeLens": (True, _switch),
    "strategyAdvice": (True, _switch),
    "background.timeout": (2.0, _positive),
    "background.maxMemory": (1000.0, _positive),
    "background.maxSteps": (None, _whole),
    "compare.strategies": ([], _strategies),
    "compare.timeout": (10.0, _positive),
    "compare.maxMemory": (500.0, _positive),
    "evaluate.timeout": (Limits().timeout, _positive),
    "evaluate.maxMemory": (Limits().max_memory, _positive),
}


class Settings:
    def __init__(self) -> None:
        self._values: dict[str, Any] = {name: default for name, (default, _) in _SETTINGS.items()}
        self._reported: list[str] = []

    def update(self, given: object) -> list[str]:
        """Take what is valid, nested or dotted, with or without `ef`. Returns what was not."""
        if not isinstance(given, dict):
            return [] if given is None else ["the `ef` settings must be an object"]
        problems = []
        for name, value in _flatten(given, ""):
            name = name.removeprefix("ef.")
            if name in _SETTINGS:
                default, check = _SETTINGS[name]
                try:
                    self._values[name] = default if value is None else check(value)
                except ValueError as error:
                    problems.append(f"ef.{name} = {shorten(repr(value), 40)} is ignored: {error}")
            elif value is not None and name in ("ef", "background", "compare", "evaluate"):
                problems.append(f"the setting `{name}` is ignored: expected an object")
        # Clients send their settings more than once, and the user needs telling only once.
        fresh, self._reported = [each for each in problems if each not in self._reported], problems
        return fresh

    @property
    def strategy(self) -> str:
        return str(self._values["strategy"])

    @property
    def compared(self) -> list[Strategy]:
        """The strategies that a comparison starts with, if the user has chosen any."""
        return [parse_strategy(name) for name in self._values["compare.strategies"]]

    @property
    def shows_lenses(self) -> bool:
        return bool(self._values["codeLens"])

    @property
    def gives_advice(self) -> bool:
        return bool(self._values["strategyAdvice"])

    @property
    def background(self) -> Limits:
        return self._limits("background")

    @property
    def interactive(self) -> Limits:
        return self._limits("evaluate")

    @property
    def comparison(self) -> Limits:
        return self._limits("compare")

    def _limits(self, group: str) -> Limits:
        read = self._values.get
        return Limits(
            read(f"{group}.maxSteps"), read(f"{group}.timeout"), read(f"{group}.maxMemory")
        )


def _flatten(section: dict[str, object], prefix: str) -> Iterator[tuple[str, object]]:
    for name, value in section.items():
        if isinstance(value, dict) and (prefix + name).removeprefix("ef.") not in _SETTINGS:
            yield from _flatten(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
