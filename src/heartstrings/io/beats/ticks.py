"""Intervals and beat times become whole ticks, so that no tie depends on unit or rounding."""

import math
from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.core.records import GAP_SECONDS

# How far printing and storage may have moved a file's numbers.

_ENOUGH = 20


def printed_step(numbers: Floats) -> float:
    """The last decimal place in use, or 0 if there are as many as a float can hold."""
    noise = 4 * float(np.spacing(np.abs(numbers).max()))
    for places in range(-3, 10):
        step = 10.0**-places
        if step < 20 * noise:
            break
        if np.abs(numbers - np.rint(numbers / step) * step).max() <= noise:
            return step
    return 0.0


def printed_steps(times: Floats) -> Floats:
    """The step for each time. It grows where only so many significant digits were printed."""
    steps = np.full(len(times), printed_step(times))
    decades = np.floor(np.log10(np.maximum(np.abs(times), 1e-9)))
    for decade in np.unique(decades):
        inside = decades == decade
        if inside.sum() >= _ENOUGH:
            steps[inside] = printed_step(times[inside])
    return steps


def float32_steps(times: Floats, printed: Floats) -> Floats | None:
    """The spacing of float32 at each time, if the times may have been stored as such."""
    single = times.astype(np.float32)
    noise = 4 * np.spacing(np.abs(times))
    printed_in_full = (np.abs(times - single) <= printed / 2 + noise).all()
    printed_short = (single[-500:].astype(str).astype(np.float64) == times[-500:]).all()
    if not (printed_in_full or printed_short):
        return None
    return np.spacing(np.abs(single)).astype(np.float64)


def binary_step(seconds: Floats) -> float:
    """The step of the last intervals, if they are differences of float32 times; else 0."""
    last = seconds[-_ENOUGH:]
    for step in (2.0**-bits for bits in range(10, 17)):
        if np.abs(last - np.rint(last / step) * step).max() <= 6e-7:
            return step
    return 0.0


# Intervals in seconds become whole ticks, so that no tie depends on unit or float noise.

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


# Finding the recorder's grid under rounded beat times.
#
# At 128 Hz with three decimals, equal intervals come out as 781 or 782 ms. Moving each time back to
# its sample makes them equal again.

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
