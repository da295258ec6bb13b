"""Parsed records on disk, named by a hash of all that they came from."""

import hashlib
import json
import zipfile
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from heartstrings.atomic import replacing
from heartstrings.errors import file_error
from heartstrings.records import Genome, Record, Recording


def digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, default=str).encode()).hexdigest()[:24]


def file_hash(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def record_path(folder: Path, key: str) -> Path:
    return folder / f"{key}.npz"


def save_record(record: Record, folder: Path, key: str) -> None:
    values = {field.name: getattr(record, field.name) for field in fields(record)}
    arrays = {
        name: values.pop(name) for name in list(values) if isinstance(values[name], np.ndarray)
    }
    if isinstance(record, Recording):
        # As steps, both fit a narrow type, which makes the file a third of the size.
        for name, steps in (
            ("intervals", record.intervals),
            ("ends", np.diff(record.ends, prepend=0)),
        ):
            arrays[name] = steps.astype(np.min_scalar_type(-int(np.abs(steps).max()) - 1))
    with replacing(record_path(folder, key)) as partial:
        np.savez(partial, values=json.dumps(values), **arrays)


def load_record(folder: Path, key: str) -> Record:
    path = record_path(folder, key)
    try:
        with np.load(path) as stored:
            values = dict(stored)
        values |= json.loads(str(values.pop("values")))
    except (FileNotFoundError, zipfile.BadZipFile, ValueError, EOFError, KeyError):
        path.unlink(missing_ok=True)
        raise file_error(path, "this cached record was damaged. Run again to rebuild it.") from None
    if "letters" in values:
        return Genome(**values)
    values["intervals"] = values["intervals"].astype(np.int64)
    values["ends"] = np.cumsum(values["ends"], dtype=np.int64)
    return Recording(**values)
