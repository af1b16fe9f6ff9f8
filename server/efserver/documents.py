"""Open documents, laid over the files on disk."""

import os
from dataclasses import dataclass

from pygls import uris

from efcore.analysis.project import Project
from efcore.source import canonical, read_source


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
        self.set_roots(roots)
        self.project = Project(self._read, next(iter(self.roots), None))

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

    def _read(self, key: str) -> str:
        return self.open[key].text if key in self.open else read_source(key)


def _path_of(uri: str) -> str | None:
    try:
        path = uris.to_fs_path(uri) if uri.lower().startswith("file:") else None
    except ValueError:
        return None
    return None if path is None or "\0" in path else path
