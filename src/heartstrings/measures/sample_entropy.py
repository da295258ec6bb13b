"""Sample entropy (SampEn; Richman and Moorman 2000), with m = 2 and r = 0.2 SD."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from heartstrings.core.arrays import Ints
from heartstrings.core.jit import kernel
from heartstrings.core.records import Recording

_DIMENSION, _TOLERANCE = 2, 0.2


def sample_entropy(recording: Recording) -> float:
    """Return -ln of the share of matching two-interval patterns whose next intervals match too.

    Two intervals match within 0.2 standard deviations. No pattern crosses a removed beat. It is
    NaN if nothing matches.
    """
    if len(recording) <= _DIMENSION + 1:
        return np.nan
    unbroken = sliding_window_view(recording.follows[1:], _DIMENSION).all(axis=1)
    patterns = sliding_window_view(recording.intervals, _DIMENSION + 1)[unbroken]
    # Intervals are whole ticks, so many patterns are equal, and each is compared once.
    distinct, counts = np.unique(patterns, axis=0, return_counts=True)
    first, second, third = np.ascontiguousarray(distinct.T)
    tolerance = int(_TOLERANCE * recording.intervals.std(ddof=1))
    ends = np.searchsorted(first, first + tolerance, side="right")
    shorter, longer = _count_matches(second, third, counts, ends, tolerance)
    return float(np.log(shorter / longer)) if longer else np.nan


@kernel
def _count_matches(
    second: Ints, third: Ints, counts: Ints, ends: Ints, tolerance: int
) -> tuple[int, int]:
    """Count the pairs of patterns that match in two intervals, and those that match in three.

    The patterns are sorted, and pattern i matches those before `ends[i]` in its first interval.
    SciPy's KDTree counts the same pairs, but takes seconds for a day's beats.
    """
    shorter = longer = (counts * (counts - 1) // 2).sum()
    for i in range(len(counts)):
        later = slice(i + 1, ends[i])
        seconds, thirds, weights = second[later], third[later], counts[later]
        second_i, third_i, two, three = second[i], third[i], 0, 0
        for j in range(len(weights)):
            weight = weights[j] * (abs(seconds[j] - second_i) <= tolerance)
            two += weight
            three += weight * (abs(thirds[j] - third_i) <= tolerance)
        shorter += counts[i] * two
        longer += counts[i] * three
    return shorter, longer
