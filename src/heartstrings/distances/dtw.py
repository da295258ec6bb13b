"""Exact dynamic time warping (DTW) in float64, with one pair in each lane of a SIMD vector.

The cost of a cell is the absolute difference; steps are diagonal, up and left.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from heartstrings.core.arrays import Floats, Ints
from heartstrings.core.intrinsics import FLOAT_LANES as LANES
from heartstrings.core.intrinsics import aligned, broadcast, load, store, warp_step
from heartstrings.core.jit import lean_kernel
from heartstrings.core.progress import MEASURING, advance, thread_map

# The rows of the cost matrix that are filled together.
_STRIP = 6
_MARGIN = _STRIP * LANES


def dtw_pairs(
    series: Sequence[Floats], pairs: Ints, band: int | None = None, threads: int = 1
) -> Floats:
    """Return the DTW distance for each row of `pairs`, which has two indices into `series`.

    A path stays within `band` cells of the diagonal (Sakoe and Chiba 1978). The band is widened by
    the difference in length.
    """
    by_shape: dict[tuple[int, int], list[int]] = defaultdict(list)
    for number, (a, b) in enumerate(pairs.tolist()):
        # Without a band, the second series of a chunk may differ in length.
        by_shape[len(series[a]), 0 if band is None else len(series[b])].append(number)
    chunks = [
        numbers[start : start + LANES]
        for numbers in by_shape.values()
        for start in range(0, len(numbers), LANES)
    ]
    distances = np.empty(len(pairs))

    def warp(chunk: list[int]) -> None:
        rows, columns = ([series[item] for item in pairs[chunk, side]] for side in (0, 1))
        a, b = _interleave(rows), _interleave(columns)
        totals = aligned(len(b), np.float64)
        totals[:] = np.inf
        totals[_MARGIN - LANES : _MARGIN] = 0.0
        _warp(a, b, totals, -1 if band is None else band, 1.0)
        ends = [_MARGIN + (len(values) - 1) * LANES + lane for lane, values in enumerate(columns)]
        distances[chunk] = totals[ends]
        advance(MEASURING, 2 * len(chunk))

    thread_map(warp, chunks, threads)
    return distances


def _interleave(series: Sequence[Floats]) -> Floats:
    """Put one series in each lane, between margins of infinity that keep paths out."""
    lanes = aligned(max(map(len, series)) * LANES + 2 * _MARGIN, np.float64)
    lanes[:_MARGIN] = lanes[-_MARGIN:] = np.inf
    for lane, values in enumerate(series):
        lanes[_MARGIN + lane : _MARGIN + len(values) * LANES : LANES] = values
    return lanes


@lean_kernel
def _warp(a: Floats, b: Floats, totals: Floats, band: int, unit: float) -> None:
    """Turn `totals` from the row above the cost matrix into its last row.

    A negative `band` means none. `unit` is 1, passed at run time for the sake of `warp_step`.
    """
    rows, columns = (len(a) - 2 * _MARGIN) // LANES, (len(b) - 2 * _MARGIN) // LANES
    inf, ones = broadcast(np.inf), broadcast(unit)
    row = 0
    # Six rows stay in registers. Each runs a column behind the one above, so none waits for it.
    while band < 0 and row + _STRIP <= rows:
        at = _MARGIN + row * LANES
        a0, a1, a2 = load(a, at), load(a, at + LANES), load(a, at + 2 * LANES)
        a3, a4, a5 = load(a, at + 3 * LANES), load(a, at + 4 * LANES), load(a, at + 5 * LANES)
        last0 = last1 = last2 = last3 = last4 = last5 = inf
        corner0 = load(totals, _MARGIN - LANES)
        corner1 = corner2 = corner3 = corner4 = corner5 = inf
        for cell in range(_MARGIN, len(b) - LANES, LANES):
            up = load(totals, cell)
            new0 = warp_step(ones, a0, load(b, cell), corner0, up, last0)
            new1 = warp_step(ones, a1, load(b, cell - LANES), corner1, last0, last1)
            new2 = warp_step(ones, a2, load(b, cell - 2 * LANES), corner2, last1, last2)
            new3 = warp_step(ones, a3, load(b, cell - 3 * LANES), corner3, last2, last3)
            new4 = warp_step(ones, a4, load(b, cell - 4 * LANES), corner4, last3, last4)
            last5 = warp_step(ones, a5, load(b, cell - 5 * LANES), corner5, last4, last5)
            store(totals, cell - 5 * LANES, last5)
            corner0, corner1, corner2 = up, last0, last1
            corner3, corner4, corner5 = last2, last3, last4
            last0, last1, last2, last3, last4 = new0, new1, new2, new3, new4
        row += _STRIP
    # The remaining rows, or all rows under a band, are filled one at a time.
    reach = max(rows, columns) if band < 0 else band
    while row < rows:
        first = _MARGIN + max(row - reach - max(rows - columns, 0), 0) * LANES
        stop = _MARGIN + min(row + reach + max(columns - rows, 0) + 1, columns) * LANES
        a_row, left, corner = load(a, _MARGIN + row * LANES), inf, load(totals, first - LANES)
        store(totals, first - LANES, inf)
        for cell in range(first, stop, LANES):
            up = load(totals, cell)
            left = warp_step(ones, a_row, load(b, cell), corner, up, left)
            store(totals, cell, left)
            corner = up
        row += 1
