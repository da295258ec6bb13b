"""Correlation and regression with age."""

from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Floats, Ints
from heartstrings.measures.dynamics import Components, cluster, cluster_means, principal_components

# Pearson's r, and how much of a correlation with age is owed to clusters of ages.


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


# Regression on principal components, with their number chosen by leaving one out.


class AgeModel(NamedTuple):
    components: Components
    mean: float
    slopes: Floats
    """One for each component that is used."""

    def predict(self, features: Floats) -> Floats:
        return self.mean + self.components.scores(features)[:, : len(self.slopes)] @ self.slopes


def fit(features: Floats, ages: Floats, count: int | None = None) -> AgeModel:
    """With no `count`, take the number of components of least leave-one-out squared error."""
    components = principal_components(features)
    scores = components.scores(features)[:, : min(components.rank, len(ages) - 2)]
    squares, centred = (scores**2).sum(axis=0), ages - ages.mean()
    slopes = centred @ scores / squares
    if count is None and len(slopes):
        # Scores are orthogonal, so fits and leverages add up, and no subject needs a refit.
        residuals = centred[:, None] - np.cumsum(scores * slopes, axis=1)
        leverages = 1 / len(ages) + np.cumsum(scores**2 / squares, axis=1)
        errors = (residuals / np.maximum(1 - leverages, 1e-12)) ** 2
        count = int(errors.sum(axis=0).argmin()) + 1
    return AgeModel(components, float(ages.mean()), slopes[:count])


def cross_validate(features: Floats, ages: Floats, count: int | None = None) -> tuple[Floats, Ints]:
    """Each subject's age, and the number of components, by a model that never saw the subject."""
    predicted, counts = np.empty(len(ages)), np.empty(len(ages), np.int64)
    for subject in range(len(ages)):
        others = np.arange(len(ages)) != subject
        model = fit(features[others], ages[others], count)
        predicted[subject], counts[subject] = model.predict(features[~others])[0], len(model.slopes)
    return predicted, counts
