"""Records as points that lie at their distances from one another (Gower 1966)."""

import numpy as np

from heartstrings.arrays import Floats, Ints


def inner_products(distances: Floats) -> Floats:
    """Of the points, seen from their centre. The trace is their sum of squares."""
    halves = -0.5 * distances**2
    means = halves.mean(axis=0)
    return np.asarray(halves - means - means[:, None] + means.mean())


def floor_of(distances: Floats, subjects: Ints) -> float:
    """What each point owes to the distance that even the nearest subjects keep.

    Lempel-Ziv distances between subjects all lie near 1. The nearest pair but 1 % stands for that
    floor, so that one duplicate does not hide it. A floor f adds f² / 2 along every axis.
    """
    between = distances[subjects[:, None] < subjects]
    return float(np.quantile(between, 0.01, method="lower") ** 2 / 2) if len(between) else 0.0


def principal_coordinates(distances: Floats, subjects: Ints) -> tuple[Floats, Floats]:
    """The two axes that show the most, and each one's share of the spread above the floor."""
    variances, axes = np.linalg.eigh(inner_products(distances))
    variances = np.maximum(variances[::-1] - floor_of(distances, subjects), 0)
    variances[variances < 1e-12] = 0
    axes = axes[:, ::-1][:, :2]
    # An axis may point either way. The first record that lies clearly off its centre settles it.
    leaders = (np.abs(axes) > 1e-6).argmax(axis=0)
    coordinates = axes * np.sign(axes[leaders, [0, 1]]) * np.sqrt(variances[:2])
    return coordinates, variances[:2] / (variances.sum() or np.nan)
