"""The reader of a table of intervals or beat times, which holds one recording or several."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.core.errors import file_error, no_recording
from heartstrings.core.notices import listing, setting, warn
from heartstrings.io.beats import labels
from heartstrings.io.beats.cells import (
    Body,
    first_numbers,
    heads_of,
    parse_numbers,
    parse_timestamps,
    read_body,
    simplify_rows,
    without_unit,
)
from heartstrings.io.beats.clocks import is_steady, number_clock, row_clock, timestamp_clock
from heartstrings.io.beats.column import Clock, Column, Identity, Start
from heartstrings.io.beats.column_choice import Heads, choose_columns, named_column
from heartstrings.io.beats.side_by_side import column_ids, with_numbers_as_header
from heartstrings.io.beats.sideways import find_sideways
from heartstrings.io.beats.stacked import LAYOUTS, Key, Stack, Titles, key_columns
from heartstrings.io.ids import record_id
from heartstrings.io.options import ReadOptions
from heartstrings.io.text.numbers import (
    DAY,
    MISSING,
    changes_often,
    is_even,
    is_number,
    is_timestamp,
    lenient_column,
    rises,
    without_nan,
)
from heartstrings.io.text.rows import Row
from heartstrings.io.text.table import Heading, Table, find_table, stated_rate

_LOOKAHEAD = 300
_MAX_CLOCKS = 3
_TRUE = frozenset({"true", "1", "yes", "y", "wahr", "vrai"})


def holds_series(rows: list[Row]) -> bool:
    """Return whether a worksheet has a run of numbers, unlike a page of notes."""
    filled = sum(any(is_number(cell) or is_timestamp(cell) for cell in row.cells) for row in rows)
    return filled >= max(5, len(rows) / 2)


def columns_from_rows(rows: Iterable[Row], path: Path, options: ReadOptions) -> list[Column]:
    """Read the beats of each recording in a table, with the clocks and labels beside them."""
    rows = iter(rows)
    leading = list(islice(rows, _LOOKAHEAD))
    rows, sideways = chain(leading, rows), find_sideways(leading, path, options)
    if sideways is None:
        columns = _read_table(rows, path, options)
    elif sideways.is_wrapped:
        columns = _read_table(sideways.as_list(rows, path), path, options)
    else:
        rows, identities = sideways.transposed(rows, path)
        columns = _read_table(rows, path, options.replace(split="columns"), identities)
    if len(columns) == 1:
        return [replace(columns[0], identity=Identity("", columns[0].identity.metadata))]
    ids = [column.identity.id for column in columns]
    if not all(ids) or len(set(ids)) < len(ids):
        ids = [f"{name or record_id(path)}_{number}" for number, name in enumerate(ids, 1)]
    if options.split == "auto":
        warn("table_split", path, count=len(ids), ids=ids[:100])
    return [
        replace(column, identity=replace(column.identity, id=name))
        for column, name in zip(columns, ids, strict=True)
    ]


def _read_table(
    rows: Iterable[Row], path: Path, options: ReadOptions, identities: Sequence[Identity] = ()
) -> list[Column]:
    """Read a table whose series run down. `identities` are those of its columns, if known."""
    rows = iter(rows)
    leading = list(islice(rows, _LOOKAHEAD))
    plain, timestamped = simplify_rows(leading, options.decimal)
    table = with_numbers_as_header(find_table(plain, path), options.decimal)
    above, data = leading[: table.start], chain(leading[table.start :], rows)
    heads = heads_of(table, leading[table.start :], timestamped, options.decimal)
    chosen, further = choose_columns(table, heads, timestamped, path, options)
    if len(chosen) > 1 and not identities:
        ids = dict(zip(chosen, column_ids(above, chosen), strict=True))
        identities = [Identity.of(ids.get(column, ""), []) for column in range(chosen[-1] + 1)]
    roles = _roles(table, heads, timestamped, [*chosen, *range(chosen[0], chosen[0] + further + 1)])
    if options.column is None and not identities:
        _refuse_summary(table, bool(roles.clocks), path)
        if roles.label is None:
            _refuse_event_list(table, chosen[0], path)
    names = [] if options.split in LAYOUTS else options.split.split(",")
    named = [named_column(table, path, name.strip(), "split") for name in names]

    titles, wanted = Titles(), [*chosen, *roles.columns, *named]
    body = read_body(table, titles.watch(above, data), chosen[0], further, wanted, path)
    key_of = {c: Key.of(table.headings[c], body.cells[c]) for c in (*roles.keys, *named)}
    keys = [*key_of.values(), *([titles.as_key(body.lines)] if titles.lines else [])]
    reader = _BodyReader(table, above, timestamped, keys, [key_of[c] for c in named], path, options)
    if not identities:
        return reader.recordings(body, chosen[0], heads, roles)
    columns = []
    for column in chosen:
        # Side by side, a recording has only the nearest clock on its left.
        own = _Roles([c for c in sorted(roles.clocks) if c < column][-1:], is_padded=True)
        identity, cells = identities[column], {c: body.cells[c] for c in (column, *own.clocks)}
        lines = [identity.line] * len(body.lines) if identity.line else body.lines
        parts = reader.recordings(replace(body, lines=lines, cells=cells), column, heads, own)
        columns += [replace(part, identity=part.identity.joined(identity)) for part in parts]
    return columns


class _Roles(NamedTuple):
    """The columns beside the beats, by what they may tell of them."""

    clocks: Sequence[int]
    keys: Sequence[int] = ()
    """Those with few values, which may name recordings or flag beats."""
    counters: Sequence[int] = ()
    label: int | None = None
    offline: int | None = None
    is_padded: bool = False
    """Whether NA or 0 may fill the column below its last beat."""

    @property
    def columns(self) -> list[int]:
        single = (column for column in (self.label, self.offline) if column is not None)
        return [*self.clocks, *self.keys, *self.counters, *single]


def _roles(table: Table, heads: Heads, timestamped: set[int], beats: list[int]) -> _Roles:
    others = {column: head for column, head in heads.items() if column not in beats}
    clocks, label = _clock_columns(table, others, timestamped), labels.label_column(table)
    offline = next((c for c, head in enumerate(table.headings) if head.words == "offline"), None)
    counters = [c for c, head in others.items() if is_even(head) and c not in clocks][:1]
    keys = key_columns(table, [*beats, label, offline], clocks)
    return _Roles(clocks, keys, counters, label, offline)


@dataclass(frozen=True)
class _BodyReader:
    """The reader of a table's rows of data, once its layout is known."""

    table: Table
    above: list[Row]
    """The titles and headings."""
    timestamped: set[int]
    keys: list[Key]
    named_keys: list[Key]
    """Those that the setting `split` names."""
    path: Path
    options: ReadOptions

    def recordings(self, body: Body, chosen: int, heads: Heads, roles: _Roles) -> list[Column]:
        """Read the recordings that stand below each other in one column: mostly, there is one."""
        decimal, clocks = self.options.decimal, self._clocks(body, roles.clocks[:_MAX_CLOCKS])
        numbers = first_numbers(body.cells[chosen], decimal)
        if chosen in self.timestamped or rises(heads.get(chosen, np.zeros(0))):
            own = self._clocks(body, [chosen])
            numbers, clocks = own[0].seconds if own else numbers, own + clocks
        counts = [lenient_column(body.cells[column], decimal) for column in roles.counters]
        stack = Stack(self.path, body, numbers, clocks, counts, self.keys)
        # Columns that `split` has separated may still hold subjects below each other.
        split = "auto" if self.options.split == "columns" else self.options.split
        parts = stack.divided(self.named_keys) if self.named_keys else stack.parts(split)
        return [self._column(body.part(rows), chosen, roles, identity) for identity, rows in parts]

    def _clocks(self, body: Body, timed: Sequence[int]) -> list[Clock]:
        """Make the clocks of these columns, the most trusted first."""
        clocks = []
        for column in timed:
            cells, heading = body.cells[column], self.table.headings[column]
            if column in self.timestamped:
                clocks.append(timestamp_clock(cells, heading))
            else:
                numbers = lenient_column([*map(without_unit, cells)], self.options.decimal)
                clocks.append(number_clock(numbers, heading))
        # Among one subject's rows, a column may prove to count the beats.
        clocks = [c for c in clocks if c.trust != "guess" or not is_even(c.seconds)]
        return sorted(clocks, key=lambda clock: ("sure", "named", "guess").index(clock.trust))

    def _column(self, body: Body, chosen: int, roles: _Roles, identity: Identity) -> Column:
        """Read one recording from its rows."""
        heading, path, options = self.table.headings[chosen], self.path, self.options
        body = self._trimmed(body, chosen, roles.is_padded, identity)
        cells, clocks = body.cells, self._clocks(body, roles.clocks[:_MAX_CLOCKS])
        if chosen in self.timestamped:
            column, row_of = parse_timestamps(body, chosen, heading, path, options)
        else:
            column, row_of = parse_numbers(body, chosen, heading, path, options, bool(clocks))
        column = _with_details(replace(column, identity=identity), self.above)
        if not clocks and (counted := row_clock(column.numbers, row_of, cells[chosen].count(""))):
            clocks = [counted]
        kept = ~_is_beatless(column.numbers, row_of, clocks)
        if roles.offline is not None:
            dropout = np.array([cell.lower() in _TRUE for cell in cells[roles.offline]])
            column, kept = replace(column, dropout=dropout[row_of]), kept | dropout[row_of]
        if roles.label is not None:
            column = labels.with_labels(column, [cells[roles.label][row] for row in row_of])
            kept &= column.labels != labels.MARK
        if (starts := _sign_changes(column.numbers)) is not None:
            column, kept = replace(column, numbers=np.abs(column.numbers)), starts
            column.warn("signs_mark_beats", count=np.count_nonzero(column.numbers[starts] > 0))
        column, rows = _keep_only(column, np.flatnonzero(kept), row_of, clocks), row_of[kept]
        varying = [c for c in roles.keys if roles.label is None and len(set(cells[c])) > 1]
        flags = {c: [cells[c][row] for row in rows] for c in varying}
        return labels.with_flags(column, self.table, flags)

    def _trimmed(self, body: Body, chosen: int, is_padded: bool, identity: Identity) -> Body:
        """Drop the titles above a recording's first beat, and the empty rows below its last."""
        cells, end = body.cells[chosen], len(body.lines)
        padding = {"0", "0.0", *MISSING} if is_padded else {""}
        while end and cells[end - 1].lower() in padding:
            end -= 1
        if all(cell.lower() in MISSING for cell in cells[:end]):
            whose = f" for '{identity.id[:40]}'" if identity.id else ""
            problem = (
                f"the column {self.table.label(chosen)} is empty{whose}. Export the RR intervals; "
                f"if another column holds the beats, set {setting('column')}."
            )
            raise file_error(self.path, problem, self.table.header.line, code="empty_column")
        start = next((row for row in range(end) if body.lines[row] not in body.header_lines), 0)
        return body.part(range(start, end))


