"""Giving results their configured names, and taking back those that are no longer asked for.

Each published file is noted with its hash, so that none is removed that someone else wrote.
"""

import contextlib
import filecmp
import hashlib
import json
import shutil
from collections.abc import Container
from pathlib import Path

from heartstrings.atomic import read_json, replacing, write_if_changed
from heartstrings.fingerprints import digest, file_hash


def publish(work: Path, job: Path) -> None:
    for name, stored in json.loads(job.read_bytes()).items():
        publish_file(work, stored, name)


def publish_file(work: Path, stored: str, name: str) -> None:
    """As `write_result`, without holding a file that may be a gigabyte."""
    source, target = work / stored, work.parent / name
    if not target.is_file() or not filecmp.cmp(source, target, shallow=False):
        with replacing(target) as partial:
            shutil.copyfile(source, partial)
    note_as_ours(work, name, file_hash(source))


def write_result(work: Path, name: str, content: bytes) -> None:
    """`name` is below `results`. A file that would come out the same keeps its time."""
    write_if_changed(work.parent / name, content)
    note_as_ours(work, name, hashlib.sha256(content).hexdigest())


def note_as_ours(work: Path, name: str, sha256: str) -> None:
    write_if_changed(work / "written" / f"{digest(name)}.json", json.dumps([name, sha256]).encode())


def remove_all_but(wanted: Container[str], work: Path) -> None:
    for note in (work / "written").glob("[0-9a-f]*.json"):
        name, sha256 = read_json(note) or ("", "")
        if name in wanted:
            continue
        path = work.parent / name
        if path.is_file() and file_hash(path) == sha256:
            path.unlink()
            with contextlib.suppress(OSError):  # the folder goes with its last file
                path.parent.rmdir()
        note.unlink()
