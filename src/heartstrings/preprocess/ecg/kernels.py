"""The compiled loops of beat detection. A missing sample is NaN, and spreads to all it enters."""

import math

import numpy as np

from heartstrings.core.arrays import Floats, Ints
from heartstrings.core.intrinsics import FLOAT_LANES as LANES
from heartstrings.core.intrinsics import broadcast, lane_sum, load, multiply_add, store
from heartstrings.core.jit import inlined, kernel, lean_kernel

WIDTH = 32
"""The number of samples in a template."""
SHIFTS = 6
"""A template is tried up to this many samples to either side of a peak."""
TAP_MULTIPLE = 8
"""The number of a polyphase filter's taps is a multiple of this, and so of any vector's lanes."""
LARGEST = 1e100
"""A larger sample counts as missing, since its energy could overflow."""
_ONE = np.uint64(1)


@inlined
def _dot(first: Floats, first_start: int, second: Floats, second_start: int, size: int) -> float:
    total = broadcast(0.0)
    for at in range(0, size, LANES):
        total = multiply_add(load(first, first_start + at), load(second, second_start + at), total)
    return float(lane_sum(total))


@inlined
def _correlate(samples: Floats, start: int, taps: Floats, row: int, out: Floats, at: int) -> None:
    """Fill two vectors of `out` with the products of a row of taps and the samples from `start`."""
    low = high = broadcast(0.0)
    for index in range(taps.shape[1]):
        tap = broadcast(taps[row, index])
        low = multiply_add(tap, load(samples, start + index), low)
        high = multiply_add(tap, load(samples, start + index + LANES), high)
    store(out, at, low)
    store(out, at + LANES, high)


@lean_kernel
def are_finite(samples: Floats) -> bool:
    """Return whether no sample is NaN or past `LARGEST`."""
    count = 0
    for index in range(len(samples)):
        count += abs(samples[index]) < LARGEST
    return count == len(samples)


@lean_kernel
def resample(samples: Floats, first: float, step: float, phases: Floats, out: Floats) -> None:
    """Fill `out` by a polyphase filter whose taps start at `first`, `first + step` and so on.

    Row k of `phases` holds the taps for a start that lies k / (rows - 1) past a whole sample.
    """
    rows, width = phases.shape
    for index in range(len(out)):
        position = first + index * step
        start = int(position)
        row = int((position - start) * (rows - 1) + 0.5)
        out[index] = _dot(phases, row * width, samples, start, width)


@kernel
def convolve(samples: Floats, taps: Floats) -> Floats:
    """Apply a symmetric filter of odd length, without delay. Its overhang at each end gives 0.

    There must be at least 16 more samples than taps.
    """
    reach, row, out = len(taps) // 2, taps.reshape(1, -1), np.empty(len(samples))
    last = len(samples) - 2 * reach - 2 * LANES
    out[:reach] = out[len(out) - reach :] = 0
    for start in range(0, last, 2 * LANES):
        _correlate(samples, start, row, 0, out, start + reach)
    _correlate(samples, last, row, 0, out, last + reach)
    return out


