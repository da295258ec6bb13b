"""Measures of a delay embedding: principal components, Markov states and recurrence.

`dynamics_measures` computes them all for a recording, together with its band powers.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from heartstrings.core.arrays import Floats, Ints
from heartstrings.core.jit import kernel
from heartstrings.core.records import Recording
from heartstrings.measures.settings import BANDS, DynamicsParameters, RandomStreams
from heartstrings.measures.spectrum import periodograms, relative_powers

_MAX_BINS = 512
# The last diagonals are too short for their recurrence rate to mean anything.
_TREND_FRACTION = 0.9


def dynamics_summary(recording: Recording, rng: RandomStreams) -> dict[str, float]:
    """Measure a whole recording by the default parameters, in pieces of 512 intervals."""
    parameters = DynamicsParameters(piece=512)
    return dynamics_measures(recording, parameters, rng) if pieces(recording, parameters) else {}


def dynamics_measures(
    recording: Recording, parameters: DynamicsParameters, rng: RandomStreams
) -> dict[str, float]:
    """Measure a recording's band powers, and average each other measure over its pieces."""
    powers = periodograms(recording.ms, parameters.window).band_powers(parameters.frequency_bands)
    table = pd.DataFrame(
        _piece_measures(piece, parameters, rng) for piece in pieces(recording, parameters)
    )
    return {
        "sd_ms": float(recording.ms.std(ddof=1)),
        **{f"{band}_ms2": power for band, power in zip(BANDS, powers.tolist(), strict=True)},
        **{
            f"{b}_pct": 100 * part
            for b, part in zip(BANDS, relative_powers(powers).tolist(), strict=True)
        },
        **{
            name: values.max() if "longest" in name else values.mean()
            for name, values in table.items()
        },
    }


