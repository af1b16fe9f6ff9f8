"""Writes a formatted file so that nothing but its text changes, and a failure loses nothing."""

import errno
import os
import shutil
import stat
import tempfile
from contextlib import suppress
from typing import Final

from efcore.frontend.source import BYTE_ORDER_MARK

_ENCODINGS: Final = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
_WRITABLE: Final = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


def encoded_like(data: bytes, text: str, new_text: str) -> bytes:
    """`text` was decoded from `data`, whose encoding and byte-order mark `new_text` gets."""
    for encoding in _ENCODINGS:
        body = text.encode(encoding)
        marks = data.removesuffix(body)
        if data.endswith(body) and not marks.replace(BYTE_ORDER_MARK.encode(encoding), b""):
            return marks + new_text.encode(encoding)
    return data if new_text == text else new_text.encode()


def save(path: str, old: bytes, new: bytes) -> None:
    """Raises OSError, and then the file is as it was."""
    path = os.path.realpath(path)
    status = os.stat(path)
    if not (status.st_mode & _WRITABLE and os.access(path, os.W_OK)):
        raise OSError(errno.EACCES, "it is read-only")
    with open(path, "rb") as file:
        if file.read(len(old) + 1) != old:
            raise OSError(errno.EBUSY, "it changed while it was being formatted")
    # A new file would be parted from its other names, and cannot be made everywhere.
    if status.st_nlink == 1:
        with suppress(PermissionError):
            return _replace(path, new, status)
    return _overwrite(path, old, new)


def _replace(path: str, new: bytes, status: os.stat_result) -> None:
    descriptor, draft = tempfile.mkstemp(".tmp", ".ef-", os.path.dirname(path))
    try:
        with open(descriptor, "wb") as file:
            file.write(new)
            file.flush()
            os.fsync(descriptor)
        made = os.stat(draft)
        if (made.st_uid, made.st_gid) != (status.st_uid, status.st_gid):
            shutil.chown(draft, status.st_uid, status.st_gid)
        shutil.copystat(path, draft)
        os.utime(draft)
        os.replace(draft, path)
    except BaseException:
        with suppress(OSError):
            os.remove(draft)
        raise


def _overwrite(path: str, old: bytes, new: bytes) -> None:
    try:
        _write_over(path, new)
    except BaseException:
        with suppress(OSError):
            _write_over(path, old)
        raise


def _write_over(path: str, data: bytes) -> None:
    """The file is not emptied first, so the room that its old text needs is never given up."""
    with open(path, "r+b") as file:
        file.write(data)
        file.truncate()
