"""Pairs of strings on which a plain LZ76 parse, or a careless fast one, takes quadratic time."""

import numpy as np

from heartstrings.core.arrays import Symbols


def degenerate_pairs(size: int) -> dict[str, list[Symbols]]:
    rng = np.random.default_rng(0)
    noise, other = rng.integers(0, 2, (2, size), np.uint8)
    mutated = noise.copy()
    mutated[::1000] ^= 1
    shorter, fibonacci = b"\0", b"\0\1"
    while len(fibonacci) < size:
        shorter, fibonacci = fibonacci, fibonacci + shorter
    runs = np.zeros(size, np.uint8)
    runs[np.arange(int(size**0.5)) ** 2] = 1
    return {
        "random (for scale)": [noise, other],
        "constant": [np.zeros(size, np.uint8)] * 2,
        "periodic": [np.resize(noise[:7], size), np.resize(noise[:1001], size)],
        "identical": [noise, noise],
        "nearly identical": [noise, mutated],
        "Fibonacci": [np.frombuffer(fibonacci[:size], np.uint8).copy()] * 2,
        "growing and shrinking runs": [runs, runs[::-1].copy()],
    }
