"""Segments and parts of a recording.

A segment is a window that an experiment chooses by heart rate, clock time or offset. A part is the
stretch that a row of a sample sheet names by its start and its end.
"""

import re
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat

from heartstrings.core.arrays import Bools, Floats
from heartstrings.core.errors import InputError, record_error
from heartstrings.core.notices import notice, warn
from heartstrings.core.records import Record, Recording
from heartstrings.core.settings import Derived, Settings, hinted
from heartstrings.io.text.numbers import MISSING, parse_number

# The windows that a rule chooses from start this far apart.
_HOP_SECONDS = 300
_MIN_COVERAGE = 0.5
_DAY = 86400
_CLOCK = r"^([01]?[0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?$"


class Segment(Settings):
    name: Derived[str] = "full"
    rule: Literal["highest_rate", "lowest_rate"] | None = None
    """Take the window with the highest or lowest heart rate"""
    clock: Annotated[str, hinted("a time such as 22:30", pattern=_CLOCK)] | None = None
    """Start at this time of day"""
    offset_hours: NonNegativeFloat | None = None
    """Start this long after the first beat, or the start of an ECG"""
    hours: PositiveFloat | None = None
    """The duration; by default 5 with `rule`, otherwise to the end"""

    @property
    def has_conflicting_starts(self) -> bool:
        return [self.rule, self.clock, self.offset_hours].count(None) < 2

    @property
    def rule_hours(self) -> float:
        """The length of the window that `rule` chooses."""
        return self.hours or 5

    @property
    def is_whole(self) -> bool:
        return not self.model_dump(exclude={"name"}, exclude_none=True)


STANDARD_SEGMENTS = {
    "full": Segment(),
    "wake": Segment(rule="highest_rate", hours=5),
    "sleep": Segment(rule="lowest_rate", hours=5),
}


def find_window(recording: Recording, segment: Segment) -> tuple[float, float]:
    """Return the segment's start and end, in seconds of the recording."""
    first, last = recording.extent
    if segment.rule:
        length = segment.rule_hours * 3600
        wake, sleep = _wake_and_sleep(recording, segment, length)
        start = wake if segment.rule == "highest_rate" else sleep
        return start, start + length
    start = first + (segment.offset_hours or 0) * 3600
    if segment.clock is not None:
        if recording.local_start is None:
            problem = (
                f"has no start time in local hours, which the segment '{segment.name}' needs. Add "
                "a `start` column (HH:MM) to its sample sheet, or use `offset_hours`."
            )
            raise record_error(recording.id, problem, "no_start_time")
        start = (clock_seconds(segment.clock) - recording.local_start) % _DAY
    end = last if segment.hours is None else start + segment.hours * 3600
    if end > last or start >= last:
        raise _too_short_error(recording, segment, f"{(max(start, end) - first) / 3600:.2f} h")
    return start, end


def inside(recording: Recording, segment: Segment) -> Bools:
    """Return a mask of the intervals that lie wholly inside the segment."""
    if segment.is_whole:
        return np.ones(len(recording), np.bool_)
    start, end = find_window(recording, segment)
    opening = (recording.ends - recording.intervals) / recording.rate
    return (opening >= start) & (recording.seconds <= end)


def heart_rates(recording: Recording, starts: Floats, length: float) -> Floats:
    """Return the beats per minute in each window without its gaps; NaN if they fill over half."""
    beating = ~recording.is_gap
    times = recording.seconds[beating]
    ticks = np.append(0, np.cumsum(recording.intervals[beating]))
    low, high = np.searchsorted(times, [starts, starts + length], side="right")
    covered = (ticks[high] - ticks[low]) / recording.rate
    rates: Floats = 60 * (high - low) / np.where(covered >= _MIN_COVERAGE * length, covered, np.nan)
    return rates


def clock_seconds(clock: str) -> float:
    """Convert HH:MM or HH:MM:SS to seconds after midnight."""
    return sum(float(part) * 60.0 ** (2 - index) for index, part in enumerate(clock.split(":")))


def time_of_day(written: str) -> float | None:
    """Parse text such as 22:30, 10:30 PM or a date with a time as seconds after midnight."""
    match = re.search(
        r"(?<![\d:])([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?\s*([ap]\.?m)?", written, re.I
    )
    if not match:
        return None
    hour = int(match[1])
    if match[4]:
        hour = hour % 12 + (12 if match[4][0] in "pP" else 0)
    return 3600.0 * hour + 60 * int(match[2]) + int(match[3] or 0)


def clock_text(recording: Recording, seconds: float) -> str:
    """Format the time of day, or the time since the start if the recording has no clock."""
    total = int(
        seconds if recording.clock_start is None else (recording.clock_start + seconds) % _DAY
    )
    return f"{total // 3600:02d}:{total // 60 % 60:02d}:{total % 60:02d}"


def clock_time(hours: float) -> str:
    """Format hours after a midnight as the time of day."""
    return "{:02d}:{:02d}".format(*divmod(round(60 * hours) % 1440, 60))


