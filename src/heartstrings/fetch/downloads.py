"""The downloads folder. Beside each file lies a note of its source, version and hash."""

import hashlib
import json
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from heartstrings.atomic import read_json, write_bytes, write_text
from heartstrings.fetch.failures import Cause, DownloadError
from heartstrings.fingerprints import digest, file_hash
from heartstrings.messages import NOTE, say


class Note(BaseModel):
    path: Path
    source: str
    version: str
    sha256: str
    length: int | None = None
    """The number of bases, once NCBI has confirmed it."""


class FetchedRecord(BaseModel):
    id: str
    path: Path
    name: str | None = None
    fault: str = ""
    """Why it could not be had, under `unusable: skip`."""


class Fetched(BaseModel):
    """What came of one dataset. It is missing if a mirror lacks it."""

    status: Literal["ready", "missing", "failed"] = "ready"
    reason: str = ""
    causes: list[Cause] = []
    warning: str = ""
    is_provisional: bool = False
    """Some file is in use that a later run should check."""
    records: list[FetchedRecord] = []
    files: list[Note] = []
    sheet: Path | None = None
    """A table of the subjects that came with the records."""


def intact_note(path: Path) -> Note | None:
    """The file's note, if the file is there and still has the hash that the note states."""
    try:
        note = Note(path=path, **(stored := read_json(_note_path(path))))
    except (TypeError, ValidationError):
        return None
    if stored.get("checksum", _checksum(note)) != _checksum(note):  # older notes have none
        return None
    return note if path.is_file() and note.sha256 == file_hash(path) else None


def keep(path: Path, content: bytes, source: str, version: str, length: int | None = None) -> Note:
    """Store verified content."""
    sha256 = hashlib.sha256(content).hexdigest()
    if path.exists() and not _note_path(path).exists():
        if file_hash(path) != sha256:
            problem = f"{path} was not put there by heartstrings, and is left as it is"
            raise DownloadError(f"{problem}. Move it, or set another `downloads`", "settings")
    elif path.exists() and not intact_note(path):
        say(f"{NOTE}{path} was damaged, and has been fetched again.")
    note = Note(path=path, source=source, version=version, sha256=sha256, length=length)
    write_note(note)
    write_bytes(path, content)
    return note


def write_note(note: Note) -> None:
    fields = note.model_dump(exclude={"path"}, exclude_none=True) | {"checksum": _checksum(note)}
    write_text(_note_path(note.path), json.dumps(fields, indent=1) + "\n")


def _checksum(note: Note) -> str:
    return digest(note.model_dump(exclude={"path"}))


def discard(path: Path) -> None:
    """Remove a file that was downloaded. One without a note is the user's, and stays."""
    if _note_path(path).exists():
        path.unlink(missing_ok=True)
        _note_path(path).unlink()


def _note_path(path: Path) -> Path:
    return path.parent / ".sources" / f"{path.name}.json"
