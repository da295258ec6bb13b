"""The reader of events: a table of times and labels, a BIDS events file, or EDF+ annotations."""

import re
from collections.abc import Collection
from itertools import islice
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from heartstrings.core import limits
from heartstrings.core.arrays import Floats
from heartstrings.core.errors import file_error
from heartstrings.core.notices import listing, suggest, warn
from heartstrings.io.beats.units import PER_SECOND, calendar_unit
from heartstrings.io.dataset import EventColumns
from heartstrings.io.ids import match_ids
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import File
from heartstrings.io.signals import edf
from heartstrings.io.text.decoding import casefolded, decode, read_bytes
from heartstrings.io.text.delimiters import guess_delimiter
from heartstrings.io.text.numbers import (
    DAY,
    MISSING,
    commas_may_group,
    is_dated,
    is_number,
    is_timestamp,
    is_utc,
    lenient_column,
    timestamp_seconds,
)
from heartstrings.io.text.rows import Row, is_workbook, split_rows, workbook_rows
from heartstrings.io.text.table import Heading, is_comment

# The headings that are looked for, the likeliest first.
_TIME_HEADINGS = (
    r"onset",
    r"^(start|begin)",
    r"time|zeit|elapsed|latency|^(t|s|sec\w*|ms|min\w*)$",
)
_LABEL_HEADINGS = (
    r"trial type", r"label", r"description|annotation", r"event|marker|condition|phase|stage",
    r"activity|comment|note|type|^(name|value|code|text)$",
)  # fmt: skip
_NOT_LABELS = r"\b(index|number|no|id|time|onset|duration)\b"
_SECONDS_IN = {"min": 60.0} | {unit: 1 / count for unit, count in PER_SECOND.items()}
_PREAMBLE_ROWS = 40
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_HOURS_AND_MINUTES = re.compile(r"(?<![\d:+-])(\d\d?:\d\d)(?![\d:.,])")


class Events(NamedTuple):
    """The events of one file, in its order."""

    path: Path
    onsets: Floats
    """In seconds on the recording's own time axis, or since a midnight if there is a `clock`."""
    durations: Floats
    """In seconds; 0 where none is given."""
    labels: list[str]
    clock: Literal["local", "UTC"] | None = None


def is_edf(path: Path) -> bool:
    """Return whether a file is in a format that may hold EDF+ annotations."""
    return File(path, ReadOptions()).starts_with(edf.SIGNATURE)


def read_events(path: Path, columns: EventColumns, names: Collection[str] = ()) -> Events:
    """Read a file of events. From a table of several subjects, take the rows of these `names`."""
    if is_edf(path):
        notes = edf.read_annotations(path)
        times = np.array([note[:2] for note in notes]).reshape(-1, 2)
        return Events(path, times[:, 0], times[:, 1], [note[2] for note in notes])
    headings, rows = _table(path, columns)
    rows = _rows_of_subject(path, headings, rows, names)
    time = _column(path, headings, columns.time, _TIME_HEADINGS, "time")
    others = [h._replace(words="") if re.search(_NOT_LABELS, h.words) else h for h in headings]
    label = _column(path, others, columns.label, _LABEL_HEADINGS, "label")
    untimed = [row for row in rows if row.cell(time).lower() in MISSING]
    if labelled := [row for row in untimed if row.cell(label)]:
        warn("events_without_time", path, labelled[0].line, count=len(labelled))
    rows = [row for row in rows if row.cell(time).lower() not in MISSING]
    onsets, clock = _onsets(path, headings[time], rows, time)
    durations = np.zeros(len(rows))
    for column, heading in enumerate(headings):
        if heading.words.startswith("duration"):
            numbers = np.nan_to_num(lenient_column([row.cell(column) for row in rows]))
            unit = heading if heading.unit else headings[time]
            durations = numbers.clip(0) * _seconds_in(path, unit)
    return Events(path, onsets, durations, [row.cell(label) for row in rows], clock)


def _table(path: Path, columns: EventColumns) -> tuple[list[Heading], list[Row]]:
    """Return a table's headings, and the rows below them."""
    if is_workbook(content := read_bytes(path), path):
        rows = workbook_rows(content, path, None, lambda head: _header(head, columns) is not None)
    else:
        text = decode(content, path, None)
        rows = list(islice(split_rows(text, guess_delimiter(text), path), limits.EVENTS + 2))
    if len(rows) > limits.EVENTS + 1:
        raise file_error(path, f"exceeds the limit of {limits.EVENTS:,} events. Shorten it.")
    if (start := _header(rows, columns)) is not None:
        names, rows = rows[start].cells, rows[start + 1 :]
    elif rows and rows[0].width == 2 and _is_time(rows[0].cells[0]):
        names = ["time", "label"]
    else:
        problem = "needs a header such as time,label, and then an event on each line."
        cure = "For other headings, set `event_columns`."
        raise file_error(path, f"{problem} {cure}", code="no_event_header")
    rows = [row for row in rows if not is_comment(row) and row.cells != names]
    if long := next((row for row in rows if row.width > len(names)), None):
        problem = "has more cells than the header. Quote a value that holds the separator."
        raise file_error(path, problem, long.line)
    return list(map(Heading.of, names)), rows


