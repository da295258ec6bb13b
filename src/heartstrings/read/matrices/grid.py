"""The distances of a square, or of either triangle with or without its diagonal."""

from collections import Counter
from pathlib import Path

import numpy as np

from heartstrings.arrays import Bools, Floats
from heartstrings.errors import InputError, file_error
from heartstrings.read.matrices.cells import Grid, is_blank, numbers, record_id
from heartstrings.read.matrices.similarities import check_distances
from heartstrings.read.text.rows import Row


def grid_values(grid: Grid, path: Path) -> tuple[list[str], Floats]:
    rows, size = _aligned(grid.rows), len(grid.rows)
    ids = [record_id(row.cells[0]) for row in rows]
    if repeated := [name for name, count in Counter(ids).items() if count > 1 or not name]:
        line = [row.line for row, name in zip(rows, ids, strict=True) if name == repeated[0]][-1]
        problem = f"the id '{repeated[0]}' is empty or repeated. Give each record its own."
        raise file_error(path, problem, line)
    if wide := next((row for row in rows if len(row.cells) > size + 1), None):
        raise _wrong_width(wide, size, path)
    # A long list of names with few numbers must not ask for gigabytes.
    if 4 * sum(len(row.cells) for row in rows) < size**2:
        raise _wrong_width(min(rows, key=lambda row: len(row.cells)), size, path)
    values, is_given = np.full((size, size), np.nan), np.zeros((size, size), np.bool_)
    for place, row in enumerate(rows):
        cells = row.cells[1:]
        values[place, : len(cells)] = numbers(cells)
        is_given[place, : len(cells)] = [not is_blank(cell) for cell in cells]
    if size > 2:  # NumPy's triu and tril leave zeros in the other half
        for half in (np.tri(size, k=-1, dtype=np.bool_), ~np.tri(size, dtype=np.bool_)):
            if (values[half] == 0).all() and (values.T[half] > 0).any():
                values[half], is_given[half] = np.nan, False
    check_distances(values, grid.heading, path)
    if len(unread := np.argwhere(np.isnan(values) & (is_given | _needed(is_given)))):
        row, column = rows[unread[0, 0]], int(unread[0, 1])
        if column + 1 >= len(row.cells):
            raise _wrong_width(row, size, path)
        pair = f"from {row.cells[0]!r} to {rows[column].cells[0]!r}"
        cell = row.cells[column + 1][:40]
        raise file_error(
            path, f"the distance {pair} is {cell!r}, not a number. Mend that cell.", row.line
        )
    return ids, np.nan_to_num(np.where(is_given, values, values.T))


def _aligned(rows: list[Row]) -> list[Row]:
    """The rows of an upper triangle that start at the left margin are moved to their columns."""
    size = len(rows)
    skipped = [size + 1 - len(row.cells) for row in rows]
    if skipped not in (list(range(size)), list(range(1, size + 1))):
        return rows
    return [
        Row(row.line, [row.cells[0], *[""] * count, *row.cells[1:]])
        for row, count in zip(rows, skipped, strict=True)
    ]


def _needed(is_given: Bools) -> Bools:
    """The cells that must be filled: both halves, or in a triangle one cell of each pair."""
    others = ~np.eye(len(is_given), dtype=np.bool_)
    if (is_given & is_given.T & others).any():
        return others
    lower = np.tri(len(is_given), k=-1, dtype=np.bool_)
    half = lower if is_given[lower].sum() >= is_given.T[lower].sum() else lower.T
    return half & ~is_given.T


def _wrong_width(row: Row, size: int, path: Path) -> InputError:
    problem = f"'{row.cells[0]}' has {len(row.cells) - 1} distances, not {size}. Mend it."
    return file_error(path, problem, row.line)
