"""Standard measures of heart rate variability (HRV), in the time and frequency domains.

They use every interval that they are given, so any cleaning must come first.
"""

import functools
from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Floats
from heartstrings.core.records import Recording

SHORT_BOXES, LONG_BOXES = (4, 6, 8, 11, 16), (16, 23, 32, 45, 64)
"""The box sizes of DFA's exponents α1 and α2."""


def rmssd(recording: Recording) -> float:
    """Return the root mean square of successive differences, in ms, taking none across a gap."""
    differences = np.diff(recording.ms)[recording.follows[1:]]
    return float(np.sqrt(np.mean(differences**2))) if len(differences) else np.nan


def pnn50(recording: Recording) -> float:
    """Return the percentage of successive differences that exceed 50 ms (pNN50)."""
    steps = np.diff(recording.intervals)[recording.follows[1:]]
    return (
        float(100 * np.mean(np.abs(steps) * 1000 > 50 * recording.rate)) if len(steps) else np.nan
    )


def dfa(series: Floats, boxes: tuple[int, ...]) -> float:
    """Return the scaling exponent of detrended fluctuation analysis (DFA; Peng et al. 1995)."""
    if len(series) < 2 * max(boxes) or not np.ptp(series):
        return np.nan
    profile = np.cumsum(series - series.mean())
    variances = []
    for box in boxes:
        pieces = profile[: len(profile) // box * box].reshape(-1, box)
        pieces = pieces - pieces[:, :1]
        trend_squares = ((pieces @ _linear_basis(box)) ** 2).sum()
        variances.append((np.vdot(pieces, pieces) - trend_squares) / pieces.size)
    if min(variances) <= 0:
        return np.nan
    return float(np.polyfit(np.log(boxes), np.log(variances) / 2, 1)[0])


@functools.cache
def _linear_basis(box: int) -> Floats:
    """Return an orthonormal basis of the linear trends in a box of this size."""
    return np.asarray(np.linalg.qr(np.vander(np.arange(box), 2))[0], np.float64)


# The Fourier spectrum of a tachogram, and its power in the standard bands
#
# Beats are taken as evenly spaced at each window's mean interval. That needs no interpolation,
# which would damp the high band.

BANDS = {"vlf": (0.003, 0.04), "lf": (0.04, 0.15), "hf": (0.15, 0.4)}
"""The very low, low and high frequency bands, in Hz."""
_TAPERED_SHARE = 0.1


class Periodograms(NamedTuple):
    """The periodograms of a series, with one row for each window."""

    hz: Floats
    ms2: Floats
    """The power in each bin. A row adds up to the window's variance."""

    def band_powers(self) -> Floats:
        """Return the mean power in each of `BANDS`, in ms²."""
        inside = ((self.hz >= low) & (self.hz < high) for low, high in BANDS.values())
        return np.array([self.ms2[bins].sum() / len(self.ms2) for bins in inside])

    def density(self) -> tuple[Floats, Floats]:
        """Return frequencies, and the mean power spectral density at each, in ms²/Hz."""
        grid = self.hz.mean(axis=0)
        densities = [
            np.interp(grid, hz, power / hz[0], right=0)
            for hz, power in zip(self.hz, self.ms2, strict=True)
        ]
        return grid, np.mean(densities, axis=0)


def periodograms(ms: Floats, window: int) -> Periodograms:
    """Return the periodograms of overlapping windows, as in Welch's method, with a Tukey taper.

    A series of fewer than `window` intervals is one window.
    """
    pieces = windows(ms, window)
    size = pieces.shape[1]
    means = pieces.mean(axis=1, keepdims=True)
    from_edge = np.minimum(np.arange(size), np.arange(size)[::-1]) + 0.5
    taper = np.sin(np.pi / 2 * np.minimum(from_edge / (_TAPERED_SHARE * size), 1)) ** 2
    power = 2 * np.abs(np.fft.rfft((pieces - means) * taper)[:, 1:]) ** 2 / (size * taper @ taper)
    if size % 2 == 0:
        power[:, -1] /= 2
    return Periodograms(np.fft.rfftfreq(size)[1:] * 1000 / means, power)


def windows(series: Floats, size: int) -> Floats:
    """Return evenly spread windows, as rows, that cover the series and overlap by at least half."""
    size = min(size, len(series))
    count = -(-2 * (len(series) - size) // size) + 1
    starts = np.linspace(0, len(series) - size, count).round().astype(np.int64)
    return np.asarray(series[starts[:, None] + np.arange(size)])


def shares(powers: Floats) -> Floats:
    """Return each band's share of the total power; NaN if there is no power."""
    return powers / (powers.sum() or np.nan)
