"""The columns of a table that tell the time, in seconds, and the time of day at their start."""

from collections.abc import Sequence

import numpy as np

from heartstrings.core.arrays import Floats, Ints
from heartstrings.core.notices import setting
from heartstrings.core.records import GAP_SECONDS, Recording
from heartstrings.io.beats.column import Clock, Column, Start
from heartstrings.io.beats.units import PER_SECOND, beats_pace, calendar_unit
from heartstrings.io.text.numbers import (
    DAY,
    is_dated,
    is_even,
    is_smooth,
    is_stamp,
    is_utc,
    loose_number,
    stamp_seconds,
)
from heartstrings.io.text.table import Heading

_TIMER_SECONDS = 300
"""A clock without a date that starts below this is taken for a stopwatch."""


def stamp_clock(cells: Sequence[str], heading: Heading) -> Clock:
    seconds = stamp_seconds(cells)
    first = next(filter(is_stamp, cells), None)
    if first is None:
        return Clock(seconds)
    time = float(seconds[cells.index(first)])
    is_of_day = first.count(":") > 1 and _TIMER_SECONDS < time < DAY and not heading.names_elapsed
    in_utc = is_utc(first) or "utc" in heading.words
    return Clock(seconds, start=Start(time % DAY, in_utc) if is_dated(first) or is_of_day else None)


def number_clock(numbers: Floats, heading: Heading) -> Clock:
    known = numbers[~np.isnan(numbers)]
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
    if (origin := loose_number(heading.text)) and calendar_unit(origin, 1) == "s":
        start = calendar_start(origin + known[0] / scale, "s")
    is_sampling = is_even(known) and 0.1 <= step / scale <= 0.5 and scale in (1, 1e3)
    is_named = (heading.names_time and heading.unit != "samples") or is_sampling
    return Clock(numbers / scale, "named" if is_named else "guess", start)


def row_clock(numbers: Floats, rows: int) -> Clock | None:
    """A log without times shows itself by intervals that add up to a second for each row."""
    total = np.nansum(numbers)
    fits = any(abs(total / scale - rows) < 2 + rows / 200 for scale in (1, 1000))
    return Clock(np.arange(rows, dtype=np.float64), "named") if fits and rows >= 50 else None


def calendar_start(time: float, unit: str) -> Start:
    """Unix time is in UTC, and a spreadsheet's days are local."""
    return Start(round(float(time) / PER_SECOND[unit] % DAY, 3), is_utc=unit != "days")


def is_steady(clock: Clock, numbers: Floats, share: float) -> bool:
    """Whether this share of the rows come at one pace, whatever the heart does."""
    steps = np.diff(clock.seconds)
    if clock.trust == "guess" or np.isfinite(steps).sum() < 10:
        return False
    usual = np.nanmedian(steps)
    is_usual = np.abs(steps - usual) < 0.15 * usual
    if is_usual.mean() < share:
        return False
    for own in (numbers[1:], numbers[:-1]):
        both = is_usual & (own > 0)
        varies = both.sum() > 2 and np.ptp(steps[both]) > 1e-4 * usual and np.ptp(own[both]) > 0
        if varies and np.corrcoef(steps[both], own[both])[0, 1] > 0.7:
            return False
    return True


# Holding the intervals against a clock: where beats are missing, and whether they add up.

_NEAR_ROWS = 30
_MUCH_MISSING = 0.1


def clock_jumps(column: Column, seconds: Floats) -> Floats:
    """The seconds that the clock gains before each interval; 0 where it keeps step."""
    for clock in column.clocks:
        if (jumps := _of_beat_clock(clock, seconds)) is not None:
            _warn_unless_it_adds_up(column, seconds, jumps, 0.0)
            return jumps
    for clock in column.clocks:
        pace = beats_pace(clock, seconds, 10)
        if pace is not None and (clock.trust != "guess" or 0.8 < pace < 1.25):
            jumps, unexplained = _of_arrival_clock(clock.seconds, seconds, pace > 0.8)
            _warn_unless_it_adds_up(column, seconds, jumps, unexplained)
            return jumps
    return np.zeros(len(seconds))


def _of_beat_clock(clock: Clock, seconds: Floats) -> Floats | None:
    """A row's time is that of its closing beat or of its opening one."""
    steps, lags = np.diff(clock.seconds), []
    for own in (seconds[1:], seconds[:-1]):
        lags.append(steps - own)
        if clock.trust != "sure" and (both := (steps > 0) & (own > 0)).sum() >= 10:
            # It may count samples. Then it follows nearly every beat, as no even clock does.
            ratios = steps[both] / own[both]
            is_exact = np.abs(ratios / np.median(ratios) - 1) < 0.002
            if is_exact.mean() > 0.6 and len(np.unique(own[both][is_exact])) > 3:
                lags.append(steps / np.median(ratios) - own)
    lag = max(lags, key=lambda lag: int((np.abs(lag) < 0.002).sum()))
    half_beat = np.median(seconds[seconds > 0]) / 2
    in_step, jumped = np.abs(lag) < 0.011, np.abs(lag) > half_beat
    jitters = ~(in_step | jumped | np.isnan(lag)) | (lag < -half_beat)
    if in_step.mean() < 0.2 or jitters.sum() > max(0.05 * len(lag), 1):
        return None
    return np.append(0.0, np.where(jumped, lag, 0.0))


