"""Intervals in seconds become whole ticks, so that no tie depends on unit or float noise."""

import math

import numpy as np

from heartstrings.arrays import Floats, Ints
from heartstrings.read.beats.precision import binary_step, printed_step
from heartstrings.records import GAP_SECONDS

_COMMON_RATES = (
    64, 120, 128, 130, 150, 175, 180, 200, 240, 250, 256, 257, 300, 333, 360, 400, 500, 512,
    720, 1024, 2048,
)  # fmt: skip
# Beat times printed with six decimals, and float32 intervals, stay within this.
_NOISE_SECONDS = 1.6e-6


def to_ticks(seconds: Floats, stated_rate: float | None = None) -> tuple[Ints, float]:
    """Ticks and their rate: the recorder's own if it shows, else milliseconds or finer."""
    distinct = np.unique(seconds[seconds <= max(GAP_SECONDS, np.median(seconds))].round(9))
    rate = _grid(distinct, seconds, stated_rate)
    if rate is None:
        return _microseconds(seconds), 1e6
    return np.rint(seconds * rate).astype(np.int64), float(rate)


def sampling_rate(ticks: Ints, rate: float) -> float:
    """The coarsest grid of the intervals. Gaps may lie off it, and two values show none."""
    distinct = np.unique(ticks[ticks <= GAP_SECONDS * rate])
    return rate / int(np.gcd.reduce(distinct)) if len(distinct) > 2 else rate


def on_coarse_decimal_grid(seconds: Floats) -> bool:
    """Whether these are whole multiples of 2 ms or more, as at 250 Hz: printing loses nothing."""
    return _fits(seconds, 1000, 0) and np.gcd.reduce(np.rint(seconds * 1000).astype(np.int64)) > 1


def chance_of_fit(rate: float, error: float, printed: float) -> float:
    """The chance that any number with this last decimal place is within `error` of a tick."""
    # Printed numbers fall on only a few phases of a grid such as 200 or 500 Hz.
    phase_step = math.gcd(round(rate), max(round(1 / printed), 1)) * printed if printed else 0.0
    return 2 * error * rate + phase_step


def _grid(distinct: Floats, seconds: Floats, stated_rate: float | None) -> float | None:
    printed = printed_step(distinct)
    if stated_rate and _fits(distinct, stated_rate, min(printed, 0.001, 0.4 / stated_rate)):
        return stated_rate
    if on_coarse_decimal_grid(distinct):
        return 1000
    # The intervals were rounded, or the times that they were taken from.
    for error in (printed / 2, printed + binary_step(seconds)):
        for rate in _COMMON_RATES:
            chance = chance_of_fit(rate, max(error, _NOISE_SECONDS), printed)
            if chance < 0.7 and _fits(distinct, rate, error):
                trials = len(np.unique(np.rint(distinct * rate)))
                if chance**trials < 1e-6:
                    return rate
    return next((rate for rate in (1000, 10_000) if _fits(distinct, rate, 0)), None)


def _fits(seconds: Floats, rate: float, error: float) -> bool:
    ticks = seconds * rate
    return bool(np.abs(ticks - np.rint(ticks)).max() <= (error + _NOISE_SECONDS) * rate)


def _microseconds(seconds: Floats) -> Ints:
    """Neighbours that differ by no more than noise share a tick."""
    values, places = np.unique(np.rint((seconds * 1e6).round(3)), return_inverse=True)
    ticks = values.astype(np.int64)
    for place in np.flatnonzero(np.diff(ticks) <= 2) + 1:
        if ticks[place] - ticks[place - 1] <= 2:
            ticks[place] = ticks[place - 1]
    return ticks[places]
