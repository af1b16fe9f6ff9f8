"""Standard output and error. A reader that leaves early, as `head` does, changes no exit status."""

import errno
import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Final, TextIO

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

# Windows reports a closed pipe as an invalid argument.
_CLOSED: Final = (errno.EPIPE, errno.EINVAL) if sys.platform == "win32" else (errno.EPIPE,)


class _UnreadError(Exception):
    """The reader of standard output has gone."""


class _Outlet(io.FileIO):
    """Drops what nobody reads, so that the command goes on to its verdict."""

    must_be_read = False

    def write(self, data: "ReadableBuffer", /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno not in _CLOSED:
                raise
        if self.must_be_read:
            self.must_be_read = False
            raise _UnreadError
        return memoryview(data).nbytes


def prepare_streams() -> None:
    sys.stdout, sys.stderr = _prepared(sys.stdout), _prepared(sys.stderr)


@contextmanager
def while_read() -> Iterator[None]:
    """For output that may be endless: the block is left when nobody reads any more."""
    outlet = getattr(getattr(sys.stdout, "buffer", None), "raw", None)
    if isinstance(outlet, _Outlet):
        outlet.must_be_read = True
    with suppress(_UnreadError):
        yield


def _prepared(stream: TextIO) -> TextIO:
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    # A Windows console has a writer of its own, and no terminal can be a closed pipe.
    if not stream.isatty():
        outlet = _Outlet(stream.fileno(), "w", closefd=False)
        stream = io.TextIOWrapper(io.BufferedWriter(outlet), "utf-8")
    stream.reconfigure(encoding="utf-8", errors="backslashreplace", line_buffering=True)
    return stream
