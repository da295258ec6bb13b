"""Telling beats from a series that was resampled at an even pace, as for a spectrum."""

import numpy as np

from heartstrings.arrays import Floats, Ints
from heartstrings.read.beats.clocks import is_steady
from heartstrings.read.beats.column import Column
from heartstrings.read.options import setting
from heartstrings.read.text.shapes import is_smooth
from heartstrings.records import GAP_SECONDS, Recording

_CURE = f"Export the beats themselves, or else set {setting('values')} to intervals."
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
                    f"resampled series, a summary or a waveform. {_CURE}"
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
        raise column.error(f"looks like an evenly resampled series, not like beats. {_CURE}")
    if is_drawn or second < 0.55 * first or is_smooth(ticks.astype(float), 0.85):
        column.warn(
            "is smoother than heartbeats are, and may be evenly resampled, filtered or a "
            f"waveform. If it does hold beats, set {setting('values')} to intervals."
        )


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
