"""Cross-validated predictions: from a model's scores to each record's votes over its folds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.stats.classifiers import Model
from heartstrings.stats.folds import Folds, splits_of

_TIE_TOLERANCE = 1e-9
_MIN_SCORE = -1e9


@dataclass(frozen=True)
class Predictions:
    """The predictions under one labelling, with a row for each record that was tested."""

    records: Ints
    labels: Ints
    proportions: Floats
    """The proportion of each record's folds in which it was assigned to each group."""
    ties: int

    @property
    def assigned(self) -> Ints:
        """The group to which each record was assigned most often."""
        return np.asarray(self.proportions.argmax(axis=1), np.int64)

    @property
    def proportion_correct(self) -> Floats:
        """The proportion of each record's folds in which it was correctly classified."""
        return self.proportions[np.arange(len(self.labels)), self.labels]

    @property
    def chance(self) -> float:
        """The chance level of the balanced accuracy."""
        return float(1 / self.proportions.shape[1])

    @cached_property
    def confusion(self) -> Floats:
        """The confusion matrix, with true groups as rows. A record counts once in all."""
        counts: Floats = np.eye(self.proportions.shape[1])[self.labels].T @ self.proportions
        return counts

    @property
    def sensitivity(self) -> Floats:
        """The sensitivity for each group, or NaN if none of its records was tested."""
        sizes = self.confusion.sum(axis=1)
        return self.confusion.diagonal() / np.where(sizes > 0, sizes, np.nan)

    @property
    def specificity(self) -> Floats:
        """The specificity for each group against the rest."""
        confusion = self.confusion
        negatives = confusion.sum() - confusion.sum(axis=1)
        false_positives = confusion.sum(axis=0) - confusion.diagonal()
        return np.asarray(1 - false_positives / np.where(negatives > 0, negatives, np.nan))

    @property
    def balanced_accuracy(self) -> float:
        return float(np.nanmean(self.sensitivity))


@dataclass(frozen=True)
class PermutedPredictions:
    """The predictions under several labellings, one in each row, with a column for each record."""

    labels: Ints
    counts: Ints
    """The number of folds that assigned a record to a group, by group, labelling and record."""
    ties: Ints

    def predictions(self, row: int) -> Predictions:
        """Return the predictions under one labelling."""
        tested = np.flatnonzero(self.times_tested[row])
        proportions = self.counts[:, row].T[tested] / self.times_tested[row, tested, None]
        return Predictions(tested, self.labels[row, tested], proportions, int(self.ties[row]))

    @cached_property
    def times_tested(self) -> Ints:
        """The number of folds in which each record was tested."""
        return np.asarray(self.counts.sum(axis=0))

    @cached_property
    def proportion_correct(self) -> Floats:
        """The proportion of each record's folds that classified it correctly; 0 if untested."""
        correct = np.take_along_axis(self.counts, self.labels[None], axis=0)[0]
        return np.asarray(correct / np.maximum(self.times_tested, 1))

    @cached_property
    def group_sizes(self) -> Floats:
        """The number of tested records in each group, or NaN if there are none."""
        sizes = self._sum_by_group(self.times_tested > 0)
        return np.where(sizes > 0, sizes, np.nan)

    @cached_property
    def sensitivity(self) -> Floats:
        return self._sum_by_group(self.proportion_correct) / self.group_sizes

    @property
    def balanced_accuracy(self) -> Floats:
        return np.asarray(np.nanmean(self.sensitivity, axis=1))

    def proportion_assigned_to(self, group: int) -> Floats:
        """Return the proportion of each group's records that was assigned to `group`."""
        proportions = self.counts[group] / np.maximum(self.times_tested, 1)
        return self._sum_by_group(proportions) / self.group_sizes

    def _sum_by_group(self, values: Floats | Bools) -> Floats:
        """Return each row's sums over the records of each group."""
        groups, rows = self.counts.shape[:2]
        cells = self.labels + groups * np.arange(rows)[:, None]
        sums = np.bincount(cells.ravel(), values.ravel(), rows * groups)
        return np.asarray(sums.reshape(rows, groups), np.float64)


def decide(scores: Floats) -> tuple[Ints, Bools]:
    """Return each row's best group, and whether it was tied. A tie goes to the first group."""
    by_group = np.fmax(scores.T, _MIN_SCORE, order="C")
    winners = np.zeros(len(scores), np.int64)
    has_winner, is_tied = np.zeros((2, len(scores)), np.bool_)
    for is_best in by_group >= by_group.max(axis=0) - _TIE_TOLERANCE:
        is_tied |= has_winner & is_best
        has_winner |= is_best
        winners += ~has_winner
    return winners, is_tied


def margins_of(scores: Floats) -> Floats:
    """Return each group's margin: its score less that of the best other group."""
    by_group = np.fmax(scores.T, _MIN_SCORE, order="C")
    first, second = by_group[0], np.full(len(scores), -np.inf)
    for group_scores in by_group[1:]:
        second = np.maximum(second, np.minimum(first, group_scores))
        first = np.maximum(first, group_scores)
    return np.asarray(by_group - np.where(by_group == first, second, first)).T


def predict_permutations(
    models: Sequence[Model], labellings: Ints, folds: Sequence[Folds]
) -> Iterator[PermutedPredictions]:
    """Yield each model's predictions under all `labellings`, each row with its own folds."""
    splits, (rows, size) = list(splits_of(labellings, folds)), labellings.shape
    cells = np.concatenate([row * size + row_folds.tested for row, row_folds in enumerate(folds)])
    groups = splits[0].groups
    for model in models:
        decisions = [decide(model.deciding_scores(split)) for split in splits]
        winners, tied = map(np.concatenate, zip(*decisions, strict=True))
        counts = np.bincount(winners * labellings.size + cells, minlength=groups * labellings.size)
        ties = np.bincount(cells[tied] // size, minlength=rows)
        yield PermutedPredictions(labellings, counts.reshape(groups, rows, size), ties)


def cross_predict(model: Model, labels: Ints, folds: Folds) -> Predictions:
    """Return a model's cross-validated predictions under one labelling."""
    return next(predict_permutations([model], labels[None], [folds])).predictions(0)
