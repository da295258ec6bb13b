"""A file on its way to disk, whose download goes on where an earlier attempt or run ended."""

import contextlib
import fcntl
import hashlib
import os
from collections.abc import Iterator
from io import BufferedRandom
from pathlib import Path

from heartstrings.io.download.failures import DownloadError, TransientError
from heartstrings.io.download.meter import Transfer
from heartstrings.io.download.transfer import Connection, is_web_page

_RESUMED_BYTES = 1 << 16
"""Less than this is fetched again, and not kept for a later run."""


class PartialFile:
    """The bytes of one file that have come so far."""

    def __init__(self, stream: BufferedRandom, sha256: str, limit: int, transfer: Transfer) -> None:
        self._stream, self._sha256, self._limit, self._transfer = stream, sha256, limit, transfer
        self._furthest = max(self._size, _RESUMED_BYTES)

    def complete(self, connection: Connection, address: str) -> None:
        """Make one attempt to fetch the rest, and check the whole against its hash."""
        start = self._size if self._size >= _RESUMED_BYTES else 0
        while True:
            was_resumed = self._append(connection, address, start)
            self._stream.seek(0)
            if hashlib.file_digest(self._stream, "sha256").hexdigest() == self._sha256:
                return
            start = self._stream.truncate(0)
            if not was_resumed:  # else the fault may lie in what was there before
                raise TransientError("a file's hash is not the one in SHA256SUMS.txt", "content")

    @property
    def _size(self) -> int:
        return self._stream.seek(0, os.SEEK_END)

    def _append(self, connection: Connection, address: str, start: int) -> bool:
        """Write a reply, and return whether it continued the bytes that were there."""
        try:
            with connection.open(address, self._limit, self._transfer, start=start) as reply:
                first = next(reply.chunks, b"")
                if start > reply.start and is_web_page(first):  # which must not replace them
                    raise TransientError("the reply is a web page, not the file", "content")
                self._stream.truncate(reply.start)
                self._stream.write(first)
                self._stream.writelines(reply.chunks)
            if self._size < (reply.size or 0):
                raise TransientError("only part of the file was received", "server")
        except TransientError as error:
            error.has_advanced = self._size > self._furthest
            self._furthest = max(self._size, self._furthest)
            raise
        except DownloadError as error:
            if error.cause == "settings":  # it exceeds the limit
                self._stream.truncate(0)
            raise
        return reply.start > 0


@contextlib.contextmanager
def locked(path: Path) -> Iterator[BufferedRandom]:
    """Open a partial file for appending, once no other run has it. A small one is removed after."""
    path.parent.mkdir(parents=True, exist_ok=True)
    while True:
        with path.open("a+b") as stream:
            with contextlib.suppress(OSError):  # some shared file systems give no locks
                fcntl.flock(stream, fcntl.LOCK_EX)
            if _is_at(stream, path):  # else the other run has renamed or removed it
                try:
                    yield stream
                finally:
                    if _is_at(stream, path) and stream.seek(0, os.SEEK_END) < _RESUMED_BYTES:
                        path.unlink()
                return


def _is_at(stream: BufferedRandom, path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(stream.fileno()), path.stat())
    except FileNotFoundError:
        return False
