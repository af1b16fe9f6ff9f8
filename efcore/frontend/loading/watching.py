"""Notices when files change on disk, through watchdog."""

import os
import queue
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Final

from watchdog.events import FileSystemEvent, FileSystemEventHandler
from watchdog.observers import Observer
from watchdog.observers.api import BaseObserver, ObservedWatch
from watchdog.observers.polling import PollingObserver

from efcore.frontend.source import canonical, is_within

# Merely reading a file raises events too, and saving by rename raises only a move.
_CHANGES: Final = ("created", "deleted", "modified", "moved", "events_lost")
_POLL_SECONDS: Final = 0.5


class FileWatcher(FileSystemEventHandler):
    """Calls `changed`, on another thread, with each watched path that may be different now.

    Call `watch` again after each change, since the path's folder may be new, or gone.
    """

    def __init__(self, changed: Callable[[str], None], warn: Callable[[str], None]) -> None:
        self._changed = changed
        self._warn = warn
        self._paths: frozenset[str] = frozenset()
        self._watches: dict[str, ObservedWatch] = {}
        # A folder made again under an old name needs a new watch, and may reuse the old inode.
        self._replaced: set[str] = set()
        self._observer: BaseObserver | None = None

    def watch(self, paths: Iterable[str]) -> set[str]:
        """Watch exactly these canonical paths, which need not exist.

        Returns those that went unwatched until now: what was read from them may be out of date.
        """
        earlier, self._paths = self._paths, frozenset(paths)
        try:
            begun = self._watch_folders()
        except OSError as error:
            begun = self._poll_instead(error)
        return {
            path
            for path in self._paths
            if path not in earlier or any(is_within(path, folder) for folder in begun)
        }

    def stop(self) -> None:
        if self._observer is not None:
            self._observer.stop()
        self._observer = None
        self._watches.clear()

    def on_any_event(self, event: FileSystemEvent) -> None:
        if event.event_type not in _CHANGES or (
            event.is_directory and event.event_type == "modified"
        ):
            return
        for touched in filter(None, (event.src_path, event.dest_path)):
            place = canonical(os.fsdecode(touched))
            for path in self._paths:
                if is_within(path, place):
                    if path != place:
                        self._replaced.add(place)
                    self._changed(path)

    def _watch_folders(self) -> set[str]:
        """Returns the folders whose watch has just begun."""
        while self._replaced:
            replaced = self._replaced.pop()
            self._unwatch({each for each in self._watches if is_within(each, replaced)})
        begun: set[str] = set()
        # A folder made just before its parent's watch begins raises no event, so look again.
        while (wanted := _folders_to_watch(self._paths)) != self._watches.keys():
            self._unwatch(self._watches.keys() - wanted)
            for folder in sorted(wanted - self._watches.keys()):
                if self._begin(folder):
                    begun.add(folder)
        return begun

    def _begin(self, folder: str) -> bool:
        if self._observer is None:
            self._observer = Observer()
            self._observer.start()
        try:
            self._watches[folder] = self._observer.schedule(self, folder)
        # On Windows, watchdog fails on a thread of its own, and then tires of waiting for it.
        except (FileNotFoundError, NotADirectoryError, queue.Empty) as error:
            if os.path.isdir(folder):
                raise OSError(f"{folder} cannot be opened") from error
            return False
        return True

    def _unwatch(self, folders: set[str]) -> None:
        for folder in folders:
            watch = self._watches.pop(folder)
            if self._observer is not None:
                with suppress(KeyError):
                    self._observer.unschedule(watch)

    def _poll_instead(self, error: OSError) -> set[str]:
        if not isinstance(self._observer, PollingObserver):
            self._warn(f"cannot watch files ({error}), so they will be polled instead")
            self.stop()
            self._observer = PollingObserver(timeout=_POLL_SECONDS)
            self._observer.start()
            with suppress(OSError):
                return self._watch_folders()
        return set()


def _folders_to_watch(paths: Iterable[str]) -> set[str]:
    """For each path, the nearest folder that exists, and its parent, which sees it renamed."""
    folders = set()
    for folder in set(map(os.path.dirname, paths)):
        nearest = folder
        while not os.path.isdir(nearest) and nearest != os.path.dirname(nearest):
            nearest = os.path.dirname(nearest)
        folders |= {nearest, os.path.dirname(nearest)}
    return {each for each in folders if os.access(each, os.R_OK)}
