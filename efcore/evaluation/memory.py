"""Measures memory, and decides when Python's cycle collector is worth running."""

import gc
import os
import sys
import time
from typing import Final, Self

_BYTES_PER_BLOCK: Final = 96
_CHECK_SECONDS: Final = 0.002
# In objects. An early, cheap collection shows whether the program makes cyclic garbage at all.
_SMALL_HEAP: Final = 100_000
_LARGE_HEAP: Final = 4_000_000


def resident_bytes() -> int:
    """The process's size where the system tells it, and otherwise an estimate from its objects."""
    try:
        if sys.platform == "win32":
            return _resident_on_windows()
        if sys.platform == "darwin":
            return _resident_on_macos()
        with open("/proc/self/statm", "rb", buffering=0) as file:
            return int(file.read(128).split()[1]) * os.sysconf("SC_PAGE_SIZE")
    except (OSError, AttributeError, ImportError):
        return sys.getallocatedblocks() * _BYTES_PER_BLOCK


def _resident_on_windows() -> int:
    import ctypes

    # PROCESS_MEMORY_COUNTERS: two 32-bit fields, the peak working set, the working set, six more.
    class Counters(ctypes.Structure):
        _fields_ = (("header", ctypes.c_uint32 * 2), ("sizes", ctypes.c_size_t * 8))

    counters, this_process = Counters(), ctypes.c_void_p(-1)
    read = vars(ctypes)["windll"].psapi.GetProcessMemoryInfo
    if not read(this_process, ctypes.byref(counters), ctypes.sizeof(counters)):
        raise OSError("GetProcessMemoryInfo failed")
    return int(counters.sizes[1])


def _resident_on_macos() -> int:
    import ctypes

    # struct proc_taskinfo is 96 bytes, and begins with the virtual size and the resident size.
    task_info, info = 4, (ctypes.c_uint64 * 12)()
    read = ctypes.CDLL(None).proc_pidinfo
    if read(os.getpid(), task_info, ctypes.c_uint64(0), info, ctypes.sizeof(info)) <= 0:
        raise OSError("proc_pidinfo failed")
    return int(info[1])


class Heap:
    """Within this context, cycles are collected only when the heap has grown by a set factor.

    Python's own schedule rescans a growing graph so often that it triples the running time.
    """

    _left_behind = False

    def __init__(self) -> None:
        # An earlier run's garbage must not become this run's baseline.
        if Heap._left_behind:
            gc.collect()
            Heap._left_behind = False
        self._baseline = resident_bytes()
        self._survivors = 0
        self._threshold = _SMALL_HEAP
        self._checked_at = 0.0
        self._was_enabled = False

    def __enter__(self) -> Self:
        self._was_enabled = gc.isenabled()
        gc.disable()
        return self

    def __exit__(self, *_exception: object) -> None:
        Heap._left_behind = self._survivors + gc.get_count()[0] > _SMALL_HEAP
        if self._was_enabled:
            gc.enable()

    def exceeds(self, megabytes: float | None) -> bool:
        """Whether the process has grown by more than this. It collects first if that is due."""
        made = gc.get_count()[0]
        if made > self._threshold:
            self._collect(made)
        if megabytes is None or time.perf_counter() < self._checked_at + _CHECK_SECONDS:
            return False
        self._checked_at = time.perf_counter()
        # A last collection may save the run, but on a large heap it would take many seconds.
        made = gc.get_count()[0]
        if self.megabytes() > megabytes and self._survivors < 4 * made < 4 * _LARGE_HEAP:
            self._collect(made)
        return self.megabytes() > megabytes

    def megabytes(self) -> float:
        return max(0, resident_bytes() - self._baseline) / 1e6

    def _collect(self, made: int) -> None:
        freed = gc.collect()
        self._survivors = max(0, self._survivors + made - freed)
        if freed * 3 > made:
            self._threshold = max(_SMALL_HEAP, self._survivors)
        else:
            self._threshold = max(_LARGE_HEAP, 8 * self._survivors)
