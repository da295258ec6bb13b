"""Association with age: Pearson correlations and principal component regression."""

from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Floats, Ints
from heartstrings.measures.dynamics import Components, cluster, cluster_means, principal_components

# Pearson's r, and how much of a correlation with age is due to clusters of ages.


def pearson(x: Floats, y: Floats) -> float:
    """Return Pearson's r over the finite pairs; NaN for fewer than three, or a constant side."""
    x, y = _finite_pairs(x, y)
    if len(x) < 3 or min(np.ptp(x), np.ptp(y)) < 1e-12:
        return np.nan
    return float(np.corrcoef(x, y)[0, 1])


def within_age_clusters(ages: Floats, values: Floats) -> float:
    """Return Pearson's r after centring within the younger and the older cluster of ages."""
    ages, values = _finite_pairs(ages, values)
    if len(ages) < 5:
        return np.nan
    labels = cluster(ages, 2)
    return pearson(*(side - cluster_means(side, labels)[labels] for side in (ages, values)))


def over_age_clusters(ages: Floats, values: Floats, count: int) -> float:
    """Return Pearson's r between the means of `count` clusters of subjects of similar age."""
    ages, values = _finite_pairs(ages, values)
    if not len(ages):
        return np.nan
    labels = cluster(ages, count)
    return pearson(cluster_means(ages, labels), cluster_means(values, labels))


def _finite_pairs(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    is_finite = np.isfinite(x) & np.isfinite(y)
    return x[is_finite], y[is_finite]


# Principal component regression.


class AgeModel(NamedTuple):
    """A principal component regression of age on features."""

    components: Components
    mean: float
    slopes: Floats
    """The regression coefficient of each component that is used."""

    def predict(self, features: Floats) -> Floats:
        """Return the predicted age for each row of features."""
        return self.mean + self.components.scores(features)[:, : len(self.slopes)] @ self.slopes


def fit_age_model(features: Floats, ages: Floats, count: int | None = None) -> AgeModel:
    """Fit a principal component regression of age on the first `count` components.

    Without `count`, take the number with the least leave-one-out squared error (PRESS).
    """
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


def cross_validate_age_model(
    features: Floats, ages: Floats, count: int | None = None
) -> tuple[Floats, Ints]:
    """Return each subject's leave-one-out predicted age, and its model's number of components."""
    predicted, counts = np.empty(len(ages)), np.empty(len(ages), np.int64)
    for subject in range(len(ages)):
        others = np.arange(len(ages)) != subject
        model = fit_age_model(features[others], ages[others], count)
        predicted[subject], counts[subject] = model.predict(features[~others])[0], len(model.slopes)
    return predicted, counts
