"""The cells of a table's data rows, and the numbers in its column of beats."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Ints
from heartstrings.core.errors import file_error
from heartstrings.core.notices import setting, warn
from heartstrings.io.beats.clocks import is_steady, stamp_clock
from heartstrings.io.beats.column import Column
from heartstrings.io.beats.column_choice import Heads
from heartstrings.io.beats.packets import folded_row, further_columns, split_packets
from heartstrings.io.beats.units import PER_SECOND
from heartstrings.io.options import ReadOptions
from heartstrings.io.text.numbers import (
    MISSING,
    commas_may_group,
    is_mistyped,
    is_stamp,
    lenient_column,
    parse_column,
    stamp_seconds,
)
from heartstrings.io.text.rows import Row
from heartstrings.io.text.table import COLUMNS, Heading, Table, is_comment

# A first look at a table whose cells may hold stamps, units or several intervals.

WITH_UNIT = re.compile(r"(\d[\d.,' ]{0,30}?) ?(ms|msec|s|sec|min)", re.IGNORECASE)


class Plain(NamedTuple):
    rows: list[Row]
    """With one plain number in each such cell, so that the table can be found."""
    stamped: set[int]


def without_unit(cell: str) -> str:
    return found[1] if (found := WITH_UNIT.fullmatch(cell)) else cell


def plain_rows(rows: list[Row], decimal: str | None) -> Plain:
    plain, stamped = [Row(row.line, list(row.cells)) for row in rows], set()
    for column in range(min(max((len(row.cells) for row in rows), default=0), COLUMNS)):
        own = [row.cells for row in plain if row.cell(column)]
        cells = [without_unit(row[column]) for row in own]
        if 2 * sum(map(is_stamp, cells[-100:])) > len(rows[-100:]):
            stamped.add(column)
            cells = ["1" if is_stamp(cell) else cell for cell in cells]
        elif packets := split_packets(cells, decimal):
            cells = [packet[0] for packet in packets]
        for row, cell in zip(own, cells, strict=True):
            row[column] = cell
    return Plain(plain, stamped)


def heads_of(table: Table, written: list[Row], stamped: set[int], decimal: str | None) -> Heads:
    """`written` are the table's leading rows as the file has them."""
    heads = {}
    for column in table.numeric:
        if column in stamped:
            numbers = stamp_seconds([row.cell(column) for row in written])
        else:
            numbers = lenient_column([row.cell(column) for row in table.head], decimal)
        known = numbers[~np.isnan(numbers)]
        heads[column] = known if len(known) else np.zeros(1)
    return heads


# The cells of a table's rows of data, without comments and without what stands below it.

_FOOTER_ROWS = 100
_WORDED = re.compile(r"[^\d\s\[({'\"]*[^\W\d]|[^\w\s\[({'\"]+$")
"""It opens with a word, unlike a number, a stamp or a packet."""


@dataclass(frozen=True)
class Body:
    lines: list[int]
    cells: dict[int, list[str]]
    rows_below: int


def read_body(
    table: Table, rows: Iterable[Row], chosen: int, others: Iterable[int], path: Path
) -> Body:
    """Down to the last row that has something in the chosen column."""
    lines: list[int] = []
    cells: dict[int, list[str]] = {column: [] for column in (0, chosen, *others)}
    for row in _data_rows(table, rows, chosen, path):
        lines.append(row.line)
        for column, found in cells.items():
            found.append(row.cell(column))
    end = _footer_start(cells[0], cells[chosen], 0 in table.numeric)
    below = [
        (line, first or own)
        for line, first, own in zip(lines[end:], cells[0][end:], cells[chosen][end:], strict=True)
        if (first or own) and not Row(line, [first, own]).is_summary
    ]
    if below:
        line, cell = below[0]
        warn("rows_below_table", path, line, cell=cell[:40], count=len(below))
    while end and not cells[chosen][end - 1]:
        end -= 1
    return Body(lines[:end], {column: own[:end] for column, own in cells.items()}, len(below))


def _data_rows(table: Table, rows: Iterable[Row], chosen: int, path: Path) -> Iterator[Row]:
    """One that is no beat comes out empty, and so counts as dropped."""
    further = further_columns(table, chosen)
    filled = [row.width for row in table.head if row.cell(chosen)]
    width = max(table.header_width, min(filled, default=0), chosen + 1 + further)
    is_list, unread = width == 1, []
    for row in rows:
        if row.cells == table.header.cells:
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
        elif folded := folded_row(row, chosen, further, width):
            yield folded
        elif is_list:
            problem = f"has more numbers than other rows. Mend it, or set {setting('decimal')}."
            raise file_error(path, problem, row.line)
        else:
            unread.append(row.line)
            yield row
    if unread:
        warn("extra_cells_unread", path, unread[0], count=len(unread))


def _footer_start(firsts: list[str], cells: list[str], first_is_numeric: bool) -> int:
    """A footer has words for numbers. A lone number needs a word such as Mean above it."""
    start, run, has_numbers = len(cells), 0, False
    for place in range(len(cells) - 1, max(len(cells) - _FOOTER_ROWS, 0), -1):
        judged = (cells[place], firsts[place]) if first_is_numeric else (cells[place],)
        if Row(0, [firsts[place]]).is_summary:
            start, run, has_numbers = place, 0, False
        elif any(map(_is_remark, judged)):
            start, run = start if has_numbers else place, 0
        elif cells[place]:
            run, has_numbers = run + 1, True
            if run > 1:
                break
    return start


def _is_remark(cell: str) -> bool:
    is_worded = _WORDED.match(cell) or re.match(r"\d+ [^\W\d]{4}", cell)
    return bool(is_worded) and cell.lower() not in MISSING and not is_mistyped(cell)


# The cells of the chosen column become numbers. Both functions also give the row of each.


def numbers_in(
    body: Body, chosen: int, heading: Heading, path: Path, options: ReadOptions
) -> tuple[Column, Ints]:
    cells, row_of = body.cells[chosen], np.arange(len(body.lines))
    if packets := split_packets(cells, options.decimal):
        cells, row_of = [*chain(*packets)], np.repeat(row_of, [len(one) for one in packets])
    lines = [body.lines[row] for row in row_of] if packets else body.lines
    column = Column(
        path,
        np.zeros(0),
        lines,
        name=heading.text or str(chosen + 1),
        unit=heading.unit,
        values="intervals" if heading.names_intervals else None,
        rows_below=body.rows_below,
        may_be_grouped=options.decimal is None and commas_may_group(cells),
    )
    if not any(cell[-1:] in "scnSCN" and WITH_UNIT.fullmatch(cell) for cell in cells):
        return replace(column, numbers=parse_column(cells, lines, path, options.decimal)), row_of
    found = [WITH_UNIT.fullmatch(cell) for cell in cells]
    cells = [match[1] if match else cell for match, cell in zip(found, cells, strict=True)]
    units = [match and Heading.of(match[2]).unit for match in found]
    # A bare number is in the heading's unit, or else in the commonest.
    unit = (
        heading.unit
        if heading.unit in PER_SECOND
        else Counter(filter(None, units)).most_common(1)[0][0]
    )
    scales = np.array([PER_SECOND[unit] / PER_SECOND[own or unit] for own in units])
    numbers = parse_column(cells, lines, path, options.decimal) * scales
    return replace(column, numbers=numbers, unit=unit, unit_source="the cells"), row_of


def stamps_in(
    body: Body, chosen: int, heading: Heading, path: Path, options: ReadOptions
) -> tuple[Column, Ints]:
    clock = stamp_clock(body.cells[chosen], heading)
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
