"""The downloads folder. Beside each file lies a note of its source, version and hash."""

import hashlib
import sys
from pathlib import Path
from typing import Any

from heartstrings.atomic import read_json, replacing, write_json

Note = dict[str, Any]


def intact_note(path: Path) -> Note | None:
    """The file's note, if the file is there and still has the hash that the note states."""
    note = read_json(_note_path(path))
    if not isinstance(note, dict) or not path.is_file():
        return None
    intact = note.get("sha256") == hashlib.sha256(path.read_bytes()).hexdigest()
    return note | {"path": str(path)} if intact else None


def keep(path: Path, content: bytes, source: str, version: str) -> Note:
    """Store verified content."""
    note = {"source": source, "version": version, "sha256": hashlib.sha256(content).hexdigest()}
    if path.exists() and not intact_note(path):
        print(f"{path} was damaged, and has been fetched again.", file=sys.stderr)
    write_json(_note_path(path), note)
    with replacing(path) as partial:
        partial.write_bytes(content)
    return note | {"path": str(path)}


def _note_path(path: Path) -> Path:
    return path.parent / ".sources" / f"{path.name}.json"
