"""Detection of artefacts and of atrial fibrillation from the RR intervals alone.

Missed, extra, misplaced and ectopic beats are found in two passes. A strict first pass sets aside
whatever might be an artefact. The steps between the remaining intervals give the local variability,
from which the second pass takes its tolerances.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from heartstrings.core.arrays import Bools, Floats, Ints, Symbols
from heartstrings.core.records import Recording
from heartstrings.preprocess.artefact_rules import CLEAN, GAP, STRAY

# Tolerances are fractions of the expected interval. The minimum is four ticks of 128 Hz at 190 bpm.
MIN_TOLERANCE, _DEFAULT_TOLERANCE, MAX_TOLERANCE = 0.10, 0.15, 0.30
# A tolerance is this many times the median of a window of steps, which moves on by a hop.
_MEDIAN_STEPS = 4.0
_WINDOW, _HOP = 32, 8

# With so many artefacts within reach on either side, a step above `_JUMP` is an artefact too.
_NOISY_COUNT, _NOISY_REACH, _JUMP = 6, 10, 0.2


def find_artefacts(recording: Recording) -> Symbols:
    """Return each interval's index into `ARTEFACT_TYPES`; 0 if clean. Labels are not read."""
    if not len(recording):
        return np.zeros(0, np.uint8)
    # Importing numba is slow, and most commands never clean.
    from heartstrings.preprocess.artefact_kernel import classify, levels

    is_gap = recording.is_gap | (recording.intervals <= 0)
    joined = recording.follows[1:] & ~is_gap[1:] & ~is_gap[:-1]
    bounds = np.flatnonzero(np.concatenate([[True], ~joined, [True]]))
    intervals = np.maximum(recording.intervals, 1).astype(np.float64)
    level = levels(intervals, bounds)
    steps = np.abs(np.diff(intervals)) / level[1:]

    suspects = classify(intervals, level, np.full(len(level), MIN_TOLERANCE), bounds)
    kinds = classify(intervals, level, _tolerances(steps, joined & _both_clean(suspects)), bounds)
    kinds[is_gap] = GAP

    # Amid noise the level is itself wrong, and lets through jumps too large for breathing.
    jumps = _amid_noise(np.flatnonzero(joined & _both_clean(kinds) & (steps > _JUMP)), kinds)
    kinds[jumps] = kinds[jumps + 1] = STRAY
    return kinds


def _both_clean(kinds: Symbols) -> Bools:
    is_clean: Bools = kinds == CLEAN
    return is_clean[1:] & is_clean[:-1]


def _tolerances(steps: Floats, trusted: Bools) -> Floats:
    """Return how early each interval may be, from the median of the nearest trusted steps."""
    indices, count = np.flatnonzero(trusted), len(steps) + 1
    if len(indices) < _HOP:
        return np.full(count, _DEFAULT_TOLERANCE)
    width = min(_WINDOW, len(indices))
    medians = np.sort(sliding_window_view(steps[indices], width)[::_HOP])[:, width // 2]
    allowed = np.clip(_MEDIAN_STEPS * medians, MIN_TOLERANCE, MAX_TOLERANCE)
    return np.interp(np.arange(count), indices[width // 2 :: _HOP][: len(allowed)], allowed)


def _amid_noise(indices: Ints, kinds: Symbols) -> Ints:
    """Return the indices that have many artefacts around them."""
    artefacts = np.flatnonzero(kinds)
    first, last = np.searchsorted(artefacts, [indices - _NOISY_REACH, indices + _NOISY_REACH + 1])
    noisy: Ints = indices[last - first >= _NOISY_COUNT]
    return noisy


# Atrial fibrillation is irregularly irregular: an interval resembles none of those before it. In
# sinus rhythm it resembles the last one or that of a breath ago, and in bigeminy or trigeminy that
# of two or three beats ago.

LOOKS_LIKE_FIBRILLATION = 0.25
"""A `fibrillation_share` above this gets a warning."""

_RHYTHM_WINDOW = 128
_LAGS = range(1, 6)
_MIN_CHANGE = 0.04
"""In fibrillation, 3 in 4 changes exceed this fraction of the median interval, at every lag."""
_MIN_EVENNESS = 0.6
"""In fibrillation, the smallest of the lags' median changes exceeds this fraction of the
largest."""


def fibrillation_share(recording: Recording) -> float:
    """Return the proportion of the time that looks like fibrillation; NaN for a short recording.

    Give it the intervals before cleaning, which would remove the irregularity.
    """
    # Breaks are ignored: chest straps have one in most windows, and quantiles are robust to a few.
    usable = recording.intervals[~recording.is_gap & (recording.intervals > 0)]
    if len(usable) < _RHYTHM_WINDOW:
        return float("nan")
    windows = (
        usable[: len(usable) // _RHYTHM_WINDOW * _RHYTHM_WINDOW]
        .reshape(-1, _RHYTHM_WINDOW)
        .astype(np.float32)
    )
    quartiles, medians = [], []
    for lag in _LAGS:
        changes = np.sort(np.abs(windows[:, lag:] - windows[:, :-lag]))
        quartiles.append(changes[:, (_RHYTHM_WINDOW - lag) // 4])
        medians.append(changes[:, (_RHYTHM_WINDOW - lag) // 2])
    is_irregular = (
        np.min(quartiles, axis=0) > _MIN_CHANGE * np.sort(windows)[:, _RHYTHM_WINDOW // 2]
    )
    has_no_pattern = np.min(medians, axis=0) > _MIN_EVENNESS * np.max(medians, axis=0)
    durations = windows.sum(axis=1, dtype=np.float64)
    return float(np.average(is_irregular & has_no_pattern, weights=durations))


# Incessant premature beats widen the tolerance until they pass for breathing. But such a beat and
# its pause cancel in their mean, which leaves a smooth series. Breathing moves the neighbours too.

MUCH_RESIDUAL_ECTOPY = 0.02
"""A `residual_ectopy_share` above this gets a warning."""

_MIN_RISE = 0.06
"""The step from a premature beat's interval to its pause exceeds this fraction of their mean."""
_RISE_IN_STEPS, _ECTOPY_REACH = 8, 8
"""It also exceeds so many times the mean of the other steps within this reach on either side."""


def residual_ectopy_share(cleaned: Recording) -> float:
    """Return the proportion of intervals that end in a premature beat; NaN for a short recording.

    Give it the intervals that cleaning keeps.
    """
    if len(cleaned) < _RHYTHM_WINDOW:
        return float("nan")
    intervals, joined = cleaned.intervals.astype(np.float64), cleaned.follows[1:]
    rises, means = np.diff(intervals) * joined, (intervals[:-1] + intervals[1:]) / 2
    is_pair = rises > _MIN_RISE * means
    # Of successive rises only the steepest counts, so that no interval is in two pairs.
    is_pair[:-1] &= rises[:-1] >= rises[1:]
    is_pair[1:] &= rises[1:] > rises[:-1]
    early = np.flatnonzero(is_pair)
    intervals[early] = intervals[early + 1] = means[early]
    others = np.flatnonzero(joined & ~is_pair)
    sums = np.append(0, np.abs(np.diff(intervals))[others].cumsum())
    first, last = np.searchsorted(others, [early - _ECTOPY_REACH, early + _ECTOPY_REACH + 1])
    stands_out = rises[early] * (last - first) > _RISE_IN_STEPS * (sums[last] - sums[first])
    return float(stands_out.sum() / len(cleaned))
