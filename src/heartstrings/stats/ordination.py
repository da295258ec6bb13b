"""Principal coordinates analysis (PCoA; Gower 1966), or classical multidimensional scaling.

A large matrix is decomposed by block Lanczos iteration, since the full eigendecomposition for
10,000 records would take many minutes and several copies of the matrix.
"""

from typing import NamedTuple

import numpy as np

from heartstrings.core import limits
from heartstrings.core.arrays import Floats, Ints

_ROWS_AT_ONCE = 64
_PROBES, _MIN_STEPS, _MAX_STEPS, _STEPS_BETWEEN_CHECKS = 24, 24, 80, 8
_TOLERANCE = 1e-9


def principal_coordinates(distances: Floats, subjects: Ints) -> tuple[Floats, Floats]:
    """Return the first two principal coordinates, and the variance explained above the floor."""
    spectrum = _lanczos_spectrum if has_estimated_variance(len(distances)) else _exact_spectrum
    variances, counts, axes = spectrum(gower_centred(distances))
    variances = np.maximum(variances - eigenvalue_floor(distances, subjects), 0)
    variances[variances < 1e-12] = 0
    # An eigenvector's sign is arbitrary. The first record that is clearly not at 0 fixes it.
    anchors = (np.abs(axes) > 1e-6).argmax(axis=0)
    coordinates = axes * np.sign(axes[anchors, [0, 1]]) * np.sqrt(variances[:2])
    return coordinates, variances[:2] / ((counts * variances).sum() or np.nan)


def has_estimated_variance(records: int) -> bool:
    """Return whether the PCoA of so many records only estimates the variance explained."""
    return records > limits.EXACT_PCOA_RECORDS


def gower_centred(distances: Floats) -> Floats:
    """Return the Gower-centred matrix: the Gram matrix of points that have these distances.

    Its trace is their total sum of squares.
    """
    gram = np.square(distances, dtype=np.float64)
    gram *= -0.5
    means = gram.mean(axis=0)
    for start in range(0, len(gram), _ROWS_AT_ONCE):
        rows = gram[start : start + _ROWS_AT_ONCE]
        rows -= means
        rows -= means[start : start + _ROWS_AT_ONCE, None]
        rows += means.mean()
    return gram


def eigenvalue_floor(distances: Floats, subjects: Ints) -> float:
    """Return the part of each eigenvalue that is due to the floor under all distances.

    Lempel-Ziv distances between subjects all lie near 1. Their first percentile stands for that
    floor, so that one duplicate does not hide it. A floor f adds f² / 2 along every axis.
    """
    pairs = (len(subjects) ** 2 - int((np.bincount(subjects) ** 2).sum())) // 2
    if not pairs:
        return 0.0
    rank, lowest, limit = int(0.01 * (pairs - 1)), np.empty(0), np.inf
    for start in range(0, len(subjects), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        could_be_lower = (subjects[rows, None] < subjects) & (distances[rows] < limit)
        lowest = np.append(lowest, distances[rows][could_be_lower])
        if len(lowest) > 2 * rank + 1:
            lowest = np.partition(lowest, rank)[: rank + 1]
            limit = lowest[rank]
    return float(np.partition(lowest, rank)[rank] ** 2 / 2)


class _Spectrum(NamedTuple):
    """The eigenvalues of a symmetric matrix, exact or estimated, and two eigenvectors."""

    values: Floats
    """The eigenvalues, in descending order."""
    counts: Floats
    """The number of eigenvalues that each value stands for."""
    axes: Floats
    """The eigenvectors of the first two values."""


def _exact_spectrum(gram: Floats) -> _Spectrum:
    values, axes = np.linalg.eigh(gram)
    return _Spectrum(values[::-1], np.ones(len(values)), axes[:, ::-1][:, :2])


def _lanczos_spectrum(matrix: Floats) -> _Spectrum:
    """Find the leading eigenpairs by block Lanczos, and estimate the rest of the spectrum.

    The counts come from stochastic Lanczos quadrature (Ubaru, Chen and Saad 2017).
    """
    size = len(matrix)
    max_rank = min(_MAX_STEPS, size // _PROBES) * _PROBES
    basis, projected = np.empty((max_rank, size)), np.zeros((max_rank, max_rank))
    # The probes only start a computation, so the result does not depend on the study's seed.
    rng = np.random.default_rng(0)
    images = rng.normal(size=(_PROBES, size))
    for step, end in enumerate(range(_PROBES, max_rank + 1, _PROBES), 1):
        last = slice(end - _PROBES, end)
        basis[last] = _next_block(images, basis[: last.start], rng)
        images = basis[last] @ matrix
        projected[last, :end] = images @ basis[:end].T
        images -= projected[last, :end] @ basis[:end]
        if end == max_rank or (step >= _MIN_STEPS and step % _STEPS_BETWEEN_CHECKS == 0):
            values, vectors = np.linalg.eigh(projected[:end, :end])
            values, vectors = values[::-1], vectors[:, ::-1]
            residuals = np.sqrt(np.abs((images @ images.T @ vectors[last] * vectors[last]).sum(0)))
            if residuals[:2].max() <= _TOLERANCE * np.abs(values).max():
                break
    counts = (vectors[:_PROBES] ** 2).sum(axis=0) * size / _PROBES
    # A Ritz value that has converged, and is isolated, counts as exactly one eigenvalue.
    gaps = np.abs(np.diff(values, prepend=np.inf, append=-np.inf))
    errors = residuals + _TOLERANCE * np.abs(values).max()
    is_exact = errors < 0.01 * np.minimum(gaps[:-1], gaps[1:])
    if rest := counts[~is_exact].sum():
        counts *= (size - is_exact.sum()) / rest
    counts[is_exact] = 1
    return _Spectrum(values, counts, basis[:end].T @ vectors[:, :2])


def _next_block(images: Floats, basis: Floats, rng: np.random.Generator) -> Floats:
    """Orthonormalise `images` against the basis. A trace of noise keeps the block at full rank."""
    rows = images + rng.normal(size=images.shape) * (1e-14 * np.abs(images).max() or 1)
    for _ in range(2):
        rows = np.linalg.qr((rows - rows @ basis.T @ basis).T)[0].T
    return rows
