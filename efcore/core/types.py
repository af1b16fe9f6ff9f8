"""Types as the program writes them. Nothing checks them: they only suggest values to test with."""

from collections.abc import Mapping
from typing import Final, NamedTuple

from efcore.core.constructors import Constructor

FUNCTION: Final = "->"
LIST: Final = "[]"
TUPLE: Final = "(,)"
UNREADABLE: Final = "?"


class Type(NamedTuple):
    name: str
    arguments: tuple["Type", ...] = ()

    @property
    def is_variable(self) -> bool:
        return self.name[0].islower()


class Signature(NamedTuple):
    """Each of the `constraints` is a class and a variable."""

    constraints: tuple[tuple[str, str], ...]
    type: Type


class TypeDefinition(NamedTuple):
    """A `data` or a `newtype` has constructors, and a `type` is a synonym."""

    parameters: tuple[str, ...]
    constructors: Mapping[Constructor, tuple[Type, ...]]
    synonym: Type | None = None


class WrittenTypes(NamedTuple):
    """A signature is found by its module and name, and a definition by the type's name."""

    signatures: Mapping[tuple[str, str], Signature]
    definitions: Mapping[str, TypeDefinition]
