"""Ridge logistic regression, fitted for many folds in one call.

A permutation test fits it some 100,000 times, which at scikit-learn's millisecond a fit would
outlast the rest of the run. The tests hold it to scikit-learn's results.
"""

import numpy as np

from heartstrings.arrays import Bools, Floats, Ints
from heartstrings.classify.folds import Folds
from heartstrings.jit import kernel


def logistic_scores(features: Floats, labels: Ints, folds: Folds) -> Floats:
    """Log-odds of each group against the rest, for each tested record of each fold.

    `features` is (1 or folds, records, features). They are standardised on the fold's references,
    both sides weigh the same, and the ridge is 1. A missing value counts as the mean.
    """
    features = np.ascontiguousarray(features)

    def against_the_rest(group: int) -> Floats:
        return _fit_and_score(features, labels == group, folds.train, folds.test)

    if labels.max() == 1:
        odds = against_the_rest(1)
        return np.column_stack([-odds, odds])
    return np.column_stack([against_the_rest(group) for group in range(labels.max() + 1)])


@kernel
def _fit_and_score(features: Floats, target: Bools, train: Bools, test: Bools) -> Floats:
    size, width = len(target), features.shape[2] + 1
    scores, scored = np.empty(test.size if len(test) == 1 else np.count_nonzero(test)), 0
    design, system = np.ones((width, size)), np.empty((width, width + 1))
    weights, residual, curvature = np.zeros(width), np.empty(size), np.empty(size)
    for fold in range(len(train)):
        _standardise(features[fold % len(features)], train[fold], design)
        total = inside = 0
        for record in range(size):
            total += train[fold, record]
            inside += train[fold, record] and target[record]
        # The optimum is unique, so starting from the last fold's only saves steps.
        for attempt in range(200 if 0 < inside < total else 0):
            for record in range(size):
                odds = 0.0
                for a in range(width):
                    odds += weights[a] * design[a, record]
                chance = 1 / (1 + np.exp(-odds))
                share = (
                    train[fold, record]
                    * total
                    / (2 * (inside if target[record] else total - inside))
                )
                residual[record] = share * (target[record] - chance)
                curvature[record] = share * chance * (1 - chance)
            step = _newton_step(design, residual, curvature, weights, system)
            for a in range(width):
                weights[a] += system[a, width] / max(step * (1 + attempt / 20), 1.0)
            if step < 1e-5:
                break
        for record in range(size):
            if test[fold, record]:
                scores[scored] = 0.0 if 0 < inside < total else 1e6 if inside else -1e6
                for a in range(width):
                    scores[scored] += weights[a] * design[a, record]
                scored += 1
    return scores[:scored]


@kernel
def _standardise(features: Floats, train: Bools, design: Floats) -> None:
    for a in range(features.shape[1]):
        count = total = squares = 0.0
        for record in range(len(train)):
            if train[record] and np.isfinite(features[record, a]):
                count, total = count + 1, total + features[record, a]
        mean = total / count
        for record in range(len(train)):
            value = features[record, a] - mean
            design[a + 1, record] = value if np.isfinite(value) else 0.0
            squares += train[record] * design[a + 1, record] ** 2
        scale = np.sqrt(count / squares) if squares > 1e-22 else 0.0
        for record in range(len(train)):
            design[a + 1, record] *= scale


@kernel
def _newton_step(
    design: Floats, residual: Floats, curvature: Floats, weights: Floats, system: Floats
) -> float:
    """Leave the step in the last column of `system`, and return its largest entry."""
    width = len(weights)
    for a in range(width):
        ridge = 1.0 if a else 1e-9
        slope = -ridge * weights[a]
        for record in range(len(residual)):
            slope += residual[record] * design[a, record]
        system[a, width] = slope
        for b in range(a + 1):
            bend = ridge * (a == b)
            for record in range(len(residual)):
                bend += curvature[record] * design[a, record] * design[b, record]
            system[a, b] = system[b, a] = bend
    for pivot in range(width):
        for a in range(width):
            factor = system[a, pivot] / system[pivot, pivot] if a != pivot else 0.0
            for b in range(width + 1):
                system[a, b] -= factor * system[pivot, b]
    largest = 0.0
    for a in range(width):
        system[a, width] /= system[a, a]
        largest = max(largest, abs(system[a, width]))
    return largest
