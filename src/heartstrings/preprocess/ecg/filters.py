"""The filters of beat detection. None is recursive, so a burst spoils nothing after it."""

import functools
import itertools
import math

import numpy as np

from heartstrings.core.arrays import Bools, Floats
from heartstrings.io.signals.channels import Channel
from heartstrings.preprocess.ecg.kernels import (
    LARGEST,
    TAP_MULTIPLE,
    are_finite,
    convolve,
    resample,
)

RATE = 125
"""Every ECG is resampled to this many Hz, so that all later steps are the same for any recorder."""

# The band ends below mains hum, and below half of the lowest sampling rate.
_CUTOFF_HZ, _REACH_SECONDS = 35, 0.06
_PHASES_PER_SECOND = 32_000
_PIECE = 200_000
_BRIDGED_SECONDS = 0.02
_FLAT_SECONDS = 1.0


def _low_pass(seconds: Floats, cutoff_hz: float, reach: float, beta: float) -> Floats:
    """Return the taps of a Kaiser-windowed sinc at these times, with a sum of 1 in each row."""
    window = np.i0(beta * np.sqrt(np.clip(1 - (seconds / reach) ** 2, 0, 1)))
    taps = np.sinc(2 * cutoff_hz * seconds) * window * (np.abs(seconds) <= reach)
    return np.asarray(taps / taps.sum(axis=-1, keepdims=True))


def _taps(cutoff_hz: float, reach: int) -> Floats:
    return _low_pass(np.arange(-reach, reach + 1) / RATE, cutoff_hz, reach / RATE, 3)


QRS_BAND_HZ = 8, 22
_QRS_BAND = _taps(QRS_BAND_HZ[1], 12) - _taps(QRS_BAND_HZ[0], 12)
_SMOOTHING = np.hanning(17)[1:-1] / 8
_HIGH_PASS = (np.arange(33) == 16) - _taps(4, 16)


def qrs_energy(ecg: Floats) -> Floats:
    """Return the energy from 8 to 22 Hz, over about 0.1 s, of a resampled ECG."""
    band = convolve(ecg, _QRS_BAND)
    return convolve(np.square(band, out=band), _SMOOTHING)


def without_baseline(ecg: Floats) -> Floats:
    """Return a resampled ECG without what lies below 4 Hz, for comparing the shapes of beats."""
    return convolve(ecg, _HIGH_PASS)


@functools.lru_cache(maxsize=4)
def _phases(rate: float) -> Floats:
    reach, count = math.ceil(_REACH_SECONDS * rate), math.ceil(_PHASES_PER_SECOND / rate)
    half = -(-(2 * reach + 2) // TAP_MULTIPLE) * TAP_MULTIPLE // 2
    offsets = np.arange(1 - half, half + 1) - np.arange(count + 1)[:, None] / count
    return _low_pass(offsets / rate, _CUTOFF_HZ, _REACH_SECONDS, 4.5)


def resampled(channel: Channel, start: int, stop: int) -> Floats:
    """Return a stretch of a channel at `RATE`, in whose samples `start` and `stop` are counted.

    Beyond its ends the channel keeps its first and last value.
    """
    phases, step = _phases(channel.rate), channel.rate / RATE
    width, count = phases.shape[1], max(int(_PIECE / step), 1)
    # The ends are pieces of their own, since padding copies a piece.
    inner = np.clip([RATE, channel.seconds * RATE - RATE], start, stop).astype(int).tolist()
    bounds = sorted({*range(start, stop, count), *inner, stop})
    out = np.empty(stop - start)
    for begin, end in itertools.pairwise(bounds):
        first = begin * step - (width // 2 - 1)
        low, high = math.floor(first), math.ceil(first + (end - begin) * step) + width
        piece = out[begin - start : end - start]
        resample(_samples(channel, low, high), first - low, step, phases, piece)
    return out


def _samples(channel: Channel, start: int, stop: int) -> Floats:
    """Read samples, with NaN where the signal is missing or flat. Short dropouts are bridged."""
    block = max(round(_FLAT_SECONDS * channel.rate / 4), 1)
    # Whole blocks and a margin, so that the result does not depend on where a piece starts.
    low = max(min(start, channel.length - 1) // block - 5, 0) * block
    high = min((max(stop, 1) // block + 6) * block, channel.length)
    samples = np.ascontiguousarray(channel.read(low, high), np.float64)
    if not are_finite(samples):
        samples = _bridged(samples, max(int(_BRIDGED_SECONDS * channel.rate), 1))
    if (is_flat := _flat_blocks(samples, block)).any():
        samples = samples.copy()
        samples[: len(is_flat) * block].reshape(-1, block)[is_flat] = np.nan
    before, after = max(low - start, 0), max(stop - high, 0)
    if before or after or not samples.flags.writeable:
        samples = np.pad(samples, (before, after), "edge")
    return samples[start - low + before :][: stop - start]


def _bridged(samples: Floats, longest: int) -> Floats:
    """Interpolate runs of up to `longest` invalid samples, and set longer ones to NaN."""
    valid = np.flatnonzero(np.abs(samples) < LARGEST)
    if not len(valid):
        return np.full(len(samples), np.nan)
    runs = np.diff(valid, prepend=-1, append=len(samples))
    is_lost = np.repeat(runs > longest + 1, runs)[:-1]
    is_lost[valid] = False
    return np.where(is_lost, np.nan, np.interp(np.arange(len(samples)), valid, samples[valid]))


def _flat_blocks(samples: Floats, size: int) -> Bools:
    """Mark the blocks of `size` samples that lie in a run of four or more with one value each."""
    blocks = samples[: len(samples) // size * size].reshape(-1, size)
    is_flat = blocks[:, 0] == blocks[:, -1]
    is_flat[is_flat] = np.ptp(blocks[is_flat], axis=1) == 0
    if len(blocks) < 4:
        return np.zeros(len(blocks), np.bool_)
    return np.convolve(np.convolve(is_flat, np.ones(4), "valid") == 4, np.ones(4)) > 0
