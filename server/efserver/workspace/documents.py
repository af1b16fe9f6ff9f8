"""Open documents, laid over the files on disk."""

import os
from dataclasses import dataclass

from pygls import uris

from efcore.frontend.loading.project import Project
from efcore.frontend.source import canonical, read_regular_file
from efserver.workspace.routes import Routes, Spellings, links_on


@dataclass(eq=False)
class Document:
    """`file` is its canonical path, or else its URI. `links` are those on the way to it."""

    uri: str
    key: str
    file: str
    links: Spellings
    version: int
    text: str


class Documents:
    """A buffer has one key, however its URI is spelt. Replies use the client's own spelling.

    Through links a file can be open in several buffers. Each is its own, and imports see the one
    that *leads*: the last to be edited.
    """

    def __init__(self) -> None:
        self.open: dict[str, Document] = {}
        self.routes = Routes()
        self.project = Project(self._read_for_analysis, key_at=self.key_at)
        self._folders: list[str] = []
        self._by_address: dict[str, Document] = {}
        self._leading: dict[str, str] = {}
        self._stamps: dict[str, object] = {}

    @property
    def roots(self) -> Spellings:
        return self.routes.roots

    def change_roots(self, added: list[str], removed: list[str]) -> None:
        gone = {_address(each) for each in removed}
        self._folders = [each for each in self._folders if _address(each) not in gone] + added
        self.routes.set_roots([*filter(None, map(_path_of, self._folders))])
        self.project.set_folder(next(iter(self.roots), None))

    # Names

    def find(self, uri: str) -> Document | None:
        return self._by_address.get(_address(uri))

    def key_of(self, uri: str) -> str:
        if document := self.find(uri):
            return document.key
        path = _path_of(uri)
        return self.key_at(path) if path else uri

    def key_at(self, path: str) -> str:
        """What an import of the file sees."""
        file = self.routes.follow(path)
        return self._leading.get(file, file)

    def uri_of(self, key: str) -> str:
        if key in self.open:
            return self.open[key].uri
        return (os.path.isabs(key) and uris.from_fs_path(self.routes.seen(key))) or key

    def label_of(self, key: str) -> str:
        """What a message calls it."""
        uri = self.uri_of(key)
        return _path_of(uri) or uri

    # Buffers. Each change returns the keys whose text, or whose importers' view, is new.

    def update(self, uri: str, version: int, text: str) -> list[str]:
        if document := self.find(uri):
            document.uri, document.version, document.text = uri, version, text
            return [document.key, *self.lead_with(document)]
        path = _path_of(uri)
        key = file = canonical(path) if path else uri
        while key in self.open:
            # The same file and folder, but a path that no import can give.
            key = os.path.join(os.path.dirname(key), os.curdir, os.path.basename(key))
        document = Document(uri, key, file, links_on(path) if path else {}, version, text)
        self.open[key] = self._by_address[_address(uri)] = document
        self._leading.setdefault(file, key)
        return [key]

    def leader_of(self, document: Document) -> str:
        return self._leading[document.file]

    def lead_with(self, document: Document) -> list[str]:
        former, self._leading[document.file] = self._leading[document.file], document.key
        return [] if former == document.key else [former]

    def close(self, document: Document) -> list[str]:
        del self.open[document.key], self._by_address[_address(document.uri)]
        if self._leading[document.file] == document.key:
            del self._leading[document.file]
            for other in self.open.values():
                self._leading.setdefault(other.file, other.key)
        return [*{document.key, document.file}]

    def version_of(self, key: str) -> int | None:
        return self.open[key].version if key in self.open else None

    def is_view(self, key: str) -> bool:
        """Whether it only shows text that is kept elsewhere, as a `git:` document does."""
        return not os.path.isabs(key) and not key.lower().startswith("untitled:")

    # The disk

    def why_unwritable(self, key: str) -> str | None:
        if not os.path.isabs(key):
            return "it is not a file" if self.is_view(key) else None
        try:
            mode = os.stat(key).st_mode
        except OSError:
            return None  # it has yet to be saved
        # The superuser may write any file, but one that is marked read-only is meant to stay so.
        return None if mode & 0o222 and os.access(key, os.W_OK) else "it is read-only"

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
