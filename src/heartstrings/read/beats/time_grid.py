"""Finding the recorder's grid under rounded beat times.

At 128 Hz with three decimals, equal intervals come out as 781 or 782 ms. Moving each time back
to its sample makes them equal again.
"""

from typing import NamedTuple

import numpy as np

from heartstrings.arrays import Bools, Floats, Ints
from heartstrings.read.beats.precision import float32_steps, printed_steps
from heartstrings.read.beats.ticks import chance_of_fit

_RATES = np.arange(50.0, 2049.0)
_PROBES = 200
_WIDEST = 0.45
"""The largest error, in ticks, that leaves no doubt which tick is meant."""


class Times(NamedTuple):
    """One account of how the times were rounded. All in seconds."""

    seconds: Floats
    error: Floats
    printed: float


def accounts(numbers: Floats, per_second: float) -> list[Times]:
    """The ways in which these times may have been rounded. The last has the errors that show."""
    printed = printed_steps(numbers)

    def account(values: Floats, steps: Floats) -> Times:
        error = (steps / 2 + 4 * np.spacing(np.abs(values).max())) / per_second
        return Times((values - values[0]) / per_second, error, printed.min() / per_second)

    as_printed = account(numbers, printed)
    single = float32_steps(numbers, printed)
    if single is None:
        return [as_printed]
    as_single = account(numbers, printed + single)
    if (single > 2 * printed).sum() < 20:
        return [as_single, as_printed]
    # The digits show float32, which holds grids such as 128 Hz exactly.
    stored = numbers.astype(np.float32).astype(np.float64)
    exact = account(stored, np.where(single > printed, 0, printed + 2 * single))
    return [exact, as_printed, account(stored, np.where(single > printed, single, printed * 3))]


def find_samples(times: Times, stated_rate: float | None) -> tuple[Ints, float] | None:
    """Sample numbers and their rate, if the stated rate fits, or another does beyond chance."""
    if stated_rate and (samples := _samples(times, stated_rate)) is not None:
        return samples, stated_rate
    for rate in _candidates(times):
        samples = _samples(times, rate)
        if samples is not None and _beyond_chance(times, samples, rate):
            return samples, rate
    return None


def _offsets(ticks: Floats) -> Floats:
    """The distance of each from a grid that is shifted to suit them, along the last axis."""
    shift = np.angle(np.exp(2j * np.pi * (ticks % 1)).sum(axis=-1, keepdims=True)) / (2 * np.pi)
    return np.asarray((ticks - shift + 0.5) % 1 - 0.5)


def _share_a_shift(offsets: Floats, slack: Floats) -> Bools:
    return np.asarray((offsets - slack).max(axis=-1) <= (offsets + slack).min(axis=-1))


def _candidates(times: Times) -> list[float]:
    """The lowest rates that fit a spread of the times."""
    probes = np.unique(np.linspace(0, len(times.seconds) - 1, _PROBES).astype(np.int64))
    rates = _RATES[_RATES * times.error.max() < _WIDEST]
    offsets = _offsets(np.outer(rates, times.seconds[probes]))
    fits = _share_a_shift(offsets, np.outer(rates, times.error[probes]))
    return [float(rate) for rate in rates[np.flatnonzero(fits)[:10]]]


def _samples(times: Times, rate: float) -> Ints | None:
    ticks, slack = times.seconds * rate, times.error * rate
    offsets = _offsets(ticks)
    if slack.max() >= _WIDEST or not _share_a_shift(offsets, slack):
        return None
    on_grid = ticks - offsets
    return np.asarray(np.rint(on_grid - on_grid[0]), np.int64)


def _beyond_chance(times: Times, samples: Ints, rate: float) -> bool:
    # Beats a whole number of seconds apart fit or fail together, so they count once.
    trials = len(np.unique(samples % round(rate))) - 1
    chance = min(chance_of_fit(rate, float(np.median(times.error)), times.printed), 1.0)
    return len(np.unique(np.diff(samples))) > 2 and chance**trials < 1e-9