def _with_details(column: Column, above: list[Row]) -> Column:
    """Add the sampling rate and the unit that lines such as "Fs: 500" above the table state."""
    details = "\n".join(" ".join(" ".join(row.cells).split()) for row in above)
    column = replace(column, rate=column.rate or stated_rate(details))
    units = re.findall(r"(?im)^\W*units?\b\W+(\w+)\W*$", details)
    if column.unit or len(units) != 1:
        return column
    unit = "samples" if re.match(r"(?i)index|sample", units[0]) else Heading.of(units[0]).unit
    return replace(column, unit=unit, unit_source="the lines above the table")


def _sign_changes(numbers: Floats) -> Bools | None:
    """Mark the beats of a channel that holds each interval, and changes its sign at the next."""
    rows = np.flatnonzero(np.nan_to_num(numbers))
    is_beat = np.diff(np.sign(numbers[rows]), prepend=0) != 0
    if is_beat.sum() < 10 or not 0.25 < (numbers[rows] < 0).mean() < 0.75:
        return None
    if (is_beat != (np.diff(numbers[rows], prepend=0) != 0)).any():
        return None
    kept = np.zeros(len(numbers), np.bool_)
    kept[rows[is_beat]] = True
    # An empty row just before a beat may stand for lost ones, and so stays as a gap.
    kept[rows[1:][is_beat[1:] & (np.diff(rows) > 1)] - 1] = True
    return kept