@kernel
def local_maxima(values: Floats, first: int, last: int) -> Ints:
    """Return the indices from `first` up to `last` that exceed the value before, and not after."""
    found, count = np.empty((last - first) // 2 + 2, np.int64), 0
    for index in range(np.uint64(first), np.uint64(last)):
        before, value, after = values[index - _ONE], values[index], values[index + _ONE]
        found[count] = index
        count += (value > before) & (value >= after)
    return found[:count]


@kernel
def running_median(values: Floats, reach: int) -> Floats:
    """Return the lower median of each value and `reach` more on either side. NaN is left out."""
    size = 2 * reach + 1
    # The window is kept sorted, with infinity for what is missing, by sweeps without branches.
    out, window, count = np.empty(len(values)), np.full(size + 1, np.inf), 0
    for index in range(len(values) + reach):
        leaving = values[index - size] if index >= size else np.nan
        carried = values[index] if index < len(values) else np.nan
        if not math.isnan(leaving):
            for at in range(size):
                window[at] = window[at] if window[at] < leaving else window[at + 1]
            count -= 1
        if not math.isnan(carried):
            for at in range(size):
                here = window[at]
                window[at] = here if here < carried else carried
                carried = carried if here < carried else here
            count += 1
        if index >= reach:
            out[index - reach] = window[(count - 1) // 2] if count else np.nan
    return out


@kernel
def highest_nearby(positions: Ints, heights: Floats, before: int, after: int) -> Floats:
    """Return the height of the highest other peak within reach of each peak, or 0.

    Earlier peaks count a trifle more, so that of two equal ones only the first is the higher.
    """
    out = np.zeros(len(positions))
    for index in range(len(positions)):
        for other in range(index - 1, -1, -1):
            if positions[index] - positions[other] > before:
                break
            out[index] = max(out[index], heights[other] * (1 + 1e-9))
        for other in range(index + 1, len(positions)):
            if positions[other] - positions[index] > after:
                break
            out[index] = max(out[index], heights[other] * (1 - 1e-9))
    return out


@kernel
def match(samples: Floats, peaks: Ints, templates: Floats, rows: Ints) -> Floats:
    """Match each peak with the template in its row, which has unit length.

    Return two rows: the correlation at the best shift, and the position of the template's middle.
    The peaks must lie at least `WIDTH` samples from either end.
    """
    out, products = np.zeros((2, len(peaks))), np.empty(16)
    for index in range(len(peaks)):
        start = peaks[index] - WIDTH // 2 - SHIFTS
        for at in range(0, len(products), 2 * LANES):
            _correlate(samples, start + at, templates, rows[index], products, at)
        best, top = 0, products[0]
        for shift in range(1, 2 * SHIFTS + 1):
            best = shift if products[shift] > top else best
            top = products[shift] if products[shift] > top else top
        energy = _dot(samples, start + best, samples, start + best, WIDTH)
        out[1, index] = peaks[index]
        if abs(best - SHIFTS) < SHIFTS and top > 0:
            # A cosine through three points fits a band-limited peak better than a parabola does.
            left, right = products[best - 1] / top, products[best + 1] / top
            cosine = (left + right) / 2
            if abs(cosine) < 1:
                tangent = (right - left) / (2 * math.sqrt(1 - cosine**2))
                out[0, index] = top * math.sqrt((1 + tangent**2) / energy)
                out[1, index] += best - SHIFTS + math.atan(tangent) / math.acos(cosine)
    return out


@kernel
def mean_shapes(samples: Floats, positions: Floats, rows: Ints, count: int) -> Floats:
    """Return `count` templates of unit length, each the mean shape at the positions of its row.

    Shapes are interpolated by cubics, and count equally whatever their amplitude. A row without
    any stays zero.
    """
    sums, shape = np.zeros((count, WIDTH)), np.empty(WIDTH)
    weights = np.empty((1, 4))
    for index in range(len(positions)):
        whole = int(positions[index])
        t = positions[index] - whole
        weights[0, 0], weights[0, 1] = -t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2
        weights[0, 2], weights[0, 3] = -(t + 1) * t * (t - 2) / 2, (t + 1) * t * (t - 1) / 6
        for at in range(0, WIDTH, 2 * LANES):
            _correlate(samples, whole - WIDTH // 2 - 1 + at, weights, 0, shape, at)
        energy = _dot(shape, 0, shape, 0, WIDTH)
        if energy > 0:
            scale, row = broadcast(1 / math.sqrt(energy)), rows[index] * WIDTH
            for at in range(0, WIDTH, LANES):
                store(sums, row + at, multiply_add(scale, load(shape, at), load(sums, row + at)))
    for index in range(count):
        energy = 0.0
        for tap in range(WIDTH):
            energy += sums[index, tap] ** 2
        for tap in range(WIDTH if energy > 0 else 0):
            sums[index, tap] /= math.sqrt(energy)
    return sums
