"""Long tables, in which the rows of several recordings stand below each other.

A column with few values may name subjects, or the phases of one recording. The clock and the beats
at the rows where it changes tell which. Its heading is asked where they cannot.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from heartstrings.core.arrays import Floats, Ints
from heartstrings.core.errors import InputError, file_error, no_recording
from heartstrings.core.notices import listing, setting, warn
from heartstrings.core.records import GAP_SECONDS
from heartstrings.io.beats.cells import Body
from heartstrings.io.beats.column import Clock, Identity
from heartstrings.io.beats.grids import MIN_BEATS, on_other_scale, typical_step
from heartstrings.io.beats.units import beat_pace
from heartstrings.io.text.numbers import MISSING, is_like_rr, is_number, rises, without_nan
from heartstrings.io.text.rows import Row
from heartstrings.io.text.table import Heading, Table, is_comment

LAYOUTS = ("auto", "none", "columns", "rows", "blocks")
"""The values of `split` that name no column."""
_MAX_KEYS, _MIN_RUN, _MAX_RECORDINGS = 20, 10, 100_000
_LIKE_ID = re.compile(r"(s|p|pt|id|sub|subj|subject|participant|patient|user) ?\d+")
_WRAPS = np.array([60, 3600, 86400, 65.536, *2.0 ** np.arange(4, 33)])
"""The values at which a timer or a counter starts again by itself."""

Parts = list[tuple[Identity, Ints]]
"""The identity and the rows of each recording."""


def key_columns(table: Table, taken: Sequence[int | None], timed: list[int]) -> list[int]:
    """List the columns that may say whose beat a row holds: those with few values so far."""
    named, others = [], []
    for column, heading in enumerate(table.headings):
        if heading.names_subject or heading.names_trait:
            named.append(column)
        elif heading.names_phase or not (heading.is_known or heading.names_statistic):
            values = {row.cell(column) for row in table.head}
            if 3 * len(values) <= len(table.head) and (any(values) or heading.names_flag):
                others.append(column)
    # The numbers of subjects may rise like a clock.
    others = [column for column in others if column not in timed]
    return [column for column in named + others if column not in taken][:_MAX_KEYS]


@dataclass
class Titles:
    """The lines such as "Subject 2" that repeat a title of the table with another number."""

    first: str = ""
    lines: dict[int, str] = field(default_factory=dict)

    def watch(self, above: list[Row], rows: Iterable[Row]) -> Iterable[Row]:
        """Pass the rows on, and note the titles among them. A title's row is emptied."""
        texts = (" ".join(row.cells).strip("# ") for row in above if row.width <= 3)
        titles = [text for text in texts if re.fullmatch(r"[^\W\d][^\d]{0,40}\d+", text)]
        self.first = titles[0] if titles else ""
        return self._noting(rows) if titles else rows

    def _noting(self, rows: Iterable[Row]) -> Iterator[Row]:
        form = re.compile(re.escape(self.first.rstrip("0123456789")) + r"\d+")
        for row in rows:
            text = "" if row.cells[0][:1].isdecimal() else " ".join(row.cells).strip("# ")
            if is_title := form.fullmatch(text):
                self.lines[row.line] = text
            yield Row(row.line, []) if is_title and not is_comment(row) else row

    def as_key(self, lines: Sequence[int]) -> "Key":
        """Make a column that gives each row the title above it."""
        names = [self.first, *self.lines.values()]
        cells = [names[n] for n in np.searchsorted(list(self.lines), lines, "right")]
        return Key(Heading.of(self.first.rstrip("0123456789 :_-")), cells, is_sparse=True)


