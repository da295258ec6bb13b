"""The cells of a table's rows of data, without comments and without what stands below it."""

import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from heartstrings.errors import file_error
from heartstrings.read.beats.packets import folded_row, further_columns
from heartstrings.read.options import setting
from heartstrings.read.text.numbers import MISSING, is_mistyped
from heartstrings.read.text.rows import Row
from heartstrings.read.text.table import Table, is_comment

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
        problem = f"the table ends above {cell[:40]!r}. {len(below)} dropped from here on."
        warnings.warn(str(file_error(path, problem, line)), stacklevel=2)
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
        problem = (
            f"holds numbers in extra cells, which are no intervals and were not read (rows: "
            f"{len(unread)}). Give their column a heading, or check {setting('decimal')}."
        )
        warnings.warn(str(file_error(path, problem, unread[0])), stacklevel=2)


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
