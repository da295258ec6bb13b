"""The compiled loops of beat detection. A missing sample is NaN, and spreads to all it enters."""

import math

import numpy as np

from heartstrings.core.arrays import Floats, Ints
from heartstrings.core.jit import kernel, summing_kernel

WIDTH = 32
"""The number of samples in a template."""
SHIFTS = 6
"""A template is tried up to this many samples to either side of a peak."""


@summing_kernel
def resample(samples: Floats, first: float, step: float, phases: Floats, out: Floats) -> None:
    """Fill `out` by a polyphase filter whose taps start at `first`, `first + step` and so on.

    Row k of `phases` holds the taps for a start that lies k / (rows - 1) past a whole sample.
    """
    rows, width = phases.shape
    for index in range(len(out)):
        position = first + index * step
        start = int(position)
        taps, window = phases[int((position - start) * (rows - 1) + 0.5)], samples[start:]
        total = 0.0
        for tap in range(width):
            total += taps[tap] * (window[tap] - window[0])  # so that a constant stays exact
        out[index] = total + window[0]


@summing_kernel
def convolve(samples: Floats, taps: Floats) -> Floats:
    """Apply a symmetric filter of odd length, without delay. Its overhang at each end gives 0."""
    reach = len(taps) // 2
    out = np.zeros(len(samples))
    for start in range(reach, len(samples) - reach, 1024):  # so that a block stays in the cache
        size = min(1024, len(samples) - reach - start)
        block, middle = out[start : start + size], samples[start:]
        for index in range(size):
            block[index] = taps[reach] * middle[index]
        for lag in range(1, reach + 1):
            before, after, tap = samples[start - lag :], samples[start + lag :], taps[reach + lag]
            for index in range(size):
                block[index] += tap * (before[index] + after[index])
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


@summing_kernel
def match(samples: Floats, peaks: Ints, templates: Floats, rows: Ints) -> Floats:
    """Match each peak with the template in its row, which has unit length.

    Return two rows: the correlation at the best shift, and the position of the template's middle.
    """
    out, products = np.zeros((2, len(peaks))), np.empty(2 * SHIFTS + 1)
    for index in range(len(peaks)):
        template, window = templates[rows[index]], samples[peaks[index] - WIDTH // 2 - SHIFTS :]
        best = 0
        for shift in range(2 * SHIFTS + 1):
            total = 0.0
            for tap in range(WIDTH):
                total += template[tap] * window[np.uint64(shift + tap)]
            products[shift] = total
            if total > products[best]:
                best = shift
        top, energy = products[best], 0.0
        for tap in range(WIDTH):
            energy += window[np.uint64(best + tap)] ** 2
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


@summing_kernel
def mean_shapes(samples: Floats, positions: Floats, rows: Ints, count: int) -> Floats:
    """Return `count` templates of unit length, each the mean shape at the positions of its row.

    Shapes are interpolated by cubics, and count equally whatever their amplitude. A row without
    any stays zero.
    """
    sums, shape = np.zeros((count, WIDTH)), np.empty(WIDTH)
    for index in range(len(positions)):
        whole = int(positions[index])
        t, window, energy = positions[index] - whole, samples[whole - WIDTH // 2 - 1 :], 0.0
        a, b = -t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2
        c, d = -(t + 1) * t * (t - 2) / 2, (t + 1) * t * (t - 1) / 6
        for tap in range(WIDTH):
            shape[tap] = (
                a * window[tap] + b * window[tap + 1] + c * window[tap + 2] + d * window[tap + 3]
            )
            energy += shape[tap] ** 2
        if energy > 0:
            row, scale = sums[rows[index]], 1 / math.sqrt(energy)
            for tap in range(WIDTH):
                row[tap] += scale * shape[tap]
    for index in range(count):
        energy = 0.0
        for tap in range(WIDTH):
            energy += sums[index, tap] ** 2
        for tap in range(WIDTH if energy > 0 else 0):
            sums[index, tap] /= math.sqrt(energy)
    return sums
