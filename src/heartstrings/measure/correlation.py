"""Pearson's r, and how much of a correlation with age is owed to clusters of ages."""

import numpy as np

from heartstrings.arrays import Floats
from heartstrings.measure.clusters import cluster, cluster_means


def pearson(x: Floats, y: Floats) -> float:
    """Over the pairs that are known; NaN if they are under three, or if one side is constant."""
    x, y = _known(x, y)
    if len(x) < 3 or min(np.ptp(x), np.ptp(y)) < 1e-12:
        return np.nan
    return float(np.corrcoef(x, y)[0, 1])


def within_age_clusters(ages: Floats, values: Floats) -> float:
    """r once the younger and the older cluster have each had their means taken off."""
    ages, values = _known(ages, values)
    if len(ages) < 5:
        return np.nan
    labels = cluster(ages, 2)
    return pearson(*(side - cluster_means(side, labels)[labels] for side in (ages, values)))


def over_age_clusters(ages: Floats, values: Floats, count: int) -> float:
    """r between the means of `count` clusters of subjects of like age."""
    ages, values = _known(ages, values)
    if not len(ages):
        return np.nan
    labels = cluster(ages, count)
    return pearson(cluster_means(ages, labels), cluster_means(values, labels))


def _known(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    known = np.isfinite(x) & np.isfinite(y)
    return x[known], y[known]
