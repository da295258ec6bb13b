"""Which files of a results folder heartstrings wrote. No other is ever replaced or removed.

A file is ours while it has the hash that was noted for its name. The notes lie beside the results,
and not in `work`, which may be deleted.
"""

import contextlib
import json
import os
import shutil
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from heartstrings.core.atomic import (
    is_partial,
    read_checked,
    remove,
    remove_if_empty,
    replacing,
    write_checked,
)
from heartstrings.core.errors import InputError
from heartstrings.core.fingerprints import digest, file_hash
from heartstrings.study.faults import first_lines

STATE_FOLDER = ".heartstrings"
_MAX_SHOWN = 20


@dataclass(frozen=True)
class ResultsFolder:
    """A results folder, with the notes of which files in it are ours."""

    path: Path
    inherited: Mapping[str, str] = field(default_factory=dict)
    """The hashes of files that are known to be ours although they have no note."""

    def has_file(self, name: str, sha256: str) -> bool:
        """Return whether the file has this content, and is noted as ours."""
        return self._hash(name) == sha256 and sha256 in self._noted_hashes(name)

    def names(self) -> set[str]:
        """List the files that have a note."""
        notes = filter(None, map(read_checked, self.path.glob(f"{STATE_FOLDER}/files/[!.]*")))
        return {json.loads(note)[0] for note in notes}

    def names_among(self, files: Iterable[Path]) -> set[str]:
        """Return the names of our files that are among these, or that one of these links to."""
        real = set(map(os.path.realpath, files))
        return {name for name in self.names() if os.path.realpath(self.path / name) in real}

    def refuse_to_replace(self, names: Iterable[str], inputs: Iterable[Path] = ()) -> None:
        """Raise one InputError that names each of the user's files that these would replace."""
        real = set(map(os.path.realpath, inputs))
        problems = list(dict.fromkeys(filter(None, (self._problem(name, real) for name in names))))
        if problems:
            shown = first_lines(problems, _MAX_SHOWN)
            lines = "\n  - ".join(["The results would replace files of yours:", *shown])
            raise InputError(f"{lines}\nMove or delete them, or choose another folder for results.")

    def _problem(self, name: str, inputs: Collection[str]) -> str:
        file = self.path / name
        if os.path.realpath(file) in inputs:
            return f"{file} is an input of the study."
        if os.path.lexists(file.parent) and not file.parent.is_dir():
            return f"{file.parent} is a file, where the results need a folder."
        if not os.path.lexists(file) or self._is_ours(name):
            return ""
        if self._noted_hashes(name) or name in self.inherited:
            return f"{file} has been changed since heartstrings wrote it."
        return f"{file} is not known to have been written by heartstrings."

    def publish(self, name: str, source: Path) -> None:
        """Give a stored file a second name here, as a hard link where the file system has them."""
        target, sha256, present = self.path / name, file_hash(source), self._hash(name)
        if present != sha256:
            self.refuse_to_replace([name])
        # Both contents are ours, wherever the process is killed.
        self._note(name, sha256, present)
        if present != sha256:
            with replacing(target) as partial:
                try:
                    partial.hardlink_to(source)
                    os.utime(partial)  # for a rule of another workflow that reads it
                except OSError:
                    remove(partial)
                    shutil.copyfile(source, partial)
        elif not target.is_symlink() and not target.samefile(source):  # it keeps its date
            with contextlib.suppress(OSError), replacing(source) as partial:
                partial.hardlink_to(target)

    def note_inherited(self) -> None:
        """Note as ours each inherited file that still has its hash."""
        for name, sha256 in self.inherited.items():
            if self._hash(name) == sha256:
                self._note(name, sha256)

    def _note(self, name: str, *hashes: str | None) -> None:
        wanted = list(dict.fromkeys(filter(None, hashes)))
        if not set(wanted) <= set(self._noted_hashes(name)):
            write_checked(self._note_path(name), json.dumps([name, *wanted]).encode())

    def remove_all_but(self, wanted: Collection[str]) -> None:
        """Remove our other files. One that the user has changed stays, and becomes theirs."""
        for name in self.names().difference(wanted):
            if self._is_ours(name):
                (self.path / name).unlink()
                if "/" in name:
                    remove_if_empty((self.path / name).parent)
            self._note_path(name).unlink()

    def partial_files(self) -> Iterator[Path]:
        """Find what killed jobs have left half written, where heartstrings writes."""
        folders = {(self.path / name).parent for name in self.names()}
        for folder in (*folders, self.path / STATE_FOLDER / "files"):
            yield from filter(is_partial, folder.glob(".*"))
        yield from filter(is_partial, (self.path / "work").rglob(".*"))

    def _is_ours(self, name: str) -> bool:
        # The file is read before its note, which a live run renews before the file.
        present = self._hash(name)
        return bool(present) and present in (*self._noted_hashes(name), self.inherited.get(name))

    def _hash(self, name: str) -> str | None:
        return file_hash(self.path / name) if (self.path / name).is_file() else None

    def _noted_hashes(self, name: str) -> list[str]:
        return list(json.loads(read_checked(self._note_path(name)) or "[]")[1:])

    def _note_path(self, name: str) -> Path:
        return self.path / STATE_FOLDER / "files" / digest(name)