def _clock_columns(table: Table, heads: Heads, timestamped: set[int]) -> list[int]:
    """List the clock columns, the surest first.

    An even column is a clock only by its heading or its size, since it may number the rows.
    """
    ranked = []
    for column, head in reversed(heads.items()):
        heading = table.headings[column]
        if heading.names_statistic or heading.names_trait:
            continue
        runs = len(head) > 1 and (rises(head) or (np.diff(head) >= 0).all()) and head[-1] > head[0]
        trust = number_clock(head, heading).trust
        is_named = heading.names_time or trust != "guess"
        runs = runs and (trust == "sure" or changes_often(head))  # unlike the number of a visit
        if column in timestamped or (runs and (is_named or not is_even(head))):
            ranked.append((not is_named and column not in timestamped, column))
    return [column for _, column in sorted(ranked, key=lambda pair: pair[0])]


def _is_beatless(numbers: Floats, row_of: Ints, clocks: list[Clock]) -> Bools:
    """Mark the empty rows of a log with a row a second, in which no beat is lost."""
    is_empty: Bools = np.nan_to_num(numbers) == 0
    if not clocks or clocks[0].trust == "guess" or rises(without_nan(numbers)):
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
    first, first_kept = (without_nan(times)[0] for times in (seconds, seconds[kept]))
    return start._replace(seconds=float(start.seconds + (first_kept - first)) % DAY)


# Tables whose rows are not beats: summaries and events.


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
        if any(Heading.of(word).names_intervals for word in words):
            continue  # a log of several measures
        changes = sum(map(str.__ne__, words, words[1:]))
        # The name of a phase, such as rest, stays for many beats.
        if (heading.names_event or heading.names_label) and 4 * changes > len(table.head):
            problem = (
                f"is a list of events ('{heading.text}' is {listing(dict.fromkeys(words), 3)}), "
                f"not of heartbeats. Export the beats; if a column holds them, set "
                f"{setting('column')}."
            )
            raise no_recording(path, problem, table.header.line, code="event_list")
