"""Reads a request's arguments, and says which is wrong if one is."""

import json
from typing import Final, TypeVar

from efcore.core.atoms import shorten
from efserver.debugging.channel import RequestError

T = TypeVar("T")

_KINDS: Final[dict[type, str]] = {
    str: "a string",
    int: "a whole number",
    bool: "true or false",
    list: "an array",
    dict: "an object",
}


class Arguments:
    def __init__(self, given: object) -> None:
        if not isinstance(given, dict):
            raise RequestError(f"expected an object, but found {_quoted(given)}")
        self._given = given

    def optional(self, name: str, kind: type[T]) -> T | None:
        value = self._given.get(name)
        if value is None or (isinstance(value, kind) and isinstance(value, bool) == (kind is bool)):
            return value
        raise RequestError(f"`{name}` must be {_KINDS[kind]}, but it is {_quoted(value)}")

    def required(self, name: str, kind: type[T]) -> T:
        if (value := self.optional(name, kind)) is None:
            raise RequestError(f"`{name}` is missing: it must be {_KINDS[kind]}")
        return value

    def part(self, name: str) -> "Arguments":
        return Arguments(self.optional(name, dict) or {})


def _quoted(value: object) -> str:
    return shorten(json.dumps(value), 40)
