"""Recurrence quantification (Webber and Zbilut 1994), one diagonal at a time.

Two rows of the embedding recur if their Euclidean distance is below the cutoff. Time is quadratic
in the series' length and memory is linear. The main diagonal is left out of every measure.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from heartstrings.arrays import Floats, Ints
from heartstrings.jit import kernel

# The last diagonals are too short for their recurrence rate to mean anything.
_TREND_SHARE = 0.9


class Recurrence(NamedTuple):
    rec_pct: float
    """The share of pairs that recur."""
    det_pct: float
    """The share of those that lie on diagonal lines; NaN if none recurs."""
    line_entropy_bits: float
    longest_line: int
    trend: float
    """The change in `rec_pct` over 1,000 diagonals, away from the main one."""


def cutoff_for(series: Floats, dimension: int, radius: float) -> float:
    """`radius` times the root-mean-square distance between unrelated rows. A shuffle keeps it."""
    return float(radius * series.std() * np.sqrt(2 * dimension))


def diagonal_lines(
    series: Floats, dimension: int, lag: int, cutoff: float
) -> Iterator[tuple[int, Ints, Ints]]:
    """Each diagonal's offset, and the first row and the length of each run of points on it."""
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
    """Of what `diagonal_lines` lists: the runs of each length, and the points of each diagonal."""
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
    rows = len(series) - (dimension - 1) * lag
    runs, points = count_lines(np.ascontiguousarray(series, np.float64), dimension, lag, cutoff)
    offsets = np.arange(1, rows)
    lines = runs[shortest_line:]
    shares = lines[lines > 0] / max(lines.sum(), 1)
    near = slice(int(_TREND_SHARE * len(offsets)))
    slope = np.polyfit(offsets[near], (points / (rows - offsets))[near], 1)[0]
    return Recurrence(
        rec_pct=float(100 * points.sum() / (rows * (rows - 1) / 2)),
        det_pct=float(100 * lines @ np.arange(shortest_line, rows) / (points.sum() or np.nan)),
        line_entropy_bits=float(shares @ np.log2(1 / shares)),
        longest_line=int(np.flatnonzero(runs).max(initial=0)),
        trend=float(100 * 1000 * slope),
    )
