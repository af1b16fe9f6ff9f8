"""What starting a machine gives."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from efcore.machines.interface import Machine

if TYPE_CHECKING:
    from efcore.machines.inspection import Inspector


class Started(NamedTuple):
    """`loaded` is the program in the machine's own form."""

    machine: Machine
    inspector: Callable[[], "Inspector"]
    loaded: object
