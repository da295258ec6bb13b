"""Finding missed, extra, misplaced and ectopic beats from the intervals alone.

A strict first pass sets aside whatever might be an artefact. The steps between the remaining
intervals show how much this heart varies here, and a second pass allows for that.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from heartstrings.core.arrays import Bools, Floats, Ints, Symbols
from heartstrings.core.records import Recording
from heartstrings.preprocess.artefact_rules import CLEAN, GAP, KINDS, STRAY

__all__ = ["KINDS", "find_artefacts"]

# Tolerances are shares of the expected interval. The least is four ticks of 128 Hz at 190 bpm.
_LEAST_TOLERANCE, _UNKNOWN_TOLERANCE, _MOST_TOLERANCE = 0.10, 0.15, 0.30
_MEDIAN_STEPS = 4.0
_WINDOW, _HOP = 32, 8

_CROWD, _CROWD_REACH, _CROWD_STEP = 6, 10, 0.2


def find_artefacts(recording: Recording) -> Symbols:
    """For each interval, an index into KINDS; 0 where nothing is wrong. Labels are not read."""
    if not len(recording):
        return np.zeros(0, np.uint8)
    # Importing numba is slow, and most commands never clean.
    from heartstrings.preprocess.artefact_kernel import judge, levels

    is_gap = recording.is_gap | (recording.intervals <= 0)
    joined = recording.follows[1:] & ~is_gap[1:] & ~is_gap[:-1]
    bounds = np.flatnonzero(np.concatenate([[True], ~joined, [True]]))
    intervals = np.maximum(recording.intervals, 1).astype(np.float64)
    level = levels(intervals, bounds)
    steps = np.abs(np.diff(intervals)) / level[1:]

    suspects = judge(intervals, level, np.full(len(level), _LEAST_TOLERANCE), bounds)
    kinds = judge(intervals, level, _tolerances(steps, joined & _both_clean(suspects)), bounds)
    kinds[is_gap] = GAP

    # Amid noise the level is itself wrong, and leaps get through that no breath would make.
    leaps = _crowded(np.flatnonzero(joined & _both_clean(kinds) & (steps > _CROWD_STEP)), kinds)
    kinds[leaps] = kinds[leaps + 1] = STRAY
    return kinds


def _both_clean(kinds: Symbols) -> Bools:
    is_clean: Bools = kinds == CLEAN
    return is_clean[1:] & is_clean[:-1]


def _tolerances(steps: Floats, trusted: Bools) -> Floats:
    """How early each interval may be, from the median of the nearest trusted steps."""
    places, count = np.flatnonzero(trusted), len(steps) + 1
    if len(places) < _HOP:
        return np.full(count, _UNKNOWN_TOLERANCE)
    width = min(_WINDOW, len(places))
    medians = np.sort(sliding_window_view(steps[places], width)[::_HOP])[:, width // 2]
    allowed = np.clip(_MEDIAN_STEPS * medians, _LEAST_TOLERANCE, _MOST_TOLERANCE)
    return np.interp(np.arange(count), places[width // 2 :: _HOP][: len(allowed)], allowed)


def _crowded(places: Ints, kinds: Symbols) -> Ints:
    """Those of the places that have many artefacts around them."""
    found = np.flatnonzero(kinds)
    first, last = np.searchsorted(found, [places - _CROWD_REACH, places + _CROWD_REACH + 1])
    crowded: Ints = places[last - first >= _CROWD]
    return crowded


# How much of a recording is irregularly irregular, as in atrial fibrillation.
#
# In fibrillation an interval resembles none of those before it. Sinus rhythm resembles the last one
# or that of a breath ago, and bigeminy or trigeminy that of two or three beats ago.

LOOKS_LIKE_FIBRILLATION = 0.25
"""A share above this deserves a warning."""

_RHYTHM_WINDOW = 128
_LAGS = range(1, 6)
_LEAST_CHANGE = 0.04
"""Of the median interval: three quarters of the changes are larger, at every lag."""
_LEAST_EVENNESS = 0.6
"""The median change at the best lag, over that at the worst."""


def fibrillation_share(recording: Recording) -> float:
    """The share of the time that looks like fibrillation; NaN if it is too short to tell.

    Give it the intervals before cleaning, which would remove the irregularity.
    """
    # Breaks are ignored: chest straps have one in most windows, and quantiles shrug off a few.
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
        np.min(quartiles, axis=0) > _LEAST_CHANGE * np.sort(windows)[:, _RHYTHM_WINDOW // 2]
    )
    has_no_pattern = np.min(medians, axis=0) > _LEAST_EVENNESS * np.max(medians, axis=0)
    durations = windows.sum(axis=1, dtype=np.float64)
    return float(np.average(is_irregular & has_no_pattern, weights=durations))
