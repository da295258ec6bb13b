"""The column of beats from a table, with the clock and the dropout flags beside it."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path

import numpy as np

from heartstrings.arrays import Floats
from heartstrings.errors import file_error, listing
from heartstrings.read.beats.column import Column
from heartstrings.read.beats.column_choice import Heads, choose_column, refuse_sampled_signal
from heartstrings.read.options import ReadOptions, setting
from heartstrings.read.text.headings import Heading
from heartstrings.read.text.numbers import is_number, lenient_column, parse_column
from heartstrings.read.text.rows import Row
from heartstrings.read.text.shapes import is_even, rises
from heartstrings.read.text.stamps import is_stamp, local_time, stamp_seconds
from heartstrings.read.text.table import Table, find_table, is_comment

_LOOKAHEAD = 300
_TRUE = frozenset({"true", "1", "yes", "y", "wahr", "vrai"})
_WITH_UNIT = re.compile(r"([\d.,' ]*\d) ?(ms|msec|s|sec)", re.IGNORECASE)


def holds_series(rows: list[Row]) -> bool:
    """Whether a worksheet has a run of numbers, unlike a page of notes."""
    return sum(any(map(is_number, row.cells)) for row in rows) >= max(5, len(rows) / 2)


def column_from_rows(rows: Iterable[Row], path: Path, options: ReadOptions) -> Column:
    rows = iter(rows)
    leading = list(islice(rows, _LOOKAHEAD))
    if any(_WITH_UNIT.fullmatch(cell) for row in leading for cell in row.cells):
        leading, rows = list(map(_without_units, leading)), map(_without_units, rows)
    table = find_table(leading, path)
    heads = _heads(table, options)
    chosen = choose_column(table, heads, path, options)
    if options.values is None:
        refuse_sampled_signal(table, heads, chosen, path)

    headings = list(enumerate(table.headings))
    clock = _clock_column(table, heads, chosen)
    offline = next((c for c, heading in headings if heading.words == "offline"), None)
    subject = next((c for c, heading in headings if heading.names_subject and c != chosen), None)
    wanted = [column for column in (chosen, clock, offline, subject) if column is not None]
    lines, cells = _collect(_body(table, rows, chosen, path), wanted)
    if subject is not None:
        _refuse_several_subjects(cells[subject], table.headings[subject], lines, path)
    return Column(
        path,
        parse_column(cells[chosen], lines, path, options.decimal),
        lines,
        unit=table.headings[chosen].unit,
        values="intervals" if table.headings[chosen].names_intervals else None,
        dropout=None if offline is None else np.array([c.lower() in _TRUE for c in cells[offline]]),
        clock=None if clock is None else _clock(cells[clock], clock in heads, options),
        clock_start=local_time(cells[clock][0]) if clock is not None and lines else None,
    )


def _without_units(row: Row) -> Row:
    return Row(row.line, [m[1] if (m := _WITH_UNIT.fullmatch(c)) else c for c in row.cells])


def _heads(table: Table, options: ReadOptions) -> Heads:
    heads = {}
    for column in table.numeric:
        numbers = lenient_column([row.cell(column) for row in table.head], options.decimal)
        known = numbers[~np.isnan(numbers)]
        heads[column] = known if len(known) else np.zeros(1)
    return heads


def _clock_column(table: Table, heads: Heads, chosen: int) -> int | None:
    """Running times before time stamps, which are less exact."""
    running = [c for c, head in heads.items() if c != chosen and rises(head) and not is_even(head)]
    cells = table.head[len(table.head) // 2].cells if table.head else []
    stamped = [column for column, cell in enumerate(cells) if is_stamp(cell)]
    return next(iter(running[::-1] + stamped), None)


def _clock(cells: list[str], is_numeric: bool, options: ReadOptions) -> Floats:
    return lenient_column(cells, options.decimal) if is_numeric else stamp_seconds(cells)


def _body(table: Table, rest: Iterator[Row], chosen: int, path: Path) -> Iterator[Row]:
    """The rows of data. One that is no beat comes out empty, and so counts as dropped."""
    is_list = len(table.numeric) == 1 and table.header.width <= 1
    for row in chain(table.head, rest):
        if row.cells == table.header.cells or (chosen and row.is_summary):
            # Where files were joined, the header comes again, and beats are missing there.
            yield Row(row.line, [])
        elif not is_comment(row):
            if is_list and is_number(row.cell(chosen + 1)):
                problem = f"has more numbers than other rows. Mend it, or set {setting('decimal')}."
                raise file_error(path, problem, row.line)
            yield row


def _collect(rows: Iterator[Row], columns: list[int]) -> tuple[list[int], dict[int, list[str]]]:
    """Line numbers and cells, down to the last row that has something in the first column."""
    lines: list[int] = []
    cells: dict[int, list[str]] = {column: [] for column in columns}
    end = 0
    for row in rows:
        lines.append(row.line)
        for column, found in cells.items():
            found.append(row.cell(column))
        if row.cell(columns[0]):
            end = len(lines)
    return lines[:end], {column: found[:end] for column, found in cells.items()}


def _refuse_several_subjects(
    cells: list[str], heading: Heading, lines: list[int], path: Path
) -> None:
    names = [name for name in dict.fromkeys(cells) if name]
    # An id that changes with every row numbers the beats.
    if 1 < len(names) <= len(cells) / 3:
        problem = (
            f"holds several recordings ('{heading.text}' is {listing(names, 3)}). "
            "Save each in a file of its own."
        )
        raise file_error(path, problem, lines[cells.index(names[1])])
