"""The data rows of a table of beats, and the parsing of their cells."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Floats, Ints
from heartstrings.core.errors import file_error
from heartstrings.core.notices import setting, warn
from heartstrings.io.beats.clocks import is_steady, timestamp_clock
from heartstrings.io.beats.column import Column
from heartstrings.io.beats.column_choice import Heads
from heartstrings.io.beats.grids import MIN_BEATS
from heartstrings.io.beats.packets import (
    are_packets,
    first_of_pairs,
    is_series,
    merge_packet_cells,
    split_packets,
)
from heartstrings.io.beats.units import PER_SECOND
from heartstrings.io.options import ReadOptions
from heartstrings.io.text.numbers import (
    MISSING,
    commas_may_group,
    is_mistyped,
    is_number,
    is_timestamp,
    lenient_column,
    parse_column,
    rises,
    timestamp_seconds,
    without_nan,
)
from heartstrings.io.text.rows import Row
from heartstrings.io.text.table import MAX_COLUMNS, Heading, Table, is_comment

# A first look at a table whose cells may hold timestamps, units or several intervals.

_WITH_UNIT = re.compile(r"(\d[\d.,' ]{0,30}?) ?(ms|msec|s|sec|min)", re.IGNORECASE)


class SimplifiedRows(NamedTuple):
    """The leading rows of a table, simplified so that its layout can be found."""

    rows: list[Row]
    """The rows, with one plain number for each timestamp, packet or number with a unit."""
    timestamped: set[int]
    """The columns that hold timestamps."""


def without_unit(cell: str) -> str:
    """Strip a unit, such as ms, from a number."""
    return match[1] if cell[-1:].isalpha() and (match := _WITH_UNIT.fullmatch(cell)) else cell


def simplify_rows(rows: list[Row], decimal: str | None) -> SimplifiedRows:
    """Reduce each timestamp, packet of intervals and number with a unit to one plain number."""
    plain, timestamped = [Row(row.line, list(row.cells)) for row in rows], set()
    for column in range(min(max((len(row.cells) for row in rows), default=0), MAX_COLUMNS)):
        filled = [row.cells for row in plain if row.cell(column)]
        cells = [without_unit(row[column]) for row in filled]
        if 2 * sum(map(is_timestamp, cells[-100:])) > len(rows[-100:]):
            timestamped.add(column)
            cells = ["1" if is_timestamp(cell) else cell for cell in cells]
        else:
            cells = _first_values(cells, decimal)
        for row, cell in zip(filled, cells, strict=True):
            row[column] = cell
    return SimplifiedRows(plain, timestamped)


def _first_values(cells: list[str], decimal: str | None) -> list[str]:
    packets = split_packets(cells, decimal)
    return [packet[0] for packet in packets] if packets else first_of_pairs(cells) or cells


def first_numbers(cells: list[str], decimal: str | None) -> Floats:
    """Parse the first number of each cell, with NaN where there is none."""
    return lenient_column(_first_values([*map(without_unit, cells)], decimal), decimal)


def heads_of(table: Table, written: list[Row], timestamped: set[int], decimal: str | None) -> Heads:
    """Parse the leading values of each numeric column. `written` are its unsimplified rows."""
    heads = {}
    for column in table.numeric:
        if column in timestamped:
            numbers = timestamp_seconds([row.cell(column) for row in written])
        else:
            numbers = lenient_column([row.cell(column) for row in table.head], decimal)
        heads[column] = (
            _first_run(without_nan(numbers)) if len(without_nan(numbers)) else np.zeros(1)
        )
    return heads


def _first_run(numbers: Floats) -> Floats:
    """Cut running times where they start again, as for the next subject of a long table."""
    steps = np.diff(numbers)
    end = int(np.argmax(steps < 0)) + 1 if (steps < 0).any() else 0
    if end < MIN_BEATS or not rises(numbers[:end]):
        return numbers
    return numbers[:end] if numbers[end] <= numbers[end // 2] else numbers


# The cells of a table's rows of data, without comments and without what stands below it.

_FOOTER_ROWS = 100
_WORDED = re.compile(r"[^\d\s\[({'\"]*[^\W\d]|[^\w\s\[({'\"]+$")
"""A cell that opens with a word, unlike a number, a timestamp or a packet."""


@dataclass(frozen=True)
class Body:
    """The cells of the data rows by column, and the number of rows dropped below them."""

    lines: list[int]
    cells: dict[int, list[str]]
    rows_below: int
    header_lines: list[int]
    """The lines on which the header or a title comes again."""

    def part(self, rows: Iterable[int]) -> "Body":
        """Return some of the rows."""
        if len(rows := list(rows)) == len(self.lines):
            return self
        cells = {column: [own[row] for row in rows] for column, own in self.cells.items()}
        return replace(self, lines=[self.lines[row] for row in rows], cells=cells)


def read_body(
    table: Table, rows: Iterable[Row], chosen: int, further: int, others: Iterable[int], path: Path
) -> Body:
    """Collect these columns' cells. The chosen one takes in those of `further` columns after it."""
    lines, header_lines = list[int](), list[int]()
    cells: dict[int, list[str]] = {column: [] for column in (0, chosen, *others)}
    for row in _data_rows(table, rows, chosen, further, path):
        lines.append(row.line)
        if not row.cells:
            header_lines.append(row.line)
        for column, column_cells in cells.items():
            column_cells.append(row.cell(column))
    end = _footer_start(cells[0], cells[chosen], 0 in table.numeric)
    below = [
        (line, first or value)
        for line, first, value in zip(lines[end:], cells[0][end:], cells[chosen][end:], strict=True)
        if (first or value) and not Row(line, [first, value]).is_summary
    ]
    if below:
        line, cell = below[0]
        warn("rows_below_table", path, line, cell=cell[:40], count=len(below))
    cells = {column: value[:end] for column, value in cells.items()}
    return Body(lines[:end], cells, len(below), header_lines)


