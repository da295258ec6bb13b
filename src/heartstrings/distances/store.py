"""The store's files. Each holds the pairs between two sets of strings, and an index finds them.

Files are only ever added, each whole, so jobs on several machines can share the folder. The index
can lag behind them, and whoever finds it so brings it up to date: it needs no lock. A shard is
named by the hash of its bytes, which shows any damage.
"""

import contextlib
import hashlib
import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from heartstrings.core.arrays import Array
from heartstrings.core.atomic import read_checked, write_bytes, write_checked

_INDEX = "index"


class Shard(NamedTuple):
    rows: Array
    """The name of each string, which is a hash of its content."""
    columns: Array
    row_single: Array
    column_single: Array
    there: Array
    """What was measured with the row's string first; NaN where nothing was."""
    back: Array
    """The same pairs, with the column's string first."""

    def transposed(self) -> "Shard":
        return Shard(
            self.columns, self.rows, self.column_single, self.row_single, self.back.T, self.there.T
        )


class _Index(NamedTuple):
    files: Array
    names: Array
    """Each string once, in sorted order."""
    entries: Array
    """A row for each string of each file: the file's place, 0 or 1 for its side, and the name's."""


def add_shard(folder: Path, shard: Shard) -> None:
    content = _zipped({key: _narrowed(array) for key, array in shard._asdict().items()})
    write_bytes(folder / _name_of(content), content)


def shards_between(folder: Path, rows: Array, columns: Array) -> Iterator[Shard]:
    """Those with some of `rows` on one side and of `columns` on the other, transposed that way."""
    index = _current_index(folder)
    file, side, name = index.entries.T
    has = np.zeros((2, 2, len(index.files)), np.bool_)
    for ours, names in enumerate((rows, columns)):
        found = np.isin(index.names, names)[name]
        has[ours, side[found], file[found]] = True
    straight, transposed = has[0, 0] & has[1, 1], has[0, 1] & has[1, 0]
    for place in np.flatnonzero(straight | transposed).tolist():
        if arrays := _read(folder / index.files[place], Shard._fields):
            if straight[place]:
                yield Shard(*arrays)
            if transposed[place] and rows is not columns:  # a square is its own mirror image
                yield Shard(*arrays).transposed()


def _current_index(folder: Path) -> _Index:
    present = {file.name for file in folder.glob("[0-9a-f]*.npz")}
    empty = _Index(np.array([], str), np.array([], "S32"), np.zeros((0, 3), np.int32))
    stored = read_checked(folder / _INDEX)
    index = _Index(*_unzipped(stored, _Index._fields)) if stored else empty
    files, names, entries = index.files.tolist(), [index.names[index.entries[:, 2]]], []
    for file in sorted(present.difference(files)):
        if sides := _read(folder / file, ("rows", "columns")):
            names += sides
            entries += [np.tile((len(files), n), (len(own), 1)) for n, own in enumerate(sides)]
            files.append(file)
    if not entries:
        return index
    distinct, places = np.unique(np.concatenate(names), return_inverse=True)
    table = np.column_stack([np.concatenate([index.entries[:, :2], *entries]), places])
    index = _Index(np.array(files), distinct, table.astype(np.int32))
    with contextlib.suppress(OSError):
        write_checked(folder / _INDEX, _zipped(index._asdict()))
    return index


def _read(file: Path, keys: tuple[str, ...]) -> list[Array]:
    """Nothing of a damaged file, which is removed: its pairs count as not yet measured."""
    with contextlib.suppress(FileNotFoundError):
        if _name_of(content := file.read_bytes()) == file.name:
            return _unzipped(content, keys)
        file.unlink()
    return []


def _name_of(content: bytes) -> str:
    return f"{hashlib.sha256(content).hexdigest()[:24]}.npz"


def _zipped(arrays: dict[str, Any]) -> bytes:
    np.savez(buffer := io.BytesIO(), **arrays)
    return buffer.getvalue()


def _unzipped(content: bytes, keys: tuple[str, ...]) -> list[Array]:
    with np.load(io.BytesIO(content)) as stored:
        return [stored[key] for key in keys]


def _narrowed(array: Array) -> Array:
    """Phrase counts lose nothing in half the space."""
    if array.dtype != np.float64:
        return array
    with np.errstate(over="ignore"):
        narrow = array.astype(np.float32)
    return narrow if np.array_equal(narrow, array, equal_nan=True) else array
