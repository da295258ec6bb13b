"""Exact dynamic time warping in float64, with one pair in each lane of a vector.

The cost of a cell is the absolute difference; steps are diagonal, up and left.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from heartstrings.arrays import Floats, Ints
from heartstrings.distances.intrinsics import LANES, load, spread, store, warp_step
from heartstrings.jit import lean_kernel
from heartstrings.parallel import thread_map

_STRIP = 6


def dtw_pairs(
    series: Sequence[Floats], pairs: Ints, band: int | None = None, threads: int = 1
) -> Floats:
    """DTW for each row of `pairs`.

    A path stays within `band` cells of the diagonal, which is widened by the difference in length.
    """
    alike: dict[tuple[int, int], list[int]] = defaultdict(list)
    for number, (a, b) in enumerate(pairs.tolist()):
        # Without a band, the second series of a batch may differ in length.
        alike[len(series[a]), 0 if band is None else len(series[b])].append(number)
    batches = [
        numbers[start : start + LANES]
        for numbers in alike.values()
        for start in range(0, len(numbers), LANES)
    ]
    distances = np.empty(len(pairs))

    def warp(batch: list[int]) -> None:
        rows, columns = ([series[item] for item in pairs[batch, side]] for side in (0, 1))
        a, b = _side_by_side(rows), _side_by_side(columns)
        totals = _aligned(len(b) + LANES)
        totals[:LANES], totals[LANES:] = 0.0, np.inf
        _warp(a, b, totals, -1 if band is None else band)
        distances[batch] = [totals[len(one) * LANES + lane] for lane, one in enumerate(columns)]

    thread_map(warp, batches, threads)
    return distances


def _aligned(size: int) -> Floats:
    """Zeros that start on a cache line, so that no vector straddles two."""
    room = np.zeros(size + LANES)
    start = -room.ctypes.data % (8 * LANES) // 8
    return room[start : start + size]


def _side_by_side(series: Sequence[Floats]) -> Floats:
    lanes = _aligned(max(map(len, series)) * LANES)
    for lane, values in enumerate(series):
        lanes[lane : len(values) * LANES : LANES] = values
    return lanes


@lean_kernel
def _warp(a: Floats, b: Floats, totals: Floats, band: int) -> None:
    """Turn `totals` from the row above the cost matrix into its last row."""
    rows, columns = len(a) // LANES, len(b) // LANES
    far = spread(np.inf)
    row = 0
    # Six rows at a time stay in registers, and their chains of additions overlap.
    while band < 0 and row + _STRIP <= rows:
        at = row * LANES
        a0, a1, a2 = load(a, at), load(a, at + LANES), load(a, at + 2 * LANES)
        a3, a4, a5 = load(a, at + 3 * LANES), load(a, at + 4 * LANES), load(a, at + 5 * LANES)
        left0 = left1 = left2 = left3 = left4 = left5 = far
        corner = load(totals, 0)
        store(totals, 0, far)
        for cell in range(0, len(b), LANES):
            value, up = load(b, cell), load(totals, cell + LANES)
            new0 = warp_step(a0, value, corner, up, left0)
            new1 = warp_step(a1, value, left0, left1, new0)
            new2 = warp_step(a2, value, left1, left2, new1)
            new3 = warp_step(a3, value, left2, left3, new2)
            new4 = warp_step(a4, value, left3, left4, new3)
            left5 = warp_step(a5, value, left4, left5, new4)
            store(totals, cell + LANES, left5)
            corner, left0, left1, left2, left3, left4 = up, new0, new1, new2, new3, new4
        row += _STRIP
    reach = max(rows, columns) if band < 0 else band
    while row < rows:
        first = max(row - reach - max(rows - columns, 0), 0)
        last = min(row + reach + max(columns - rows, 0) + 1, columns)
        own, left, corner = load(a, row * LANES), far, load(totals, first * LANES)
        store(totals, first * LANES, far)
        for cell in range(first * LANES, last * LANES, LANES):
            up = load(totals, cell + LANES)
            left = warp_step(own, load(b, cell), corner, up, left)
            store(totals, cell + LANES, left)
            corner = up
        row += 1
