"""The store of measured pairs: shards of the pairs between two sets of strings, and an index.

Files are only ever added, each atomically, so jobs on several machines can share the folder. The
index may lag behind them, and any reader brings it up to date, so it needs no lock. A shard is
named by the hash of its bytes, which reveals any damage.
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
    """The pairs between two sets of strings. The field names are the keys of its .npz file."""

    rows: Array
    """The hash of each row's string, in sorted order."""
    columns: Array
    row_single: Array
    """The complexity c(S) of each row's string, for a metric that counts phrases."""
    column_single: Array
    forward: Array
    """The value of each pair with the row's string first; NaN if it was not measured."""
    backward: Array
    """The value of each pair with the column's string first, in the same layout."""

    def transposed(self) -> "Shard":
        """Return the shard with its rows and columns exchanged."""
        return Shard(
            self.columns,
            self.rows,
            self.column_single,
            self.row_single,
            self.backward.T,
            self.forward.T,
        )


class _Index(NamedTuple):
    files: Array
    names: Array
    """The distinct hashes of the strings, in sorted order."""
    entries: Array
    """A row for each string of each file: file index, side (0 rows, 1 columns) and name index."""


def add_shard(folder: Path, shard: Shard) -> None:
    """Write a shard to the store."""
    content = _to_npz({key: _narrowed(array) for key, array in shard._asdict().items()})
    write_bytes(folder / _file_name(content), content)


def shards_between(folder: Path, rows: Array, columns: Array) -> Iterator[Shard]:
    """Yield the shards that have some of `rows` and some of `columns`, transposed to match."""
    index = _current_index(folder)
    file, side, name = index.entries.T
    has = np.zeros((2, 2, len(index.files)), np.bool_)
    for axis, hashes in enumerate((rows, columns)):
        is_wanted = np.isin(index.names, hashes)[name]
        has[axis, side[is_wanted], file[is_wanted]] = True
    straight, transposed = has[0, 0] & has[1, 1], has[0, 1] & has[1, 0]
    for number in np.flatnonzero(straight | transposed).tolist():
        if arrays := _read(folder / index.files[number], Shard._fields):
            if straight[number]:
                yield Shard(*arrays)
            if transposed[number] and rows is not columns:  # a square is its own mirror image
                yield Shard(*arrays).transposed()


def _current_index(folder: Path) -> _Index:
    """Read the index, and add to it any shards that it lacks."""
    present = {file.name for file in folder.glob("[0-9a-f]*.npz")}
    empty = _Index(np.array([], str), np.array([], "S32"), np.zeros((0, 3), np.int32))
    stored = read_checked(folder / _INDEX)
    index = _Index(*_from_npz(stored, _Index._fields)) if stored else empty
    files, names, entries = index.files.tolist(), [index.names[index.entries[:, 2]]], []
    for file in sorted(present.difference(files)):
        if sides := _read(folder / file, ("rows", "columns")):
            names += sides
            entries += [np.tile((len(files), n), (len(side), 1)) for n, side in enumerate(sides)]
            files.append(file)
    if not entries:
        return index
    distinct, indices = np.unique(np.concatenate(names), return_inverse=True)
    table = np.column_stack([np.concatenate([index.entries[:, :2], *entries]), indices])
    index = _Index(np.array(files), distinct, table.astype(np.int32))
    with contextlib.suppress(OSError):
        write_checked(folder / _INDEX, _to_npz(index._asdict()))
    return index


def _read(file: Path, keys: tuple[str, ...]) -> list[Array]:
    """Read arrays from a shard. A damaged one gives none and is removed, to be measured again."""
    with contextlib.suppress(FileNotFoundError):
        if _file_name(content := file.read_bytes()) == file.name:
            return _from_npz(content, keys)
        file.unlink()
    return []


def _file_name(content: bytes) -> str:
    return f"{hashlib.sha256(content).hexdigest()[:24]}.npz"


def _to_npz(arrays: dict[str, Any]) -> bytes:
    np.savez(buffer := io.BytesIO(), **arrays)
    return buffer.getvalue()


def _from_npz(content: bytes, keys: tuple[str, ...]) -> list[Array]:
    with np.load(io.BytesIO(content)) as stored:
        return [stored[key] for key in keys]


def _narrowed(array: Array) -> Array:
    """Convert an array to float32 if that loses nothing, as for phrase counts."""
    if array.dtype != np.float64:
        return array
    with np.errstate(over="ignore"):
        narrow = array.astype(np.float32)
    return narrow if np.array_equal(narrow, array, equal_nan=True) else array
