"""Each kernel of beat detection against a plain reference, on seeded random input."""

import math
import statistics

import numpy as np
import pytest

from heartstrings.preprocess.ecg import kernels
from heartstrings.preprocess.ecg.kernels import SHIFTS, WIDTH

pytestmark = pytest.mark.parametrize("seed", range(12))


def smooth(rng, size):
    return np.convolve(rng.normal(size=size + 4), np.hanning(5), "valid")


def with_holes(rng, values):
    return np.where(rng.random(len(values)) < rng.choice([0, 0.02, 0.6]), np.nan, values)


def test_are_finite(seed):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=rng.integers(1, 70))
    assert kernels.are_finite(values)
    values[rng.integers(len(values))] = [np.nan, np.inf, -1e200][seed % 3]
    assert not kernels.are_finite(values)


def test_resample(seed):
    rng = np.random.default_rng(seed)
    phases = rng.normal(size=(rng.integers(2, 40), kernels.TAP_MULTIPLE * rng.integers(1, 6)))
    samples, out = with_holes(rng, rng.normal(size=900)), np.empty(50)
    first, step = rng.uniform(0, 3), rng.uniform(0.8, 16)
    kernels.resample(samples, first, step, phases, out)
    for index, found in enumerate(out):
        start, fraction = divmod(first + index * step, 1)
        taps = phases[round(fraction * (len(phases) - 1))]
        assert found == pytest.approx(taps @ samples[int(start) :][: len(taps)], nan_ok=True)


def test_convolve(seed):
    rng = np.random.default_rng(seed)
    half = rng.normal(size=rng.integers(2, 18))
    taps = np.append(half, half[-2::-1])
    samples = with_holes(rng, rng.normal(size=len(taps) + rng.integers(16, 200)))
    expected = np.pad(np.convolve(samples, taps, "valid"), len(taps) // 2)
    np.testing.assert_allclose(kernels.convolve(samples, taps), expected, atol=1e-12)


def test_local_maxima(seed):
    rng = np.random.default_rng(seed)
    values = with_holes(rng, rng.integers(0, 4, 200) if seed else np.arange(200) % 2)
    expected = [i for i in range(3, 190) if values[i - 1] < values[i] >= values[i + 1]]
    assert kernels.local_maxima(values, 3, 190).tolist() == expected


def test_running_median(seed):
    rng = np.random.default_rng(seed)
    values, reach = with_holes(rng, rng.integers(0, 9, 5 * seed)), rng.integers(1, 11)
    windows = (values[max(i - reach, 0) : i + reach + 1] for i in range(len(values)))
    expected = [statistics.median_low(list(w[~np.isnan(w)]) or [np.nan]) for w in windows]
    np.testing.assert_array_equal(kernels.running_median(values, reach), expected)


def test_highest_nearby(seed):
    rng = np.random.default_rng(seed)
    positions, heights = np.cumsum(rng.integers(1, 30, 80)), rng.integers(1, 5, 80).astype(float)
    before, after = rng.integers(1, 60, 2)
    found = kernels.highest_nearby(positions, heights, before, after)
    for index, (position, height) in enumerate(zip(positions, heights, strict=True)):
        earlier = heights[(position - before <= positions) & (positions < position)].max(initial=0)
        later = heights[(position < positions) & (positions <= position + after)].max(initial=0)
        assert found[index] == pytest.approx(max(earlier, later))
        assert (height > found[index]) == (height > earlier and height >= later)


def plain_match(samples, peak, template):
    windows = [samples[peak - WIDTH // 2 + s :][:WIDTH] for s in range(-SHIFTS, SHIFTS + 1)]
    products = [window @ template for window in windows]
    best = int(np.argmax(products))
    if best in (0, 2 * SHIFTS) or products[best] <= 0:
        return 0, peak
    left, top, right = products[best - 1 : best + 2]
    if left + right <= -2 * top:
        return 0, peak
    frequency = math.acos((left + right) / (2 * top))
    phase = math.atan((right - left) / (2 * top * math.sin(frequency)))
    height = top / math.cos(phase)
    return height / np.linalg.norm(windows[best]), peak + best - SHIFTS + phase / frequency


def test_match(seed):
    rng = np.random.default_rng(seed)
    samples, templates = smooth(rng, 600), np.array([smooth(rng, WIDTH) for _ in range(3)])
    templates /= np.linalg.norm(templates, axis=1, keepdims=True)
    templates[2] = 0
    peaks, rows = rng.integers(WIDTH, 600 - WIDTH, 60), rng.integers(0, 3, 60)
    expected = [plain_match(samples, p, templates[row]) for p, row in zip(peaks, rows, strict=True)]
    np.testing.assert_allclose(kernels.match(samples, peaks, templates, rows).T, expected)


def test_mean_shapes(seed):
    rng = np.random.default_rng(seed)
    samples, positions = smooth(rng, 300), rng.uniform(WIDTH, 300 - WIDTH, 9)
    rows, expected = rng.integers(0, 3, 9), np.zeros((4, WIDTH))
    for position, row in zip(positions, rows, strict=True):
        starts = int(position) - WIDTH // 2 - 1 + np.arange(WIDTH)
        cubics = (np.polyfit([-1, 0, 1, 2], samples[start : start + 4], 3) for start in starts)
        shape = np.array([np.polyval(cubic, position % 1) for cubic in cubics])
        expected[row] += shape / np.linalg.norm(shape)
    expected /= np.linalg.norm(expected, axis=1, keepdims=True).clip(1e-300)
    np.testing.assert_allclose(
        kernels.mean_shapes(samples, positions, rows, 4), expected, atol=1e-9
    )
