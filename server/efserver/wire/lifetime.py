"""Ends the server when the editor dies without closing its pipe."""

import os
import sys
import threading
import time
from typing import Final

_POLL_SECONDS: Final = 0.5


def exit_with(process: int) -> None:
    # An editor in another container has an id that means nothing here.
    if process > 0 and is_running(process):
        threading.Thread(target=_watch, args=(process,), daemon=True).start()


def _watch(process: int) -> None:
    while is_running(process):
        time.sleep(_POLL_SECONDS)
    os._exit(1)


if sys.platform == "win32":

    def is_running(process: int) -> bool:
        import _winapi

        try:
            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, process)
        except OSError as error:
            return isinstance(error, PermissionError)
        try:
            return _winapi.WaitForSingleObject(handle, 0) == _winapi.WAIT_TIMEOUT
        finally:
            _winapi.CloseHandle(handle)

else:

    def is_running(process: int) -> bool:
        try:
            os.kill(process, 0)  # sends nothing
        except (OSError, OverflowError) as error:
            return isinstance(error, PermissionError)
        return not _is_zombie(process)

    def _is_zombie(process: int) -> bool:
        try:
            with open(f"/proc/{process}/stat", "rb") as file:
                return file.read().rpartition(b") ")[2].startswith(b"Z")
        except OSError:
            return False
