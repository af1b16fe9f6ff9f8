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
_DEFAULTS: Final = {name: default for name, (default, _) in _SETTINGS.items()}
_GROUPS: Final = ("ef", "background", "compare", "evaluate")


class Settings:
    """The client's latest configuration, over its initialization options, over the defaults.

    An option holds only until a configuration names its setting, since many clients send the same
    settings in both, and one that is then removed must not come back.
    """

    def __init__(self) -> None:
        self._values: dict[str, Any] = dict(_DEFAULTS)
        self._options: dict[str, Any] = {}
        self._reported: list[str] = []

    def update(self, given: object, *, as_options: bool = False) -> list[str]:
        """Take what is valid, nested or dotted, with or without `ef`. Returns what was not."""
        if not isinstance(given, dict | None):
            return ["the `ef` settings must be an object"]
        named, problems = {}, []
        for name, value in _flatten(given or {}, ""):
            name = name.removeprefix("ef.")
            if name in _SETTINGS:
                default, check = _SETTINGS[name]
                try:
                    named[name] = default if value is None else check(value)
                except ValueError as error:
                    named[name] = self._values[name]
                    problems.append(f"ef.{name} = {shorten(repr(value), 40)} is ignored: {error}")
            elif value is not None and name in _GROUPS:
                named |= {n: e for n, e in self._values.items() if name in ("ef", n.split(".")[0])}
                problems.append(f"the setting `{name}` is ignored: expected an object")
        unnamed = {name: value for name, value in self._options.items() if name not in named}
        self._options = named if as_options else unnamed
        self._values = _DEFAULTS | unnamed | named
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


def is_about_ef(given: object) -> bool:
    """A client may send every server the settings of some other."""
    if not isinstance(given, dict):
        return given is not None
    return any(name.split(".")[0] in (*_GROUPS, *_SETTINGS) for name in given)


def _flatten(section: dict[str, object], prefix: str) -> Iterator[tuple[str, object]]:
    for name, value in section.items():
        if isinstance(value, dict) and (prefix + name).removeprefix("ef.") not in _SETTINGS:
            yield from _flatten(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
