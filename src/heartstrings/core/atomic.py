"""Atomic writes of files and folders, and checksums that detect later damage."""

import contextlib
import json
import os
import re
import shutil
import uuid
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from heartstrings.core.errors import DamageError

_PARTIAL = re.compile(r"\.partial-[0-9a-f]{32}(\.[^.]*)?")


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path beside `path`, and rename it to `path` if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".partial-{uuid.uuid4().hex}{path.suffix}")
    try:
        yield partial
        if partial.is_dir():  # a rename cannot replace a folder that is not empty
            remove(path)
        partial.replace(path)
    except OSError as error:
        if error.errno and error.filename in (None, os.fspath(partial)):
            error.filename = os.fspath(path)
        raise
    finally:
        remove(partial)


def is_partial(path: Path) -> bool:
    """Return whether this is a temporary path of `replacing`, as a killed process leaves behind."""
    return bool(_PARTIAL.fullmatch(path.name))


def remove(path: Path) -> None:
    """Remove a file, a link or a whole folder, if it exists."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path, ignore_errors=True)
    else:
        path.unlink(missing_ok=True)


def remove_if_empty(folder: Path) -> None:
    """Remove a folder if it exists and is empty."""
    with contextlib.suppress(OSError):
        folder.rmdir()


def write_bytes(path: Path, content: bytes) -> None:
    """Write a file atomically, creating its folder if need be."""
    with replacing(path) as partial:
        partial.write_bytes(content)


def write_text(path: Path, text: str) -> None:
    """Write a UTF-8 file atomically, creating its folder if need be."""
    write_bytes(path, text.encode())


def write_checked(path: Path, content: bytes) -> None:
    """Write the content below a line with its checksum, for `read_checked`."""
    write_bytes(path, _checksum(path, content) + b"\n" + content)


def read_checked(path: Path) -> bytes | None:
    """Return the content, or None if the file is absent or damaged and must be written again."""
    try:
        checksum, _, content = path.read_bytes().partition(b"\n")
    except OSError:
        return None
    return content if checksum == _checksum(path, content) else None


def read_intact(path: Path) -> bytes:
    """Return the content of a checked file, or raise a DamageError if it is absent or damaged."""
    if (content := read_checked(path)) is None:
        raise DamageError(path)
    return content


def _checksum(path: Path, content: bytes) -> bytes:
    # The CRC-32 covers the name too, so that one file cannot be mistaken for another.
    return b"%08x" % zlib.crc32(content, zlib.crc32(os.fsencode(path.name)))


def read_json(path: Path) -> Any:
    """Return the value in a plain JSON file, or None if the file is absent or is not JSON."""
    try:
        return json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return None