@dataclass(frozen=True)
class Key:
    """A column that may say to which recording each row belongs."""

    heading: Heading
    cells: list[str]
    is_sparse: bool = False
    """Whether a value is written only where it changes, as in merged cells or in titles."""

    @classmethod
    def of(cls, heading: Heading, cells: list[str]) -> "Key":
        """Make a key, in which an empty cell has the value above it."""
        missing = {cell for cell in set(cells) if cell.lower() in MISSING}
        if not missing:
            return cls(heading, cells)
        above = next((cell for cell in cells if cell not in missing), "")
        filled = [above := above if cell in missing else cell for cell in cells]
        return cls(heading, filled, 2 * sum(cell in missing for cell in cells) > len(cells))

    @cached_property
    def values(self) -> list[str]:
        return list(dict.fromkeys(self.cells))

    @cached_property
    def codes(self) -> Ints:
        numbers = {value: number for number, value in enumerate(self.values)}
        return np.array([numbers[cell] for cell in self.cells], np.int64)

    @cached_property
    def starts(self) -> Ints:
        """The rows at which the value changes."""
        return np.flatnonzero(np.diff(self.codes)) + 1

    @property
    def has_long_runs(self) -> bool:
        return bool(np.median(np.diff([0, *self.starts, len(self.cells)])) >= MIN_BEATS)

    @property
    def names_phases(self) -> bool:
        values = [Heading.of(value) for value in self.values[:10]]
        if self.heading.names_label and all(_LIKE_ID.fullmatch(value.words) for value in values):
            return False
        return self.heading.names_phase or 2 * sum(v.names_phase for v in values) > len(values)

    @property
    def runs_of_values(self) -> set[int]:
        """The numbers of runs in which its values come."""
        return set(np.bincount(self.codes[[0, *self.starts]]).tolist())

    def __str__(self) -> str:
        name = f"'{self.heading.text[:40]}'" if self.heading.text else "a column"
        return f"{name} is {listing((value[:20] for value in self.values), 3)}"


