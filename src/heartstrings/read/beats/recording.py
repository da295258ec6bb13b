"""A column of numbers becomes a recording, whether it holds intervals or beat times."""

from dataclasses import replace

import numpy as np

from heartstrings import limits
from heartstrings.arrays import Bools, Floats, Ints
from heartstrings.read.beats.beat_times import TOO_FEW, TOO_LONG, beat_rows, ticks_between
from heartstrings.read.beats.column import Column
from heartstrings.read.beats.gaps import clock_jumps
from heartstrings.read.beats.ticks import sampling_rate, to_ticks
from heartstrings.read.beats.units import per_second
from heartstrings.read.options import ReadOptions, setting
from heartstrings.read.text.shapes import is_waveform, rises
from heartstrings.records import Recording

_STRAY = "this value is in another unit than the rest. Mend the row, or write NA."


def to_recording(column: Column, name: str, options: ReadOptions) -> Recording:
    if len(column.numbers) > limits.INTERVALS:
        raise column.error(f"is past the limit of {limits.INTERVALS:,} intervals. Split it.")
    known = column.numbers[~np.isnan(column.numbers)]
    if len(known) < 2:
        raise column.error(TOO_FEW)
    values = options.values or _detect_values(column, known)
    recording = (_from_times if values == "times" else _from_intervals)(column, options)
    return replace(recording, id=name, clock_start=column.clock_start)


def _detect_values(column: Column, known: Floats) -> str:
    is_short = len(known) < 20
    if is_short and column.values == "intervals":
        return "intervals"
    if rises(known) or (not is_short and rises(known[::-1])):
        return "times"
    if column.values is None and is_waveform(known):
        raise column.error(
            "looks like a waveform, not beats. Detect the beats first and give their intervals; "
            f"if these are intervals, set {setting('values')} to intervals."
        )
    return "intervals"


def _from_intervals(column: Column, options: ReadOptions) -> Recording:
    numbers = np.nan_to_num(column.numbers)
    column.refuse(numbers < 0, "an interval cannot be negative. Mend the row, or write NA.")
    keep = numbers > 0 if column.dropout is None else (numbers > 0) & ~column.dropout
    if keep.sum() < 2:
        raise column.error(TOO_FEW)
    seconds = numbers / per_second(column, numbers[keep], options)
    column.refuse(keep & (seconds < np.median(seconds[keep]) / 400), _STRAY)
    jumps = clock_jumps(column.clock, seconds)
    lost = np.where(keep, 0, seconds) + np.maximum(jumps, 0)
    column.refuse(np.cumsum(seconds * keep + lost) > limits.RECORDING_DAYS * 86400, TOO_LONG)

    ticks, rate = to_ticks(seconds[keep], options.rate)
    elapsed = np.rint(lost * rate).astype(np.int64)
    elapsed[keep] += ticks
    return _recording(elapsed, ticks, keep, jumps == 0, rate, int((~keep).sum()))


def _from_times(column: Column, options: ReadOptions) -> Recording:
    rows = beat_rows(column, options)
    ticks, rate = ticks_between(column, rows, options)
    # An interval across a missing time spans more than one beat.
    keep = np.diff(np.cumsum(np.isnan(column.numbers))[rows]) == 0
    if keep.sum() < 2:
        raise column.error(TOO_FEW)
    return _recording(ticks, ticks[keep], keep, keep, rate, len(column.numbers) - len(rows))


def _recording(
    elapsed: Ints, ticks: Ints, keep: Bools, in_step: Bools, rate: float, dropped_rows: int
) -> Recording:
    """`ticks` are the intervals that are kept; the other arrays cover the dropped ones too."""
    return Recording(
        id="",
        intervals=ticks,
        ends=np.cumsum(elapsed)[keep],
        normal=np.ones(len(ticks), np.bool_),
        follows=(np.append(False, keep[:-1]) & in_step)[keep],
        rate=rate,
        sampling_hz=sampling_rate(ticks, rate),
        dropped_rows=dropped_rows,
    )
