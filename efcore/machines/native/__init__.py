"""`lazy`, compiled to WebAssembly. Every count is the graph machine's."""

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from efcore.core.program import Linked
    from efcore.machines.interface import Machine

# The last two come of a system that wasmtime does not know, and of a version that Ef does not.
_CANNOT_LOAD = (ImportError, OSError, RuntimeError, AttributeError)


class CannotCompileError(Exception):
    """The program does not fit the layout of memory, or could not be counted exactly."""


def start_native(program: "Linked", is_own: Callable[[str], bool]) -> "Machine | None":
    """None if wasmtime cannot be loaded, or the program cannot be compiled."""
    try:
        from efcore.machines.native.host import Room
        from efcore.machines.native.machine import NativeMachine
        from efcore.machines.native.sandbox import Sandbox

        sandbox = Sandbox()
    except _CANNOT_LOAD:
        return None
    try:
        return NativeMachine(program, is_own, Room(), sandbox)
    except (CannotCompileError, MemoryError):
        return None


def describe_native() -> str:
    """Whether long runs are compiled, and if not, why."""
    try:
        from efcore.machines.native.sandbox import Sandbox

        Sandbox().close()
    except _CANNOT_LOAD as error:
        reason = " ".join(str(error).split())
        return f"`lazy` is interpreted, and far slower, as wasmtime cannot be loaded ({reason})"
    return "`lazy` is compiled to WebAssembly"