def pieces(recording: Recording, parameters: DynamicsParameters) -> list[Recording]:
    """Return evenly spread pieces that cover the recording, leaving out any that is constant."""
    size = min(parameters.piece or len(recording), len(recording))
    starts = np.linspace(0, len(recording) - size, -(-len(recording) // size)).round().astype(int)
    candidates = (recording.take(slice(start, start + size)) for start in starts)
    return [piece for piece in candidates if np.ptp(piece.intervals)]


def shuffled_surrogate(recording: Recording, rng: RandomStreams) -> Floats:
    """Return the intervals in a random order, as a surrogate without any structure."""
    return rng(f"shuffle of {recording.id}").permutation(recording.ms)


def _piece_measures(
    piece: Recording, parameters: DynamicsParameters, rng: RandomStreams
) -> dict[str, float]:
    ms, surrogate = piece.ms, shuffled_surrogate(piece, rng)
    dimension, lag = parameters.dimension, parameters.lag
    rows = embed(ms, dimension, lag)
    components = principal_components(rows)
    chain = markov(components.scores(rows)[:, 0], parameters.states)
    cutoff = cutoff_for(ms, dimension, parameters.radius)
    observed, control = (
        recurrence(series, dimension, lag, cutoff, parameters.shortest_line)._asdict()
        for series in (ms, surrogate)
    )
    return {
        **{
            f"pc{number}_pct": 100 * proportion
            for number, proportion in enumerate(components.explained.tolist(), 1)
            if number <= parameters.components
        },
        "pc1_least_loading": float(components.loadings[:, 0].min()),
        "pc1_greatest_loading": float(components.loadings[:, 0].max()),
        **observed,
        **{f"shuffled_{name}": value for name, value in control.items()},
        "states_explain_pct": 100 * chain.explained,
        "stay_pct": 100 * chain.stay,
        "moves_to_neighbours_pct": 100 * chain.to_neighbours,
    }


# Delay embedding and principal component analysis (PCA)


class Components(NamedTuple):
    """The principal components of a correlation matrix."""

    centre: Floats
    scale: Floats
    variances: Floats
    """The variance of each component (its eigenvalue), largest first."""
    vectors: Floats
    """The eigenvectors, one column for each component."""

    @property
    def explained(self) -> Floats:
        """The proportion of the variance that each component explains."""
        return self.variances / (self.variances.sum() or np.nan)

    @property
    def loadings(self) -> Floats:
        """The correlation of each variable, by row, with each component."""
        return self.vectors * np.sqrt(self.variances)

    @property
    def rank(self) -> int:
        return int((self.variances > 1e-9).sum())

    def scores(self, rows: Floats) -> Floats:
        """Standardise the rows, and project them on the components."""
        return ((rows - self.centre) / self.scale) @ self.vectors


def embed(series: Floats, dimension: int, lag: int = 1) -> Floats:
    """Return the delay embedding of a series, whose row i has the values i, i + lag, and so on.

    >>> embed(np.arange(5), 2, 2).tolist()
    [[0, 2], [1, 3], [2, 4]]
    """
    return sliding_window_view(series, (dimension - 1) * lag + 1)[:, ::lag]


def principal_components(rows: Floats) -> Components:
    """Return the principal components of the standardised columns.

    Signs are fixed: the weights of PC1 have a positive sum, and every other component has a
    positive weight on the first variable.
    """
    centre = rows.mean(axis=0)
    scale = np.where(np.ptp(rows, axis=0) > 0, rows.std(axis=0), np.inf)
    standard = (rows - centre) / scale
    variances, vectors = np.linalg.eigh(standard.T @ standard / len(rows))
    vectors = vectors[:, ::-1]
    leading = np.append(vectors[:, 0].sum(), vectors[0, 1:])
    vectors = np.where(leading < 0, -vectors, vectors)
    return Components(centre, scale, np.maximum(variances[::-1], 0), vectors)


# k-means in one dimension, and a first-order Markov chain over its clusters


def cluster(values: Floats, count: int) -> Ints:
    """Return the labels of one-dimensional k-means, numbered in order of value.

    Dynamic programming needs no random start. It is exact up to 512 distinct values; beyond that,
    clusters end at one of 512 quantiles. There are never more clusters than distinct values.

    >>> cluster(np.array([9.0, 1, 2, 8, 20]), 3).tolist()
    [1, 0, 0, 1, 2]
    """
    ordered = np.sort(values)
    bounds = np.append(np.unique(ordered, return_index=True)[1], len(values))
    if len(bounds) > _MAX_BINS + 1:
        bounds = bounds[np.linspace(0, len(bounds) - 1, _MAX_BINS + 1).round().astype(np.int64)]
    sums = np.append(0, np.cumsum(ordered - ordered.mean()))[bounds]
    choices = _best_starts(bounds, sums, min(count, len(bounds) - 1))
    end, edges = len(bounds) - 1, []
    for choice in choices[:0:-1]:
        end = choice[end]
        edges.append(ordered[bounds[end]])
    return np.searchsorted(edges[::-1], values, side="right")


@kernel
def _best_starts(bounds: Ints, sums: Floats, count: int) -> Ints:
    """Return the bound at which cluster k best starts, by k and by the bound at which it ends.

    The least sum of squares within clusters is the greatest between them.
    """
    best, starts = np.full((count, len(bounds)), -np.inf), np.zeros((count, len(bounds)), np.int64)
    gains = np.empty(len(bounds))
    for end in range(1, len(bounds)):
        for start in range(end):
            gains[start] = (sums[end] - sums[start]) ** 2 / (bounds[end] - bounds[start])
        best[0, end] = gains[0]
        for k in range(1, count):
            greatest = -np.inf
            for start in range(end):
                if best[k - 1, start] + gains[start] > greatest:
                    greatest, starts[k, end] = best[k - 1, start] + gains[start], start
            best[k, end] = greatest
    return starts


def cluster_means(values: Floats, labels: Ints) -> Floats:
    """Return the mean value of each cluster."""
    return np.asarray(np.bincount(labels, values) / np.bincount(labels))


class Markov(NamedTuple):
    """A series as a first-order Markov chain over a few ordered states."""

    states: Ints
    counts: Ints
    """The number of transitions from the row's state to the column's."""
    explained: float
    """The proportion of the series' variance that lies between states."""

    @property
    def transitions(self) -> Floats:
        """The transition probabilities; NaN in the row of a state that occurs only at the end."""
        totals = self.counts.sum(axis=1, keepdims=True)
        return np.asarray(self.counts / np.where(totals > 0, totals, np.nan))

    @property
    def stay(self) -> float:
        """The proportion of transitions that stay in the same state."""
        return float(self.counts.trace() / self.counts.sum())

    @property
    def to_neighbours(self) -> float:
        """The proportion of changes of state that go to the next state up or down."""
        moves = self.counts.sum() - self.counts.trace()
        return float((self.counts.trace(1) + self.counts.trace(-1)) / (moves or np.nan))


def markov(series: Floats, states: int) -> Markov:
    """Cluster a series into states by k-means, and count the transitions between them."""
    labels = cluster(series, states)
    count = labels.max() + 1
    steps = np.bincount(labels[:-1] * count + labels[1:], minlength=count**2)
    explained = cluster_means(series, labels)[labels].var() / (series.var() or np.nan)
    return Markov(labels, steps.reshape(count, count), float(explained))


# Recurrence quantification analysis (RQA; Webber and Zbilut 1994), one diagonal at a time
#
# Two rows of the embedding recur if their Euclidean distance is below the cutoff. Time is quadratic
# in the series' length and memory is linear. The main diagonal is left out of every measure.


class Recurrence(NamedTuple):
    """The measures of recurrence quantification analysis."""

    rec_pct: float
    """The recurrence rate (REC): the percentage of pairs of rows that recur."""
    det_pct: float
    """The determinism (DET): the percentage of recurrences on diagonal lines; NaN if none."""
    line_entropy_bits: float
    longest_line: int
    trend: float
    """The change in `rec_pct` over 1,000 diagonals, away from the main one."""


def cutoff_for(series: Floats, dimension: int, radius: float) -> float:
    """Return `radius` times the root-mean-square distance between unrelated rows.

    It is the same for any permutation of the series.
    """
    return float(radius * series.std() * np.sqrt(2 * dimension))


def diagonal_lines(
    series: Floats, dimension: int, lag: int, cutoff: float
) -> Iterator[tuple[int, Ints, Ints]]:
    """Yield each diagonal's offset, and the first row and length of each run of points on it."""
    rows = len(series) - (dimension - 1) * lag
    for offset in range(1, rows):
        count = rows - offset
        # Running sums of every lag-th square give each pair's distance in one subtraction.
        squares = np.zeros((-(-(len(series) - offset) // lag) + 1) * lag)
        squares[lag : lag + len(series) - offset] = (series[offset:] - series[:-offset]) ** 2
        sums = squares.reshape(-1, lag).cumsum(axis=0).ravel()
        near = np.zeros(count + 2, np.bool_)
        near[1:-1] = sums[dimension * lag :][:count] - sums[:count] < cutoff**2
        edges = np.flatnonzero(near[1:] != near[:-1])
        yield offset, edges[::2], edges[1::2] - edges[::2]


@kernel
def count_lines(series: Floats, dimension: int, lag: int, cutoff: float) -> tuple[Ints, Floats]:
    """Count the runs of each length, and the points on each diagonal, of the recurrence plot."""
    rows = len(series) - (dimension - 1) * lag
    runs, points = np.zeros(rows, np.int64), np.zeros(rows - 1)
    sums = np.zeros(len(series) + lag)
    for offset in range(1, rows):
        for i in range(len(series) - offset):
            sums[i + lag] = sums[i] + (series[i + offset] - series[i]) ** 2
        length = 0
        for row in range(rows - offset + 1):
            if row < rows - offset and sums[row + dimension * lag] - sums[row] < cutoff**2:
                length += 1
            elif length:
                runs[length] += 1
                points[offset - 1] += length
                length = 0
    return runs, points


def recurrence(
    series: Floats, dimension: int, lag: int, cutoff: float, shortest_line: int = 2
) -> Recurrence:
    """Return the measures of recurrence quantification analysis for a series."""
    rows = len(series) - (dimension - 1) * lag
    runs, points = count_lines(np.ascontiguousarray(series, np.float64), dimension, lag, cutoff)
    offsets = np.arange(1, rows)
    lines = runs[shortest_line:]
    probabilities = lines[lines > 0] / max(lines.sum(), 1)
    near = slice(int(_TREND_FRACTION * len(offsets)))
    slope = np.polyfit(offsets[near], (points / (rows - offsets))[near], 1)[0]
    return Recurrence(
        rec_pct=float(100 * points.sum() / (rows * (rows - 1) / 2)),
        det_pct=float(100 * lines @ np.arange(shortest_line, rows) / (points.sum() or np.nan)),
        line_entropy_bits=float(probabilities @ np.log2(1 / probabilities)),
        longest_line=int(np.flatnonzero(runs).max(initial=0)),
        trend=float(100 * 1000 * slope),
    )
