"""The reader of intervals or beat times in a list or a table.

`column_from_text` and `column_from_rows` are the entry points.
"""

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
    parse_numbers,
    parse_timestamps,
    read_body,
    simplify_rows,
    without_unit,
)
from heartstrings.io.beats.clocks import is_steady, number_clock, row_clock, timestamp_clock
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
    is_timestamp,
    lenient_column,
    rises,
    vanishing_as_zero,
)
from heartstrings.io.text.rows import Row, check_line_count, split_rows
from heartstrings.io.text.table import Heading, Table, find_table

# Tables whose rows are not the beats of one heart: several subjects, summaries and events.


def _subject_columns(table: Table, chosen: int) -> list[int]:
    headings = enumerate(table.headings)
    return [
        c
        for c, heading in headings
        if (heading.names_subject or heading.names_trait) and c != chosen
    ]


def _refuse_several_subjects(table: Table, body: Body, columns: list[int], path: Path) -> None:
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


def _refuse_summary(table: Table, has_clock: bool, path: Path) -> None:
    """Refuse a table of measures such as SDNN, unless a clock shows that they accompany beats."""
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


def _refuse_event_list(table: Table, chosen: int, path: Path) -> None:
    """Refuse a list of events, in a table that has neither beat labels nor a heading for beats."""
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


# A table of beats, with the columns beside them.

_LOOKAHEAD = 300
_MAX_CLOCKS = 3
_TRUE = frozenset({"true", "1", "yes", "y", "wahr", "vrai"})


def holds_series(rows: list[Row]) -> bool:
    """Return whether a worksheet has a run of numbers, unlike a page of notes."""
    filled = sum(any(is_number(cell) or is_timestamp(cell) for cell in row.cells) for row in rows)
    return filled >= max(5, len(rows) / 2)


def column_from_rows(rows: Iterable[Row], path: Path, options: ReadOptions) -> Column:
    """Read the beats from a table, with the clocks, labels and dropout flags beside them."""
    rows = iter(rows)
    leading = list(islice(rows, _LOOKAHEAD))
    plain, timestamped = simplify_rows(leading, options.decimal)
    table = find_table(plain, path)
    heads = heads_of(table, leading[table.start :], timestamped, options.decimal)
    chosen = choose_column(table, heads, timestamped, path, options)

    label, subjects = column_choice.label_column(table), _subject_columns(table, chosen)
    timed = _clock_columns(table, heads, timestamped, chosen)
    if options.column is None:
        _refuse_summary(table, bool(timed), path)
        if label is None:
            _refuse_event_list(table, chosen, path)
    offline = next(
        (c for c, heading in enumerate(table.headings) if heading.words == "offline"), None
    )
    others = [column for column in (*timed, *subjects, offline, label) if column is not None]
    body = read_body(table, chain(leading[table.start :], rows), chosen, others, path)
    _refuse_several_subjects(table, body, subjects, path)
    if all(cell.lower() in MISSING for cell in body.cells[chosen]):
        problem = (
            f"the column {table.label(chosen)} is empty. Export the RR intervals; if another "
            f"column holds the beats, set {setting('column')}."
        )
        raise file_error(path, problem, table.header.line, code="empty_column")

    read = parse_timestamps if chosen in timestamped else parse_numbers
    column, row_of = read(body, chosen, table.headings[chosen], path, options)
    clocks = [_clock(body.cells[c], table.headings[c], c in timestamped, options) for c in timed]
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
    return _keep_only(column, np.flatnonzero(kept), row_of, clocks)


def _clock_columns(table: Table, heads: Heads, timestamped: set[int], chosen: int) -> list[int]:
    """List the clock columns, the surest first.

    An even column is a clock only by its heading or its size, since it may number the rows.
    """
    ranked = []
    for column, head in reversed(heads.items()):
        heading = table.headings[column]
        if column == chosen or heading.names_statistic:
            continue
        runs = len(head) > 1 and (rises(head) or (np.diff(head) >= 0).all()) and head[-1] > head[0]
        is_named = heading.names_time or number_clock(head, heading).trust != "guess"
        if column in timestamped or (runs and (is_named or not is_even(head))):
            ranked.append((not is_named and column not in timestamped, column))
    return [column for _, column in sorted(ranked, key=lambda pair: pair[0])[:_MAX_CLOCKS]]


def _clock(cells: list[str], heading: Heading, is_timestamped: bool, options: ReadOptions) -> Clock:
    if is_timestamped:
        return timestamp_clock(cells, heading)
    return number_clock(lenient_column([*map(without_unit, cells)], options.decimal), heading)


def _is_beatless(numbers: Floats, row_of: Ints, clocks: list[Clock]) -> Bools:
    """Mark the empty rows of a log with a row a second, in which no beat is lost."""
    is_empty: Bools = np.nan_to_num(numbers) == 0
    if not clocks or clocks[0].trust == "guess" or rises(numbers[~np.isnan(numbers)]):
        return np.zeros_like(is_empty)
    has_packets = len(row_of) > row_of[-1] + 1
    is_log = has_packets or is_steady(clocks[0], numbers, 0.9)
    return is_empty if is_log else np.zeros_like(is_empty)


def _keep_only(column: Column, kept: Ints, row_of: Ints, clocks: list[Clock]) -> Column:
    """Reduce the column to the kept numbers. A row's time belongs to its last interval."""
    rows = row_of[kept]
    is_last = np.append(np.diff(rows) > 0, True)[: len(rows)]
    return replace(
        column,
        numbers=column.numbers[kept],
        lines=np.asarray(column.lines)[kept].tolist(),
        dropout=None if column.dropout is None else column.dropout[kept],
        labels=None if column.labels is None else column.labels[kept],
        start=_shifted_start(column.start, column.numbers, kept),
        clocks=[
            Clock(
                np.where(is_last, clock.seconds[rows], np.nan),
                clock.trust,
                _shifted_start(clock.start, clock.seconds, rows),
            )
            for clock in clocks
        ],
    )


def _shifted_start(start: Start | None, seconds: Floats, kept: Ints) -> Start | None:
    """Shift the start to the first row that is kept, as where a logger waited for its strap."""
    if start is None or np.isnan(seconds[kept]).all():
        return None
    first, first_kept = (times[~np.isnan(times)][0] for times in (seconds, seconds[kept]))
    return start._replace(seconds=float(start.seconds + (first_kept - first)) % DAY)


# Text files.


def column_from_text(text: str, path: Path, options: ReadOptions) -> Column:
    """Read the beats from text: a list, one long line, or a table."""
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
    """Read one plain number a line, the commonest export, with no Python loop; else return None."""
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
    """Read a row vector as MATLAB and Python print it, with or without a title, if it is one."""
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
