"""The file watcher, with changes made at the worst moments."""

import errno
import queue
import shutil
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from watchdog.observers import Observer

from efcore.frontend.loading.watching import FileWatcher
from efcore.frontend.source import canonical


class Follower:
    """Keeps the text of one file, using the watcher as the server does."""

    def __init__(self, path):
        self.path = path
        self.text = None
        self.warnings = []
        self._changes = queue.SimpleQueue()
        self.watcher = FileWatcher(self._changes.put, self.warnings.append)

    def read(self):
        while True:
            self.text = None
            with suppress(OSError):
                self.text = self.path.read_text()
            if not self.watcher.watch([str(self.path)]):
                return

    def settle(self):
        with suppress(queue.Empty):
            while self._changes.get(timeout=0.2):
                self.read()

    def await_text(self, text):
        while self.text != text:
            self._changes.get(timeout=30)
            self.read()
        self.settle()

    def sees(self, text):
        self.path.write_text(text)
        self.await_text(text)
        return self.text == text


@pytest.fixture
def follower(tmp_path):
    following = Follower(Path(canonical(str(tmp_path / "Lib" / "a.ef"))))
    yield following
    following.watcher.stop()


def just_before_the_first_watch(monkeypatch, change):
    schedule, changes = Observer.schedule, [change]

    def late(*arguments):
        while changes:
            changes.pop()()
        return schedule(*arguments)

    monkeypatch.setattr(Observer, "schedule", late)


def test_a_folder_made_while_watching_begins_is_watched(follower, monkeypatch):
    just_before_the_first_watch(monkeypatch, follower.path.parent.mkdir)
    follower.read()
    assert follower.sees("1")


def test_a_file_changed_while_watching_begins_is_read_again(follower, monkeypatch):
    follower.path.parent.mkdir()
    follower.path.write_text("1")
    just_before_the_first_watch(monkeypatch, lambda: follower.path.write_text("2"))
    follower.read()
    assert follower.text == "2"


def test_a_folder_removed_while_watching_begins_is_no_cause_to_poll(follower, monkeypatch):
    follower.path.parent.mkdir()
    just_before_the_first_watch(monkeypatch, follower.path.parent.rmdir)
    follower.read()
    follower.path.parent.mkdir()
    assert follower.sees("1")
    assert follower.warnings == []


@pytest.mark.skipif(sys.platform == "win32", reason="a watched folder's name stays taken")
def test_a_folder_that_is_replaced_at_once_is_still_watched(follower):
    follower.path.parent.mkdir()
    follower.read()
    for turn in range(3):
        shutil.rmtree(follower.path.parent)
        follower.path.parent.mkdir()
        follower.settle()
        assert follower.sees(str(turn))


def test_a_watch_that_never_starts_is_replaced_by_polling(follower, monkeypatch):
    def tire(*_arguments):
        raise queue.Empty

    monkeypatch.setattr(Observer, "schedule", tire)
    follower.path.parent.mkdir()
    follower.read()
    assert follower.sees("1")
    assert len(follower.warnings) == 1


def test_at_the_inotify_limit_it_warns_once_and_polls(follower, monkeypatch):
    def refuse(*_arguments):
        raise OSError(errno.ENOSPC, "inotify watch limit reached")

    monkeypatch.setattr(Observer, "schedule", refuse)
    follower.read()
    follower.path.parent.mkdir()
    assert follower.sees("1")
    assert len(follower.warnings) == 1
