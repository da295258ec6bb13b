"""From a model's scores to each record's votes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.stats.classifiers import Model
from heartstrings.stats.folds import Folds, splits_of

_TIE = 1e-9
_HOPELESS = -1e9


@dataclass(frozen=True)
class Predictions:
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

    @cached_property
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


@dataclass(frozen=True)
class PermutedPredictions:
    """The votes under several labellings, one in each row, with a column for every record."""

    labels: Ints
    counts: Ints
    """For each group, in how many folds the record went there."""
    ties: Ints

    def predictions(self, row: int) -> Predictions:
        tested = np.flatnonzero(self.folds[row])
        shares = self.counts[:, row].T[tested] / self.folds[row, tested, None]
        return Predictions(tested, self.labels[row, tested], shares, int(self.ties[row]))

    @cached_property
    def folds(self) -> Ints:
        """In how many each record was tested."""
        return np.asarray(self.counts.sum(axis=0))

    @cached_property
    def right(self) -> Floats:
        """0 for a record that was not tested."""
        own = np.take_along_axis(self.counts, self.labels[None], axis=0)[0]
        return np.asarray(own / np.maximum(self.folds, 1))

    @cached_property
    def members(self) -> Floats:
        """How many of each group were tested; NaN for none."""
        members = self.by_group(self.folds > 0)
        return np.where(members > 0, members, np.nan)

    @cached_property
    def sensitivity(self) -> Floats:
        return self.by_group(self.right) / self.members

    @property
    def balanced_accuracy(self) -> Floats:
        return np.asarray(np.nanmean(self.sensitivity, axis=1))

    def share_sent_to(self, group: int) -> Floats:
        """Of each group's records."""
        return self.by_group(self.counts[group] / np.maximum(self.folds, 1)) / self.members

    def by_group(self, values: Floats | Bools) -> Floats:
        """Each row's sums over the records of each group."""
        groups, rows = self.counts.shape[:2]
        cells = self.labels + groups * np.arange(rows)[:, None]
        sums = np.bincount(cells.ravel(), values.ravel(), rows * groups)
        return np.asarray(sums.reshape(rows, groups), np.float64)


def decide(scores: Floats) -> tuple[Ints, Bools]:
    """The best group, and whether it was tied. A tie goes to the group listed first."""
    by_group = np.fmax(scores.T, _HOPELESS, order="C")
    winners = np.zeros(len(scores), np.int64)
    is_found, is_tied = np.zeros((2, len(scores)), np.bool_)
    for is_best in by_group >= by_group.max(axis=0) - _TIE:
        is_tied |= is_found & is_best
        is_found |= is_best
        winners += ~is_found
    return winners, is_tied


def margins_of(scores: Floats) -> Floats:
    """Each group's score less the best other group's."""
    by_group = np.fmax(scores.T, _HOPELESS, order="C")
    first, second = by_group[0], np.full(len(scores), -np.inf)
    for own in by_group[1:]:
        first, second = np.maximum(first, own), np.maximum(second, np.minimum(first, own))
    return np.asarray(by_group - np.where(by_group == first, second, first)).T


def predict_permutations(
    models: Sequence[Model], labellings: Ints, folds: Sequence[Folds]
) -> Iterator[PermutedPredictions]:
    """Of one model after another. Each row of `labellings` has its own folds."""
    splits, (rows, size) = list(splits_of(labellings, folds)), labellings.shape
    cells = np.concatenate([row * size + own.tested for row, own in enumerate(folds)])
    groups = splits[0].groups
    for model in models:
        decisions = [decide(model.deciding_scores(split)) for split in splits]
        winners, tied = map(np.concatenate, zip(*decisions, strict=True))
        counts = np.bincount(winners * labellings.size + cells, minlength=groups * labellings.size)
        ties = np.bincount(cells[tied] // size, minlength=rows)
        yield PermutedPredictions(labellings, counts.reshape(groups, rows, size), ties)


def cross_predict(model: Model, labels: Ints, folds: Folds) -> Predictions:
    return next(predict_permutations([model], labels[None], [folds])).predictions(0)
