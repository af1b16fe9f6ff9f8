"""Shows an isolated worker the wasmtime that its parent would import, and nothing else."""

import os
import sys
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder
from typing import Final

_NAME: Final = "wasmtime"


@cache
def find_wasmtime() -> str:
    """The folder of this process's path that holds it, or "". Nothing is loaded."""
    for folder in sys.path:
        # `python -m` and `-c` put the user's folder on the path.
        if not _is_working_folder(folder):
            spec = PathFinder.find_spec(_NAME, [folder])
            # A bare folder of that name has no loader.
            if spec is not None and spec.loader is not None:
                return os.path.abspath(folder)
    return ""


def import_wasmtime_from(folder: str) -> None:
    sys.meta_path.insert(0, _Finder(folder))


def _is_working_folder(folder: str) -> bool:
    try:
        return os.path.samefile(folder or os.curdir, os.curdir)
    except OSError:
        return not folder


class _Finder:
    """Putting the folder on the path would let in every other module that it holds."""

    def __init__(self, folder: str) -> None:
        self._folder = folder

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return PathFinder.find_spec(name, [self._folder]) if name == _NAME else None
