"""Intervals in seconds become whole ticks, so that no tie depends on unit or float noise."""

import numpy as np

from heartstrings.arrays import Floats, Ints

_COMMON_RATES = (64, 120, 128, 150, 175, 180, 240, 256, 300, 333, 360, 400, 512, 720, 1024, 2048)
# Beat times printed with six decimals, and float32 intervals, stay within this.
_NOISE_SECONDS = 1.6e-6


def to_ticks(seconds: Floats, error: float) -> tuple[Ints, float]:
    """Ticks and their rate. `error` bounds what the file's rounding did to an interval."""
    distinct = np.unique(seconds[seconds < 3].round(7))
    for rate in _COMMON_RATES:
        # A device's own grid, if so many values fit it that chance is ruled out.
        slack = max(error * 1.001, _NOISE_SECONDS) * rate
        steps = distinct * rate
        fits = slack < 0.3 and np.all(np.abs(steps - steps.round()) <= slack)
        if fits and (2 * slack) ** len(np.unique(steps.round())) < 1e-6:
            if _on_grid(distinct, 1000) and _spacing(distinct) > 1:
                break
            return np.rint(seconds * rate).astype(np.int64), float(rate)
    for rate in (1000, 10_000):
        if _on_grid(distinct, rate):
            return np.rint(seconds * rate).astype(np.int64), float(rate)
    values, places = np.unique(seconds, return_inverse=True)
    ticks = np.rint(values * 1e6).astype(np.int64)
    for place in np.flatnonzero(np.diff(values) <= _NOISE_SECONDS) + 1:
        if ticks[place] - ticks[place - 1] <= 2:
            ticks[place] = ticks[place - 1]
    return ticks[places], 1e6


def sampling_rate(ticks: Ints, rate: float) -> float:
    return rate / max(int(np.gcd.reduce(ticks)), 1)


def printed_step(seconds: Floats) -> float:
    """The last decimal place in use, from 0.001 s down; 0 if the values are finer than 0.00001."""
    return next((1 / rate for rate in (1000, 10_000, 100_000) if _on_grid(seconds, rate)), 0.0)


def _on_grid(seconds: Floats, rate: float) -> bool:
    steps = seconds * rate
    return bool(np.all(np.abs(steps - steps.round()) <= _NOISE_SECONDS * rate))


def _spacing(seconds: Floats) -> int:
    return int(np.gcd.reduce(np.rint(seconds * 1000).astype(np.int64)))