@dataclass(frozen=True)
class Stack:
    """The rows of a table of beats, with all that may show where one recording ends."""

    path: Path
    body: Body
    numbers: Floats
    """The first interval or beat time of each row."""
    clocks: list[Clock]
    counters: list[Floats]
    keys: list[Key]

    def parts(self, split: str) -> Parts:
        """Divide the rows among the recordings."""
        whole = [(Identity(), np.arange(len(self.numbers)))]
        if split == "blocks":
            starts = np.union1d(self._restarts(), self._repeated_headers()).astype(int)
            starts = starts[np.diff(starts, prepend=-_MIN_RUN) > 1]
            return [(Identity(), rows) for rows in np.split(whole[0][1], starts)]
        if (beats := self._rows_of_beats()) is not None:
            return [(identity, beats[rows]) for identity, rows in self._subset(beats).parts(split)]
        if split != "auto":
            return whole
        keys = self._dividing_keys()
        parts = self.divided(keys) if keys else whole
        for _, rows in parts:
            self._subset(rows)._check_is_one()
        return parts

    def _subset(self, rows: Ints) -> "Stack":
        if len(rows) == len(self.numbers):
            return self
        return Stack(
            self.path,
            self.body.part(rows),
            self.numbers[rows],
            [Clock(clock.seconds[rows], clock.trust, clock.start) for clock in self.clocks],
            [counter[rows] for counter in self.counters],
            [Key(k.heading, [k.cells[row] for row in rows], k.is_sparse) for k in self.keys],
        )

    def _error(self, problem: str, row: int, code: str) -> InputError:
        return file_error(self.path, problem, self.body.lines[row], code)

    @cached_property
    def _varying(self) -> list[Key]:
        return [key for key in self.keys if len(key.values) > 1]

    @cached_property
    def _intervals(self) -> Floats:
        is_times = rises(without_nan(self.numbers[: 2 * _MIN_RUN]))
        return np.diff(self.numbers, prepend=np.nan) if is_times else self.numbers

    def _rows_of_beats(self) -> Ints | None:
        """Find the rows of intervals in a log that has rows of other measures among them."""
        for key in self._varying:
            if key.has_long_runs or key.is_sparse or key.heading.names_subject:
                continue
            kinds = [kind for kind in key.values[:50] if not is_number(kind)]
            named = [kind for kind in kinds if _names_intervals(kind)]
            series = {k: without_nan(self.numbers[key.codes == key.values.index(k)]) for k in kinds}
            like_rr = [k for k in named or kinds if len(series[k]) >= 10 and is_like_rr(series[k])]
            others = [s for kind, s in series.items() if kind not in like_rr and len(s)]
            if len(like_rr) != 1 or not others:
                continue
            medians = np.array([np.median(numbers) for numbers in others])
            if on_other_scale(medians, float(np.median(series[like_rr[0]]))).any():
                rows = np.flatnonzero(key.codes == key.values.index(like_rr[0]))
                skipped = [kind[:30] for kind in key.values if kind != like_rr[0]]
                warn("other_measures_skipped", self.path, kind=like_rr[0][:30], others=skipped)
                return rows
        return None

    def _dividing_keys(self) -> list[Key]:
        """List the keys that together distinguish the recordings, that of the subjects first."""
        subjects = [key for key in self._varying if self._shows_subjects(key)]
        if not subjects:
            self._refuse_doubtful_keys()
            return []
        keys = [max(subjects, key=lambda key: (key.heading.names_subject, len(key.values)))]
        codes = keys[0].codes
        for key in sorted(self._varying, key=lambda key: -len(key.values)):
            # A subject may have several recordings, as at rest and in a tilt.
            order = np.argsort(codes, kind="stable")
            changes = np.flatnonzero(
                (np.diff(key.codes[order]) != 0) & (np.diff(codes[order]) == 0)
            )
            finer = np.unique(codes * len(key.values) + key.codes, return_inverse=True)[1]
            is_in_runs = 0 < len(changes) == finer.max() - codes.max()
            is_long = np.median(np.bincount(finer)) >= _MIN_RUN
            before, after = order[changes], order[changes + 1]
            if is_in_runs and is_long and not key.is_sparse and not self._runs_on(before, after):
                keys, codes = [*keys, key], finer
        return keys

    def _shows_subjects(self, key: Key) -> bool:
        if key.heading.names_subject:
            if 3 * len(key.values) <= len(key.cells):
                return True
            # Under a bare "id", what changes with every row numbers the beats.
            if key.heading.words not in ("id", "record", "record id"):
                self._refuse_summary(key)
            return False
        if key.heading.names_trait or key.names_phases or not key.has_long_runs:
            return False
        if self._runs_on(key.starts - 1, key.starts):
            return False
        return self._starts_again(key.starts) or self._jumps(key.starts)

    def _refuse_summary(self, key: Key) -> None:
        problem = f"is a summary with a row for each subject ({key}). Export their beats."
        raise no_recording(self.path, problem, self.body.lines[0], code="summary_of_subjects")

    def _refuse_doubtful_keys(self) -> None:
        for key in self._varying:
            if key.heading.names_trait and 3 * len(key.values) > len(key.cells):
                self._refuse_summary(key)
            is_doubtful = key.heading.names_trait
            if key.has_long_runs and not (key.is_sparse or key.names_phases):
                is_doubtful |= len(key.runs_of_values) == 1  # unlike the stages of sleep
            is_doubtful &= not self._runs_on(key.starts - 1, key.starts)
            if is_doubtful or self._alternates(key):
                problem = (
                    f"may hold several recordings ({key}). If so, set {setting('split')} to the "
                    "column that names each recording; if it holds one, set it to none."
                )
                raise self._error(problem, key.starts[0], "several_recordings")

    def _alternates(self, key: Key) -> bool:
        """Return whether the rows are several series in turn, each far smoother than their mix."""
        if 2 * len(key.starts) < len(key.cells) or _MIN_RUN * len(key.values) > len(key.cells):
            return False
        # One heart in bigeminy alternates too, but then its intervals add up to its clock.
        paces = (beat_pace(clock, self.numbers, 10) or 0 for clock in self.clocks)
        if key.heading.names_flag or any(0.9 < p < 1.1 or 900 < p < 1100 for p in paces):
            return False
        apart = self.numbers[np.argsort(key.codes, kind="stable")]
        return typical_step(np.diff(apart)) < 0.6 * typical_step(np.diff(self.numbers))

    def _runs_on(self, before: Ints, after: Ints) -> bool:
        """Return whether a clock shows that most of these pairs of rows follow one another."""
        steps = (clock.seconds[after] - clock.seconds[before] for clock in self.clocks)
        return any(2 * ((s >= 0) & (s <= GAP_SECONDS)).sum() > len(s) for s in steps)

    def _starts_again(self, rows: Ints) -> bool:
        """Return whether a clock or a counter goes back at most of these rows."""
        running = (*(clock.seconds for clock in self.clocks), *self.counters)
        return any(2 * (times[rows] < times[rows - 1]).sum() > len(rows) for times in running)

    def _jumps(self, rows: Ints) -> bool:
        """Return whether the intervals change at most of these rows as they hardly do elsewhere."""
        padded = np.pad(self._intervals, 3, constant_values=np.nan)
        # The median of three ignores an odd beat. The change at a row spans three on each side.
        medians = np.sort(np.lib.stride_tricks.sliding_window_view(padded, 3), axis=1)[:, 1]
        changes = np.abs(medians[3:] - medians[:-3])[: len(self._intervals)]
        return bool(2 * (changes[rows] > 5 * typical_step(changes)).sum() > len(rows))

    def _repeated_headers(self) -> Ints:
        return np.flatnonzero(np.isin(self.body.lines, self.body.header_lines))

    def _restarts(self) -> Ints:
        """Return the rows at which the surest clock, or else a counter, starts again."""
        if not self.clocks and not self.counters:
            return np.zeros(0, np.int64)
        times = self.clocks[0].seconds if self.clocks else self.counters[0]
        rows = np.flatnonzero(~np.isnan(times))
        if len(rows) < 2 * _MIN_RUN:
            return np.zeros(0, np.int64)
        times = times[rows]
        near = GAP_SECONDS if self.clocks else 1
        back = _MIN_RUN + np.flatnonzero(times[_MIN_RUN:-_MIN_RUN] <= times[0] + near)
        # A single wrong time is followed by right ones.
        last, later = times[back - 1], times[back + 3]
        back = back[(times[back] < later) & (later < last) & (last > times[back] + _MIN_RUN)]
        wraps = (np.abs(times[back - 1, None] + near / 2 - _WRAPS) <= near / 2).any(axis=1)
        return rows[back[:0] if wraps.all() else back]

    def _check_is_one(self) -> None:
        """Refuse the rows of one recording if they seem to be several after all."""
        if any(key.names_phases and key.runs_of_values == {1} for key in self._varying):
            return  # the phases of one subject, each perhaps with its own clock
        headers = self._repeated_headers()
        restarts = np.setdiff1d(self._restarts(), headers + 1)
        starts = np.union1d(headers, restarts)
        # The files of one person may have been joined, and a time of day may be set back.
        is_stopwatch = len(restarts) and not (self.clocks and self.clocks[0].start)
        if is_stopwatch or (len(starts) and self._jumps(starts)):
            what = "clock or count" if starts[0] in restarts else "header"
            problem = (
                f"its {what} starts again here, so it may hold several recordings. If so, set "
                f"{setting('split')} to blocks; if it holds one, set it to none."
            )
            raise self._error(problem, starts[0], "recording_starts_again")

    def divided(self, keys: list[Key]) -> Parts:
        """Make a recording of each combination of these keys' values. The first names subjects."""
        rows_of = defaultdict(list)
        for row, values in enumerate(zip(*(key.cells for key in keys), strict=True)):
            rows_of[values].append(row)
        if len(rows_of) > _MAX_RECORDINGS:
            raise file_error(self.path, f"exceeds the limit of {_MAX_RECORDINGS:,} recordings.")
        parts = [(values, np.array(rows)) for values, rows in rows_of.items()]
        described = [
            key
            for key in self.keys
            if not key.is_sparse and all(np.ptp(key.codes[rows]) == 0 for _, rows in parts)
        ]
        return [
            (
                Identity.of(
                    "_".join(values),
                    [(key.heading.text, key.cells[rows[0]]) for key in described]
                    + [("subject", values[0])] * (len(keys) > 1),
                ),
                rows,
            )
            for values, rows in parts
        ]


def _names_intervals(kind: str) -> bool:
    heading = Heading.of(kind)
    return heading.names_intervals and not heading.names_statistic
