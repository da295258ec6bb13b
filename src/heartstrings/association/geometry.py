"""Records as points that lie at their distances from one another (Gower 1966)."""

import numpy as np

from heartstrings import limits
from heartstrings.arrays import Floats, Ints
from heartstrings.association.leading_axes import Spectrum, leading_axes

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
