"""Tables whose series run along the rows: a recording in each row, or one that is wrapped."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path

import numpy as np

from heartstrings.core.arrays import Floats
from heartstrings.core.errors import file_error
from heartstrings.io.beats.column import Identity
from heartstrings.io.beats.grids import (
    MIN_BEATS,
    Steps,
    grid_cure,
    grid_of,
    on_other_scale,
)
from heartstrings.io.options import ReadOptions
from heartstrings.io.text.numbers import (
    MISSING,
    is_like_rr,
    is_number,
    is_timestamp,
    lenient_column,
    rises,
    without_nan,
)
from heartstrings.io.text.rows import Row, check_interval_count
from heartstrings.io.text.table import MAX_COLUMNS, Heading, is_comment

_PROBED_ROWS, _PROBED_CELLS = 60, 100
_MIN_WIDTH = 4


@dataclass(frozen=True)
class Sideways:
    """The layout of a table whose series run along its rows."""

    first_line: int
    header: Row
    labels: list[int]
    """The columns that describe a row, such as its id and age."""
    is_wrapped: bool = False
    """Whether the rows are parts of one series."""

    def as_list(self, rows: Iterable[Row], path: Path) -> Iterator[Row]:
        """Yield a row for each number of a wrapped series, below its titles."""
        count = 0
        for row in rows:
            is_data = row.line >= self.first_line and _is_data(row)
            cells = self.beats(_unpacked(row)) if is_data else []
            check_interval_count(count := count + len(cells), path)
            if is_data:
                yield from (Row(row.line, [cell or "NA"]) for cell in cells)
            elif row != self.header:
                yield row

    def transposed(self, rows: Iterable[Row], path: Path) -> tuple[list[Row], list[Identity]]:
        """Turn the rows into columns, and return those with the identity of each."""
        series, identities, count = list[list[str]](), list[Identity](), 0
        for row in map(_unpacked, rows):
            if row.line < self.first_line or not _is_data(row):
                continue
            if len(series) == MAX_COLUMNS:
                problem = f"exceeds the limit of {MAX_COLUMNS:,} recordings in rows. Split it."
                raise file_error(path, problem, row.line)
            labels = [(self.header.cell(column), row.cell(column)) for column in self.labels]
            identities.append(Identity.of(labels[0][1] if labels else "", labels[1:], row.line))
            # A label such as "time" or "RR (ms)" says what the row holds.
            name = identities[-1].id if Heading.of(identities[-1].id).is_known else "values"
            cells = self.beats(row)
            check_interval_count(count := count + len(cells), path)
            series.append([name, *cells])
        return [Row(0, list(cells)) for cells in zip_longest(*series, fillvalue="")], identities

    def beats(self, row: Row) -> list[str]:
        """Return the cells of a row without its labels."""
        labels = set(self.labels)
        return [cell for column, cell in enumerate(row.cells[: row.width]) if column not in labels]


def find_sideways(leading: list[Row], path: Path, options: ReadOptions) -> Sideways | None:
    """Find the layout of a table whose series run along its rows, or return None."""
    if options.split not in ("auto", "rows", "none"):
        return None
    probed = [_unpacked(row) for row in leading[:_PROBED_ROWS]]
    rows = [row for row in probed if _is_data(row) and _is_numeric(row)]
    if rows[1:] and _counts_beats(rows[0]):
        rows = rows[1:]
    if not rows or 2 * len(rows) < len(probed) - 10:
        return None
    above = [row for row in probed if row.line < rows[0].line and row.width >= _MIN_WIDTH]
    header = above[-1] if above and 2 * above[-1].width > rows[0].width else Row(0, [])
    labels = _label_columns(rows, header, options.decimal)
    layout = Sideways(rows[0].line, header, labels)
    beats = [layout.beats(row) for row in rows]
    grid = grid_of((cells[:_PROBED_CELLS] for cells in beats), options.decimal)
    is_long = np.median([len(cells) for cells in beats]) >= MIN_BEATS
    if options.split == "rows" or (is_long and len(rows) == 1 and _is_on_one_scale(grid[0])):
        return layout
    if len(rows) == 1 or grid.shape[1] < _MIN_WIDTH or not all(beats):
        return None

    steps, ends = Steps.of(grid), lenient_column([cells[-1] for cells in beats], options.decimal)
    small_wraps = (np.abs(grid[1:, 0] - ends[:-1]) <= 3 * steps.along).mean()
    runs_on = small_wraps >= 0.5
    is_bare = not labels and not header.cells and len(set(map(len, beats[:-1]))) == 1
    wrapped = replace(layout, is_wrapped=True)
    if not is_long:
        is_evident = len(rows) > 5 and small_wraps > 0.8 and steps.run_along
        is_stated = options.split == "none" and options.column is None
        return wrapped if is_bare and (is_evident or is_stated) else None
    if any(is_timestamp(rows[0].cell(c)) for c in labels) and (runs_on or options.split == "none"):
        return None  # a logger's packets
    if options.split == "none":
        return wrapped if options.column is None else None
    is_along = steps.run_along or rises(without_nan(grid[0]))
    if not (is_along or (len(rows) < MIN_BEATS and not steps.run_down)):
        return None
    if runs_on and is_bare:
        problem = f"its rows may be several recordings, or parts of one. {grid_cure()}"
        raise file_error(path, problem, rows[0].line, code="ambiguous_rows")
    return layout if any(map(_is_on_one_scale, grid)) else None


def _unpacked(row: Row) -> Row:
    """Spread a cell that holds a whole series, as pandas writes a list, over cells of its own."""
    for column, cell in enumerate(row.cells[:10]):
        if len(cell) > 3 * MIN_BEATS and len(row.cells) < MIN_BEATS:
            parts = re.split(r"[\s,;|]+", cell.strip("[]() "))
            if len(parts) >= MIN_BEATS and all(map(is_number, parts[:MIN_BEATS])):
                return Row(row.line, [*row.cells[:column], *row.cells[column + 1 :], *parts])
    return row


def _is_data(row: Row) -> bool:
    return not is_comment(row) and not row.is_summary and any(map(is_number, row.cells))


def _is_numeric(row: Row) -> bool:
    cells = [cell for cell in row.cells[:_PROBED_CELLS] if cell.lower() not in MISSING]
    return len(cells) >= _MIN_WIDTH and sum(map(is_number, cells)) >= 0.7 * len(cells)


def _is_on_one_scale(numbers: Floats) -> bool:
    """Return whether these are on one scale throughout, unlike the measures of one subject."""
    numbers = np.diff(without_nan(numbers)) if rises(without_nan(numbers)) else without_nan(numbers)
    return len(numbers) > 1 and on_other_scale(numbers, float(np.median(numbers))).mean() < 0.25


def _counts_beats(row: Row) -> bool:
    numbers = without_nan(lenient_column(row.cells[:_PROBED_CELLS]))
    return bool((np.diff(numbers) == 1).all())


def _label_columns(rows: list[Row], header: Row, decimal: str | None) -> list[int]:
    """List the columns that hold no beats: words, and numbers such as an id or an age."""
    stems = [Heading.of(cell).stem for cell in header.cells[: header.width]]
    usual, uses = Counter(stems).most_common(1)[0] if stems else ("", 0)
    named = {c for c, stem in enumerate(stems) if stem != usual and 2 * uses > len(stems)}
    grid = grid_of((row.cells[:_PROBED_CELLS] for row in rows), decimal)
    later = grid[:, grid.shape[1] // 2 :]
    # Beat times start small, so only intervals show a number to be out of scale.
    are_intervals = all(len(without_nan(row)) and not rises(without_nan(row)) for row in later[:3])
    typical = float(np.median(without_nan(later))) if are_intervals else 0

    def is_label(column: int) -> bool:
        cells = [row.cell(column) for row in rows]
        words = [cell for cell in cells if not is_number(cell) and cell.lower() not in MISSING]
        is_worded = 2 * len(words) > len(cells)
        is_counted = not column and len(rows) > 2 and (np.diff(grid[1:, 0]) == 1).all()
        is_odd = typical and is_like_rr(later[0]) and on_other_scale(grid[:, column], typical).all()
        return bool(column in named or is_worded or is_counted or is_odd)

    count = next((column for column in range(grid.shape[1]) if not is_label(column)), 0)
    return sorted({*range(count), *named})
