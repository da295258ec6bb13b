"""A simulated recording: a daily rhythm, slow drift, breathing and ectopic beats, on a grid."""

import numpy as np

from heartstrings.arrays import Floats
from heartstrings.records import Recording


def simulate_heart(
    name: str,
    rng: np.random.Generator,
    hours: float,
    rate: float,
    variability: float,
    ectopic_share: float,
) -> Recording:
    """`variability` scales every fluctuation, and breathing most of all; 1 is a healthy adult."""
    variability *= rng.lognormal(0, 0.15)
    base = rng.normal(0.72 + 0.08 * variability, 0.04)
    count = max(int(hours * 3600 / base), 10)
    times = base * np.arange(count)
    clock_start = float(rng.integers(7 * 60, 11 * 60) * 60)
    night = np.cos(2 * np.pi * (clock_start + times - 3 * 3600) / 86400)
    breath = np.cumsum(2 * np.pi * base * (0.25 + 0.03 * _pink_noise(count, rng)))
    pressure = np.cumsum(2 * np.pi * base * (0.1 + 0.02 * _pink_noise(count, rng)))
    seconds = base + rng.normal(0, 0.004, count)
    seconds += variability * (
        0.09 * night + 0.045 * _pink_noise(count, rng) + 0.015 * np.sin(pressure)
    )
    seconds += variability**2 * 0.022 * (1 + 0.4 * night) * np.sin(breath)
    seconds = np.maximum(seconds, 0.3)
    beats = np.append(0, np.cumsum(seconds))
    # An ectopic beat comes early, and the next one keeps its time.
    ectopic = np.append(False, rng.random(count) < ectopic_share)
    beats[ectopic] -= 0.3 * seconds[ectopic[1:]]
    ticks = np.rint(beats * rate).astype(np.int64)
    return Recording(
        id=name,
        intervals=np.diff(ticks),
        ends=ticks[1:],
        normal=~(ectopic[1:] | ectopic[:-1]),
        follows=np.arange(count) > 0,
        rate=float(rate),
        sampling_hz=float(rate),
        clock_start=clock_start,
        ectopic_beats=int(ectopic.sum()),
    )


def _pink_noise(count: int, rng: np.random.Generator) -> Floats:
    spectrum = np.fft.rfft(rng.normal(size=1 << count.bit_length()))
    noise = np.fft.irfft(spectrum / np.sqrt(np.arange(len(spectrum)) + 1))[:count]
    return np.asarray((noise - noise.mean()) / noise.std())
