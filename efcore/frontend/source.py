"""Source text: reading it from bytes, and finding lines in it."""

import codecs
import errno
import os
import re
import unicodedata
from bisect import bisect_right
from contextlib import suppress
from functools import lru_cache

from efcore.core.limits import FILE_TOO_LARGE, MAX_FILE_BYTES

EXTENSIONS = (".ef", ".hs")
BYTE_ORDER_MARK = "\ufeff"
LINE_BREAK = re.compile(r"\r\n|\r|\n")

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def canonical(path: str) -> str:
    """The same for every path to a file. macOS ignores case, but `normcase` does nothing there."""
    real = os.path.realpath(path)
    return os.path.normcase(real) if os.path.normcase("A") == "a" else as_on_disk(real)


def as_on_disk(path: str) -> str:
    """An absolute path with each name spelt as its folder lists it."""
    folder, name = os.path.split(path)
    if not name or not folder:
        return path
    folder = as_on_disk(folder)
    if os.path.lexists(os.path.join(folder, name.swapcase())) and os.path.lexists(path):
        with suppress(OSError):
            names = _names_in(folder, os.stat(folder).st_mtime_ns)
            name = names.get(name) or names.get(_folded(name), name)
    return os.path.join(folder, name)


@lru_cache(maxsize=256)
def _names_in(folder: str, _modified: int) -> dict[str, str]:
    names = os.listdir(folder)
    return {_folded(name): name for name in names} | {name: name for name in names}


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def is_within(path: str, place: str) -> bool:
    return path == place or path.startswith(os.path.join(place, ""))


class UnreadableSourceError(Exception):
    """A file that cannot be taken as Ef source. The message says why, and not which file."""


def read_source(path: str) -> str:
    return decode(_read_bytes(path))


def read_roughly(path: str) -> str:
    """A guess at text that `decode` refuses: enough to tell what it mentions, not to edit it."""
    data = _read_bytes(path)
    if len(data) > MAX_FILE_BYTES:
        raise UnreadableSourceError(FILE_TOO_LARGE)
    encoding = _detect_encoding(data)
    text = data.decode(encoding, "surrogateescape" if encoding == "utf-8" else "replace")
    as_latin_1 = {0xDC00 + byte: byte for byte in range(0x80, 0x100)}
    return text.translate(as_latin_1).replace("\0", "").lstrip(BYTE_ORDER_MARK)


def _read_bytes(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        # That is how Windows refuses a name that no file can have, such as `*.ef`.
        code = errno.ENOENT if error.errno == errno.EINVAL else error.errno
        cause = (
            "it is a folder" if os.path.isdir(path) else os.strerror(code) if code else str(error)
        )
        raise UnreadableSourceError(cause[0].lower() + cause[1:]) from error


def read_regular_file(path: str) -> str:
    return decode(read_regular_bytes(path))


def read_regular_bytes(path: str) -> bytes:
    """Refuses a pipe or a device, since reading one might never end."""
    if os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path)):
        raise UnreadableSourceError("it is not a regular file")
    return _read_bytes(path)


def decode(data: bytes) -> str:
    if len(data) > MAX_FILE_BYTES:
        raise UnreadableSourceError(FILE_TOO_LARGE)
    encoding = _detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = len(LINE_BREAK.split(data[: error.start].decode(encoding, "replace")))
        raise UnreadableSourceError(
            f"line {line} is not valid {encoding.upper()} (byte 0x{data[error.start]:02X}). "
            "The file may be in a legacy code page: save it as UTF-8"
        ) from error
    if "\0" in text:
        raise UnreadableSourceError("it holds NUL bytes, so it is not text: save it as UTF-8")
    return text.lstrip(BYTE_ORDER_MARK)


def _detect_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 gives itself away: source is mostly ASCII, so every other byte is zero.
    if data[1::2].count(0) > len(data) // 4:
        return "utf-16-le"
    return "utf-16-be" if data[::2].count(0) > len(data) // 4 else "utf-8"


class LineIndex:
    """Converts between offsets and zero-based lines and columns, counted in code points."""

    def __init__(self, text: str) -> None:
        self.text = text
        first = 1 if text.startswith(BYTE_ORDER_MARK) else 0
        self.starts = [first, *(match.end() for match in LINE_BREAK.finditer(text))]

    def line_of(self, offset: int) -> int:
        return max(0, bisect_right(self.starts, offset) - 1)

    def position(self, offset: int) -> tuple[int, int]:
        line = self.line_of(offset)
        return line, max(0, offset - self.starts[line])

    def line_text(self, line: int) -> str:
        end = self.starts[line + 1] if line + 1 < len(self.starts) else len(self.text)
        return self.text[self.starts[line] : end].rstrip("\r\n")

    def line_end(self, offset: int) -> int:
        line = self.line_of(offset)
        return self.starts[line] + len(self.line_text(line))

    @property
    def line_ending(self) -> str:
        found = LINE_BREAK.search(self.text)
        return found.group() if found else "\n"


def layout_column(text: str, offset: int, first_column: int = 0) -> int:
    """The column that layout sees, with tab stops of 8. `text` begins at `first_column`."""
    start = text.rfind("\n", 0, offset) + 1
    start = text.rfind("\r", start, offset) + 1 or start
    lead = " " * first_column if start == 0 else ""
    return len((lead + text[start:offset].lstrip(BYTE_ORDER_MARK)).expandtabs(8))
