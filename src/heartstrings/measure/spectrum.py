"""The Fourier spectrum of a tachogram, and its power in the standard bands.

Beats are taken as evenly spaced at each window's mean interval. That needs no interpolation,
which would damp the high band.
"""

from typing import NamedTuple

import numpy as np

from heartstrings.arrays import Floats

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
