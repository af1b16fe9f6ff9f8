"""All that Ef asks of wasmtime. Generated code can reach nothing but its own memory."""

import ctypes
import sys
from functools import cache
from typing import Any, Final

import wasmtime
from wasmtime import _ffi

from efcore.machines.native import wat

_RUNTIME: Final = ("driver", "collector", "answers", "numbers", "integers", "text")
_PAGE_BYTES: Final = 1 << 16
_ADDRESSES: Final = 1 << 32


@cache
def _runtime() -> tuple[wasmtime.Engine, wasmtime.Module]:
    config = wasmtime.Config()
    # The host keeps a view of the memory, so that must stay where it is.
    config.memory_may_move = False
    # A process that was forked would wait for ever on compiling threads that it does not have.
    config.parallel_compilation = False
    config.native_unwind_info = sys.platform == "win32"
    engine = wasmtime.Engine(config)
    return engine, wasmtime.Module(engine, f"(module {''.join(map(wat.source, _RUNTIME))})")


class Sandbox:
    """Raises OSError if the system will not let it be made, and MemoryError when it is full.

    `bytes` and `words` span every address, but only those that the code has reached may be used.
    """

    def __init__(self) -> None:
        try:
            self._engine, runtime = _runtime()
            self._store = wasmtime.Store(self._engine)
            exports = wasmtime.Instance(self._store, runtime, []).exports(self._store)
        except wasmtime.WasmtimeError as error:
            raise OSError(str(error)) from error
        self._exports: dict[str, Any] = dict(exports)
        start = ctypes.addressof(self._exports["memory"].data_ptr(self._store).contents)
        self.bytes = memoryview((ctypes.c_char * _ADDRESSES).from_address(start)).cast("B")
        self.words = self.bytes.cast("q")
        # `Func.__call__` inspects types each time, which takes ten times as long as the call.
        self._trap = ctypes.POINTER(_ffi.wasm_trap_t)()
        run = ctypes.byref(self._exports["run"]._func)
        self._run = self._store._context(), run, None, 0, ctypes.byref(self._trap)

    def grow_to(self, address: int) -> None:
        memory = self._exports["memory"]
        try:
            memory.grow(self._store, max(0, address // _PAGE_BYTES + 1 - memory.size(self._store)))
        except wasmtime.WasmtimeError as error:
            raise MemoryError from error

    def load(self, module: str, page_count: int) -> None:
        memory, pages = self._exports["memory"], self._exports["pages"]
        pages.grow(self._store, page_count - pages.size(self._store), None)
        wasmtime.Instance(self._store, wasmtime.Module(self._engine, module), [memory, pages])

    def run(self) -> None:
        _ffi.wasmtime_func_call_unchecked(*self._run)
        if self._trap:
            raise _meaning_of(wasmtime.Trap._from_ptr(self._trap))

    def call(self, name: str, *arguments: int) -> None:
        try:
            self._exports[name](self._store, *arguments)
        except wasmtime.Trap as trap:
            raise _meaning_of(trap) from None

    def close(self) -> None:
        for view in (self.words, self.bytes):
            view.release()
        self._store.close()


def _meaning_of(trap: wasmtime.Trap) -> Exception:
    return MemoryError() if trap.trap_code == wasmtime.TrapCode.UNREACHABLE else trap
