"""The clocks beside a column of beats, and the gaps and resampling that they reveal."""

from collections.abc import Sequence

import numpy as np

from heartstrings.core.arrays import Floats, Ints
from heartstrings.core.notices import setting
from heartstrings.core.records import GAP_SECONDS, Recording
from heartstrings.io.beats.column import Clock, Column, Start
from heartstrings.io.beats.units import PER_SECOND, beat_pace, calendar_unit
from heartstrings.io.text.numbers import (
    DAY,
    is_dated,
    is_even,
    is_smooth,
    is_timestamp,
    is_utc,
    parse_number,
    rises,
    timestamp_seconds,
    without_nan,
)
from heartstrings.io.text.table import Heading

_TIMER_SECONDS = 300
"""A clock without a date that starts below this is taken for a stopwatch."""


def timestamp_clock(cells: Sequence[str], heading: Heading) -> Clock:
    """Make a clock from timestamps, with the time of day at its start if they show one."""
    seconds = timestamp_seconds(cells)
    first = next(filter(is_timestamp, cells), None)
    if first is None:
        return Clock(seconds)
    time = float(seconds[cells.index(first)])
    is_of_day = first.count(":") > 1 and _TIMER_SECONDS < time < DAY and not heading.names_elapsed
    in_utc = is_utc(first) or "utc" in heading.words
    return Clock(seconds, start=Start(time % DAY, in_utc) if is_dated(first) or is_of_day else None)


def number_clock(numbers: Floats, heading: Heading) -> Clock:
    """Make a clock from rising numbers, in the unit that their heading or their steps show."""
    known = without_nan(numbers)
    steps = np.diff(known)
    if not (steps > 0).any():
        return Clock(numbers, "guess")
    step = max(float(np.median(steps[steps > 0])), 1e-12)
    if unit := calendar_unit(known[0], step):
        return Clock((numbers - known[0]) / PER_SECOND[unit], start=calendar_start(known[0], unit))
    if heading.unit in PER_SECOND:
        return Clock(numbers / PER_SECOND[heading.unit])
    # Rows lie about a second apart.
    scale = min((1 / 60, 1, 1e3, 1e6, 1e9), key=lambda scale: abs(np.log(step / scale / 0.7)))
    start = None
    # Empatica's heading is the Unix time from which the column counts.
    if (origin := parse_number(heading.text)) and calendar_unit(origin, 1) == "s":
        start = calendar_start(origin + known[0] / scale, "s")
    is_sampling = is_even(known) and 0.1 <= step / scale <= 0.5 and scale in (1, 1e3)
    is_named = (heading.names_time and heading.unit != "samples") or is_sampling
    return Clock(numbers / scale, "named" if is_named else "guess", start)


def row_clock(numbers: Floats, row_of: Ints, empty_rows: int) -> Clock | None:
    """Make a clock from the rows of an untimed log, if they come at an even pace.

    That is a row a second, or a channel that is 0 or empty between the beats.
    """
    rows = np.arange(row_of[-1] + 1, dtype=np.float64)
    total, beats = np.nansum(numbers), np.flatnonzero(numbers > 0)
    fits = any(abs(total / scale - len(rows)) < 2 + len(rows) / 200 for scale in (1, 1000))
    if fits and len(rows) >= 50 and empty_rows >= 3:
        return Clock(rows, "named")
    spacing = np.diff(row_of[beats])
    if len(beats) < 10 or (numbers < 0).any() or np.median(spacing) < 2 or rises(numbers[beats]):
        return None
    seconds = numbers[beats] / (1000 if np.median(numbers[beats]) > 20 else 1)
    # An interval stands at the beat that ends it, or at the one that starts it.
    for intervals in (seconds[1:], seconds[:-1]):
        period = np.median(intervals) / np.mean(spacing[spacing <= np.median(spacing) + 1])
        is_in_step = np.abs(intervals / period - spacing) <= 1 + 0.05 * spacing
        if is_in_step.mean() > 0.9:
            period = intervals[is_in_step].sum() / spacing[is_in_step].sum()
            return Clock(rows * period, "named")
    return None


def calendar_start(time: float, unit: str) -> Start:
    """Return the time of day of a date. Unix time is in UTC, and a spreadsheet's days are local."""
    return Start(round(float(time) / PER_SECOND[unit] % DAY, 3), is_utc=unit != "days")


