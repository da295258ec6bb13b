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
    ties: int

    @property
    def assigned(self) -> Ints:
        return np.asarray(self.shares.argmax(axis=1), np.int64)

    @property
    def right(self) -> Floats:
        """The share of its folds in which it went to its own group."""
        return self.shares[np.arange(len(self.labels)), self.labels]

    @property
    def chance(self) -> float:
        return float(1 / self.shares.shape[1])

    @property
    def confusion(self) -> Floats:
        """True group by row. With repeats, a record's one count is split by its shares."""
        counts: Floats = np.eye(self.shares.shape[1])[self.labels].T @ self.shares
        return counts

    @property
    def sensitivity(self) -> Floats:
        """Of each group; NaN where none of it was tested."""
        members = self.confusion.sum(axis=1)
        return self.confusion.diagonal() / np.where(members > 0, members, np.nan)

    @property
    def specificity(self) -> Floats:
        """Of each group against the rest."""
        confusion = self.confusion
        others = confusion.sum() - confusion.sum(axis=1)
        strays = confusion.sum(axis=0) - confusion.diagonal()
        return np.asarray(1 - strays / np.where(others > 0, others, np.nan))

    @property
    def balanced_accuracy(self) -> float:
        return float(np.nanmean(self.sensitivity))


def decide(scores: Floats) -> tuple[Ints, Bools]:
    """The best group, and whether it was tied. A tie goes to the group listed first."""
    scores = np.fmax(scores, _HOPELESS)
    best = scores >= scores.max(axis=1, keepdims=True) - _TIE
    return best.argmax(axis=1), np.asarray(best.sum(axis=1) > 1)


def margins_of(scores: Floats) -> Floats:
    """Each group's score less the best other group's."""
    scores = np.fmax(scores, _HOPELESS)
    second, first = np.sort(scores, axis=1)[:, -2:].T[:, :, None]
    margins: Floats = scores - np.where(scores == first, second, first)
    return margins


def vote(model: Model, labels: Ints, folds: Folds) -> Votes:
    scores = model(labels, folds)
    winners, tied = decide(scores)
    counts = np.zeros((len(labels), scores.shape[1]))
    np.add.at(counts, (np.nonzero(folds.test)[1], winners), 1)
    tested = np.flatnonzero(counts.any(axis=1))
    shares = counts[tested] / counts[tested].sum(axis=1, keepdims=True)
    return Votes(tested, labels[tested], shares, int(tied.sum()))
