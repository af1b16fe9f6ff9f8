"""Finds the Ef files that a workspace-wide request should look at."""

import math
import os
import time
from collections.abc import Callable
from typing import Final

from efcore.frontend.analysis.steps import Steps
from efcore.frontend.source import EXTENSIONS, is_within
from efcore.frontend.syntax.lexer import is_name
from efcore.library import is_library
from efserver.workspace.documents import Documents

_OF_TOOLS: Final = (".git", ".hg", ".svn", "node_modules", "__pycache__", "site-packages")
# A list of symbols may be short, but must come quickly even in a folder such as the user's home.
_GLANCE_SECONDS: Final = 1.0


class Files:
    """`keys` are those found so far. `unlisted` has the folders that could not be, and why."""

    def __init__(self, documents: Documents) -> None:
        self.keys: dict[str, None] = {}
        self.unlisted: dict[str, str] = {}
        self._documents = documents

    def glance(self) -> Steps[None]:
        deadline = time.monotonic() + _GLANCE_SECONDS
        yield from self._walk([*self._documents.roots], lambda name: name[0] != ".", deadline)

    def find_all_around(self, keys: list[str]) -> Steps[None]:
        """Wherever an importer of these files can be, however long that takes."""
        for key in dict.fromkeys(keys):
            if os.path.isabs(key) and not is_library(key):
                yield from self._near(key)
        # With links, or a module's name that is not its path, it can be anywhere.
        yield from self._walk([*self._documents.roots], lambda _: True)

    def _near(self, home: str) -> Steps[None]:
        """In or out of the workspace, `A/Lib.ef` may be imported from `A`, from above `A` as
        `A.Lib`, and from a folder below by a module whose name has dots.
        """
        above = [os.path.dirname(os.path.normpath(home))]
        while is_name(os.path.basename(above[-1])):
            above.append(os.path.dirname(above[-1]))
        yield from self._walk(above, lambda _: False)
        bases = self._documents.project.import_folders(home)
        yield from self._walk([*map(os.path.normpath, bases)], lambda name: name[0].isupper())

    def _walk(
        self, tops: list[str], enters: Callable[[str], bool], deadline: float = math.inf
    ) -> Steps[None]:
        folders, met = list(tops), set(tops)
        for folder in folders:  # breadth first, so that running out of time loses the farthest
            if time.monotonic() > deadline:
                break
            for name in (yield from self._list(folder)):
                yield
                if name in _OF_TOOLS or not enters(name):
                    continue
                real = self._documents.routes.follow(os.path.join(folder, name))
                # A link that leads upwards could bring in the whole disk.
                if real not in met and not is_within(folder, real):
                    met.add(real)
                    folders.append(real)

    def _list(self, folder: str) -> Steps[list[str]]:
        """Takes the folder's files, and gives the names of its folders."""
        names = []
        try:
            with os.scandir(folder) as entries:
                for entry in entries:
                    yield
                    if os.path.isdir(entry) if entry.is_symlink() else entry.is_dir():
                        names.append(entry.name)
                    elif entry.name.endswith(EXTENSIONS) and os.path.isfile(entry):
                        self._take(self._documents.key_at(entry.path))
        except OSError as error:
            if os.path.isdir(folder):
                self.unlisted[folder] = (error.strerror or str(error)).lower()
        return names

    def _take(self, key: str) -> None:
        if key.endswith(EXTENSIONS):  # a link may lead to any kind of file
            self.keys[key] = None
