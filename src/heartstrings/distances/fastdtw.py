"""FastDTW (Salvador and Chan 2007): warp two series at half their length, then refine that path.

Costs and steps are those of exact DTW. Ties break as in the Python code of the package `fastdtw`.
"""

from collections.abc import Sequence

import numpy as np

from heartstrings.core.arrays import Floats, Ints, Symbols
from heartstrings.core.jit import inlined, lean_kernel
from heartstrings.core.progress import MEASURING, advance, thread_map

# The bits that say which steps into a cell are cheapest. With neither, the diagonal is.
_UP, _LEFT = 1, 2


def fastdtw_pairs(series: Sequence[Floats], pairs: Ints, radius: int, threads: int = 1) -> Floats:
    """Return the FastDTW distance for each row of `pairs`, which has two indices into `series`.

    Ties make the result depend on which series is first. So the shorter one goes first, or else the
    one that is lower where they first differ.
    """
    lengths = np.array([len(values) for values in series], np.int64)
    starts = 2 * (np.cumsum(lengths) - lengths)
    levels = np.empty(2 * lengths.sum())
    for values, start in zip(series, starts.tolist(), strict=True):
        levels[start : start + len(values)] = values
        _coarsen(levels[start:], len(values))
    longest = int(lengths.max(initial=0))
    radius = min(radius, longest)
    distances = np.empty(len(pairs))

    def warp(batch: Ints) -> None:
        # A path is at most two series long. Its window is 4 × radius + 2 cells wide, and an odd
        # last column adds one. A byte stores the steps of two cells, and of halved series only.
        steps = np.empty(min(radius + 1, longest // 8 + 1) * 2 * (longest + 4), np.uint8)
        totals, (firsts, lasts, offsets) = np.empty(longest + 1), np.empty((3, longest), np.int64)
        for number, (a, b) in zip(batch.tolist(), pairs[batch].tolist(), strict=True):
            distances[number] = _fastdtw(
                levels, starts, lengths, a, b, radius, totals, steps, firsts, lasts, offsets
            )
            advance(MEASURING, 2)

    thread_map(warp, [np.arange(first, len(pairs), threads) for first in range(threads)], threads)
    return distances


@lean_kernel
def _coarsen(levels: Floats, length: int) -> None:
    """Append to a series the means of its pairs, then the means of theirs, and so on."""
    start = 0
    while length > 1:
        for index in range(length // 2):
            pair = start + 2 * index
            levels[start + length + index] = (levels[pair] + levels[pair + 1]) / 2
        start, length = start + length, length // 2


@lean_kernel
def _fastdtw(
    levels: Floats,
    starts: Ints,
    lengths: Ints,
    i: int,
    j: int,
    radius: int,
    totals: Floats,
    steps: Symbols,
    firsts: Ints,
    lasts: Ints,
    offsets: Ints,
) -> float:
    """Return the distance between series i and j, refining the path from the coarsest level.

    `firsts` and `lasts` carry the path from level to level, as its first and last column in each
    row.
    """
    a, b, n, m = starts[i], starts[j], lengths[i], lengths[j]
    if _goes_second(levels[a : a + n], levels[b : b + m]):
        a, b, n, m = b, a, m, n
    if n == 0:
        return np.inf if m else 0.0
    level = 0
    while n >> level >= radius + 2:
        a, b, level = a + (n >> level), b + (m >> level), level + 1
    # The coarsest level has no path to follow, so its window is everything.
    firsts[: n >> level] = 0
    lasts[: n >> level] = m
    while level:
        rows, columns = levels[a : a + (n >> level)], levels[b : b + (m >> level)]
        _fill_window(rows, columns, radius, firsts, lasts, totals, steps, offsets, True)
        _backtrack(len(rows), len(columns), steps, offsets, firsts, lasts)
        level -= 1
        a, b = a - (n >> level), b - (m >> level)
    rows, columns = levels[a : a + n], levels[b : b + m]
    return _fill_window(rows, columns, radius, firsts, lasts, totals, steps, offsets, False)


@inlined
def _goes_second(a: Floats, b: Floats) -> bool:
    if len(a) != len(b):
        return len(a) > len(b)
    for index in range(len(a)):
        if a[index] != b[index]:
            return bool(a[index] > b[index])
    return False


@inlined
def _fill_window(
    a: Floats,
    b: Floats,
    radius: int,
    firsts: Ints,
    lasts: Ints,
    totals: Floats,
    steps: Symbols,
    offsets: Ints,
    keeps_steps: bool,
) -> float:
    """Return the cost of the cheapest path within `radius` of the coarser path.

    The two rows of one coarser row share their columns, so they are filled together.
    """
    totals[: len(b) + 1] = np.inf
    totals[0] = 0.0
    last_row, used = max(len(a) // 2 - 1, 0), 0
    upper = lower = np.inf
    for row in range((len(a) + 1) // 2):
        first = max(2 * (firsts[min(max(row - radius, 0), last_row)] - radius), 0)
        last = lasts[min(row + radius, last_row)]
        # Halving dropped an odd last column, which belongs with the one before it.
        stop = len(b) if last + 1 >= len(b) // 2 else min(2 * (last + radius + 1), len(b))
        x, y = a[2 * row], a[min(2 * row + 1, len(a) - 1)]
        upper = lower = np.inf
        corner, totals[first] = totals[first], np.inf
        offsets[row] = used - first
        for column in range(first, stop):
            up, before = totals[np.uint64(column + 1)], upper
            upper, into_upper = _cell(abs(x - b[np.uint64(column)]), up, upper, corner)
            lower, into_lower = _cell(abs(y - b[np.uint64(column)]), upper, lower, before)
            totals[np.uint64(column + 1)], corner = lower, up
            if keeps_steps:
                steps[np.uint64(used)] = into_upper | into_lower << 2
                used += 1
    return upper if len(a) % 2 else lower


@inlined
def _cell(cost: float, up: float, left: float, corner: float) -> tuple[float, int]:
    """Return a cell's total cost, and the bits of the cheapest steps into it.

    Steps are compared with the cost added, since its rounding can make a tie.
    """
    other = up if up < corner else corner
    total = cost + (other if other < left else left)
    return total, _UP * (cost + up <= total) | _LEFT * (cost + left <= total)


@inlined
def _backtrack(
    rows: int, columns: int, steps: Symbols, offsets: Ints, firsts: Ints, lasts: Ints
) -> None:
    """Trace the path back from its end. In a tie, up goes before left before the diagonal."""
    column = columns - 1
    for row in range(rows - 1, 0, -1):
        lasts[row], at, shift = column, offsets[row // 2], 2 * (row % 2)
        while steps[np.uint64(at + column)] >> shift & 3 == _LEFT:
            column -= 1
        firsts[row] = column
        column -= steps[np.uint64(at + column)] >> shift & 3 == 0
    firsts[0], lasts[0] = 0, column
