"""Notices when files change on disk, through watchdog."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress

from watchdog.events import FileSystemEvent, FileSystemEventHandler
from watchdog.observers import Observer
from watchdog.observers.api import BaseObserver, ObservedWatch
from watchdog.observers.polling import PollingObserver

from efcore.source import canonical

_CHANGES = ("created", "deleted", "modified", "moved")
_POLL_SECONDS = 0.5


class FileWatcher(FileSystemEventHandler):
    """Calls `changed`, on another thread, with each watched path that may be different now."""

    def __init__(self, changed: Callable[[str], None], warn: Callable[[str], None]) -> None:
        self._changed = changed
        self._warn = warn
        self._paths: frozenset[str] = frozenset()
        self._watches: dict[tuple[str, int], ObservedWatch] = {}
        self._observer: BaseObserver | None = None

    def watch(self, paths: Iterable[str]) -> None:
        """Watch exactly these canonical paths, which need not exist."""
        self._paths = frozenset(paths)
        try:
            self._plan()
        except OSError as error:
            if not isinstance(self._observer, PollingObserver):
                self._warn(f"cannot watch files ({error}), so they will be polled instead")
                self.stop()
                self._observer = PollingObserver(timeout=_POLL_SECONDS)
                self._observer.start()
                with suppress(OSError):
                    self._plan()

    def stop(self) -> None:
        if self._observer is not None:
            self._observer.stop()
        self._observer = None
        self._watches.clear()

    def on_any_event(self, event: FileSystemEvent) -> None:
        # Merely reading a file raises events too, and saving by rename raises only a move.
        if event.event_type not in _CHANGES or (
            event.is_directory and event.event_type == "modified"
        ):
            return
        for touched in filter(None, (event.src_path, event.dest_path)):
            place = canonical(os.fsdecode(touched))
            for path in self._paths:
                if path == place or path.startswith(place + os.sep):
                    self._changed(path)

    def _plan(self) -> None:
        # With its inode, since a folder that is deleted and made again needs a new watch.
        folders = {folder for path in self._paths for folder in _folders_to_watch(path)}
        wanted = {(folder, os.stat(folder).st_ino) for folder in folders}
        if self._observer is None:
            if not wanted:
                return
            self._observer = Observer()
            self._observer.start()
        for key in self._watches.keys() - wanted:
            with suppress(KeyError):
                self._observer.unschedule(self._watches.pop(key))
        for key in wanted - self._watches.keys():
            self._watches[key] = self._observer.schedule(self, key[0])


def _folders_to_watch(path: str) -> list[str]:
    """The nearest folder that exists, and its parent, which sees it being renamed."""
    folder = os.path.dirname(path)
    while not os.path.isdir(folder) and folder != os.path.dirname(folder):
        folder = os.path.dirname(folder)
    return [each for each in (folder, os.path.dirname(folder)) if os.access(each, os.R_OK)]
