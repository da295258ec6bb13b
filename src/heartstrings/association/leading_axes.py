"""The largest eigenvalues of a large symmetric matrix, and a sketch of the rest, by block Lanczos.

The whole decomposition of 10,000 records would take many minutes and several copies of the matrix.
"""

from typing import NamedTuple

import numpy as np

from heartstrings.arrays import Floats

_PROBES, _FEWEST_STEPS, _MOST_STEPS, _STEPS_BETWEEN_CHECKS = 24, 24, 80, 8
_SETTLED = 1e-9


class Spectrum(NamedTuple):
    values: Floats
    """Falling."""
    counts: Floats
    """How many eigenvalues each stands for."""
    axes: Floats
    """Of the first two values."""


def leading_axes(matrix: Floats) -> Spectrum:
    """The counts are a quadrature from random probes (Ubaru, Chen and Saad 2017)."""
    size = len(matrix)
    most = min(_MOST_STEPS, size // _PROBES) * _PROBES
    basis, small = np.empty((most, size)), np.zeros((most, most))
    # The probes only start a computation, so one matrix has one map whatever the study's seed.
    rng = np.random.default_rng(0)
    images = rng.normal(size=(_PROBES, size))
    for step, end in enumerate(range(_PROBES, most + 1, _PROBES), 1):
        last = slice(end - _PROBES, end)
        basis[last] = _new_directions(images, basis[: last.start], rng)
        images = basis[last] @ matrix
        small[last, :end] = images @ basis[:end].T
        images -= small[last, :end] @ basis[:end]
        if end == most or (step >= _FEWEST_STEPS and step % _STEPS_BETWEEN_CHECKS == 0):
            values, vectors = np.linalg.eigh(small[:end, :end])
            values, vectors = values[::-1], vectors[:, ::-1]
            misses = np.sqrt(np.abs((images @ images.T @ vectors[last] * vectors[last]).sum(0)))
            if misses[:2].max() <= _SETTLED * np.abs(values).max():
                break
    counts = (vectors[:_PROBES] ** 2).sum(axis=0) * size / _PROBES
    # A value that has been found, and found once, needs no estimate.
    gaps = np.abs(np.diff(values, prepend=np.inf, append=-np.inf))
    is_found = misses + _SETTLED * np.abs(values).max() < 0.01 * np.minimum(gaps[:-1], gaps[1:])
    if rest := counts[~is_found].sum():
        counts *= (size - is_found.sum()) / rest
    counts[is_found] = 1
    return Spectrum(values, counts, basis[:end].T @ vectors[:, :2])


def _new_directions(images: Floats, basis: Floats, rng: np.random.Generator) -> Floats:
    """Orthonormal rows apart from the basis. A trace of noise stands in where images add none."""
    rows = images + rng.normal(size=images.shape) * (1e-14 * np.abs(images).max() or 1)
    for _ in range(2):
        rows = np.linalg.qr((rows - rows @ basis.T @ basis).T)[0].T
    return rows
