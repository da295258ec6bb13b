"""Holding the intervals against a clock: where beats are missing, and whether they add up."""

import numpy as np

from heartstrings.core.arrays import Floats
from heartstrings.core.records import GAP_SECONDS
from heartstrings.io.beats.column import Clock, Column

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


def beats_pace(clock: Clock, intervals: Floats, stride: int) -> float | None:
    """What the intervals usually add up to in a second, judged over so many rows at a time."""
    rows = np.flatnonzero(~np.isnan(clock.seconds))
    stride = min(stride, len(rows) // 2)
    if not stride:
        return None
    stamped, counted = (
        times[stride:] - times[:-stride]
        for times in (clock.seconds[rows], np.nancumsum(intervals)[rows])
    )
    runs = stamped > 0
    return float(np.median(counted[runs] / stamped[runs])) if runs.mean() > 0.5 else None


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
