"""The most stationary stretch of a series, judged by the mean and autocorrelation of its parts."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from heartstrings.arrays import Floats
from heartstrings.measure.fidelity import autocorrelation

LAGS = 10


class Stretch(NamedTuple):
    start: int
    mean_drift: float
    """The furthest that a part's mean lies from the stretch's, in standard deviations."""
    autocorrelation_drift: float
    """The furthest that a part's autocorrelation lies from the parts' mean, as RMS over lags."""
    stationary: bool


def steadiest_stretch(
    series: Floats, length: int, parts: int, mean_tolerance: float, autocorrelation_tolerance: float
) -> Stretch:
    """Of stretches that start a part apart, the one whose worse drift is least for its tolerance.

    A stretch that never changes is chosen last.
    """
    size = length // parts
    candidates = (len(series) - length) // size + 1
    pieces = series[: (candidates + parts - 1) * size].reshape(-1, size)
    means, variances, correlations = (
        sliding_window_view(values, parts, axis=0)
        for values in (
            pieces.mean(axis=1),
            pieces.var(axis=1),
            autocorrelation(pieces, LAGS)[:, 1:],
        )
    )
    deviations = np.sqrt(variances.mean(axis=1) + means.var(axis=1))
    is_flat = deviations <= 1e-9 * np.abs(means).max(axis=1)
    shifts = np.abs(means - means.mean(axis=1, keepdims=True)).max(axis=1)
    mean_drifts = shifts / np.where(is_flat, np.inf, deviations)
    gaps = correlations - correlations.mean(axis=2, keepdims=True)
    shape_drifts = np.sqrt((gaps**2).mean(axis=1)).max(axis=1)
    worse = np.maximum(mean_drifts / mean_tolerance, shape_drifts / autocorrelation_tolerance)
    best = int(np.where(is_flat, np.inf, worse).argmin())
    drifts = float(mean_drifts[best]), float(shape_drifts[best])
    return Stretch(best * size, *drifts, bool(worse[best] <= 1))
