"""From a model's scores to each record's votes."""

from dataclasses import dataclass

import numpy as np

from heartstrings.arrays import Bools, Floats, Ints
from heartstrings.classify.classifiers import Model
from heartstrings.classify.folds import Folds

_TIE = 1e-9
_HOPELESS = -1e9


@dataclass(frozen=True)
class Votes:
    """One row for each record that was tested."""

    records: Ints
    labels: Ints
    shares: Floats
    """The share of its folds in which it went to each group."""
    margins: Floats
    """Each group's score less the best other group's, averaged over its folds."""
    ties: int

    @property
    def assigned(self) -> Ints:
        return np.asarray(self.shares.argmax(axis=1), np.int64)

    @property
    def confusion(self) -> Floats:
        """True group by row. With repeats, a record's one count is split by its shares."""
        counts: Floats = np.eye(self.shares.shape[1])[self.labels].T @ self.shares
        return counts

    @property
    def balanced_accuracy(self) -> float:
        confusion = self.confusion
        sizes = confusion.sum(axis=1)
        return float(np.mean(confusion.diagonal()[sizes > 0] / sizes[sizes > 0]))


def decide(scores: Floats) -> tuple[Ints, Bools]:
    """The best group, and whether it was tied. A tie goes to the group listed first."""
    scores = np.fmax(scores, _HOPELESS)
    best = scores >= scores.max(axis=1, keepdims=True) - _TIE
    return best.argmax(axis=1), np.asarray(best.sum(axis=1) > 1)


def margins_of(scores: Floats) -> Floats:
    scores = np.fmax(scores, _HOPELESS)
    second, first = np.sort(scores, axis=1)[:, -2:].T[:, :, None]
    margins: Floats = scores - np.where(scores == first, second, first)
    return margins


def vote(model: Model, labels: Ints, folds: Folds) -> Votes:
    scores = model(labels, folds)
    winners, tied = decide(scores)
    record = np.nonzero(folds.test)[1]
    times = np.bincount(record)
    tested = np.flatnonzero(times)

    def averaged(rows: Floats) -> Floats:
        sums = np.column_stack([np.bincount(record, column) for column in rows.T])
        return np.asarray(sums[tested] / times[tested, None])

    shares = averaged(np.eye(scores.shape[1])[winners])
    return Votes(tested, labels[tested], shares, averaged(margins_of(scores)), int(tied.sum()))