def _of_arrival_clock(clock: Floats, seconds: Floats, keeps_pace: bool) -> tuple[Floats, float]:
    """Beats are stamped as they arrive, late and in pairs, so only a lasting delay is a gap.

    Also gives the seconds by which the clock is still ahead at the end.
    """
    rows = np.flatnonzero(~np.isnan(clock))
    steps, counted = np.diff(clock[rows]), np.diff(np.cumsum(seconds)[rows])
    # Where files were joined or the clock was set back, nobody knows what is missing.
    is_reset = steps < -GAP_SECONDS
    delay = np.append(0.0, np.cumsum(np.where(is_reset, 0, steps - counted)))
    lasting = np.minimum.accumulate(delay[::-1])[::-1]
    beat = float(np.median(seconds[seconds > 0]))
    jumps, last = np.zeros(len(seconds)), 0
    jumps[rows[:-1][is_reset] + 1] = -GAP_SECONDS
    gains = np.append(0.0, np.diff(lasting))
    ends = np.append(np.flatnonzero(gains > GAP_SECONDS), len(gains))
    for place in np.flatnonzero(gains > 0.3 * beat).tolist():
        end = ends[np.searchsorted(ends, place)]
        before = delay[max(place - _NEAR_ROWS, last) : place]
        after = delay[place : min(place + _NEAR_ROWS, end)]
        # The lasting delay starts to rise a few rows early, so the steepest rise marks the place.
        may_be_loss = keeps_pace and gains[place] >= gains[place : place + 5].max()
        if end == place or (may_be_loss and _lost_a_beat(before, after, lasting[place], beat)):
            jumps[rows[place - 1] + 1] = lasting[place] - lasting[last]
            last = place
    return jumps, float(np.median(delay[last:][-5:]) - np.median(delay[last:][:5]))


def _lost_a_beat(before: Floats, after: Floats, lasting: float, beat: float) -> bool:
    """The delay varies by a beat or more anyway, so all of its range must have moved."""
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
    elif missing > max(_MUCH_MISSING * shown, GAP_SECONDS):
        column.warn("long_gaps", interval_seconds=counted, clock_seconds=shown)


def warn_if_short(column: Column, counted: float, shown: float) -> None:
    """For a file that states only how long it runs."""
    if counted < 0.98 * shown - 10:
        column.warn("shorter_than_stated", interval_seconds=counted, clock_seconds=shown)


# Telling beats from a series that was resampled at an even pace, as for a spectrum.

_FINEST_RECORDER_HZ = 10_000
_JUDGED = 20_000
_NOISE_GAIN = 113
"""By so much the eighth difference enlarges white noise."""


def refuse_even_rows(column: Column, seconds: Floats) -> None:
    """A value in every row, and rows that come at their own pace and not at the heart's."""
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


def check_shape(column: Column, recording: Recording) -> None:
    """Where a recorder could have given these very numbers, it only warns."""
    ticks = recording.intervals[:_JUDGED] // round(recording.rate / recording.sampling_hz)
    if len(ticks) < 60:
        return
    first, second, eighth = (np.abs(np.diff(ticks, order)).mean() for order in (1, 2, 8))
    # High differences cancel slow waves, and leave the jitter that a heart has and a spline lacks.
    is_held, is_drawn = _is_held(ticks), eighth / _NOISE_GAIN < 0.05 * first or _is_straight(ticks)
    if is_held or (is_drawn and recording.sampling_hz > _FINEST_RECORDER_HZ):
        raise column.error(
            f"looks like an evenly resampled series, not like beats. {_resampling_cure()}"
        )
    if is_drawn or second < 0.55 * first or is_smooth(ticks.astype(float), 0.85):
        column.warn("too_smooth")


def _resampling_cure() -> str:
    return f"Export the beats themselves, or else set {setting('values')} to intervals."


def _is_held(ticks: Ints) -> bool:
    """Each value is repeated until the next beat."""
    runs = np.diff(np.flatnonzero(np.diff(ticks)))
    return bool(len(runs) >= 20 and (runs == 1).mean() < 0.05 and len(np.unique(ticks)) > 8)


def _is_straight(ticks: Ints) -> bool:
    """Large steps come twice running, as on a straight line between two beats."""
    steps = np.diff(ticks)
    is_large = np.abs(steps[:-1]) > max(np.median(np.abs(steps)), 7)
    repeats = np.abs(np.diff(steps))[is_large] <= 1 + np.abs(steps[:-1][is_large]) / 1000
    return bool(len(repeats) >= 30 and repeats.mean() > 0.3)
