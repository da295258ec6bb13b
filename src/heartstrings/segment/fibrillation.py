"""How much of a recording is irregularly irregular, as in atrial fibrillation.

In fibrillation an interval resembles none of those before it. Sinus rhythm resembles the last one
or that of a breath ago, and bigeminy or trigeminy that of two or three beats ago.
"""

import numpy as np

from heartstrings.records import Recording

LOOKS_LIKE_FIBRILLATION = 0.25
"""A share above this deserves a warning."""

_WINDOW = 128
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
    if len(usable) < _WINDOW:
        return float("nan")
    windows = usable[: len(usable) // _WINDOW * _WINDOW].reshape(-1, _WINDOW).astype(np.float32)
    quartiles, medians = [], []
    for lag in _LAGS:
        changes = np.sort(np.abs(windows[:, lag:] - windows[:, :-lag]))
        quartiles.append(changes[:, (_WINDOW - lag) // 4])
        medians.append(changes[:, (_WINDOW - lag) // 2])
    is_irregular = np.min(quartiles, axis=0) > _LEAST_CHANGE * np.sort(windows)[:, _WINDOW // 2]
    has_no_pattern = np.min(medians, axis=0) > _LEAST_EVENNESS * np.max(medians, axis=0)
    durations = windows.sum(axis=1, dtype=np.float64)
    return float(np.average(is_irregular & has_no_pattern, weights=durations))
