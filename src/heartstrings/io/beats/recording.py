"""The conversion of a column of intervals or beat times to a recording."""

from dataclasses import replace

import numpy as np

from heartstrings.core import limits
from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.core.errors import no_recording
from heartstrings.core.notices import setting
from heartstrings.core.records import Reading, Recording, paired_labels
from heartstrings.io.beats.clocks import (
    calendar_start,
    check_not_resampled,
    clock_jumps,
    refuse_even_rows,
)
from heartstrings.io.beats.column import Column, Start
from heartstrings.io.beats.labels import NORMAL
from heartstrings.io.beats.ticks import (
    COMMON_RATES,
    find_samples,
    on_coarse_decimal_grid,
    rounding_models,
    sampling_rate,
    to_ticks,
)
from heartstrings.io.beats.units import Unit, calendar_unit, unit_of
from heartstrings.io.options import ReadOptions
from heartstrings.io.text.numbers import are_few, is_even, is_waveform, rises, without_nan

_TOO_FEW = "holds fewer than two RR intervals. Check that it is the right export."
_TOO_LONG = f"exceeds the limit of {limits.RECORDING_DAYS} days here. Correct or split it."


def to_recording(column: Column, name: str, options: ReadOptions, layout: str) -> Recording:
    """Convert a column to a recording. `layout` names the file's format."""
    if len(column.numbers) > limits.INTERVALS:
        raise column.error(f"exceeds the limit of {limits.INTERVALS:,} intervals. Split it.")
    column = _without_leading_number(column)
    known = without_nan(column.numbers)
    if len(known) < 2:
        raise column.error(_TOO_FEW)
    values = options.values or _detect_values(column, known)
    recording, unit = (_from_times if values == "times" else _from_intervals)(column, options)
    if options.values is None:
        (_refuse_events if values == "times" else check_not_resampled)(column, recording)
    start = _start(column, known, unit)
    first_time = 0 if start else _first_time(column, known[0] / unit.per_second, values)
    return replace(
        recording,
        id=column.identity.id or name,
        facts=column.identity.metadata,
        clock_start=start.seconds if start else None,
        clock_is_utc=bool(start and start.is_utc),
        dropped_rows=recording.dropped_rows + column.rows_below,
        reading=Reading(layout, column.name, values, unit.name, unit.reason, first_time=first_time),
    )


def _without_leading_number(column: Column) -> Column:
    """Skip a number above a plain list that is its sampling rate or its length, and no beat."""
    first, rest = column.numbers[:1].sum(), column.numbers[1:]
    beats = rest[rest > 0]
    is_list = not column.clocks and column.labels is None and column.dropout is None
    if not is_list or len(beats) < 20 or not first >= 20 or first % 1:
        return column
    is_round = first in (len(rest), 1000, *COMMON_RATES)
    if rises(beats):
        is_odd = first > beats[1] and (is_round or bool((beats % 1).any()))
    else:
        usual = np.median(beats[:10])
        is_odd = first > 10 * usual and usual < 5  # among seconds
        if is_round and not 0.7 < first / usual < 1.3:
            # It could be a beat in ms, unless the others lie on its grid and it does not.
            ticks = np.append(first, beats) * first / 1000
            is_off = np.abs(ticks - np.rint(ticks)) > 0.6 * first / 1000
            is_odd |= first == len(rest) or bool(is_off[0] and is_off.sum() == 1)
    if not is_odd:
        return column
    column.warn("leading_number_skipped", 0, value=first)
    return replace(column, numbers=rest, lines=column.lines[1:])


def _detect_values(column: Column, known: Floats) -> str:
    is_short = len(known) < 20
    if column.values == "times" or (is_short and column.values):
        return column.values
    if rises(known) or (not is_short and rises(known[::-1])):
        return "times"
    if column.values is None and is_waveform(known):
        raise column.error(
            f"looks like a waveform, not beats. If it is an ECG, set {setting('rate')}; if these "
            f"are intervals, set {setting('values')} to intervals.",
            code="waveform",
        )
    return "intervals"


def _start(column: Column, known: Floats, unit: Unit) -> Start | None:
    if calendar_unit(known[0], unit.per_second) == unit.name:
        return calendar_start(known[0], unit.name)
    return column.start or next((clock.start for clock in column.clocks if clock.start), None)


def _first_time(column: Column, first_seconds: float, values: str) -> float:
    """Return the time of the first beat by the file's own times. A row is timed at its end."""
    if values == "times":
        return float(first_seconds)
    times = (clock.seconds[0] for clock in column.clocks if clock.trust != "guess")
    return next((max(float(time - first_seconds), 0) for time in times if np.isfinite(time)), 0)


def _from_intervals(column: Column, options: ReadOptions) -> tuple[Recording, Unit]:
    numbers = np.nan_to_num(column.numbers)
    column.refuse(numbers < 0, "an interval cannot be negative. Correct the row, or write NA.")
    keep = numbers > 0 if column.dropout is None else (numbers > 0) & ~column.dropout
    if keep.sum() >= 2:
        keep &= ~_far_too_small(column, numbers, keep)
    if keep.sum() < 2:
        raise column.error(_TOO_FEW)
    unit = unit_of(column, numbers[keep], options, are_times=False)
    seconds = numbers / unit.per_second
    if options.values is None:
        refuse_even_rows(column, seconds)
    jumps = clock_jumps(column, seconds)
    lost = np.where(keep, 0, seconds) + np.maximum(jumps, 0)
    column.refuse(np.cumsum(seconds * keep + lost) > limits.RECORDING_DAYS * 86400, _TOO_LONG)

    ticks, rate = to_ticks(seconds[keep], unit.rate or options.rate)
    elapsed = np.rint(lost * rate).astype(np.int64)
    elapsed[keep] += ticks
    recording = _recording(elapsed, ticks, keep, jumps == 0, rate, int((~keep).sum()))
    if column.labels is not None:
        # A row's label is that of the beat which ends its interval.
        recording = _labelled(recording, np.append(NORMAL, column.labels), keep)
    return recording, unit


