"""Sample entropy (Richman and Moorman 2000): how seldom a pattern that repeats goes on alike."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.spatial import KDTree

from heartstrings.arrays import Floats
from heartstrings.records import Recording

_PATTERN, _TOLERANCE = 2, 0.2


def sample_entropy(recording: Recording) -> float:
    """-ln of the share of matching pairs of two intervals whose third intervals match as well.

    Two intervals match within 0.2 standard deviations. No pattern crosses a removed beat. It is
    NaN if nothing matches.
    """
    if len(recording) <= _PATTERN + 1:
        return np.nan
    unbroken = sliding_window_view(recording.follows[1:], _PATTERN).all(axis=1)
    patterns = sliding_window_view(recording.ms, _PATTERN + 1)[unbroken]
    tolerance = _TOLERANCE * float(recording.ms.std(ddof=1))
    if len(patterns) < 2 or not (longer := _matches(patterns, tolerance)):
        return np.nan
    return float(np.log(_matches(patterns[:, :-1], tolerance) / longer))


def _matches(patterns: Floats, tolerance: float) -> float:
    """Intervals are whole ticks, so many patterns are equal, and each is looked up once."""
    distinct, counts = np.unique(patterns, axis=0, return_counts=True)
    tree = KDTree(distinct)
    pairs = tree.count_neighbors(tree, tolerance, p=np.inf, weights=counts.astype(float))
    return float(pairs) - len(patterns)
