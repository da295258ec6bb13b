"""The reader of intervals or beat times in a list or a table."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

import numpy as np

from heartstrings.core import limits
from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.core.errors import file_error, no_recording
from heartstrings.core.notices import listing, setting
from heartstrings.io.beats import column_choice
from heartstrings.io.beats.cells import (
    Body,
    heads_of,
    numbers_in,
    plain_rows,
    read_body,
    stamps_in,
    without_unit,
)
from heartstrings.io.beats.clocks import is_steady, number_clock, row_clock, stamp_clock
from heartstrings.io.beats.column import Clock, Column, Start
from heartstrings.io.beats.column_choice import Heads, choose_column
from heartstrings.io.options import ReadOptions
from heartstrings.io.text.delimiters import AmbiguousCommaError, delimiter_among_numbers
from heartstrings.io.text.numbers import (
    DAY,
    LARGEST,
    MISSING,
    is_even,
    is_number,
    is_stamp,
    lenient_column,
    rises,
    vanishing_as_zero,
)
from heartstrings.io.text.rows import Row, check_line_count, split_rows
from heartstrings.io.text.table import Heading, Table, find_table

# Tables whose rows are not the beats of one heart: several subjects, summaries and events.


def subject_columns(table: Table, chosen: int) -> list[int]:
    headings = enumerate(table.headings)
    return [c for c, own in headings if (own.names_subject or own.names_trait) and c != chosen]


def refuse_several_subjects(table: Table, body: Body, columns: list[int], path: Path) -> None:
    for column in columns:
        cells, heading = body.cells[column], table.headings[column]
        names = [name for name in dict.fromkeys(cells) if name.lower() not in MISSING]
        if len(names) < 2:
            continue
        which = f"('{heading.text}' is {listing(names, 3)})"
        if len(names) <= len(cells) / 3:
            problem = f"holds several recordings {which}. Save each in a file of its own."
            raise file_error(
                path, problem, body.lines[cells.index(names[1])], code="several_recordings"
            )
        # Under a bare "id", what changes with every row numbers the beats.
        if heading.words not in ("id", "record", "record id"):
            problem = f"is a summary with a row for each subject {which}. Export their beats."
            raise no_recording(path, problem, table.header.line, code="summary_of_subjects")


def refuse_summary(table: Table, has_clock: bool, path: Path) -> None:
    """Measures such as SDNN may run beside beats, but then so does a clock."""
    names = [
        heading.text for heading in table.headings if heading.names_statistic and not has_clock
    ]
    if len(names) < 2:
        names = [row.cells[0] for row in table.head[:4] if row.is_summary]
    if len(names) >= 2:
        problem = (
            f"is a summary of measures ({listing(names, 3)}), not a series of beats. Export the "
            f"beats; if a column holds them, set {setting('column')}."
        )
        raise no_recording(path, problem, table.header.line, code="summary_of_measures")


def refuse_event_list(table: Table, chosen: int, path: Path) -> None:
    """For a table without beat labels, where only the headings can vouch for the numbers."""
    if table.headings[chosen].names_beats:
        return
    for column, heading in enumerate(table.headings):
        words = [cell for row in table.head if (cell := row.cell(column)) and not is_number(cell)]
        changes = sum(map(str.__ne__, words, words[1:]))
        # The name of a phase, such as rest, stays for many beats.
        if (heading.names_event or heading.names_label) and 4 * changes > len(table.head):
            problem = (
                f"is a list of events ('{heading.text}' is {listing(dict.fromkeys(words), 3)}), "
                f"not of heartbeats. Export the beats; if a column holds them, set "
                f"{setting('column')}."
            )
            raise no_recording(path, problem, table.header.line, code="event_list")


# The column of beats from a table, with the clocks, labels and dropout flags beside it.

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

    label, subjects = column_choice.label_column(table), subject_columns(table, chosen)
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
        raise file_error(path, problem, table.header.line, code="empty_column")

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
        column = column_choice.with_labels(column, [body.cells[label][row] for row in row_of])
        kept &= column.labels != column_choice.MARK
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


# A text file of intervals or beat times: a list, one long line, or a table.


def column_from_text(text: str, path: Path, options: ReadOptions) -> Column:
    check_line_count(text, path)
    if options.column is None and options.decimal is None and (plain := _plain_list(text, path)):
        return plain
    text = unicodedata.normalize("NFKC", text)  # full-width digits, no-break spaces
    if rows := _one_line(text, path):
        return column_from_rows(rows, path, options)
    try:
        delimiter = delimiter_among_numbers(text, options.decimal)
    except AmbiguousCommaError as error:
        problem = (
            f"'{error}' may be a time in seconds, or a row number and an interval. Set "
            f"{setting('decimal')} to comma for the first, or to point for the second."
        )
        line = text.count("\n", 0, text.find(str(error))) + 1
        raise file_error(path, problem, line, code="ambiguous_comma") from None
    if delimiter == " ":  # a unit stays with its number
        text = re.sub(r"(?<!\S)([\d.,]+) (ms|msec|s|sec|min)(?!\S)", r"\1\2", text)
    # This is how pandas writes a missing value in a table of one column.
    text = re.sub(r'(?m)^""$', "NA", text) if '\n""' in text else text
    return column_from_rows(split_rows(text, delimiter, path), path, options)


def _plain_list(text: str, path: Path) -> Column | None:
    """The commonest export, one plain number a line, without work on each row in Python."""
    if not text.isascii() or text.encode().translate(None, b"0123456789.\n"):
        return None
    try:
        numbers = np.array(text.rstrip("\n").split("\n"), dtype=np.float64)
    except ValueError:
        return None
    # Values such as 1.012 among 812s may be grouped thousands, which the general path settles.
    if numbers.max() > LARGEST or ("." in text and 50 * numbers.min() < numbers.max() < 1000):
        return None
    return Column(path, vanishing_as_zero(numbers), range(1, len(numbers) + 1), name="1")


def _one_line(text: str, path: Path) -> list[Row]:
    """A row vector, as MATLAB and Python print it, with a title above it or without."""
    if text.strip().count("\n") > 1:
        return []
    above, _, line = text.rstrip().rpartition("\n")
    line = line.strip(" []")
    separator = next((mark for mark in (";", "\t", ", ", " ") if mark in line), ",")
    if line.count(separator) > limits.INTERVALS:
        raise file_error(path, f"is past the limit of {limits.INTERVALS:,} intervals. Split it.")
    cells = [cell.strip() for cell in line.rstrip(separator).split(separator)]
    cells = [cell or "NA" for cell in cells if cell or separator != " "]
    is_table = len(cells) <= 3 or len(above.strip().split(separator)) == len(cells)
    if is_table or is_number(above.strip(" [\n").split(separator)[0]):
        return []
    if not all(is_number(cell) or cell.lower() in MISSING for cell in cells):
        return []
    number = text.rstrip().count("\n") + 1
    title = [Row(number - 1, [above.strip()])] if above.strip() else []
    return title + [Row(number, [cell]) for cell in cells]
