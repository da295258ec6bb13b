"""Principal coordinates analysis (PCoA; Gower 1966)."""

from typing import NamedTuple

import numpy as np

from heartstrings.core import limits
from heartstrings.core.arrays import Floats, Ints

# The largest eigenvalues of a large symmetric matrix, and a sketch of the rest, by block Lanczos.
#
# The whole decomposition of 10,000 records would take many minutes and several copies of the
# matrix.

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


# Records as points that lie at their distances from one another (Gower 1966).

_ROWS_AT_ONCE = 64


def inner_products(distances: Floats) -> Floats:
    """Of the points, seen from their centre. The trace is their sum of squares."""
    products = np.square(distances, dtype=np.float64)
    products *= -0.5
    means = products.mean(axis=0)
    for start in range(0, len(products), _ROWS_AT_ONCE):
        rows = products[start : start + _ROWS_AT_ONCE]
        rows -= means
        rows -= means[start : start + _ROWS_AT_ONCE, None]
        rows += means.mean()
    return products


def floor_of(distances: Floats, subjects: Ints) -> float:
    """What each point owes to the distance that even the nearest subjects keep.

    Lempel-Ziv distances between subjects all lie near 1. The nearest pair but 1 % stands for that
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


def has_estimated_shares(records: int) -> bool:
    return records > limits.EXACT_MAP_RECORDS


def principal_coordinates(distances: Floats, subjects: Ints) -> tuple[Floats, Floats]:
    """The two axes that show the most, and each one's share of the spread above the floor."""
    spectrum = leading_axes if has_estimated_shares(len(distances)) else _all_axes
    variances, counts, axes = spectrum(inner_products(distances))
    variances = np.maximum(variances - floor_of(distances, subjects), 0)
    variances[variances < 1e-12] = 0
    # An axis may point either way. The first record that lies clearly off its centre settles it.
    leaders = (np.abs(axes) > 1e-6).argmax(axis=0)
    coordinates = axes * np.sign(axes[leaders, [0, 1]]) * np.sqrt(variances[:2])
    return coordinates, variances[:2] / ((counts * variances).sum() or np.nan)


def _all_axes(products: Floats) -> Spectrum:
    values, axes = np.linalg.eigh(products)
    return Spectrum(values[::-1], np.ones(len(values)), axes[:, ::-1][:, :2])
