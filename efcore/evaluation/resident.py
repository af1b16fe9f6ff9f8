"""How large this process is.

psutil would do, but it is native code, and the universal package must keep to a memory limit too.
"""

import os
import sys
from collections.abc import Callable
from functools import cache
from typing import Final

_BYTES_PER_BLOCK: Final = 96


def resident_bytes() -> int:
    """The process's size where the system tells it, and otherwise an estimate from its objects."""
    try:
        return _gauge()()
    except (OSError, AttributeError, ImportError):
        return sys.getallocatedblocks() * _BYTES_PER_BLOCK


@cache
def _gauge() -> Callable[[], int]:
    """Made once, since ctypes makes a class for each library that it opens."""
    if sys.platform == "win32":
        return _windows_gauge()
    return _macos_gauge() if sys.platform == "darwin" else _read_procfs


def _read_procfs() -> int:
    with open("/proc/self/statm", "rb", buffering=0) as file:
        return int(file.read(128).split()[1]) * os.sysconf("SC_PAGE_SIZE")


def _windows_gauge() -> Callable[[], int]:
    import ctypes

    # PROCESS_MEMORY_COUNTERS: two 32-bit fields, the peak working set, the working set, six more.
    class Counters(ctypes.Structure):
        _fields_ = (("header", ctypes.c_uint32 * 2), ("sizes", ctypes.c_size_t * 8))

    fill, this_process = vars(ctypes)["windll"].psapi.GetProcessMemoryInfo, ctypes.c_void_p(-1)

    def read() -> int:
        counters = Counters()
        if not fill(this_process, ctypes.byref(counters), ctypes.sizeof(counters)):
            raise OSError("GetProcessMemoryInfo failed")
        return int(counters.sizes[1])

    return read


def _macos_gauge() -> Callable[[], int]:
    import ctypes

    # struct proc_taskinfo is 96 bytes, and begins with the virtual size and the resident size.
    task_info, words = 4, ctypes.c_uint64 * 12
    fill = ctypes.CDLL(None).proc_pidinfo

    def read() -> int:
        info = words()
        if fill(os.getpid(), task_info, ctypes.c_uint64(0), info, ctypes.sizeof(info)) <= 0:
            raise OSError("proc_pidinfo failed")
        return int(info[1])

    return read
