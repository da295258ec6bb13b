"""The column of beats from a table, with the clocks, labels and dropout flags beside it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

import numpy as np

from heartstrings.arrays import Bools, Floats, Ints
from heartstrings.errors import file_error, listing
from heartstrings.read.beats import labels
from heartstrings.read.beats.clocks import is_steady, number_clock, row_clock, stamp_clock
from heartstrings.read.beats.column import Clock, Column
from heartstrings.read.beats.column_choice import Heads, choose_column
from heartstrings.read.beats.other_tables import (
    refuse_event_list,
    refuse_several_subjects,
    refuse_summary,
    subject_columns,
)
from heartstrings.read.beats.packets import split_packets
from heartstrings.read.beats.table_body import Body, read_body
from heartstrings.read.beats.table_head import WITH_UNIT, heads_of, plain_rows
from heartstrings.read.beats.units import PER_SECOND
from heartstrings.read.options import ReadOptions, setting
from heartstrings.read.text.headings import Heading
from heartstrings.read.text.numbers import MISSING, is_number, lenient_column, parse_column
from heartstrings.read.text.rows import Row
from heartstrings.read.text.shapes import is_even, rises
from heartstrings.read.text.stamps import is_stamp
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

    label = labels.label_column(table)
    if label is None and options.column is None:
        refuse_event_list(table, chosen, path)
    timed, subjects = _clock_columns(table, heads, stamped, chosen), subject_columns(table, chosen)
    if options.column is None:
        refuse_summary(table, bool(timed), path)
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

    read = _times_from_stamps if chosen in stamped else _numbers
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
        column = _with_labels(column, [body.cells[label][row] for row in row_of])
        kept &= column.labels != labels.MARK
    return _finished(column, np.flatnonzero(kept), row_of, clocks)


def _clock_columns(table: Table, heads: Heads, stamped: set[int], chosen: int) -> list[int]:
    """An even column is a clock only by its heading or its size, since it may number the rows."""
    found = []
    for column, head in reversed(heads.items()):
        heading = table.headings[column]
        runs = len(head) > 1 and (rises(head) or (np.diff(head) >= 0).all()) and head[-1] > head[0]
        is_told = heading.names_time or number_clock(head, heading).trust != "guess"
        if column == chosen or heading.names_statistic:
            continue
        if column in stamped or (runs and (is_told or not is_even(head))):
            found.append((not is_told and column not in stamped, column))
    return [column for _, column in sorted(found, key=lambda pair: pair[0])[:_MOST_CLOCKS]]


def _clock(cells: list[str], heading: Heading, is_stamped: bool, options: ReadOptions) -> Clock:
    if is_stamped:
        return stamp_clock(cells, heading)
    cells = [m[1] if (m := WITH_UNIT.fullmatch(cell)) else cell for cell in cells]
    return number_clock(lenient_column(cells, options.decimal), heading)


def _numbers(
    body: Body, chosen: int, heading: Heading, path: Path, options: ReadOptions
) -> tuple[Column, Ints]:
    """Every number in the column, and the row of each."""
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


def _times_from_stamps(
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


def _is_beatless(numbers: Floats, row_of: Ints, clocks: list[Clock]) -> Bools:
    """In a log with a row a second, a row may be empty with no beat lost. The clock tells."""
    is_empty: Bools = np.nan_to_num(numbers) == 0
    if not is_empty.any() or rises(numbers[~np.isnan(numbers)]):
        return np.zeros(len(numbers), np.bool_)
    has_packets = len(row_of) > row_of[-1] + 1
    is_log = any(has_packets or is_steady(clock, numbers, 0.9) for clock in clocks[:1])
    return is_empty if is_log and clocks[0].trust != "guess" else np.zeros_like(is_empty)


def _with_labels(column: Column, cells: list[str]) -> Column:
    kinds = labels.label_kinds(cells)
    known = column.numbers[~np.isnan(column.numbers)]
    are_times = column.values == "times" or rises(known)
    if (unknown := kinds == labels.UNKNOWN).any():
        # Among beat times, a word is an event's name and a letter a beat's code.
        is_word = np.array([len(cell) > 3 for cell in cells]) & are_times
        kinds = np.where(unknown & is_word, labels.MARK, kinds)
        names = listing(dict.fromkeys(repr(cells[row][:20]) for row in np.flatnonzero(unknown)), 4)
        column.warn(
            f"the labels {names} are not known. Skipped as marks: {(unknown & is_word).sum()}. "
            f"Taken for beats that are not normal: {(unknown & ~is_word).sum()}.",
            int(unknown.argmax()),
        )
    if not are_times:
        joined = labels.joined_across_marks(column.numbers, kinds == labels.MARK)
        column = replace(column, numbers=joined)
    return replace(column, labels=kinds)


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
        clocks=[replace(c, seconds=np.where(is_last, c.seconds[rows], np.nan)) for c in clocks],
    )
