"""The peaks of QRS energy that may be beats, with how far each stands out."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.preprocess.ecg.filters import RATE
from heartstrings.preprocess.ecg.kernels import highest_nearby, local_maxima, running_median

REFRACTORY = round(0.2 * RATE)
"""No two beats are this close, in samples."""
P_WAVE, T_WAVE = round(0.3 * RATE), round(0.42 * RATE)
"""How far before and after a QRS complex its P and T waves may peak."""

_LEVEL_BLOCK, _LEVEL_REACH = 2 * RATE, 4
_MIN_HEIGHT = 0.08
_WAVE_SHARE, _NEAR_WAVE_SHARE = 0.5, 0.75
_FLOOR_REACH, _FLOOR_STEP, _FLOOR_RANK = 120, 10, 7


class Peaks(NamedTuple):
    """Peaks in the order of time."""

    samples: Ints
    positions: Floats
    """The same between samples, by a parabola."""
    amplitudes: Floats
    heights: Floats
    """Each amplitude relative to the level: the median of nearby maxima over 2 s."""
    snr: Floats
    """Each amplitude over the noise floor, a low quantile of the 2 s around it."""
    is_highest: Bools
    """Whether no higher peak lies within the refractory period."""
    is_wave: Bools
    """Whether it lies where the P or T wave of a higher peak would."""


def find_peaks(energy: Floats, first: int, last: int) -> Peaks:
    """Find the peaks from `first` to `last`, which lie at least 1 s inside `energy`."""
    samples = local_maxima(energy, first, last)
    amplitudes, blocks = np.sqrt(energy[samples]), samples // _LEVEL_BLOCK
    maxima = np.full(len(energy) // _LEVEL_BLOCK + 1, np.nan)
    starts = np.flatnonzero(np.diff(blocks, prepend=-1))
    maxima[blocks[starts]] = np.maximum.reduceat(amplitudes, starts)
    heights = amplitudes / running_median(maxima, _LEVEL_REACH)[blocks]

    kept = np.flatnonzero(heights > _MIN_HEIGHT)
    reach = REFRACTORY // 2
    kept = kept[amplitudes[kept] > highest_nearby(samples[kept], amplitudes[kept], reach, reach)]
    samples, amplitudes = samples[kept], amplitudes[kept]
    around = sliding_window_view(energy, 2 * _FLOOR_REACH + 1)[:, ::_FLOOR_STEP]
    floor = np.sort(around[samples - _FLOOR_REACH])[:, _FLOOR_RANK]
    left, top, right = energy[samples - 1], energy[samples], energy[samples + 1]
    return Peaks(
        samples,
        samples + (right - left) / (2 * ((top - left) + (top - right))),
        amplitudes,
        heights[kept],
        amplitudes / np.fmax(np.sqrt(floor), amplitudes / 1000),
        amplitudes > highest_nearby(samples, amplitudes, REFRACTORY, REFRACTORY),
        (amplitudes < _WAVE_SHARE * highest_nearby(samples, amplitudes, T_WAVE, P_WAVE))
        | (amplitudes < _NEAR_WAVE_SHARE * highest_nearby(samples, amplitudes, P_WAVE, P_WAVE)),
    )
