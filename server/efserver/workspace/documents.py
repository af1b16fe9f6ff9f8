"""Open documents, laid over the files on disk."""

import os
from dataclasses import dataclass

from pygls import uris

from efcore.frontend.loading.project import Project
from efcore.frontend.source import canonical, read_regular_file


@dataclass
class Document:
    uri: str
    key: str
    version: int
    text: str


class Documents:
    """A file has one key, however its URI is spelt. Replies use the client's own spelling."""

    def __init__(self) -> None:
        self.open: dict[str, Document] = {}
        self.project = Project(self._read_for_analysis)
        self.roots: dict[str, str] = {}
        self._folders: list[str] = []
        self._stamps: dict[str, object] = {}

    def change_roots(self, added: list[str], removed: list[str]) -> None:
        gone = {_address(each) for each in removed}
        self._folders = [each for each in self._folders if _address(each) not in gone] + added
        self.roots = {canonical(path): path for path in filter(None, map(_path_of, self._folders))}
        self.project.set_folder(next(iter(self.roots), None))

    def key_of(self, uri: str) -> str:
        path = _path_of(uri)
        return canonical(path) if path else uri

    def uri_of(self, key: str) -> str:
        if key in self.open:
            return self.open[key].uri
        for real, spelt in self.roots.items():
            if key.startswith(real + os.sep):
                key = os.path.join(spelt, os.path.relpath(key, real))
                break
        return uris.from_fs_path(key) or key

    def label_of(self, key: str) -> str:
        """What a message calls it."""
        uri = self.uri_of(key)
        return _path_of(uri) or uri

    def version_of(self, key: str) -> int | None:
        return self.open[key].version if key in self.open else None

    def is_view(self, key: str) -> bool:
        """Whether it only shows text that is kept elsewhere, as a `git:` document does."""
        return not os.path.isabs(key) and not key.lower().startswith("untitled:")

    def why_unwritable(self, key: str) -> str | None:
        if not os.path.isabs(key):
            return "it is not a file" if self.is_view(key) else None
        try:
            mode = os.stat(key).st_mode
        except OSError:
            return None  # it has yet to be saved
        # The superuser may write any file, but one that is marked read-only is meant to stay so.
        return None if mode & 0o222 and os.access(key, os.W_OK) else "it is read-only"

    def update(self, uri: str, version: int, text: str) -> Document:
        key = self.key_of(uri)
        self.open[key] = Document(uri, key, version, text)
        return self.open[key]

    def read(self, key: str) -> str:
        return self.open[key].text if key in self.open else read_regular_file(key)

    def changed_on_disk(self) -> list[str]:
        """The analysed files that are not as they were read. Each is reported once."""
        changed = [key for key, stamp in self._stamps.items() if _stamp(key) != stamp]
        for key in changed:
            del self._stamps[key]
        return changed

    def _read_for_analysis(self, key: str) -> str:
        if key in self.open:
            self._stamps.pop(key, None)
        else:
            self._stamps[key] = _stamp(key)
        return self.read(key)


def _stamp(path: str) -> object:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def _address(uri: str) -> str:
    """The same for every spelling of a URI, but not for another way to the same file."""
    path = _path_of(uri)
    return os.path.normcase(os.path.normpath(path)) if path else uri


def _path_of(uri: str) -> str | None:
    try:
        path = uris.to_fs_path(uri) if uri.lower().startswith("file:") else None
    except ValueError:
        return None
    return None if path is None or "\0" in path else path
