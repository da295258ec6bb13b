"""Sample entropy (Richman and Moorman 2000): how seldom a pattern that repeats goes on alike."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from heartstrings.core.arrays import Ints
from heartstrings.core.jit import kernel
from heartstrings.core.records import Recording

_PATTERN, _TOLERANCE = 2, 0.2


def sample_entropy(recording: Recording) -> float:
    """-ln of the share of matching pairs of two intervals whose third intervals match as well.

    Two intervals match within 0.2 standard deviations. No pattern crosses a removed beat. It is
    NaN if nothing matches.
    """
    if len(recording) <= _PATTERN + 1:
        return np.nan
    unbroken = sliding_window_view(recording.follows[1:], _PATTERN).all(axis=1)
    patterns = sliding_window_view(recording.intervals, _PATTERN + 1)[unbroken]
    # Intervals are whole ticks, so many patterns are equal, and each is looked at once.
    distinct, counts = np.unique(patterns, axis=0, return_counts=True)
    first, second, third = np.ascontiguousarray(distinct.T)
    tolerance = int(_TOLERANCE * recording.intervals.std(ddof=1))
    ends = np.searchsorted(first, first + tolerance, side="right")
    shorter, longer = _matches(second, third, counts, ends, tolerance)
    return float(np.log(shorter / longer)) if longer else np.nan


@kernel
def _matches(
    second: Ints, third: Ints, counts: Ints, ends: Ints, tolerance: int
) -> tuple[int, int]:
    """Patterns are sorted, and the first interval of each matches those up to its end.

    SciPy's KDTree counts the same pairs, but takes seconds for a day's beats.
    """
    shorter = longer = (counts * (counts - 1) // 2).sum()
    for i in range(len(counts)):
        later = slice(i + 1, ends[i])
        seconds, thirds, weights = second[later], third[later], counts[later]
        own_second, own_third, two, three = second[i], third[i], 0, 0
        for j in range(len(weights)):
            weight = weights[j] * (abs(seconds[j] - own_second) <= tolerance)
            two += weight
            three += weight * (abs(thirds[j] - own_third) <= tolerance)
        shorter += counts[i] * two
        longer += counts[i] * three
    return shorter, longer
