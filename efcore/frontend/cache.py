"""The user's cache folder, which spares each start from rebuilding the parser and the prelude."""

import os
import pickle
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import TypeVar, cast

from platformdirs import user_cache_dir

T = TypeVar("T")

_PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))


def user_folder(*below: str) -> str | None:
    """A folder that is private to this user, or None if there can be none."""
    try:
        folder = os.path.join(user_cache_dir("ef", appauthor=False, opinion=False), *below)
    except (OSError, RuntimeError, ValueError):  # the user has no home
        return None
    # Pickles are loaded from here, so it must never be relative to a stranger's folder.
    if os.path.isabs(folder):
        with suppress(OSError):
            os.makedirs(folder, mode=0o700, exist_ok=True)
            return folder
    return None


@cache
def cache_folder() -> str | None:
    installation = zlib.crc32(os.fsencode(_PACKAGE + sys.version))
    return user_folder(f"{installation:08x}")


def remembered(name: str, build: Callable[[], T]) -> T:
    """What `build` returns, from disk if the front end is unchanged since it was stored."""
    folder = cache_folder()
    if folder is None:
        return build()
    path = os.path.join(folder, name)
    stamp = _front_end_stamp()
    # A damaged pickle can raise almost anything, and the answer is always to rebuild.
    with suppress(Exception), open(path, "rb") as stored:
        if pickle.load(stored) == stamp:
            return cast(T, pickle.load(stored))
    value = build()
    with suppress(OSError):
        with open(draft := f"{path}.{os.getpid()}", "wb") as file:
            pickle.dump(stamp, file)
            pickle.dump(value, file)
        os.replace(draft, path)
    return value


@cache
def _front_end_stamp() -> list[tuple[str, int, int]]:
    found = []
    pending = [os.path.join(_PACKAGE, part) for part in ("core", "library", "frontend")]
    while pending:
        for entry in os.scandir(pending.pop()):
            if entry.is_file():
                found.append((entry.path, entry.stat().st_mtime_ns, entry.stat().st_size))
            elif entry.name != "__pycache__":
                pending.append(entry.path)
    return sorted(found)