def _wake_and_sleep(recording: Recording, segment: Segment, length: float) -> tuple[float, float]:
    """Return the starts of the fastest window and of the slowest that does not overlap it.

    A window that leaves no room for a second one is skipped.
    """
    first, last = recording.span
    starts = first + _HOP_SECONDS * np.arange(max((last - first - length) // _HOP_SECONDS + 1, 0))
    rates = heart_rates(recording, starts, length)
    starts, rates = starts[~np.isnan(rates)], rates[~np.isnan(rates)]
    for wake in starts[np.argsort(-rates, kind="stable")]:
        free = np.abs(starts - wake) >= length - 1e-6
        if free.any():
            return float(wake), float(starts[free][rates[free].argmin()])
    needed = f"two separate windows of {length / 3600:g} h, at least half filled with beats"
    raise _too_short_error(recording, segment, needed)


def _too_short_error(recording: Recording, segment: Segment, needed: str) -> InputError:
    first, last = recording.span
    problem = (
        f"is too short for the segment '{segment.name}': it lasts {(last - first) / 3600:.2f} h "
        f"and needs {needed}. Use the segment `full`, define a shorter one under `segments`, or "
        "exclude the record."
    )
    return record_error(recording.id, problem, "too_short_for_segment")


# Parts that a sample sheet names

START, END = "segment_start", "segment_end"
_SECONDS_IN = {"": 1, "s": 1, "sec": 1, "min": 60, "h": 3600}
# A log or a diary is seldom more exact than this, so a part may overhang this much unwarned.
_SLACK_SECONDS = 60


@dataclass(frozen=True)
class Moment:
    """A time in a recording, given as an offset or as a time of day."""

    seconds: float
    """The seconds after the start of the recording, or after midnight if `is_on_clock`."""
    is_on_clock: bool


@dataclass(frozen=True)
class Part:
    """The start and end of a part. None stands for that end of the recording."""

    start: Moment | None
    end: Moment | None
    text: str
    """The start and end as the sheet writes them."""


def part_of(metadata: dict[str, str]) -> Part | None:
    """Return the part that a sheet's row names, or None if it has neither a start nor an end."""
    start, end = (_parse_moment(column, metadata.get(column, "")) for column in (START, END))
    if start is None and end is None:
        return None
    if (
        start
        and end
        and not (start.is_on_clock or end.is_on_clock)
        and end.seconds <= start.seconds
    ):
        raise InputError(f"`{END}` is not after `{START}`. Give the end, not the duration.")
    return Part(start, end, f"{metadata.get(START, '')}-{metadata.get(END, '')}")


def _parse_moment(column: str, text: str) -> Moment | None:
    if text.lower() in MISSING:
        return None
    if (clock := time_of_day(text)) is not None:
        return Moment(clock, is_on_clock=True)
    match = re.fullmatch(r"([^a-z]+)([a-z]*)", text.lower())
    number = parse_number(match[1]) if match else None
    # 1,200 is ambiguous: the comma may separate thousands or decimals.
    is_clear = not re.fullmatch(r"[1-9]\d{0,2},\d{3}", text)
    if not match or number is None or number < 0 or match[2] not in _SECONDS_IN or not is_clear:
        raise InputError(
            f"'{text[:40]}' does not fit `{column}`. Give the time from the first beat, such as "
            "1200.5 (seconds), 20 min or 1.5 h; or a time of day, such as 22:30."
        )
    return Moment(number * _SECONDS_IN[match[2]], is_on_clock=False)


def extract_part(record: Record, part: Part) -> Recording:
    """Return the intervals that lie wholly in the part, as a recording that begins with them."""
    if not isinstance(record, Recording):
        raise InputError(f"'{record.id}' is a sequence. Empty its `{START}` and `{END}`.")
    first, last = record.extent
    start = _locate(part.start, record, first - _SLACK_SECONDS) if part.start else first
    end = _locate(part.end, record, start) if part.end else last
    lasts = f"lasts {last - first:.0f} s"
    if record.clock_start is not None:
        lasts += f", from {clock_text(record, first)} to {clock_text(record, last)}"
    openings = record.ends - record.intervals
    kept = record.take((openings / record.rate >= start) & (record.seconds <= end))
    if len(kept) < 2:
        problem = f"the segment {part.text} of '{record.id}' holds no beats: the recording {lasts}."
        remedy = f"Correct `{START}` and `{END}`."
        raise InputError(notice("empty_part", record=record.id, problem=f"{problem} {remedy}"))
    if end > last + _SLACK_SECONDS:
        warn("part_ends_late", part=part.text, record=record.id, duration=lasts)
    if part.start and part.start.is_on_clock and start + _DAY < last:
        warn("part_starts_twice", part=part.text, record=record.id)
    origin, clock = int(kept.ends[0] - kept.intervals[0]), record.clock_start
    if record.signal_seconds is not None:  # noise at either end of the part belongs to it
        origin = min(origin, int(max(start, 0) * record.rate))
        kept = replace(kept, signal_seconds=min(end, last) - origin / record.rate)
    clock = None if clock is None else (clock + origin / record.rate) % _DAY
    # Ectopic beats were counted over the whole file.
    return replace(kept, ends=kept.ends - origin, clock_start=clock, ectopic_beats=None)


def _locate(moment: Moment, recording: Recording, earliest: float) -> float:
    """Convert a moment to seconds of the recording. A time of day is the first from `earliest`."""
    if not moment.is_on_clock:
        return recording.extent[0] + moment.seconds
    if recording.local_start is None:
        problem = (
            f"the segment of '{recording.id}' is given by the clock, but the recording has no "
            "start time in local hours. Add a `start` column (HH:MM), or give the seconds from "
            "the first beat."
        )
        raise InputError(notice("part_without_clock", record=recording.id, problem=problem))
    return earliest + (moment.seconds - recording.local_start - earliest) % _DAY
