"""The peaks of QRS energy that may be beats, with how far each stands out."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.preprocess.ecg.filters import RATE
from heartstrings.preprocess.ecg.kernels import highest_nearby

REFRACTORY = round(0.2 * RATE)
"""No two beats are this close, in samples."""

_LEVEL_BLOCK, _LEVEL_REACH = 2 * RATE, 4
_MIN_HEIGHT = 0.08
P_WAVE, T_WAVE, _WAVE_SHARE = round(0.3 * RATE), round(0.42 * RATE), 0.5
_FLOOR_OFFSETS, _FLOOR_RANK = np.arange(-120, 121, 10), 7


class Peaks(NamedTuple):
    """Peaks in the order of time."""

    samples: Ints
    positions: Floats
    """The same between samples, by a parabola."""
    amplitudes: Floats
    heights: Floats
    """Each amplitude as a share of the level: the median of nearby maxima over 2 s."""
    snr: Floats
    """Each amplitude over the noise floor, a low quantile of the 2 s around it."""
    is_highest: Bools
    """Whether no higher peak lies within the refractory period."""
    is_wave: Bools
    """Whether it lies where the P or T wave of a far higher peak would."""


def find_peaks(energy: Floats, first: int, last: int) -> Peaks:
    """Find the peaks from `first` to `last`, which lie at least 1 s inside `energy`."""
    middle = energy[first:last]
    is_peak = (middle > energy[first - 1 : last - 1]) & (middle >= energy[first + 1 : last + 1])
    samples = np.flatnonzero(is_peak) + first
    amplitudes, blocks = np.sqrt(energy[samples]), samples // _LEVEL_BLOCK
    maxima = np.full(len(energy) // _LEVEL_BLOCK + 1, np.nan)
    starts = np.flatnonzero(np.diff(blocks, prepend=-1))
    maxima[blocks[starts]] = np.maximum.reduceat(amplitudes, starts)
    heights = amplitudes / running_median(maxima, _LEVEL_REACH)[blocks]

    kept = np.flatnonzero(heights > _MIN_HEIGHT)
    reach = REFRACTORY // 2
    kept = kept[amplitudes[kept] > highest_nearby(samples[kept], amplitudes[kept], reach, reach)]
    samples, amplitudes = samples[kept], amplitudes[kept]
    floor = np.sort(energy[samples[:, None] + _FLOOR_OFFSETS].astype(np.float32))[:, _FLOOR_RANK]
    left, top, right = energy[samples - 1], energy[samples], energy[samples + 1]
    return Peaks(
        samples,
        samples + (right - left) / (2 * ((top - left) + (top - right))),
        amplitudes,
        heights[kept],
        amplitudes / np.fmax(np.sqrt(floor), amplitudes / 1000),
        amplitudes > highest_nearby(samples, amplitudes, REFRACTORY, REFRACTORY),
        amplitudes < _WAVE_SHARE * highest_nearby(samples, amplitudes, T_WAVE, P_WAVE),
    )


def running_median(values: Floats, reach: int) -> Floats:
    """Return the lower median of each value and `reach` more on either side. NaN is left out."""
    if not len(values):
        return values
    padded = np.concatenate([np.full(reach, np.nan), values, np.full(reach, np.nan)])
    windows = np.sort(sliding_window_view(padded, 2 * reach + 1))
    counts = np.convolve(~np.isnan(padded), np.ones(2 * reach + 1), "valid").astype(np.int64)
    return np.asarray(windows[np.arange(len(values)), np.maximum(counts - 1, 0) // 2])
