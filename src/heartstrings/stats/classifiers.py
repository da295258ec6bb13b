"""Classifiers that assign a record to a group by its distances to the references.

The references are a fold's training set. A rule takes the distances and a split, and reads only the
references' labels. It scores every tested record for every group, and the highest wins.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.core.errors import InputError
from heartstrings.core.notices import suggest
from heartstrings.stats.folds import Folds, Split, splits_of
from heartstrings.stats.group_means import all_record_means, between_group_means, tested_means


class Model(ABC):
    """Anything that can be cross-validated: it scores tested records from their references."""

    def __call__(self, labels: Ints, folds: Folds) -> Floats:
        """Return scores with a row for each of `folds.tested` and a column for each group."""
        return np.concatenate([self.scores(split) for split in splits_of(labels[None], [folds])])

    @abstractmethod
    def scores(self, split: Split) -> Floats:
        """Return scores with a row for each row of the split and a column for each group."""

    def deciding_scores(self, split: Split) -> Floats:
        """Return scores with the same winners and ties as `scores`, perhaps more quickly."""
        return self.scores(split)


class Classifier(NamedTuple):
    """A classification rule, and what it needs besides the distances to the references."""

    rule: Callable[..., Floats]
    """The scoring function. It takes the distances, a split and, if it uses HRV, `measures`."""
    uses_hrv: bool = False
    summary: Callable[[Floats], float] | None = None
    """The summary of a record's distances to a group's references, if the rule needs no more."""

    @property
    def compares_references(self) -> bool:
        """Whether the rule needs the references' distances to one another."""
        return self.summary is None


class _RuleModel(Model):
    def __init__(self, rule: Callable[[Split], Floats]) -> None:
        self._rule = rule

    def scores(self, split: Split) -> Floats:
        return self._rule(split)


def distance_model(name: str, distances: Floats, measures: Floats | None = None) -> Model:
    """Return the model that applies the named classifier to a distance matrix.

    `distances` is symmetric with a zero diagonal. If every fold has the same references, their
    columns are enough. `measures` holds each record's HRV measures.
    """
    if name not in CLASSIFIERS:
        raise InputError(f"'{name}' is not a known classifier. {suggest(name, CLASSIFIERS)}")
    rule, uses_hrv, _ = CLASSIFIERS[name]
    return _RuleModel(partial(rule, distances, **({"measures": measures} if uses_hrv else {})))


def mean_distances(distances: Floats, labels: Ints, folds: Folds) -> Floats:
    """Return the mean distance from each of `folds.tested` to the references of each group."""
    return -distance_model("nearest_group", distances)(labels, folds)


def summarise_by_group(
    summary: Callable[[Floats], float], distances: Floats, is_usable: Bools, labels: Ints
) -> Floats:
    """Summarise each row's usable distances for each group of columns; NaN where there are none."""
    values = np.full((len(distances), labels.max() + 1), np.nan)
    for row, group in np.ndindex(values.shape):
        if (chosen := is_usable[row] & (labels == group)).any():
            values[row, group] = summary(distances[row, chosen])
    return values


def score_new_records(
    name: str,
    distances: Floats,
    is_usable: Bools,
    labels: Ints,
    among_references: Floats | None = None,
    measures: Floats | None = None,
) -> Floats:
    """Score new records (rows) for each group, from the references (columns) that each may use.

    `among_references` is needed if the classifier compares references, and `measures`, with the
    references' rows first, if it uses HRV.
    """
    if summary := CLASSIFIERS[name].summary:
        return -summarise_by_group(summary, distances, is_usable, labels)
    count, size = distances.shape
    square = np.zeros((size + count, size + count))
    square[:size, :size] = among_references
    square[size:, :size], square[:size, size:] = distances, distances.T
    train, test = np.pad(is_usable, [(0, 0), (0, count)]), np.eye(count, size + count, size, bool)
    return distance_model(name, square, measures)(np.pad(labels, (0, count)), Folds(train, test))


# The rules.


def nearest_group(distances: Floats, split: Split) -> Floats:
    """Score each group by minus the mean distance to its references, which is the paper's rule."""
    return -tested_means(distances, split).T


def nearest_neighbour(distances: Floats, split: Split) -> Floats:
    """Score each group by minus the distance to its nearest reference (1-nearest neighbour)."""
    from heartstrings.stats.neighbours import nearest_of_each_group  # loads numba

    return -nearest_of_each_group(distances, split).T


def centred(distances: Floats, split: Split) -> Floats:
    """Score each group by minus half its energy distance from the record.

    That is the mean distance less half the mean within the group, so that a tight group does not
    attract every record.
    """
    between = between_group_means(distances, split)
    within = np.array([means[group] for group, means in enumerate(between)])
    return (np.where(np.isnan(within), 0, within) / 2 - tested_means(distances, split)).T


def label_blind(distances: Floats, split: Split) -> Floats:
    """Score each group by a nearest-centroid rule on the record's mean distances to all groups."""
    means, scores = tested_means(distances, split), []
    for centroid in between_group_means(distances, split):
        squares = (means - centroid) ** 2
        norms = np.sqrt(np.fmax(squares, 0).sum(axis=0))
        scores.append(np.where(np.isnan(squares).all(axis=0), np.nan, -norms))
    return np.array(scores).T


def joint(distances: Floats, split: Split, measures: Floats | None) -> Floats:
    """Score by logistic regression on HRV measures, overall distance and each group's offset."""
    from heartstrings.stats.logistic import logistic_scores  # loads numba

    # Of two groups, one's offset is the other's negative.
    offsets = 1 if split.groups == 2 else split.groups
    shared = np.empty((0, len(distances))) if measures is None else measures.T.copy()
    scores = []
    for chunk, means in all_record_means(distances, split):
        features = np.empty((len(chunk.test), 1 + offsets + len(shared), len(distances)))
        features[:, 0] = overall = means.mean(axis=0)
        features[:, 1 : 1 + offsets] = (means[-offsets:] - overall).transpose(1, 0, 2)
        features[:, 1 + offsets :] = shared
        scores.append(logistic_scores(features, chunk))
    return np.concatenate(scores)


CLASSIFIERS = {
    "nearest_group": Classifier(nearest_group, summary=np.mean),
    "nearest_neighbour": Classifier(nearest_neighbour, summary=np.min),
    "centred": Classifier(centred),
    "label_blind": Classifier(label_blind),
    "joint": Classifier(joint, uses_hrv=True),
}
