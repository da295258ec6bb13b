"""Ridge logistic regression, fitted for many folds in one call.

A permutation test fits it some 100,000 times, which at scikit-learn's millisecond a fit would
outlast the rest of the run. The tests hold it to scikit-learn's results.
"""

import numpy as np

from heartstrings.core.arrays import Array, Bools, Floats, Ints
from heartstrings.core.jit import inlined, kernel, summing_kernel
from heartstrings.stats.folds import UNKNOWN, Hidden

_CERTAIN = 1e6


def logistic_scores(features: Floats, split: Hidden) -> Floats:
    """Log-odds of each group against the rest, for each tested record of each fold.

    `features` is (1 or folds, features, records). They are standardised on the fold's references,
    both sides weigh the same, and the ridge is 1. A missing value counts as the mean.
    """
    odds = [
        _fit_and_score(features, split.known, group, split.test, split.rows)
        for group in fitted_groups(split.groups)
    ]
    return for_every_group(np.array(odds)).T


def fitted_groups(groups: int) -> range:
    return range(1 if groups == 2 else 0, groups)


def for_every_group(odds: Floats) -> Floats:
    """Of two groups, only the second is fitted."""
    return np.concatenate([-odds, odds]) if len(odds) == 1 else odds


@kernel
def _fit_and_score(features: Floats, known: Array, group: int, test: Bools, rows: int) -> Floats:
    size, width = test.shape[1], features.shape[1] + 1
    # A score is written before it is known to be wanted, so there is a place to spare.
    scores, scored, odds = np.empty(rows + 1), 0, np.empty(size)
    references, target = np.empty(size, np.int64), np.empty(size)
    design, work, system = np.ones((width, size)), np.empty((3, size)), np.empty((width, width + 1))
    weights, means, scales = np.zeros(width), np.zeros(width), np.zeros(width)
    for fold in range(len(test)):
        own = features[fold % len(features)]
        count, inside = _list_references(known[fold], group, references, target)
        if 0 < inside < count:
            for a in range(1, width):
                means[a], scales[a] = _standardise(own[a - 1], references, count, design[a])
            # The optimum is unique, so starting from the last fold's only saves steps.
            fit(design, target, count, weights, work, system)
            _odds(own, means, scales, weights, odds)
        else:
            for record in range(size):
                odds[record] = _CERTAIN if inside else -_CERTAIN
        for record in range(size):
            scores[scored] = odds[record]
            scored += test[fold, record]
    return scores[:rows]


@inlined
def _list_references(known: Array, group: int, references: Ints, target: Floats) -> tuple[int, int]:
    """Return how many there are, and how many of them are in the group."""
    count = inside = 0
    for record in range(len(known)):
        references[count], target[count] = record, known[record] == group
        count += known[record] != UNKNOWN
        inside += known[record] == group
    return count, inside


@inlined
def _odds(features: Floats, means: Floats, scales: Floats, weights: Floats, odds: Floats) -> None:
    for record in range(len(odds)):
        odds[record] = weights[0]
    for a in range(1, len(weights)):
        mean, scale, weight = means[a], scales[a], weights[a]
        for record in range(len(odds)):
            value = features[a - 1, record] - mean
            odds[record] += weight * (value * scale) if abs(value) < np.inf else 0.0


@summing_kernel
def _standardise(values: Floats, references: Ints, count: int, row: Floats) -> tuple[float, float]:
    """Leave the references' values in `row`, and return their mean and what scaled them."""
    for place in range(count):
        row[place] = values[references[place]]
    finite = total = squares = 0.0
    for place in range(count):
        is_finite = abs(row[place]) < np.inf
        finite, total = finite + is_finite, total + (row[place] if is_finite else 0.0)
    mean = total / finite
    for place in range(count):
        row[place] = row[place] - mean if abs(row[place]) < np.inf else 0.0
        squares += row[place] ** 2
    scale = np.sqrt(finite / squares) if squares > 1e-22 else 0.0
    for place in range(count):
        row[place] *= scale
    return mean, scale


@summing_kernel
def fit(
    design: Floats, target: Floats, count: int, weights: Floats, work: Floats, system: Floats
) -> None:
    """Move `weights` by Newton's method to the optimum for the first `count` columns."""
    width, inside = len(weights), 0.0
    for place in range(count):
        inside += target[place]
    share_inside, share_outside = count / (2 * inside), count / (2 * (count - inside))
    for attempt in range(200):
        for place in range(count):
            work[0, place] = weights[0]
        for a in range(1, width):
            weight = weights[a]
            for place in range(count):
                work[0, place] += weight * design[a, place]
        for place in range(count):
            chance = _chance(work[0, place])
            share = share_inside if target[place] else share_outside
            work[1, place] = share * (target[place] - chance)
            work[2, place] = share * chance * (1 - chance)
        for a in range(width):
            ridge = 1.0 if a else 1e-9
            slope = -ridge * weights[a]
            for place in range(count):
                slope += work[1, place] * design[a, place]
            system[a, width] = slope
            for b in range(a + 1):
                bend = ridge * (a == b)
                for place in range(count):
                    bend += work[2, place] * design[a, place] * design[b, place]
                system[a, b] = bend
        factorise(system)
        step = solve(system)
        for a in range(width):
            weights[a] += system[a, width] / max(step * (1 + attempt / 20), 1.0)
        if step < 1e-5:
            break


@inlined
def _chance(odds: float) -> float:
    """1 / (1 + exp(-odds)) to within 1e-14, by sums and products that can be done many at once."""
    part = min(abs(odds), 40.0) / 64
    series = 1.0
    for term in range(13, 0, -1):
        series = 1 + series * part * (1 / term)
    for _ in range(6):
        series *= series
    return (series if odds > 0 else 1.0) / (1 + series)


@inlined
def factorise(system: Floats) -> None:
    """Turn the lower half of a symmetric matrix into L of L D Lᵀ, with 1 / D on its diagonal."""
    for a in range(len(system)):
        diagonal = system[a, a]
        for b in range(a):
            value = system[a, b]
            for c in range(b):
                value -= system[c, a] * system[b, c]
            system[b, a], system[a, b] = value, value * system[b, b]
            diagonal -= value * system[a, b]
        system[a, a] = 1 / diagonal


@inlined
def solve(system: Floats) -> float:
    """Solve a factorised system for its last column, in place. Return the largest entry."""
    width, largest = len(system), 0.0
    for a in range(width):
        for b in range(a):
            system[a, width] -= system[a, b] * system[b, width]
    for a in range(width - 1, -1, -1):
        value = system[a, width] * system[a, a]
        for b in range(a + 1, width):
            value -= system[b, a] * system[b, width]
        system[a, width], largest = value, max(largest, abs(value))
    return largest
