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

    def __init__(self, roots: list[str]) -> None:
        self.open: dict[str, Document] = {}
        self._stamps: dict[str, object] = {}
        self.set_roots(roots)
        self.project = Project(self._read_for_analysis, next(iter(self.roots), None))

    def set_roots(self, roots: list[str]) -> None:
        paths = filter(None, map(_path_of, roots))
        self.roots = {canonical(path): path for path in paths}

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


def _path_of(uri: str) -> str | None:
    try:
        path = uris.to_fs_path(uri) if uri.lower().startswith("file:") else None
    except ValueError:
        return None
    return None if path is None or "\0" in path else path