def is_steady(clock: Clock, numbers: Floats, share: float) -> bool:
    """Return whether this proportion of the rows come at a constant pace, whatever the heart
    does."""
    steps = np.diff(clock.seconds)
    if clock.trust == "guess" or np.isfinite(steps).sum() < 10:
        return False
    usual = np.nanmedian(steps)
    is_usual = np.abs(steps - usual) < 0.15 * usual
    if is_usual.mean() < share:
        return False
    for intervals in (numbers[1:], numbers[:-1]):
        both = is_usual & (intervals > 0)
        varies = (
            both.sum() > 2 and np.ptp(steps[both]) > 1e-4 * usual and np.ptp(intervals[both]) > 0
        )
        if varies and np.corrcoef(steps[both], intervals[both])[0, 1] > 0.7:
            return False
    return True


# Comparing the intervals with a clock: where beats are missing, and whether they add up.

_NEAR_ROWS = 30
_MAX_MISSING_SHARE = 0.1


def clock_jumps(column: Column, seconds: Floats) -> Floats:
    """Return the seconds that the clock gains before each interval, or 0 where it keeps step."""
    for clock in column.clocks:
        if (jumps := _beat_clock_jumps(clock, seconds)) is not None:
            _warn_unless_it_adds_up(column, seconds, jumps, 0.0)
            return jumps
    for clock in column.clocks:
        pace = beat_pace(clock, seconds, 10)
        if pace is not None and (clock.trust != "guess" or 0.8 < pace < 1.25):
            jumps, unexplained = _arrival_clock_jumps(clock.seconds, seconds, pace > 0.8)
            _warn_unless_it_adds_up(column, seconds, jumps, unexplained)
            return jumps
    return np.zeros(len(seconds))


def _beat_clock_jumps(clock: Clock, seconds: Floats) -> Floats | None:
    """Find the jumps of a clock that times each row's first or last beat, if it is one."""
    steps, lags = np.diff(clock.seconds), []
    for intervals in (seconds[1:], seconds[:-1]):
        lags.append(steps - intervals)
        if clock.trust != "sure" and (both := (steps > 0) & (intervals > 0)).sum() >= 10:
            # It may count samples. Then it follows nearly every beat, as no even clock does.
            ratios = steps[both] / intervals[both]
            is_exact = np.abs(ratios / np.median(ratios) - 1) < 0.002
            if is_exact.mean() > 0.6 and len(np.unique(intervals[both][is_exact])) > 3:
                lags.append(steps / np.median(ratios) - intervals)
    lag = max(lags, key=lambda lag: int((np.abs(lag) < 0.002).sum()))
    half_beat = np.median(seconds[seconds > 0]) / 2
    in_step, jumped = np.abs(lag) < 0.011, np.abs(lag) > half_beat
    jitters = ~(in_step | jumped | np.isnan(lag)) | (lag < -half_beat)
    if in_step.mean() < 0.2 or jitters.sum() > max(0.05 * len(lag), 1):
        return None
    return np.append(0.0, np.where(jumped, lag, 0.0))


def _arrival_clock_jumps(clock: Floats, seconds: Floats, keeps_pace: bool) -> tuple[Floats, float]:
    """Find the jumps of a clock that times the arrival of beats, and its lead at the end.

    Beats arrive late and in pairs, so only a lasting delay is a gap.
    """
    rows = np.flatnonzero(~np.isnan(clock))
    steps, counted = np.diff(clock[rows]), np.diff(np.cumsum(seconds)[rows])
    # Where files were joined or the clock was set back, what is missing is unknown.
    is_reset = steps < -GAP_SECONDS
    delay = np.append(0.0, np.cumsum(np.where(is_reset, 0, steps - counted)))
    lasting = np.minimum.accumulate(delay[::-1])[::-1]
    beat = float(np.median(seconds[seconds > 0]))
    jumps, last = np.zeros(len(seconds)), 0
    jumps[rows[:-1][is_reset] + 1] = -GAP_SECONDS
    gains = np.append(0.0, np.diff(lasting))
    ends = np.append(np.flatnonzero(gains > GAP_SECONDS), len(gains))
    for index in np.flatnonzero(gains > 0.3 * beat).tolist():
        end = ends[np.searchsorted(ends, index)]
        before = delay[max(index - _NEAR_ROWS, last) : index]
        after = delay[index : min(index + _NEAR_ROWS, end)]
        # The lasting delay starts to rise a few rows early, so the steepest rise marks the gap.
        may_be_loss = keeps_pace and gains[index] >= gains[index : index + 5].max()
        if end == index or (may_be_loss and _lost_a_beat(before, after, lasting[index], beat)):
            jumps[rows[index - 1] + 1] = lasting[index] - lasting[last]
            last = index
    return jumps, float(np.median(delay[last:][-5:]) - np.median(delay[last:][:5]))


def _lost_a_beat(before: Floats, after: Floats, lasting: float, beat: float) -> bool:
    """Return whether the delay's whole range has moved, since it varies by a beat anyway."""
    if len(after) < 10 or lasting - before.min() < 0.6 * beat:
        return False
    return bool(after.max() > max(before.max(), before.min() + beat) + 0.4 * beat)


