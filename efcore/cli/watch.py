"""`ef run --watch`"""

import sys
import threading
import time
from collections.abc import Callable
from typing import Final, NoReturn

from efcore.cli import status
from efcore.cli.loading import load
from efcore.cli.terminal import complain, paint, tell
from efcore.frontend.loading.session import Session
from efcore.frontend.loading.watching import FileWatcher
from efcore.frontend.source import canonical

# Editors write a file in several steps.
_SETTLE_SECONDS: Final = 0.1


class _OutdatedError(Exception):
    """A file has changed while it was being run."""


def watch(
    file: str | None, haskell: bool, run: Callable[[Session, Callable[[], None]], object]
) -> NoReturn:
    """`run` is given a function to call now and then, which abandons it after a change."""
    if file is None or file == "-":
        raise status.UsageError("--watch needs a FILE")
    changed = threading.Event()
    watcher = FileWatcher(lambda _: changed.set(), lambda warning: tell(f"ef: warning: {warning}"))

    def abandon_if_outdated() -> None:
        if changed.is_set():
            raise _OutdatedError

    # A file that cannot be read at the start is a mistake in the command. Later, it may come back.
    session: Session | None = _load_watched(file, haskell, watcher)
    while True:
        try:
            run(session or _load_watched(file, haskell, watcher), abandon_if_outdated)
        except status.UsageError as error:
            complain(str(error))
        except _OutdatedError:
            pass
        sys.stdout.flush()
        tell(paint(f"-- watching {file}; Ctrl-C stops", "dim"))
        while not changed.wait(0.25):  # in short waits, which Ctrl-C can end on Windows too
            pass
        time.sleep(_SETTLE_SECONDS)
        changed.clear()
        session = None


def _load_watched(file: str, haskell: bool, watcher: FileWatcher) -> Session:
    """Each file is watched before it is read, so no change is missed and none is read twice."""
    looked_for: set[str] = set()

    def watch_too(path: str) -> None:
        looked_for.add(canonical(path))
        watcher.watch(looked_for)

    session = load(file, haskell, watch_too)
    # An import that is a link to something else is never read, but may yet be put right.
    watcher.watch(map(canonical, session.project.reachable(session.module.key)))
    return session
