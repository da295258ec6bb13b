"""Ridge logistic regression by Newton's method, fitted for many folds in one call.

A permutation test fits it some 100,000 times, which at scikit-learn's millisecond a fit would
outlast the rest of the run. The tests compare it with scikit-learn's results.
"""

import numpy as np

from heartstrings.core.arrays import Array, Bools, Floats, Ints
from heartstrings.core.jit import inlined, kernel, summing_kernel
from heartstrings.stats.folds import UNLABELLED, LabelledFolds

_CERTAIN_LOG_ODDS = 1e6


def logistic_scores(features: Floats, split: LabelledFolds) -> Floats:
    """Return the one-against-rest log-odds of each group, for each tested record of each fold.

    `features` is (1 or folds, features, records). They are standardised on the fold's references,
    the class weights are balanced, and the ridge penalty is 1. A missing value counts as the mean.
    """
    log_odds = [
        _fit_and_score(features, split.train_labels, group, split.test, split.rows)
        for group in fitted_groups(split.groups)
    ]
    return log_odds_by_group(np.array(log_odds)).T


def fitted_groups(groups: int) -> range:
    """Return the groups that need a fit of their own: all, or of two only the second."""
    return range(1 if groups == 2 else 0, groups)


def log_odds_by_group(log_odds: Floats) -> Floats:
    """Return the log-odds of every group, given those of `fitted_groups`."""
    return np.concatenate([-log_odds, log_odds]) if len(log_odds) == 1 else log_odds


@kernel
def _fit_and_score(
    features: Floats, train_labels: Array, group: int, test: Bools, rows: int
) -> Floats:
    """Fit one group against the rest in each fold, and return the tested records' log-odds."""
    size, width = test.shape[1], features.shape[1] + 1
    # A score is written before it is known to be wanted, so there is one spare element.
    scores, scored, log_odds = np.empty(rows + 1), 0, np.empty(size)
    references, target = np.empty(size, np.int64), np.empty(size)
    design, work, system = np.ones((width, size)), np.empty((3, size)), np.empty((width, width + 1))
    coefs, means, scales = np.zeros(width), np.zeros(width), np.zeros(width)
    for fold in range(len(test)):
        values = features[fold % len(features)]
        count, positives = _list_references(train_labels[fold], group, references, target)
        if 0 < positives < count:
            for a in range(1, width):
                means[a], scales[a] = _standardise(values[a - 1], references, count, design[a])
            # The optimum is unique, so starting from the last fold's only saves steps.
            fit_logistic(design, target, count, coefs, work, system)
            _fill_log_odds(values, means, scales, coefs, log_odds)
        else:
            for record in range(size):
                log_odds[record] = _CERTAIN_LOG_ODDS if positives else -_CERTAIN_LOG_ODDS
        for record in range(size):
            scores[scored] = log_odds[record]
            scored += test[fold, record]
    return scores[:rows]


@inlined
def _list_references(
    train_labels: Array, group: int, references: Ints, target: Floats
) -> tuple[int, int]:
    """Fill `references` and `target`. Return the numbers of references and of positives."""
    count = positives = 0
    for record in range(len(train_labels)):
        references[count], target[count] = record, train_labels[record] == group
        count += train_labels[record] != UNLABELLED
        positives += train_labels[record] == group
    return count, positives


@inlined
def _fill_log_odds(
    features: Floats, means: Floats, scales: Floats, coefs: Floats, log_odds: Floats
) -> None:
    for record in range(len(log_odds)):
        log_odds[record] = coefs[0]
    for a in range(1, len(coefs)):
        mean, scale, coef = means[a], scales[a], coefs[a]
        for record in range(len(log_odds)):
            value = features[a - 1, record] - mean
            log_odds[record] += coef * (value * scale) if abs(value) < np.inf else 0.0


@summing_kernel
def _standardise(values: Floats, references: Ints, count: int, row: Floats) -> tuple[float, float]:
    """Write the references' z-scores to `row`, and return their mean and 1 / SD."""
    for i in range(count):
        row[i] = values[references[i]]
    finite = total = squares = 0.0
    for i in range(count):
        is_finite = abs(row[i]) < np.inf
        finite, total = finite + is_finite, total + (row[i] if is_finite else 0.0)
    mean = total / finite
    for i in range(count):
        row[i] = row[i] - mean if abs(row[i]) < np.inf else 0.0
        squares += row[i] ** 2
    scale = np.sqrt(finite / squares) if squares > 1e-22 else 0.0
    for i in range(count):
        row[i] *= scale
    return mean, scale


@summing_kernel
def fit_logistic(
    design: Floats, target: Floats, count: int, coefs: Floats, work: Floats, system: Floats
) -> None:
    """Fit `coefs` in place to the first `count` columns of `design`, by damped Newton's method.

    `work` receives each record's log-odds, weighted residual and weighted variance. `system`
    receives the Hessian of the penalised loss, with minus its gradient as the last column.
    """
    width, positives = len(coefs), 0.0
    for i in range(count):
        positives += target[i]
    positive_weight = count / (2 * positives)
    negative_weight = count / (2 * (count - positives))
    for iteration in range(200):
        for i in range(count):
            work[0, i] = coefs[0]
        for a in range(1, width):
            coef = coefs[a]
            for i in range(count):
                work[0, i] += coef * design[a, i]
        for i in range(count):
            probability = _sigmoid(work[0, i])
            class_weight = positive_weight if target[i] else negative_weight
            work[1, i] = class_weight * (target[i] - probability)
            work[2, i] = class_weight * probability * (1 - probability)
        for a in range(width):
            ridge = 1.0 if a else 1e-9
            minus_gradient = -ridge * coefs[a]
            for i in range(count):
                minus_gradient += work[1, i] * design[a, i]
            system[a, width] = minus_gradient
            for b in range(a + 1):
                hessian = ridge * (a == b)
                for i in range(count):
                    hessian += work[2, i] * design[a, i] * design[b, i]
                system[a, b] = hessian
        ldl_factorise(system)
        step = ldl_solve(system)
        for a in range(width):
            coefs[a] += system[a, width] / max(step * (1 + iteration / 20), 1.0)
        if step < 1e-5:
            break


@inlined
def _sigmoid(log_odds: float) -> float:
    """Return 1 / (1 + exp(-log_odds)) to within 1e-14, by arithmetic that can be vectorised."""
    # The exponential is a Taylor series, with scaling and squaring.
    scaled = min(abs(log_odds), 40.0) / 64
    series = 1.0
    for term in range(13, 0, -1):
        series = 1 + series * scaled * (1 / term)
    for _ in range(6):
        series *= series
    return (series if log_odds > 0 else 1.0) / (1 + series)


@inlined
def ldl_factorise(system: Floats) -> None:
    """Replace a symmetric matrix's lower triangle by L of its LDLᵀ factorisation, and 1 / D.

    The reciprocals of D take the diagonal, and the upper triangle is overwritten.
    """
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
def ldl_solve(system: Floats) -> float:
    """Solve an LDLᵀ-factorised system for its last column, in place. Return the maximum norm."""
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
