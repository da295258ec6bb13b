"""Tables with a recording in each column."""

from dataclasses import replace

import numpy as np

from heartstrings.io.beats.grids import MIN_BEATS, Steps, grid_of, on_other_scale
from heartstrings.io.text.numbers import (
    are_independent,
    is_like_rr,
    is_number,
    lenient_column,
    rises,
    without_nan,
)
from heartstrings.io.text.rows import Row
from heartstrings.io.text.table import Heading, Table

_PROBED_COLUMNS = 20


def are_recordings(table: Table, columns: list[int], decimal: str | None) -> bool:
    """Return whether these columns are the beats of different hearts.

    Copies of one series, or its RR and QT intervals, rise and fall together.
    """
    probed = columns[:_PROBED_COLUMNS]
    grid = grid_of(([row.cell(column) for column in probed] for row in table.head), decimal)
    if len(grid) < MIN_BEATS or has_named_rows(table):
        return False
    grid = np.diff(grid, axis=0) if rises(without_nan(grid[:, 0])) else grid
    series = [without_nan(column) for column in grid.T]
    if min(map(len, series)) < MIN_BEATS / 2 or not are_independent(grid):
        return False
    medians, steps = [np.median(numbers) for numbers in series], Steps.of(grid)
    headings = [table.headings[column] for column in columns]
    is_numbered = len({heading.stem for heading in headings}) == 1
    if not 0 < max(medians) < 4 * min(medians) or (len(columns) == 2 and not is_numbered):
        return False
    # Where the beats vary at random, only the headings show that the columns are series.
    return steps.run_down or (all(heading.text for heading in headings) and not steps.run_along)


def has_named_rows(table: Table) -> bool:
    """Return whether each row starts with a name of its own, as in a summary or a matrix."""
    is_of_subjects = table.headings[0].names_subject and table.headings[0].words != "id"
    names = {row.cells[0] for row in table.head if is_of_subjects or not is_number(row.cells[0])}
    return 2 * len(names) > len(table.head)


def with_numbers_as_header(table: Table, decimal: str | None) -> Table:
    """Take a first row such as 101, 102, 103 above columns of intervals for their ids."""
    first, *rest = table.head
    ids = first.cells[: first.width]
    if table.header.cells or not all(map(str.isdecimal, ids)) or not 1 < len({*ids}) == len(ids):
        return table
    grid = grid_of((row.cells[: len(ids)] for row in rest[:MIN_BEATS]), decimal)
    series = [without_nan(column) for column in grid.T]
    if len(series) != len(ids) or not all(len(s) > 5 and is_like_rr(s) for s in series):
        return table
    numbers, medians = lenient_column(ids), np.array([np.median(s) for s in series])
    is_counted = len(ids) > 2 and (np.diff(numbers) == 1).all()
    if not is_counted and not on_other_scale(numbers, medians).all():
        return table
    headings = [*map(Heading.of, ids), *table.headings[len(ids) :]]
    return replace(table, header=first, headings=headings, head=rest, start=table.start + 1)


def column_ids(above: list[Row], columns: list[int]) -> list[str]:
    """Name the columns by the lowest row above them that distinguishes them, if there is one."""
    for row in reversed(above):
        # A name above a pair of columns, such as time and RR, stands in the first.
        ids = [row.cell(column) or (row.cell(column - 1) if column else "") for column in columns]
        if all(ids) and len(set(ids)) == len(ids):
            return ids
    return [""] * len(columns)
