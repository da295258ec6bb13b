"""The part of a recording that a row of a sample sheet names by its start and its end."""

import re
import warnings
from dataclasses import dataclass, replace

from heartstrings.errors import InputError
from heartstrings.read.text.numbers import MISSING, loose_number
from heartstrings.records import Record, Recording
from heartstrings.segment.windows import clock_text, time_of_day

START, END = "segment_start", "segment_end"
_DAY = 86400
_SECONDS_IN = {"": 1, "s": 1, "sec": 1, "min": 60, "h": 3600}
# A log or a diary is seldom more exact than this, so a part may overhang so much without a word.
_SLACK_SECONDS = 60


@dataclass(frozen=True)
class Moment:
    seconds: float
    """After the first beat; or after midnight, if it is on the clock."""
    is_on_clock: bool


@dataclass(frozen=True)
class Part:
    start: Moment | None
    end: Moment | None
    text: str
    """As the sheet has it."""


def part_of(facts: dict[str, str]) -> Part | None:
    """None if the row names neither a start nor an end."""
    start, end = (_moment(column, facts.get(column, "")) for column in (START, END))
    if start is None and end is None:
        return None
    if (
        start
        and end
        and not (start.is_on_clock or end.is_on_clock)
        and end.seconds <= start.seconds
    ):
        raise InputError(f"`{END}` is not after `{START}`. Give the end, not the duration.")
    return Part(start, end, f"{facts.get(START, '')}-{facts.get(END, '')}")


def _moment(column: str, written: str) -> Moment | None:
    if written.lower() in MISSING:
        return None
    if (clock := time_of_day(written)) is not None:
        return Moment(clock, is_on_clock=True)
    found = re.fullmatch(r"([^a-z]+)([a-z]*)", written.lower())
    number = loose_number(found[1]) if found else None
    # 1,200 is twenty minutes or a second and a bit, depending on who wrote it.
    is_clear = not re.fullmatch(r"[1-9]\d{0,2},\d{3}", written)
    if not found or number is None or number < 0 or found[2] not in _SECONDS_IN or not is_clear:
        raise InputError(
            f"'{written[:40]}' does not fit `{column}`. Give the time from the first beat, such as "
            "1200.5 (seconds), 20 min or 1.5 h; or a time of day, such as 22:30."
        )
    return Moment(number * _SECONDS_IN[found[2]], is_on_clock=False)


def cut_out(record: Record, part: Part) -> Recording:
    """The intervals that lie wholly in the part, as a recording that begins with them."""
    if not isinstance(record, Recording):
        raise InputError(f"'{record.id}' is a sequence. Empty its `{START}` and `{END}`.")
    first, last = record.span
    start = _located(part.start, record, first - _SLACK_SECONDS) if part.start else first
    end = _located(part.end, record, start) if part.end else last
    lasts = f"lasts {last - first:.0f} s"
    if record.clock_start is not None:
        lasts += f", from {clock_text(record, first)} to {clock_text(record, last)}"
    openings = record.ends - record.intervals
    kept = record.take((openings / record.rate >= start) & (record.seconds <= end))
    if len(kept) < 2:
        raise InputError(
            f"the segment {part.text} of '{record.id}' holds no beats: the recording {lasts}. "
            f"Mend `{START}` and `{END}`."
        )
    if end > last + _SLACK_SECONDS:
        problem = f"ends after its recording, which {lasts}. What there is of it is used."
        warnings.warn(f"The segment {part.text} of '{record.id}' {problem}", stacklevel=2)
    if part.start and part.start.is_on_clock and start + _DAY < last:
        problem = "starts at a time of day that its recording holds twice. The first is used"
        cure = "for a later one, give the time from the first beat."
        warnings.warn(f"The segment {part.text} of '{record.id}' {problem}; {cure}", stacklevel=2)
    origin, clock = int(kept.ends[0] - kept.intervals[0]), record.clock_start
    clock = None if clock is None else (clock + origin / record.rate) % _DAY
    # Ectopic beats were counted over the whole file.
    return replace(kept, ends=kept.ends - origin, clock_start=clock, ectopic_beats=None)


def _located(moment: Moment, recording: Recording, earliest: float) -> float:
    """In seconds of the recording. A time of day is the first such after `earliest`."""
    if not moment.is_on_clock:
        return recording.span[0] + moment.seconds
    if recording.local_start is None:
        raise InputError(
            f"the segment of '{recording.id}' is given by the clock, but the recording has no "
            "start time in local hours. Add a `start` column (HH:MM), or give the seconds from "
            "the first beat."
        )
    return earliest + (moment.seconds - recording.local_start - earliest) % _DAY
