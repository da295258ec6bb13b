"""A series as a first-order Markov chain over a few ordered states."""

from typing import NamedTuple

import numpy as np

from heartstrings.arrays import Floats, Ints
from heartstrings.measure.clusters import cluster, cluster_means


class Markov(NamedTuple):
    states: Ints
    counts: Ints
    """Steps from the row's state to the column's."""
    explained: float
    """The share of the series' variance that lies between states."""

    @property
    def transitions(self) -> Floats:
        """NaN in the row of a state that is only seen last."""
        totals = self.counts.sum(axis=1, keepdims=True)
        return np.asarray(self.counts / np.where(totals > 0, totals, np.nan))

    @property
    def stay(self) -> float:
        return float(self.counts.trace() / self.counts.sum())

    @property
    def to_neighbours(self) -> float:
        """The share of changes of state that go to the next state up or down."""
        moves = self.counts.sum() - self.counts.trace()
        return float((self.counts.trace(1) + self.counts.trace(-1)) / (moves or np.nan))


def markov(series: Floats, states: int) -> Markov:
    labels = cluster(series, states)
    count = labels.max() + 1
    steps = np.bincount(labels[:-1] * count + labels[1:], minlength=count**2)
    explained = cluster_means(series, labels)[labels].var() / (series.var() or np.nan)
    return Markov(labels, steps.reshape(count, count), float(explained))
