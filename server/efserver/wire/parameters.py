"""Reads the parameters of our own requests and commands, refusing bad ones by name."""

from typing import Any, TypeVar, get_args

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from efcore.machines.strategies import Strategy, UnknownStrategyError, parse_strategy

T = TypeVar("T")

_WORDS = {
    str: "a string",
    int: "a whole number",
    bool: "true or false",
    list: "a list",
    dict: "an object",
}
_LARGEST = 2**31 - 1


class Parameters:
    def __init__(self, given: object, path: str = "") -> None:
        if not isinstance(given, dict):
            raise JsonRpcInvalidParams(f"{path.rstrip('.') or 'the parameters'} must be an object")
        self.given: dict[str, Any] = given
        self._path = path

    def get(self, name: str, kind: type[T], default: T | None = None) -> T:
        """Without a default the parameter is required. A number is never negative."""
        value = self.given.get(name)
        value = default if value is None else value
        if type(value) is not kind or (isinstance(value, int) and value < 0):
            raise JsonRpcInvalidParams(f"{self._path}{name} must be {_WORDS[kind]}")
        return value

    def part(self, name: str, *, optional: bool = False) -> "Parameters":
        value = self.given.get(name)
        return Parameters({} if optional and value is None else value, f"{self._path}{name}.")

    def choice(self, name: str, options: object) -> Any:
        """One of a `Literal`'s values, the first being the default."""
        allowed = get_args(options)
        value = self.get(name, str, allowed[0])
        if value not in allowed:
            raise JsonRpcInvalidParams(f"{self._path}{name} must be one of {', '.join(allowed)}")
        return value

    def items(self, name: str, kind: type[T]) -> list[T]:
        values = self.get(name, list, [])
        if any(type(value) is not kind for value in values):
            raise JsonRpcInvalidParams(f"each of {self._path}{name} must be {_WORDS[kind]}")
        return values

    def uri(self) -> str:
        return self.part("textDocument").get("uri", str)

    def range(self) -> types.Range:
        start, end = (
            types.Position(*(min(side.get(name, int), _LARGEST) for name in ("line", "character")))
            for side in map(self.part("range").part, ("start", "end"))
        )
        return types.Range(start, end)

    def strategy(self) -> Strategy | None:
        name = self.get("strategy", str, "")
        return read_strategy(name) if name else None


def read_strategy(name: str) -> Strategy:
    try:
        return parse_strategy(name)
    except UnknownStrategyError as error:
        raise JsonRpcInvalidParams(str(error)) from None
