"""Nonlinear measures of HRV: DFA, symbolic dynamics, fragmentation and LZ complexity."""

import functools

import numpy as np

from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.core.records import Recording
from heartstrings.preprocess.codings import encode_intervals

SHORT_BOXES, LONG_BOXES = (4, 6, 8, 11, 16), (16, 23, 32, 45, 64)
"""The box sizes of DFA's exponents α1 and α2."""


def dfa(recording: Recording, boxes: tuple[int, ...]) -> float:
    """Return the scaling exponent of detrended fluctuation analysis. No box spans a long gap."""
    if not np.ptp(ms := recording.ms):
        return np.nan
    profile, stretch = np.cumsum(ms - ms.mean()), np.cumsum(recording.follows_long_gap)
    variances = []
    for box in boxes:
        end = len(profile) // box * box
        pieces = profile[:end].reshape(-1, box)
        if stretch[-1]:
            pieces = pieces[stretch[:end:box] == stretch[box - 1 : end : box]]
        if len(pieces) < 2:
            return np.nan
        pieces = pieces - pieces[:, :1]
        trend_squares = ((pieces @ _linear_basis(box)) ** 2).sum()
        variances.append((np.vdot(pieces, pieces) - trend_squares) / pieces.size)
    if min(variances) <= 0:
        return np.nan
    sizes = np.log(boxes) - np.log(boxes).mean()
    return float(sizes @ np.log(variances) / (2 * sizes @ sizes))


@functools.cache
def _linear_basis(box: int) -> Floats:
    """Return an orthonormal basis of the linear trends in a box of this size."""
    return np.asarray(np.linalg.qr(np.vander(np.arange(box), 2))[0], np.float64)


def symbolic_dynamics(recording: Recording) -> dict[str, float]:
    """Return the percentages of Porta's words that have no, one and two variations.

    A word is three successive intervals, each coded as one of six levels of equal width.
    """
    changes = np.diff(encode_intervals(recording, "equal6")) != 0
    variations = (changes[:-1].astype(np.int8) + changes[1:])[recording.starts_run(3)]
    percentages = 100 * np.bincount(variations, minlength=3) / (len(variations) or np.nan)
    return {f"symbolic_{count}v_pct": percentage for count, percentage in enumerate(percentages)}


def fragmentation(recording: Recording) -> dict[str, float]:
    """Return the four indices of heart rate fragmentation.

    An inflection point is an interval at which the sign of the step changes, from or to zero too. A
    segment is a run of steps in one direction, and is short if it has one or two. An alternation
    segment is a run of four steps or more, each of which reverses the last.
    """
    signs = np.sign(np.diff(recording.intervals)) * recording.follows[1:]
    is_inner, products = recording.starts_run(3), signs[:-1] * signs[1:]
    if not is_inner.any() or not (moves := np.count_nonzero(signs)):
        return {}
    # A run of k true values between steps joins k + 1 steps.
    sustained, alternating = (_run_lengths(joins) + 1 for joins in (products > 0, products < 0))
    return {
        "pip_pct": 100 * np.mean((signs[:-1] != signs[1:])[is_inner]),
        "ials": 1 - np.count_nonzero(products > 0) / moves,
        "pss_pct": 100 * (1 - sustained[sustained >= 3].sum() / moves),
        "pas_pct": 100 * alternating[alternating >= 4].sum() / recording.follows[1:].sum(),
    }


def _run_lengths(flags: Bools) -> Ints:
    edges = np.flatnonzero(np.diff(np.concatenate([[False], flags, [False]])))
    return edges[1::2] - edges[::2]


def lz_complexity(recording: Recording) -> float:
    """Return the normalised LZ76 complexity of the intervals, coded as above the median or not."""
    from heartstrings.distances.lz.counts import complexity, normalised_complexity  # loads numba

    string = (recording.intervals > np.median(recording.intervals)).view(np.uint8)
    return normalised_complexity(complexity(string), len(string), 2)