def _far_too_small(column: Column, numbers: Floats, keep: Bools) -> Bools:
    small = keep & (numbers < np.median(numbers[keep]) / 400)
    if not are_few(int(small.sum()), len(numbers)):
        column.refuse(
            small, "this value is in another unit than the rest. Correct it, or write NA."
        )
    if small.any():
        row = int(small.argmax())
        column.warn("tiny_intervals_dropped", row, value=numbers[row], count=small.sum())
    return small


def _from_times(column: Column, options: ReadOptions) -> tuple[Recording, Unit]:
    rows = _beat_rows(column, options)
    unit = unit_of(column, np.diff(column.numbers[rows]), options, are_times=True)
    ticks, rate = _ticks_between(column, rows, unit, options)
    # An interval across a missing time spans more than one beat.
    keep = np.diff(np.cumsum(np.isnan(column.numbers))[rows]) == 0
    if keep.sum() < 2:
        raise column.error(_TOO_FEW)
    recording = _recording(ticks, ticks[keep], keep, keep, rate, len(column.numbers) - len(rows))
    if column.labels is not None:
        recording = _labelled(recording, column.labels[rows], keep)
    return recording, unit


def _beat_rows(column: Column, options: ReadOptions) -> Ints:
    """Return the rows that hold a beat time. A repeated time is one beat written twice."""
    rows = np.flatnonzero(~np.isnan(column.numbers))
    steps = np.diff(column.numbers[rows])
    if (back := steps < 0).any():
        raise column.error(
            "these look like beat times, but this one is earlier than the last. Sort or correct "
            f"the rows; if they are intervals, set {setting('values')} to intervals.",
            int(rows[back.argmax() + 1]),
        )
    if options.values is None and len(steps) > 10 and is_even(column.numbers[rows]):
        raise column.error(
            "rises in even steps, like a row number or a clock, so it holds no beats. Choose the "
            f"intervals with {setting('column')}, or set {setting('values')} to times."
        )
    rows = rows[np.append(True, steps > 0)]
    if len(rows) < 3:
        raise column.error(_TOO_FEW)
    return np.asarray(rows, np.int64)


def _ticks_between(
    column: Column, rows: Ints, unit: Unit, options: ReadOptions
) -> tuple[Ints, float]:
    """Return the intervals between the beat times in these rows, in ticks, and their rate."""
    numbers, scale = column.numbers[rows], unit.per_second
    column.refuse(column.numbers - numbers[0] > limits.RECORDING_DAYS * 86400 * scale, _TOO_LONG)
    seconds = np.diff(numbers) / scale
    if scale == (unit.rate or options.rate) and (numbers % 1 == 0).all():
        return np.diff(numbers).astype(np.int64), scale
    models = rounding_models(numbers, scale)
    if options.rate or not on_coarse_decimal_grid(seconds):
        for model in models:
            if grid := find_samples(model, options.rate):
                return np.diff(grid[0]), float(grid[1])
    _check_precision(column, rows, models[-1].error, options)
    return to_ticks(seconds, options.rate)


def _check_precision(column: Column, rows: Ints, error: Floats, options: ReadOptions) -> None:
    """Warn or raise if beat times lose their last digits as they grow."""
    lost = (error > 0.02) | ((error > 0.0009) & (error > 3 * error.min()))
    if len(rows) < 50 or not lost.any():
        return
    row, step_ms = int(rows[lost.argmax()]), error.max() * 2000
    if options.values is None and error.max() > 0.006:
        raise column.error(
            f"from here on, beat times are rounded to as much as {step_ms:.0f} ms, which changes "
            "the order of intervals. Export the intervals, or the times with more digits; to "
            f"read them anyway, set {setting('values')} to times.",
            row,
            code="coarse_beat_times",
        )
    column.warn("rounded_beat_times", row, step_ms=step_ms)


def _refuse_events(column: Column, recording: Recording) -> None:
    """Refuse times that are too irregular for beats, and so list events.

    Even in fibrillation, most intervals lie within half and twice the median.
    """
    ratios = recording.intervals / max(np.median(recording.intervals), 1)
    if len(ratios) >= 10 and ((ratios > 0.5) & (ratios < 2)).mean() < 0.6:
        problem = (
            "these times are too irregular for heartbeats, and look like a list of events. "
            f"Export the beats; if these are beats, set {setting('values')} to times."
        )
        raise no_recording(column.path, problem)


def _labelled(recording: Recording, labels: Ints, keep: Bools) -> Recording:
    """Apply beat labels. There is one for each beat, so one more than `keep` has intervals."""
    is_normal = labels == NORMAL
    normal = (is_normal[1:] & is_normal[:-1])[keep]
    letters = paired_labels(np.where(is_normal, b"N", b"Q"))[keep]
    return replace(recording, normal=normal, labels=letters, ectopic_beats=int((~is_normal).sum()))


def _recording(
    elapsed: Ints, ticks: Ints, keep: Bools, in_step: Bools, rate: float, dropped_rows: int
) -> Recording:
    """Build the recording. `ticks` are the kept intervals; the other arrays cover all."""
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
