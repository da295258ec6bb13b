"""Readers of NumPy's .npy and .npz and of MATLAB's .mat.

A file's pickled objects are never opened, since they can run code.
"""

import contextlib
import faulthandler
import io
import math
import os
import pickle
import warnings
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from heartstrings.core.arrays import Array
from heartstrings.core.errors import InputError, file_error, no_recording
from heartstrings.core.notices import listing, setting, suggest
from heartstrings.io.beats.column import Column
from heartstrings.io.beats.table import columns_from_rows
from heartstrings.io.options import ReadOptions
from heartstrings.io.text.decoding import casefolded, check_unpacked_size
from heartstrings.io.text.numbers import LARGEST, vanishing_as_zero
from heartstrings.io.text.rows import Row, check_interval_count
from heartstrings.io.text.table import Heading

_NPY = b"\x93NUMPY"
_TOO_LARGE = "Save the beats alone."
_DAMAGED = "is cut short or damaged. Save it again, or as CSV."
Variables = dict[str, Any]


def is_numpy(content: bytes) -> bool:
    """Return whether the bytes are a .npy or .npz file."""
    first_member = content[30 : 30 + int.from_bytes(content[26:28], "little")]
    return content.startswith(_NPY) or (content[:2] == b"PK" and first_member.endswith(b".npy"))


def is_matlab(content: bytes) -> bool:
    """Return whether the bytes are a .mat file."""
    return content.startswith(b"MATLAB ") and content[126:128] in (b"IM", b"MI")


def columns_from_numpy(content: bytes, path: Path, options: ReadOptions) -> list[Column]:
    """Read the beats from a .npy or .npz file."""
    return _columns(_load_variables(_numpy_variables, content, path), path, options)


def columns_from_matlab(content: bytes, path: Path, options: ReadOptions) -> list[Column]:
    """Read the beats from a .mat file of a version before 7.3."""
    if content.startswith(b"MATLAB 7.3"):
        raise file_error(path, "is a MATLAB 7.3 (HDF5) file. Save it with -v7, or as CSV.")
    return _columns(_matlab_variables(content, path), path, options)


def _load_variables(
    load: Callable[[bytes, Path], Variables], content: bytes, path: Path
) -> Variables:
    try:
        with warnings.catch_warnings(action="ignore"):
            return load(content, path)
    except InputError:
        raise
    except Exception:  # neither library has one error type for a damaged file
        raise file_error(path, _DAMAGED) from None


def _numpy_variables(content: bytes, path: Path) -> Variables:
    if content.startswith(_NPY):
        return {"": _numpy_array(content, path)}
    archive = zipfile.ZipFile(io.BytesIO(content))
    check_unpacked_size(sum(part.file_size for part in archive.infolist()), path, _TOO_LARGE)
    return {n.removesuffix(".npy"): _numpy_array(archive.read(n), path) for n in archive.namelist()}


def _numpy_array(content: bytes, path: Path) -> Array:
    if b"|O" in content[:1000].partition(b"\n")[0]:
        problem = "holds pickled objects, which are never opened. Save an array of plain numbers."
        raise file_error(path, problem)
    return np.asarray(np.load(io.BytesIO(content), allow_pickle=False))


def _matlab_variables(content: bytes, path: Path) -> Variables:
    """Load the variables in a child process, since SciPy can crash on a damaged file.

    It is forked directly, because multiprocessing allows the workers of a Pool no children.
    """
    import scipy.io  # noqa: F401  (once, for every child)

    reading, writing = os.pipe()
    with os.fdopen(reading, "rb") as received, os.fdopen(writing, "wb") as sent:
        with warnings.catch_warnings(action="ignore"):  # of threads, which the child never needs
            child = os.fork()
        if not child:
            try:
                received.close()
                try:
                    pickle.dump(_load_variables(_read_by_scipy, content, path), sent)
                except InputError as error:
                    pickle.dump(error, sent)
                sent.flush()
            finally:
                os._exit(0)
        sent.close()
        reply = received.read()
    with contextlib.suppress(ChildProcessError):  # the caller may ignore SIGCHLD
        os.waitpid(child, 0)
    try:
        variables: Variables | InputError = pickle.loads(reply)
    except (EOFError, pickle.UnpicklingError):
        raise file_error(path, _DAMAGED) from None
    if isinstance(variables, InputError):
        raise variables
    return variables