def _warn_unless_it_adds_up(
    column: Column, seconds: Floats, jumps: Floats, unexplained: float
) -> None:
    counted, missing = float(seconds.sum()), float(jumps[jumps > 0].sum())
    shown = max(counted + missing + unexplained, 0)
    tolerance = GAP_SECONDS + 0.01 * counted
    if unexplained > tolerance:
        column.warn("clock_ahead_of_beats", interval_seconds=counted, clock_seconds=shown)
    elif unexplained < -tolerance:
        column.warn("clock_behind_beats", interval_seconds=counted, clock_seconds=shown)
    elif missing > max(_MAX_MISSING_SHARE * shown, GAP_SECONDS):
        column.warn("long_gaps", interval_seconds=counted, clock_seconds=shown)


def warn_if_short(column: Column, counted: float, shown: float) -> None:
    """Warn if the intervals add up to less than the duration that the file states."""
    if counted < 0.98 * shown - 10:
        column.warn("shorter_than_stated", interval_seconds=counted, clock_seconds=shown)


# Telling beats from a series that was resampled at an even pace, as for a spectrum.

_MAX_RECORDER_HZ = 10_000
_PROBED_BEATS = 20_000
_NOISE_GAIN = 113
"""The factor by which the eighth difference amplifies white noise."""


def refuse_even_rows(column: Column, seconds: Floats) -> None:
    """Raise an InputError if the rows come at an even pace that the intervals do not add up to."""
    for clock in column.clocks:
        if is_steady(clock, seconds, 0.98) and np.ptp(seconds) > 0:
            steps = np.diff(clock.seconds)
            is_usual = steps < max(GAP_SECONDS, 2 * np.nanmedian(steps))
            drift = np.cumsum(np.where(is_usual, steps - seconds[1:], 0))
            may_count_beats = clock.trust == "named" and (steps == 1).all()
            if np.ptp(drift) > GAP_SECONDS and not may_count_beats:
                raise column.error(
                    f"its clock rises in even steps of {np.nanmedian(steps):.3g} s, which the "
                    "intervals do not add up to. So beats are missing or repeated, as in a "
                    f"resampled series, a summary or a waveform. {_resampling_cure()}",
                    code="evenly_spaced_rows",
                )


def check_not_resampled(column: Column, recording: Recording) -> None:
    """Raise an InputError for a resampled series, or warn if a recorder could have given it."""
    ticks = recording.intervals[:_PROBED_BEATS]
    # One gap at an end would outweigh all the beats.
    ticks = ticks[ticks <= GAP_SECONDS * recording.rate] // round(
        recording.rate / recording.sampling_hz
    )
    if len(ticks) < 60:
        return
    runs = np.diff(np.flatnonzero(np.diff(ticks)))
    if _is_held(ticks) and (copies := int(np.gcd.reduce(runs))) > 1:
        problem = f"each row occurs {copies} times. Delete the repeats."
        cure = f"Only if they are true beats, set {setting('values')} to intervals."
        raise column.error(f"{problem} {cure}", 1, code="repeated_rows")
    first, second, eighth = (np.abs(np.diff(ticks, order)).mean() for order in (1, 2, 8))
    # High differences cancel slow waves, and leave the jitter that a heart has and a spline lacks.
    is_held, is_interpolated = (
        _is_held(ticks),
        eighth / _NOISE_GAIN < 0.05 * first or _is_linear(ticks),
    )
    if is_held or (is_interpolated and recording.sampling_hz > _MAX_RECORDER_HZ):
        raise column.error(
            f"looks like an evenly resampled series, not like beats. {_resampling_cure()}"
        )
    if is_interpolated or second < 0.55 * first or is_smooth(ticks.astype(float), 0.85):
        column.warn("too_smooth")


def _resampling_cure() -> str:
    cure = f"only if each row is one beat, set {setting('values')} to intervals."
    return f"Export the beats themselves; {cure}"


def _is_held(ticks: Ints) -> bool:
    """Return whether each value is repeated until the next beat (a zero-order hold)."""
    runs = np.diff(np.flatnonzero(np.diff(ticks)))
    return bool(len(runs) >= 20 and (runs == 1).mean() < 0.05 and len(np.unique(ticks)) > 8)


def _is_linear(ticks: Ints) -> bool:
    """Return whether large steps come twice running, as in linear interpolation."""
    steps = np.diff(ticks)
    is_large = np.abs(steps[:-1]) > max(np.median(np.abs(steps)), 7)
    repeats = np.abs(np.diff(steps))[is_large] <= 1 + np.abs(steps[:-1][is_large]) / 1000
    return bool(len(repeats) >= 30 and repeats.mean() > 0.3)