def _data_rows(
    table: Table, rows: Iterable[Row], chosen: int, further: int, path: Path
) -> Iterator[Row]:
    """Yield the rows but for comments. A row that is not a beat is emptied, to count as dropped."""
    filled = [row.width for row in table.head if row.cell(chosen)]
    # A column that is filled from the top holds a series of its own, even without a heading.
    series = (
        column + 1
        for column in reversed([] if further or table.header_width else table.numeric)
        if is_series(np.array([is_number(row.cell(column)) for row in table.head]))
    )
    width = max(table.header_width, min(filled, default=0), chosen + 1 + further, next(series, 0))
    is_list, unread = width == 1, []
    for row in rows:
        if row.cells in ([], table.header.cells):
            # Where files were joined, the header comes again, and beats are missing there.
            yield Row(row.line, [])
        elif chosen and row.is_summary:
            yield Row(row.line, [next(filter(None, row.cells))])
        elif len(row.cells) > width and Row(0, row.cells[width:]).is_summary:
            yield Row(row.line, [next(filter(None, row.cells[width:]))])
        elif is_comment(row):
            continue
        elif (len(row.cells) <= width and not further) or _WORDED.match(row.cell(chosen)):
            yield row
        elif merged := merge_packet_cells(row, chosen, further, width):
            yield merged
        elif is_list:
            problem = f"has more numbers than other rows. Correct it, or set {setting('decimal')}."
            raise file_error(path, problem, row.line)
        else:
            unread.append(row.line)
            yield row
    if unread:
        warn("extra_cells_unread", path, unread[0], count=len(unread))


def _footer_start(firsts: list[str], cells: list[str], first_is_numeric: bool) -> int:
    """Return the index of the footer, which has words in place of numbers.

    A lone number belongs to it only below a word such as Mean.
    """
    start, run, has_numbers = len(cells), 0, False
    for index in range(len(cells) - 1, max(len(cells) - _FOOTER_ROWS, 0), -1):
        judged = (cells[index], firsts[index]) if first_is_numeric else (cells[index],)
        if Row(0, [firsts[index]]).is_summary:
            start, run, has_numbers = index, 0, False
        elif any(map(_is_remark, judged)):
            start, run = start if has_numbers else index, 0
        elif cells[index]:
            run, has_numbers = run + 1, True
            if run > 1:
                break
    return start


