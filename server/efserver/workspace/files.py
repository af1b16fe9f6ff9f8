"""Finds the Ef files that a workspace-wide request should look at."""

import os
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Final

from efcore.frontend.analysis.module import Module
from efcore.frontend.source import EXTENSIONS, UnreadableSourceError, canonical
from efserver.workspace.documents import Documents

# A folder such as the user's home must not stall the server.
_SEARCH_SECONDS: Final = 1.0
_SKIPPED: Final = ("node_modules", "__pycache__", "site-packages")


def modules_mentioning(
    documents: Documents, word: str, near: str | None = None
) -> Iterator[Module]:
    """The files in the workspace, or beside `near`, whose text holds the word."""
    roots = [*documents.roots]
    if near and os.path.isabs(near) and not any(near.startswith(root + os.sep) for root in roots):
        roots.append(os.path.dirname(near))
    # Haskell files that are not open belong to some other tool, unless they may use the word.
    for key in dict.fromkeys([*documents.open, *_files(roots, EXTENSIONS if word else (".ef",))]):
        with suppress(UnreadableSourceError):
            if word.isascii() and word not in documents.read(key):
                continue
            yield documents.project.module(key)


def _files(roots: list[str], endings: tuple[str, ...]) -> Iterator[str]:
    deadline = time.monotonic() + _SEARCH_SECONDS
    folders = list(roots)
    for folder in folders:  # breadth first, so that running out of time loses the farthest
        if time.monotonic() > deadline:
            break
        with suppress(OSError), os.scandir(folder) as entries:
            for entry in entries:
                if entry.is_dir(follow_symlinks=False):
                    if not entry.name.startswith(".") and entry.name not in _SKIPPED:
                        folders.append(entry.path)
                elif entry.name.endswith(endings) and (key := canonical(entry.path)).endswith(
                    endings
                ):
                    yield key
