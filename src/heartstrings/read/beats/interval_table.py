"""The column of beats from a table, with the clocks, labels and dropout flags beside it."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

import numpy as np

from heartstrings.arrays import Bools, Floats, Ints
from heartstrings.errors import file_error
from heartstrings.read.beats import labels
from heartstrings.read.beats.chosen_cells import numbers_in, stamps_in
from heartstrings.read.beats.clocks import is_steady, number_clock, row_clock, stamp_clock
from heartstrings.read.beats.column import Clock, Column, Start
from heartstrings.read.beats.column_choice import Heads, choose_column
from heartstrings.read.beats.other_tables import (
    refuse_event_list,
    refuse_several_subjects,
    refuse_summary,
    subject_columns,
)
from heartstrings.read.beats.table_body import read_body
from heartstrings.read.beats.table_head import heads_of, plain_rows, without_unit
from heartstrings.read.options import ReadOptions, setting
from heartstrings.read.text.headings import Heading
from heartstrings.read.text.numbers import MISSING, is_number, lenient_column
from heartstrings.read.text.rows import Row
from heartstrings.read.text.shapes import is_even, rises
from heartstrings.read.text.stamps import DAY, is_stamp
from heartstrings.read.text.table import Table, find_table

_LOOKAHEAD = 300
_MOST_CLOCKS = 3
_TRUE = frozenset({"true", "1", "yes", "y", "wahr", "vrai"})


def holds_series(rows: list[Row]) -> bool:
    """Whether a worksheet has a run of numbers, unlike a page of notes."""
    filled = sum(any(is_number(cell) or is_stamp(cell) for cell in row.cells) for row in rows)
    return filled >= max(5, len(rows) / 2)


def column_from_rows(rows: Iterable[Row], path: Path, options: ReadOptions) -> Column:
    rows = iter(rows)
    leading = list(islice(rows, _LOOKAHEAD))
    plain, stamped = plain_rows(leading, options.decimal)
    table = find_table(plain, path)
    heads = heads_of(table, leading[table.start :], stamped, options.decimal)
    chosen = choose_column(table, heads, stamped, path, options)

    label, subjects = labels.label_column(table), subject_columns(table, chosen)
    timed = _clock_columns(table, heads, stamped, chosen)
    if options.column is None:
        refuse_summary(table, bool(timed), path)
        if label is None:
            refuse_event_list(table, chosen, path)
    offline = next((c for c, own in enumerate(table.headings) if own.words == "offline"), None)
    others = [column for column in (*timed, *subjects, offline, label) if column is not None]
    body = read_body(table, chain(leading[table.start :], rows), chosen, others, path)
    refuse_several_subjects(table, body, subjects, path)
    if all(cell.lower() in MISSING for cell in body.cells[chosen]):
        problem = (
            f"the column {table.label(chosen)} is empty. Export the RR intervals; if another "
            f"column holds the beats, set {setting('column')}."
        )
        raise file_error(path, problem, table.header.line)

    read = stamps_in if chosen in stamped else numbers_in
    column, row_of = read(body, chosen, table.headings[chosen], path, options)
    clocks = [_clock(body.cells[c], table.headings[c], c in stamped, options) for c in timed]
    clocks.sort(key=lambda clock: ("sure", "named", "guess").index(clock.trust))
    has_empty_rows = body.cells[chosen].count("") >= 3
    if has_empty_rows and not clocks and (counted := row_clock(column.numbers, len(body.lines))):
        clocks = [counted]
    kept = ~_is_beatless(column.numbers, row_of, clocks)
    if offline is not None:
        dropout = np.array([cell.lower() in _TRUE for cell in body.cells[offline]])
        column, kept = replace(column, dropout=dropout[row_of]), kept | dropout[row_of]
    if label is not None:
        column = labels.with_labels(column, [body.cells[label][row] for row in row_of])
        kept &= column.labels != labels.MARK
    return _finished(column, np.flatnonzero(kept), row_of, clocks)


def _clock_columns(table: Table, heads: Heads, stamped: set[int], chosen: int) -> list[int]:
    """An even column is a clock only by its heading or its size, since it may number the rows."""
    found = []
    for column, head in reversed(heads.items()):
        heading = table.headings[column]
        if column == chosen or heading.names_statistic:
            continue
        runs = len(head) > 1 and (rises(head) or (np.diff(head) >= 0).all()) and head[-1] > head[0]
        is_told = heading.names_time or number_clock(head, heading).trust != "guess"
        if column in stamped or (runs and (is_told or not is_even(head))):
            found.append((not is_told and column not in stamped, column))
    return [column for _, column in sorted(found, key=lambda pair: pair[0])[:_MOST_CLOCKS]]


def _clock(cells: list[str], heading: Heading, is_stamped: bool, options: ReadOptions) -> Clock:
    if is_stamped:
        return stamp_clock(cells, heading)
    return number_clock(lenient_column([*map(without_unit, cells)], options.decimal), heading)


def _is_beatless(numbers: Floats, row_of: Ints, clocks: list[Clock]) -> Bools:
    """In a log with a row a second, a row may be empty with no beat lost. The clock tells."""
    is_empty: Bools = np.nan_to_num(numbers) == 0
    if not clocks or clocks[0].trust == "guess" or rises(numbers[~np.isnan(numbers)]):
        return np.zeros_like(is_empty)
    has_packets = len(row_of) > row_of[-1] + 1
    is_log = has_packets or is_steady(clocks[0], numbers, 0.9)
    return is_empty if is_log else np.zeros_like(is_empty)


def _finished(column: Column, kept: Ints, row_of: Ints, clocks: list[Clock]) -> Column:
    """With the kept numbers only. A row's time belongs to the last of its intervals."""
    rows = row_of[kept]
    is_last = np.append(np.diff(rows) > 0, True)[: len(rows)]
    return replace(
        column,
        numbers=column.numbers[kept],
        lines=np.asarray(column.lines)[kept].tolist(),
        dropout=None if column.dropout is None else column.dropout[kept],
        labels=None if column.labels is None else column.labels[kept],
        start=_moved(column.start, column.numbers, kept),
        clocks=[
            Clock(
                np.where(is_last, own.seconds[rows], np.nan),
                own.trust,
                _moved(own.start, own.seconds, rows),
            )
            for own in clocks
        ],
    )


def _moved(start: Start | None, seconds: Floats, kept: Ints) -> Start | None:
    """From the first row to the first that is kept, as where a logger waited for its strap."""
    if start is None or np.isnan(seconds[kept]).all():
        return None
    first, first_kept = (own[~np.isnan(own)][0] for own in (seconds, seconds[kept]))
    return start._replace(seconds=float(start.seconds + (first_kept - first)) % DAY)
