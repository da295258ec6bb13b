"""Standard measures of heart rate variability (HRV), in the time and frequency domains."""

import functools
from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Floats
from heartstrings.core.records import Recording

# Standard measures of heart rate variability, on the intervals that it is given.

SHORT_BOXES, LONG_BOXES = (4, 6, 8, 11, 16), (16, 23, 32, 45, 64)
"""The box sizes of DFA's exponents α1 and α2."""


def rmssd(recording: Recording) -> float:
    """Return the root mean square of successive differences, in ms. None is taken across a gap."""
    differences = np.diff(recording.ms)[recording.follows[1:]]
    return float(np.sqrt(np.mean(differences**2))) if len(differences) else np.nan


def pnn50(recording: Recording) -> float:
    """The per cent of steps between successive intervals that exceed 50 ms."""
    steps = np.diff(recording.intervals)[recording.follows[1:]]
    return (
        float(100 * np.mean(np.abs(steps) * 1000 > 50 * recording.rate)) if len(steps) else np.nan
    )


def dfa(series: Floats, boxes: tuple[int, ...]) -> float:
    """The scaling exponent of detrended fluctuation analysis (Peng et al. 1995)."""
    if len(series) < 2 * max(boxes) or not np.ptp(series):
        return np.nan
    walk = np.cumsum(series - series.mean())
    variances = []
    for box in boxes:
        pieces = walk[: len(walk) // box * box].reshape(-1, box)
        pieces = pieces - pieces[:, :1]
        on_line = ((pieces @ _lines(box)) ** 2).sum()
        variances.append((np.vdot(pieces, pieces) - on_line) / pieces.size)
    if min(variances) <= 0:
        return np.nan
    return float(np.polyfit(np.log(boxes), np.log(variances) / 2, 1)[0])


@functools.cache
def _lines(box: int) -> Floats:
    """An orthonormal basis of the straight lines through so many points."""
    return np.asarray(np.linalg.qr(np.vander(np.arange(box), 2))[0], np.float64)


# The Fourier spectrum of a tachogram, and its power in the standard bands.
#
# Beats are taken as evenly spaced at each window's mean interval. That needs no interpolation,
# which would damp the high band.

BANDS = {"vlf": (0.003, 0.04), "lf": (0.04, 0.15), "hf": (0.15, 0.4)}
_TAPERED_SHARE = 0.1


class Periodograms(NamedTuple):
    """One row for each window."""

    hz: Floats
    ms2: Floats
    """The power in each bin. A row adds up to the window's variance."""

    def band_powers(self) -> Floats:
        """The mean power in each of `BANDS`, in ms²."""
        inside = ((self.hz >= low) & (self.hz < high) for low, high in BANDS.values())
        return np.array([self.ms2[bins].sum() / len(self.ms2) for bins in inside])

    def density(self) -> tuple[Floats, Floats]:
        """Frequencies, and the mean density there in ms²/Hz."""
        grid = self.hz.mean(axis=0)
        densities = [
            np.interp(grid, hz, power / hz[0], right=0)
            for hz, power in zip(self.hz, self.ms2, strict=True)
        ]
        return grid, np.mean(densities, axis=0)


def periodograms(ms: Floats, window: int) -> Periodograms:
    """Of windows of `window` intervals, or of the whole series where that is shorter."""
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
    """Evenly spread rows that cover the series and overlap by at least half."""
    size = min(size, len(series))
    count = -(-2 * (len(series) - size) // size) + 1
    starts = np.linspace(0, len(series) - size, count).round().astype(np.int64)
    return np.asarray(series[starts[:, None] + np.arange(size)])


def shares(powers: Floats) -> Floats:
    """Each band's share of their sum; NaN where there is no power."""
    return powers / (powers.sum() or np.nan)
