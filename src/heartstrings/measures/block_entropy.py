"""Block entropy of the most stationary stretch of a recording (Karamanos et al. 2004).

The stretch is chosen by the mean and autocorrelation of its parts, and coded as a string. The
Shannon entropy of its blocks is in nats. Autocorrelation and coherence show how much of the series
survives the coding.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from heartstrings.core.arrays import Array, Floats, Ints, Symbols
from heartstrings.core.records import Recording
from heartstrings.measures.settings import EntropyParameters
from heartstrings.measures.spectrum import windows
from heartstrings.preprocess.codings import alphabet_size, encode_intervals

MIN_INTERVALS = 200
_LAGS = 10


def entropy_summary(recording: Recording) -> dict[str, object]:
    """Measure block entropies by lumping on the most stationary stretch, by default parameters."""
    parameters = EntropyParameters()
    coded = code_stretch(recording, min(len(recording), parameters.stretch), parameters)
    rows = entropies(coded, parameters.longest_block).query("reading == 'lumping'").itertuples()
    return {f"h{row.n}_{row.coding}_pct": row.h_pct for row in rows} | {
        "stretch_intervals": len(coded.beats),
        "stationary": "yes" if coded.stretch.stationary else "no",
        "mean_drift": coded.stretch.mean_drift,
        "autocorrelation_drift": coded.stretch.autocorrelation_drift,
    }


# The most stationary stretch


class Stretch(NamedTuple):
    """The start of a stretch of a series, and how far the stretch is from stationary."""

    start: int
    mean_drift: float
    """The furthest that a part's mean lies from the stretch's, in standard deviations."""
    autocorrelation_drift: float
    """The furthest that a part's autocorrelation lies from the parts' mean, as RMS over lags."""
    stationary: bool


@dataclass(frozen=True)
class CodedStretch:
    """The most stationary stretch of a recording, with its beats and its strings."""

    stretch: Stretch
    beats: Recording
    strings: dict[str, Symbols]
    """The string of the stretch, by the name of the coding."""


def code_stretch(recording: Recording, length: int, parameters: EntropyParameters) -> CodedStretch:
    """Find the most stationary stretch, and code it by the coarse and the fine coding."""
    tolerances = parameters.mean_tolerance, parameters.autocorrelation_tolerance
    stretch = steadiest_stretch(recording.ms, length, parameters.parts, *tolerances)
    beats = recording.take(slice(stretch.start, stretch.start + length))
    codings = (parameters.coarse, parameters.fine)
    return CodedStretch(
        stretch, beats, {coding: encode_intervals(beats, coding) for coding in codings}
    )


def steadiest_stretch(
    series: Floats, length: int, parts: int, mean_tolerance: float, autocorrelation_tolerance: float
) -> Stretch:
    """Return the most stationary stretch, among candidates that start one part apart.

    It is the one whose larger drift, relative to its tolerance, is least. A constant stretch is
    chosen last.
    """
    size = length // parts
    candidates = (len(series) - length) // size + 1
    pieces = series[: (candidates + parts - 1) * size].reshape(-1, size)
    means, variances, correlations = (
        sliding_window_view(values, parts, axis=0)
        for values in (
            pieces.mean(axis=1),
            pieces.var(axis=1),
            autocorrelation(pieces, _LAGS)[:, 1:],
        )
    )
    deviations = np.sqrt(variances.mean(axis=1) + means.var(axis=1))
    is_flat = deviations <= 1e-9 * np.abs(means).max(axis=1)
    shifts = np.abs(means - means.mean(axis=1, keepdims=True)).max(axis=1)
    mean_drifts = shifts / np.where(is_flat, np.inf, deviations)
    residuals = correlations - correlations.mean(axis=2, keepdims=True)
    shape_drifts = np.sqrt((residuals**2).mean(axis=1)).max(axis=1)
    worse = np.maximum(mean_drifts / mean_tolerance, shape_drifts / autocorrelation_tolerance)
    best = int(np.where(is_flat, np.inf, worse).argmin())
    drifts = float(mean_drifts[best]), float(shape_drifts[best])
    return Stretch(best * size, *drifts, bool(worse[best] <= 1))


# Block entropy


class BlockEntropies(NamedTuple):
    """The entropies H(n) and the numbers of blocks, for block lengths n = 1, 2, 3, ..."""

    nats: Floats
    blocks: Ints

    def normalised(self, letters: int) -> Floats:
        """Return H(n) / n as a fraction of ln(letters)."""
        return np.asarray(self.nats / self._max_nats(letters))

    def ceilings(self, letters: int) -> Floats:
        """Return the greatest normalised entropy of so few blocks, reached when all differ."""
        return np.asarray(np.minimum(np.log(self.blocks) / self._max_nats(letters), 1))

    def _max_nats(self, letters: int) -> Floats:
        return np.asarray(np.arange(1, len(self.nats) + 1) * np.log(letters))


def entropies(coded: CodedStretch, longest: int) -> pd.DataFrame:
    """Tabulate the block entropies for each coding, reading and block length up to `longest`."""
    rows = []
    for coding, string in coded.strings.items():
        letters = alphabet_size(coding)
        for reading, result in block_entropies(string, longest + 1).items():
            percentages, ceilings = 100 * result.normalised(letters), 100 * result.ceilings(letters)
            columns = (result.blocks, result.nats, percentages, ceilings, np.diff(result.nats))
            rows += [(coding, reading, n + 1, *(c[n] for c in columns)) for n in range(longest)]
    names = ["blocks", "entropy_nats", "h_pct", "ceiling_pct", "conditional_nats"]
    return pd.DataFrame(rows, columns=["coding", "reading", "n", *names])


def block_entropies(string: Array, longest: int) -> dict[str, BlockEntropies]:
    """Return the block entropies by lumping (disjoint blocks) and gliding (overlapping blocks)."""
    letters = np.unique(string, return_inverse=True)[1]
    ids = np.zeros(len(string) + 1, np.int64)
    lumping, gliding = [], []
    for size in range(1, longest + 1):
        # Blocks are renumbered by rank at each size, so that no id outgrows 64 bits.
        longer = ids[:-1] * (letters.max() + 1) + letters[size - 1 :]
        ids = np.unique(longer, return_inverse=True)[1]
        lumping.append(ids[::size])
        gliding.append(ids)
    return {
        reading: BlockEntropies(
            np.array([_shannon_entropy(blocks) for blocks in sizes]),
            np.array([len(b) for b in sizes]),
        )
        for reading, sizes in (("lumping", lumping), ("gliding", gliding))
    }


def _shannon_entropy(ids: Ints) -> float:
    counts = np.bincount(ids)
    probabilities = counts[counts > 0] / len(ids)
    return float(probabilities @ np.log(1 / probabilities))


def thue_morse(doublings: int) -> Symbols:
    """Return the first 2**doublings terms of the Thue-Morse sequence.

    >>> thue_morse(3).tolist()
    [0, 1, 1, 0, 1, 0, 0, 1]
    """
    return np.asarray(np.bitwise_count(np.arange(2**doublings)) % 2, np.uint8)


# Autocorrelation and coherence


def autocorrelation(series: Array, lags: int) -> Floats:
    """Return the autocorrelation at lags 0 to `lags`, along the last axis; 0 if constant."""
    centred = series - series.mean(axis=-1, keepdims=True)
    size = 1 << (series.shape[-1] + lags).bit_length()
    sums = np.fft.irfft(np.abs(np.fft.rfft(centred, size)) ** 2)[..., : lags + 1]
    varies = np.ptp(series, axis=-1, keepdims=True) > 0
    return np.asarray(sums / np.where(varies, sums[..., :1], np.inf))


def decorrelation_time(series: Array) -> float:
    """Return the first lag at which the autocorrelation is below 1/e; NaN for a constant series."""
    below = autocorrelation(series, len(series) - 1) < 1 / np.e
    return float(below.argmax() or np.nan)


def coherence(first: Array, second: Array, window: int) -> tuple[Floats, Floats]:
    """Return frequencies in cycles per beat, and the magnitude-squared coherence at each.

    It is estimated by Welch's method with a Hann taper.
    """
    pieces = np.array([windows(series.astype(np.float64), window) for series in (first, second)])
    size = pieces.shape[2]
    tapered = (pieces - pieces.mean(axis=2, keepdims=True)) * np.hanning(size + 1)[:-1]
    a, b = np.fft.rfft(tapered)[:, :, 1:]
    powers = (np.abs(a) ** 2).sum(axis=0) * (np.abs(b) ** 2).sum(axis=0)
    cross = np.abs((a * b.conj()).sum(axis=0)) ** 2
    return np.asarray(np.fft.rfftfreq(size)[1:]), cross / np.where(powers > 0, powers, np.nan)
