"""The folders in which jobs store their results. Every file is verified when it is read.

A folder is `<rule>/<name>/<key>`. It appears whole, with a list of its files' hashes.
"""

import contextlib
import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from heartstrings.analyses.experiment import Output
from heartstrings.core.arrays import Array
from heartstrings.core.atomic import read_intact, replacing, write_checked
from heartstrings.core.errors import DamageError
from heartstrings.core.fingerprints import file_hash
from heartstrings.io.tables import read_table

# No name of an experiment has an @, so these stand beside a folder for each.
_HASHES, _NOTES = "@sha256", "@{}.json"


@contextlib.contextmanager
def storing(output: Path) -> Iterator[Path]:
    """Yield an empty folder, which becomes `output` if the block succeeds."""
    with replacing(output) as folder:
        folder.mkdir()
        yield folder
        files = (file for file in sorted(folder.rglob("*")) if file.is_file())
        hashes = {file.relative_to(folder).as_posix(): file_hash(file) for file in files}
        write_checked(folder / _HASHES, json.dumps(hashes, indent=1).encode())


def store_arrays(folder: Path, arrays: dict[str, Array]) -> None:
    """Keep the exact numbers for a later stage, since the tables round them."""
    folder.mkdir()
    for name, array in arrays.items():
        np.save(folder / f"{name}.npy", array)


def store_notes(folder: Path, topic: str, notes: Iterable[object]) -> None:
    """Keep JSON values, such as notices, for the report and the end of the run."""
    (folder / _NOTES.format(topic)).write_text(json.dumps(list(notes)))


def is_intact(folder: Path) -> bool:
    """Return whether a job's folder is there, and each of its files is as it was written."""
    try:
        for name, sha256 in _hashes_in(folder).items():
            _verified(folder / name, sha256)
    except DamageError:
        return False
    return True


class StoredResults:
    """The results of some jobs. A file is named as `<rule>/<name>/<file>`, without the key."""

    def __init__(self, folders: Iterable[Path]) -> None:
        self._folders = {"/".join(folder.parts[-3:-1]): folder for folder in folders}

    def sha256(self, stored: str) -> str:
        """Return the hash that the file was written with, without reading the file."""
        folder, name = self._locate(stored)
        return _hashes_in(folder)[name]

    def file(self, stored: str) -> Path:
        """Return the path of a stored file. Raise a DamageError if the file has changed."""
        return _verified(Path(*self._locate(stored)), self.sha256(stored))

    def files(self, job: str, start: str = "") -> list[Path]:
        """Return those files of a job, such as `judge/giuliani`, whose names begin with `start`."""
        folder = self._folders[job]
        hashes = _hashes_in(folder).items()
        return [_verified(folder / name, sha) for name, sha in hashes if name.startswith(start)]

    def arrays(self, job: str) -> dict[str, Array]:
        """Return a job's arrays, mapped and read-only: a reader holds only what it looks at."""
        files = self.files(job, "arrays/")
        return {file.stem: np.asarray(np.load(file, mmap_mode="r")) for file in files}

    def notes(self, topic: str) -> Iterator[tuple[str, Any]]:
        """Yield each note on this topic, with the name of the job that left it."""
        for job in self._folders:
            for file in self.files(job, _NOTES.format(topic)):
                yield from ((job.partition("/")[2], note) for note in json.loads(file.read_bytes()))

    def _locate(self, stored: str) -> tuple[Path, str]:
        rule, name, file = stored.split("/", 2)
        return self._folders[f"{rule}/{name}"], file


def _hashes_in(folder: Path) -> dict[str, str]:
    return dict(json.loads(read_intact(folder / _HASHES)))


def _verified(file: Path, sha256: str) -> Path:
    with contextlib.suppress(OSError):
        if file_hash(file) == sha256:
            return file
    raise DamageError(file)


class FinishedTables(Mapping[str, Any]):
    """The tables that an experiment's stages wrote, by role. Each is read when first asked for.

    A value is a DataFrame, or for the role `arrays` the arrays by name.
    """

    def __init__(self, outputs: Iterable[Output], stored: StoredResults) -> None:
        tables = (out for out in outputs if out.declared.type in ("table", "data", "arrays"))
        self._paths, self._stored = {output.role: output.stored[0] for output in tables}, stored
        self._read: dict[str, Any] = {}

    def __getitem__(self, role: str) -> Any:
        if role not in self._read:
            job, _, file = self._paths[role].rpartition("/")
            if "." in file:
                self._read[role] = read_table(self._stored.file(self._paths[role]))
            else:
                self._read[role] = self._stored.arrays(job)
        return self._read[role]

    def __contains__(self, role: object) -> bool:
        return role in self._paths

    def __iter__(self) -> Iterator[str]:
        return iter(self._paths)

    def __len__(self) -> int:
        return len(self._paths)