def _is_remark(cell: str) -> bool:
    is_worded = _WORDED.match(cell) or re.match(r"\d+ [^\W\d]{4}", cell)
    return bool(is_worded) and cell.lower() not in MISSING and not is_mistyped(cell)


# Parsing the chosen column.


def parse_numbers(
    body: Body, chosen: int, heading: Heading, path: Path, options: ReadOptions, has_clock: bool
) -> tuple[Column, Ints]:
    """Parse a column of numbers, and return it with the row of each number."""
    cells, row_of = body.cells[chosen], np.arange(len(body.lines))
    if packets := split_packets(cells, options.decimal):
        if options.split != "none" and not has_clock and not are_packets(packets[:300], False):
            problem = (
                "has the same number of intervals in nearly every row, so it may hold several "
                "recordings. If so, save them as columns; if they follow one another, set "
                f"{setting('split', 'none')}."
            )
            raise file_error(path, problem, body.lines[0], code="ambiguous_packets")
        cells, row_of = [*chain(*packets)], np.repeat(row_of, [len(packet) for packet in packets])
    elif firsts := first_of_pairs(cells):
        warn("second_values_unread", path, body.lines[-1], cell=cells[-1][:40])
        cells = firsts
    lines = [body.lines[row] for row in row_of] if packets else body.lines
    column = Column(
        path,
        np.zeros(0),
        lines,
        name=heading.text or str(chosen + 1),
        unit=heading.unit,
        rate=heading.rate,
        values="intervals" if heading.names_intervals else None,
        rows_below=body.rows_below,
        may_be_grouped=options.decimal is None and commas_may_group(cells),
    )
    if not any(cell[-1:] in "scnSCN" and _WITH_UNIT.fullmatch(cell) for cell in cells):
        return replace(column, numbers=parse_column(cells, lines, path, options.decimal)), row_of
    matches = [_WITH_UNIT.fullmatch(cell) for cell in cells]
    cells = [match[1] if match else cell for match, cell in zip(matches, cells, strict=True)]
    units = [match and Heading.of(match[2]).unit for match in matches]
    # A bare number is in the heading's unit, or else in the commonest.
    unit = (
        heading.unit
        if heading.unit in PER_SECOND
        else Counter(filter(None, units)).most_common(1)[0][0]
    )
    scales = np.array([PER_SECOND[unit] / PER_SECOND[cell_unit or unit] for cell_unit in units])
    numbers = parse_column(cells, lines, path, options.decimal) * scales
    return replace(column, numbers=numbers, unit=unit, unit_source="the cells"), row_of


def parse_timestamps(
    body: Body, chosen: int, heading: Heading, path: Path, options: ReadOptions
) -> tuple[Column, Ints]:
    """Parse a column of timestamps as beat times, and return it with the row of each."""
    clock = timestamp_clock(body.cells[chosen], heading)
    column = Column(
        path,
        clock.seconds,
        body.lines,
        name=heading.text or str(chosen + 1),
        unit="s",
        values="times",
        unit_source="the time stamps",
        start=clock.start,
        rows_below=body.rows_below,
    )
    if not (np.nan_to_num(clock.seconds) % 1).any():
        raise column.error("has times in whole seconds only, and no RR intervals. Export those.")
    if options.values is None and is_steady(clock, np.zeros(len(body.lines)), 0.98):
        steps = np.diff(clock.seconds)
        if abs(np.nanmean(steps) - 1) < 0.002:
            problem = "has a time for every second, not for every beat. Export the RR intervals"
            raise column.error(f"{problem}; if these are beats, set {setting('values')} to times.")
    return column, np.arange(len(body.lines))