def _read_by_scipy(content: bytes, path: Path) -> Variables:
    from scipy.io import loadmat, whosmat

    faulthandler.disable()
    size = sum(8 * math.prod(shape) for _, shape, _ in whosmat(io.BytesIO(content)))
    check_unpacked_size(size, path, _TOO_LARGE)
    stored = loadmat(io.BytesIO(content), simplify_cells=True)
    return dict(
        _arrays({name: value for name, value in stored.items() if not name.startswith("__")})
    )


def _arrays(variables: Variables, prefix: str = "") -> Iterator[tuple[str, Array]]:
    """Yield the numeric arrays with their names, including the fields of structs."""
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _arrays(value, f"{prefix}{name}.")
        elif isinstance(value, np.ndarray) and value.dtype.names:
            yield from _arrays({field: value[field] for field in value.dtype.names}, prefix)
        elif isinstance(value, np.ndarray) and value.dtype.kind in "iuf" and value.size > 1:
            yield prefix + name, value.squeeze()


def _columns(variables: Variables, path: Path, options: ReadOptions) -> list[Column]:
    arrays = {name: array for name, array in _arrays(variables) if array.ndim <= 2}
    if not arrays:
        raise no_recording(path, "holds no series of plain numbers. Save the intervals as one.")
    name = _choose_variable(arrays, path, options)
    array, heading = arrays[name], Heading.of(name.rpartition(".")[2])
    check_interval_count(max(array.shape), path)
    if array.ndim == 2:
        is_tall = array.shape[0] >= array.shape[1]
        table = array if {"columns": True, "rows": False}.get(options.split, is_tall) else array.T
        options = options.replace(split="columns") if options.split == "rows" else options
        rows = (Row(0, [str(number) for number in row]) for row in table)
        index = options.column if (options.column or "").isdecimal() else None
        return columns_from_rows(rows, path, options.replace(column=index, decimal=None))
    if options.column is None and (heading.names_heart_rate or heading.names_statistic):
        problem = (
            f"'{name}' is not recognised as a name for beats. If it holds them, set "
            f"{setting('column')} to it."
        )
        raise no_recording(path, problem, code="variable_not_beats")
    numbers = vanishing_as_zero(array.astype(np.float64))
    if (too_large := np.abs(numbers) > LARGEST).any():
        problem = (
            f"the value at position {too_large.argmax() + 1} is far too large. Write NaN there."
        )
        raise file_error(path, problem, code="array_value_too_large")
    values = "intervals" if heading.names_intervals else None
    lines = [0] * len(numbers)
    return [Column(path, numbers, lines, name, heading.unit, values, "the variable's name")]


def _choose_variable(arrays: dict[str, Array], path: Path, options: ReadOptions) -> str:
    wanted = options.column or ""
    if wanted and not wanted.isdecimal():
        if matches := [name for name in arrays if casefolded(name) == casefolded(wanted)]:
            return matches[0]
        problem = f"has no variable '{wanted}'. {suggest(wanted, arrays)}"
        raise file_error(path, problem, code="no_such_variable")
    headings = {name: Heading.of(name.rpartition(".")[2]) for name in arrays}
    named = [
        n
        for n, heading in headings.items()
        if heading.names_intervals and not heading.names_statistic
    ]
    named = [name for name in named if not headings[name].names_time] or named
    if len(candidates := named or list(arrays)) > 1:
        problem = f"the beats could be in any of the variables {listing(candidates)}."
        raise file_error(path, f"{problem} Set {setting('column')}.", code="ambiguous_variable")
    return candidates[0]
