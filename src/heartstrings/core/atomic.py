"""Files and folders appear whole or not at all, and a checksum shows if one is damaged later."""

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
    """A temporary path beside `path`, which takes its place if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".partial-{uuid.uuid4().hex}{path.suffix}")
    try:
        yield partial
        if partial.is_dir():  # a rename cannot replace a folder that holds files
            remove(path)
        partial.replace(path)
    except OSError as error:
        if error.errno and error.filename in (None, os.fspath(partial)):
            error.filename = os.fspath(path)
        raise
    finally:
        remove(partial)


def is_partial(path: Path) -> bool:
    """Whether this is a temporary path of `replacing`, which a killed process leaves behind."""
    return bool(_PARTIAL.fullmatch(path.name))


def remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path, ignore_errors=True)
    else:
        path.unlink(missing_ok=True)


def remove_if_empty(folder: Path) -> None:
    with contextlib.suppress(OSError):
        folder.rmdir()


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as partial:
        partial.write_bytes(content)


def write_text(path: Path, text: str) -> None:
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
    """As `read_checked`, for a reader that cannot write the file again."""
    if (content := read_checked(path)) is None:
        raise DamageError(path)
    return content


def _checksum(path: Path, content: bytes) -> bytes:
    # The name counts too, so that a file cannot pass for another.
    return b"%08x" % zlib.crc32(content, zlib.crc32(os.fsencode(path.name)))


def read_json(path: Path) -> Any:
    """Return what a plain JSON file holds, or None if it is absent or no JSON."""
    try:
        return json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return None
