"""The downloads folder, and the outcome of fetching a dataset into it.

Beside each file lies a note of its provenance: its source, version and hash.
"""

import hashlib
import json
from collections import defaultdict
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from heartstrings.core.atomic import read_json, write_bytes, write_text
from heartstrings.core.console import NOTE, say
from heartstrings.core.fingerprints import digest, file_hash
from heartstrings.core.notices import listing
from heartstrings.io.download.failures import Cause, DownloadError


class Note(BaseModel):
    """The provenance of a downloaded file."""

    path: Path
    source: str
    version: str
    sha256: str
    length: int | None = None
    """The number of bases, once NCBI has confirmed it."""


class FetchedRecord(BaseModel):
    """One record of a downloaded dataset."""

    id: str
    path: Path
    name: str | None = None
    fault: str = ""
    """Why it could not be fetched, under `unusable: skip`."""


class Fetched(BaseModel):
    """The outcome of fetching one dataset. Its status is missing if a mirror lacks it."""

    status: Literal["ready", "missing", "failed"] = "ready"
    reason: str = ""
    causes: list[Cause] = []
    warning: str = ""
    is_provisional: bool = False
    """Whether some file is in use that a later run should check."""
    records: list[FetchedRecord] = []
    files: list[Note] = []
    sheet: Path | None = None
    """A table of the subjects that came with the records."""


def verified_provenance(path: Path) -> Note | None:
    """Return a file's note, or None unless the file still has the hash that the note states."""
    try:
        note = Note(path=path, **(stored := read_json(_note_path(path))))
    except (TypeError, ValidationError):
        return None
    if stored.get("checksum", _checksum(note)) != _checksum(note):  # older notes have none
        return None
    return note if path.is_file() and note.sha256 == file_hash(path) else None


def keep(path: Path, content: bytes, source: str, version: str, length: int | None = None) -> Note:
    """Store verified content with its note."""
    sha256 = hashlib.sha256(content).hexdigest()
    claim(note := Note(path=path, source=source, version=version, sha256=sha256, length=length))
    write_bytes(path, content)
    return note


def claim(note: Note) -> None:
    """Write the note of a file that is about to be stored, unless the user has another there."""
    path = note.path
    if path.exists() and not _note_path(path).exists():
        if file_hash(path) != note.sha256:
            problem = f"{path} was not put there by heartstrings, and is not overwritten"
            raise DownloadError(f"{problem}. Move it, or set another `downloads`", "settings")
    elif path.exists() and not verified_provenance(path):
        say(f"{NOTE}{path} was damaged, and has been fetched again.")
    write_note(note)


def write_note(note: Note) -> None:
    """Write a note beside its file, with a checksum of the note itself."""
    fields = note.model_dump(exclude={"path"}, exclude_none=True) | {"checksum": _checksum(note)}
    write_text(_note_path(note.path), json.dumps(fields, indent=1) + "\n")


def _checksum(note: Note) -> str:
    return digest(note.model_dump(exclude={"path"}))


def discard(path: Path) -> None:
    """Remove a file that was downloaded. One without a note is the user's, and stays."""
    if _note_path(path).exists():
        path.unlink(missing_ok=True)
        _note_path(path).unlink(missing_ok=True)


def partial_path(path: Path) -> Path:
    """Return where a file's bytes are kept until all have come and are verified."""
    return _note_path(path).with_suffix(".partial")


def _note_path(path: Path) -> Path:
    return path.parent / ".sources" / f"{path.name}.json"


_MAX_PROBLEMS = 4


class Tally:
    """The outcomes of a dataset's records so far. One that fails does not stop the others."""

    def __init__(self, name: str, skips: bool) -> None:
        self.name, self.skips = name, skips
        self.records: list[FetchedRecord] = []
        self.files: list[Note] = []
        self.warnings: list[str] = []
        self._failures: list[tuple[str, DownloadError]] = []
        self._can_skip = True

    def fail(self, record: FetchedRecord, error: DownloadError) -> None:
        """Count a record that has failed. One that does not exist may be skipped."""
        if self.skips and error.is_absence:
            fault = "the mirror lacks it" if error.cause == "mirror" else str(error)
            self.records.append(record.model_copy(update={"fault": fault}))
        else:
            self._failures.append((record.id, error))

    def fail_all(self, error: DownloadError) -> None:
        """Count a failure of the whole dataset."""
        self._failures.append(("", error))
        self._can_skip = False

    def outcome(self) -> Fetched:
        """Print and return the dataset's outcome."""
        if not self._failures:
            for warning in self.warnings:
                self._say(warning)
            return Fetched(records=self.records, files=self.files, warning=" ".join(self.warnings))
        causes = list(dict.fromkeys(error.cause for _, error in self._failures))
        lacks = causes == ["mirror"]
        reason = f"{'the mirror lacks it' if lacks else 'the download failed'}: {self._problems()}"
        if self._can_skip and any(error.is_absence for _, error in self._failures):
            reason += ". `unusable: skip` excludes missing records"
        self._say(reason)
        return Fetched(status="missing" if lacks else "failed", reason=reason, causes=causes)

    def _problems(self) -> str:
        ids = defaultdict(list)
        for record, error in self._failures:
            ids[str(error).rstrip(".")].append(record)
        problems = [
            f"{listing(names)}: {text}" if any(names) else text for text, names in ids.items()
        ]
        if unlisted := sum(map(len, list(ids.values())[_MAX_PROBLEMS:])):
            problems[_MAX_PROBLEMS:] = [f"and {unlisted} more"]
        return "; ".join(problems)

    def _say(self, text: str) -> None:
        say(f"{self.name}: {text}")