def _header(rows: list[Row], columns: EventColumns) -> int | None:
    """Return the index of the first row that holds no time itself, and heads a column of them."""
    named = [re.escape(Heading.of(columns.time).words)] if columns.time else []
    pattern = re.compile("|".join([*_TIME_HEADINGS, *named]))
    for index, row in enumerate(rows[:_PREAMBLE_ROWS]):
        names_time = any(pattern.search(Heading.of(cell).words) for cell in row.cells)
        if names_time and row.width > 1 and not any(map(_is_time, row.cells)):
            return index
    return None


def _is_time(cell: str) -> bool:
    return is_number(cell) or is_timestamp(_HOURS_AND_MINUTES.sub(r"\1:00", cell))


def _column(
    path: Path, headings: list[Heading], named: str | None, patterns: tuple[str, ...], key: str
) -> int:
    """Return the column that is named, or else the first whose heading fits the best pattern."""
    texts = [heading.text for heading in headings]
    if named is not None:
        if casefolded(named) in (folded := list(map(casefolded, texts))):
            return folded.index(casefolded(named))
        problem = f"has no column '{named}'. {suggest(named, texts)}"
        raise file_error(path, problem, code="no_event_column")
    for pattern in patterns:
        for column, heading in enumerate(headings):
            if re.search(pattern, heading.words):
                return column
    problem = f"has no column that is headed as a {key} ({listing(texts)})."
    raise file_error(path, f"{problem} Name it under `event_columns`.", code="no_event_column")


def _rows_of_subject(
    path: Path, headings: list[Heading], rows: list[Row], names: Collection[str]
) -> list[Row]:
    """Keep one subject's rows, if a column shows that the table holds several subjects."""
    for column, heading in enumerate(headings):
        cells = [row.cell(column) for row in rows]
        # A plain id that never repeats numbers the events.
        numbers_events = heading.words == "id" and len(set(cells)) == len(cells)
        if heading.names_subject and len(set(cells)) > 1 and not numbers_events:
            if not all(cells):
                problem = f"'{heading.text}' is empty. Fill it in on every line."
                raise file_error(path, problem, rows[cells.index("")].line)
            if not (own := match_ids(set(cells), names)):
                problem = f"holds the events of several subjects, and none of {listing(names)}."
                cure = f"Add its rows, or correct the column '{heading.text}'."
                raise file_error(path, f"{problem} {cure}", code="no_events_of_subject")
            rows = [row for row, cell in zip(rows, cells, strict=True) if cell in own]
    return rows


def _onsets(
    path: Path, heading: Heading, rows: list[Row], column: int
) -> tuple[Floats, Literal["local", "UTC"] | None]:
    """Return the times of a column in seconds, and their clock if they are times of day."""
    cells = [row.cell(column) for row in rows]
    has_colons = bool(cells) and ":" in cells[0]
    if has_colons:
        completed = r"0:\1" if heading.names_elapsed else r"\1:00"
        cells = [_HOURS_AND_MINUTES.sub(completed, cell) for cell in cells]
    seconds = timestamp_seconds(cells) if has_colons else lenient_column(cells)
    if (is_unread := np.isnan(seconds)).any():
        row = rows[int(is_unread.argmax())]
        problem = f"{row.cell(column)[:40]!r} is not a time, or is not written like the others."
        raise file_error(path, f"{problem} Correct it.", row.line, "bad_event_time")
    if has_colons and heading.names_elapsed:
        return seconds, None
    if has_colons:
        if not is_dated(cells[0]):  # a diary may skip from one morning to the next
            seconds += DAY * np.cumsum(np.diff(seconds, prepend=seconds[0]) < -60)
        return seconds, "UTC" if is_utc(cells[0]) or "utc" in heading.words else "local"
    _refuse_thousands(path, rows, cells, seconds)
    if len(seconds) and (unit := calendar_unit(seconds[0], 2)) in ("s", "ms"):
        seconds /= PER_SECOND[unit]
        return seconds - seconds[0] // DAY * DAY, "UTC"
    return seconds * _seconds_in(path, heading), None


def _refuse_thousands(path: Path, rows: list[Row], cells: list[str], numbers: Floats) -> None:
    """Refuse times such as 1,200 if all are so, or if only as thousands they would be in order."""
    may_group = np.array([bool(_THOUSANDS.fullmatch(cell)) for cell in cells], np.bool_)
    grouped = np.where(may_group & (numbers < 1000), 1000 * numbers, numbers)
    is_better = (np.diff(numbers) < 0).any() and (np.diff(grouped) >= 0).all()
    if may_group.any() and (is_better or commas_may_group(cells)):
        problem = f"'{cells[may_group.argmax()]}' may have a decimal mark or a thousands separator."
        cure = "Write the times with a decimal point, and no other mark."
        raise file_error(path, f"{problem} {cure}", rows[may_group.argmax()].line)


def _seconds_in(path: Path, heading: Heading) -> float:
    """Return the seconds in the unit that a heading names, or 1 if it names none."""
    if heading.unit == "samples" or re.search(r"\b(samples?|h|hrs?|hours?)\b", heading.words):
        problem = f"the column '{heading.text}' is not in seconds, minutes or ms. Convert it."
        raise file_error(path, problem, code="bad_event_unit")
    return _SECONDS_IN[heading.unit or "s"]
