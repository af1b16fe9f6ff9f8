"""The one way in which tree nodes and other identity-compared records are declared."""

from dataclasses import dataclass, field
from typing import TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(eq_default=False, field_specifiers=(field,))
def record(cls: type[T]) -> type[T]:
    cls.__doc__ = cls.__doc__ or cls.__name__  # or dataclass would spend a long time writing one
    # A generated __eq__ or __repr__ would recurse through deep trees, and slows start-up.
    return dataclass(slots=True, eq=False, repr=False, match_args=False)(cls)
