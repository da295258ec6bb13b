"""The Fourier spectrum of a tachogram, and its power in three frequency bands.

Beats are taken as evenly spaced at each window's mean interval. That needs no interpolation, which
would damp the high band.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Floats
from heartstrings.core.records import Recording
from heartstrings.measures.settings import BANDS, HUMAN_EDGES

MIN_INTERVALS = {"vlf": 200, "lf": 128, "hf": 128}
"""The fewest intervals between two long gaps from which a human band's power is taken."""
WINDOW = 512
"""The intervals in a window of Welch's method, for the human bands."""
_MAX_FACTOR = 10_000
_TAPERED_FRACTION = 0.1


def for_bands(intervals: int, edges: Sequence[float]) -> int:
    """Scale up a number of intervals that suits the human bands, to span as many cycles of LF.

    The top of HF stands for the heart rate, so that all recordings of a study get one length.
    """
    factor = (HUMAN_EDGES[1] / edges[1]) * (edges[3] / HUMAN_EDGES[3])
    return round(intervals * min(max(factor, 1), _MAX_FACTOR))


def spectral_summary(recording: Recording, edges: Sequence[float]) -> dict[str, float]:
    """Return the band powers and all that follows from them. No window spans a long gap."""
    window, least = for_bands(WINDOW, edges), [for_bands(MIN_INTERVALS[b], edges) for b in BANDS]
    stretches = np.split(recording.ms, np.flatnonzero(recording.follows_long_gap))
    if not (stretches := [ms for ms in stretches if len(ms) >= min(least)]):
        return {}
    by_stretch = np.array([periodograms(ms, window).band_powers(edges) for ms in stretches])
    lengths = np.array([[len(ms)] for ms in stretches])
    weights = lengths * (lengths >= least)
    with np.errstate(divide="ignore", invalid="ignore"):
        _, lf, hf = powers = (by_stretch * (weights / weights.sum(axis=0))).sum(axis=0)
    if not hf > 1e-12:  # a constant series, of which only rounding errors are left
        lf = hf = np.nan
    summary = {"lf_nu": 100 * lf / (lf + hf), "hf_nu": 100 * hf / (lf + hf), "lf_hf": lf / hf}
    for band, power, proportion in zip(BANDS, powers, relative_powers(powers), strict=True):
        logarithm = np.log(power) if power > 1e-12 else np.nan
        summary |= {f"{band}_ms2": power, f"ln_{band}": logarithm, f"{band}_pct": 100 * proportion}
    return summary


class Periodograms(NamedTuple):
    """The periodograms of a series, with one row for each window."""

    hz: Floats
    ms2: Floats
    """The power in each bin. A row adds up to the window's variance."""

    def band_powers(self, edges: Sequence[float]) -> Floats:
        """Return the mean power between every two edges, in ms²."""
        inside = ((self.hz >= low) & (self.hz < high) for low, high in pairwise(edges))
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
    taper = np.sin(np.pi / 2 * np.minimum(from_edge / (_TAPERED_FRACTION * size), 1)) ** 2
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


def relative_powers(powers: Floats) -> Floats:
    """Return each band's proportion of the total power; NaN if there is no power."""
    return powers / (powers.sum() or np.nan)
