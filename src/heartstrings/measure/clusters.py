"""k-means in one dimension, by dynamic programming, so that no random start is needed."""

import numpy as np

from heartstrings.arrays import Floats, Ints

_MOST_CUTS = 512


def cluster(values: Floats, count: int) -> Ints:
    """Labels, ordered by value, with the least sum of squares within clusters.

    It is exact up to 512 distinct values; beyond that, clusters end at one of 512 quantiles.
    There are never more clusters than distinct values.

    >>> cluster(np.array([9.0, 1, 2, 8, 20]), 3).tolist()
    [1, 0, 0, 1, 2]
    """
    ordered = np.sort(values)
    cuts = np.append(np.unique(ordered, return_index=True)[1], len(values))
    if len(cuts) > _MOST_CUTS + 1:
        cuts = cuts[np.linspace(0, len(cuts) - 1, _MOST_CUTS + 1).round().astype(np.int64)]
    sums = np.append(0, np.cumsum(ordered - ordered.mean()))[cuts]
    sizes = cuts[:, None] - cuts  # of the cluster that ends at the row and starts at the column
    # The least sum of squares within clusters is the greatest between them.
    gains = np.where(sizes > 0, (sums - sums[:, None]) ** 2 / np.maximum(sizes, 1), -np.inf)
    best, choices = gains[:, 0], []
    for _ in range(min(count, len(cuts) - 1) - 1):
        totals = best + gains
        choices.append(totals.argmax(axis=1))
        best = totals[np.arange(len(cuts)), choices[-1]]
    end, edges = len(cuts) - 1, []
    for choice in reversed(choices):
        end = choice[end]
        edges.append(ordered[cuts[end]])
    return np.searchsorted(edges[::-1], values, side="right")


def cluster_means(values: Floats, labels: Ints) -> Floats:
    return np.asarray(np.bincount(labels, values) / np.bincount(labels))
