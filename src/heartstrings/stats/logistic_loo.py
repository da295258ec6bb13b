"""Approximate leave-one-out for logistic regression, with the decisions of the exact method.

One fit to all records gives a quadratic (second-order Taylor) approximation of each record's loss.
A fold subtracts its subject's terms from their sum and takes one Newton step to the minimum, in a
time that does not grow with the records. The loss's third derivative never exceeds its second
(generalised self-concordance; Bach 2010), which bounds the error of the scores. A fold whose
decision could change within that bound is fitted in full.
"""

from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Floats, Ints
from heartstrings.core.jit import inlined, kernel, summing_kernel
from heartstrings.stats.folds import LabelledLeaveOneOut
from heartstrings.stats.logistic import (
    fit_logistic,
    fitted_groups,
    ldl_factorise,
    ldl_solve,
    log_odds_by_group,
    logistic_scores,
)

_TOLERANCE = 1e-7
"""The addition to each error bound for ties, rounding and the full fit's tolerance."""


class _Design(NamedTuple):
    """The design matrix, standardised once on all records, which are in the order of the folds."""

    columns: Floats
    """The terms: the intercept, the measures with 0 if missing, and missing-value indicators."""
    coef_of: Ints
    """The index of each term's coefficient. An indicator shares that of its measure."""
    factors: Floats
    """The coefficient's factor, by fold and term: the fold's mean for an indicator, and else 1."""
    ridges: Floats
    """The ridge penalty, by fold and coefficient. Standardising on a fold makes it the variance."""
    gram: Floats
    """The Gram matrix, scaled so that sqrt(change @ gram @ change) bounds any log-odds' shift."""
    cholesky: Floats
    """The lower Cholesky factor of the Gram matrix."""
    starts: Ints
    """The first record of each fold, followed by the number of records."""
    duplicate_of: Ints
    """For each fold, the first that tests a single record with the same measures, or itself."""


def approximate_loo_scores(measures: Floats, split: LabelledLeaveOneOut) -> Floats:
    """Return approximate log-odds that have the winners and ties of `logistic_scores`.

    `measures` has a column for each record.
    """
    folds, design = split.folds, _design(measures, split)
    labellings = split.labellings.take(folds.tested, axis=1)
    log_odds, bounds = np.empty((2, len(fitted_groups(split.groups)), *labellings.shape))
    for index, group in enumerate(fitted_groups(split.groups)):
        _approximate_log_odds(design, labellings, group, log_odds[index], bounds[index])
    scores, bounds = log_odds_by_group(log_odds), bounds + _TOLERANCE
    could_win = scores + bounds >= (scores - bounds).max(axis=0)
    rows, records = np.nonzero(could_win.sum(axis=0) != 1)
    if len(rows):
        unsure = np.unique(rows * folds.count + folds.subjects[folds.tested[records]])
        _refit(measures, split, design, unsure, scores)
    return scores.reshape(split.groups, -1).T


def _refit(
    measures: Floats, split: LabelledLeaveOneOut, design: _Design, unsure: Ints, scores: Floats
) -> None:
    """Overwrite the scores of the `unsure` folds, counted through all labellings, by full fits."""
    rows, numbers = np.divmod(unsure, split.folds.count)
    starts, sizes = design.starts[numbers], np.diff(design.starts)[numbers]
    labels = split.labellings[rows, split.folds.tested[starts]]
    keys = (rows * split.folds.count + design.duplicate_of[numbers]) * split.groups + labels
    _, firsts, inverse = np.unique(keys, return_index=True, return_inverse=True)
    chunks = split.expand(unsure[firsts])
    exact = np.concatenate([logistic_scores(measures[None], chunk) for chunk in chunks])
    fold = np.repeat(np.arange(len(unsure)), sizes)
    within = np.arange(len(fold)) - (sizes.cumsum() - sizes)[fold]
    sources = (sizes[firsts].cumsum() - sizes[firsts])[inverse]
    scores[:, rows[fold], starts[fold] + within] = exact[sources[fold] + within].T


def _design(measures: Floats, split: LabelledLeaveOneOut) -> _Design:
    starts, values = split.folds.starts, measures[:, split.folds.tested]
    values = np.where(np.isfinite(values), values, np.nan)
    values = values[np.fmax.reduce(values, axis=1) > np.fmin.reduce(values, axis=1)]
    is_present = ~np.isnan(values)
    sds = np.nanstd(values, axis=1, keepdims=True)
    values = np.where(is_present, (values - np.nanmean(values, axis=1, keepdims=True)) / sds, 0)
    counts, sums, squares = (
        moment.sum(axis=1, keepdims=True) - np.add.reduceat(moment, starts[:-1], axis=1)
        for moment in (1.0 * is_present, values, values**2)
    )
    means = sums / np.maximum(counts, 1)
    variances = squares / np.maximum(counts, 1) - means**2
    # A measure that all but stops varying is left to the full fit, which may drop it.
    variances[(variances < 1e-4) | (variances * sds**2 < 1e-18)] = np.nan
    incomplete, count = np.flatnonzero(~is_present.all(axis=1)), split.folds.count
    columns = np.vstack([np.ones(starts[-1]), values, ~is_present[incomplete]])
    gram = columns @ columns.T + np.eye(len(columns))
    gram *= (columns * np.linalg.solve(gram, columns)).sum(axis=0).max()
    first_records = np.ascontiguousarray(columns.T[starts[:-1]])
    keys = first_records.view(f"V{8 * len(columns)}").ravel()
    is_single = np.diff(starts) == 1
    _, firsts, inverse = np.unique(keys[is_single], return_index=True, return_inverse=True)
    duplicate_of = np.arange(count)
    duplicate_of[is_single] = duplicate_of[is_single][firsts][inverse]
    return _Design(
        np.ascontiguousarray(columns),
        np.append(np.arange(1 + len(values)), 1 + incomplete),
        np.vstack([np.ones((1 + len(values), count)), means[incomplete]]).T.copy(),
        np.vstack([np.zeros(count), variances]).T.copy(),
        gram,
        np.linalg.cholesky(gram),
        starts,
        duplicate_of,
    )


@kernel
def _approximate_log_odds(
    design: _Design, labellings: Ints, group: int, log_odds: Floats, bounds: Floats
) -> None:
    """Fill in each record's approximate log-odds in its own fold, and a bound on their error."""
    columns, coef_of, factors, ridges, gram, _, starts, duplicate_of = design
    (terms, size), width = columns.shape, ridges.shape[1]
    coefs, target, work = np.empty(width), np.empty(size), np.empty((3, size))
    # A quadratic is held as the Hessian's lower triangle, with minus the gradient as a last column.
    parts, sums = np.empty((2, terms, terms + 1)), np.empty((terms, terms + 1))
    system, change, vector = np.empty((width, width + 1)), np.empty(terms), np.empty(width)
    first_seen = np.empty((len(duplicate_of), 2), np.int64)
    for row in range(len(labellings)):
        positives = 0
        for record in range(size):
            target[record] = labellings[row, record] == group
            positives += labellings[row, record] == group
        coefs[:], first_seen[:] = 0, -1
        if 0 < positives < size:
            fit_logistic(columns, target, size, coefs, work, system)
        _loss_derivatives(columns, target, coefs, work, parts)
        for fold in range(len(duplicate_of)):
            start, end = starts[fold], starts[fold + 1]
            duplicate = first_seen[duplicate_of[fold], int(target[start])]
            if duplicate >= 0:
                log_odds[row, start] = log_odds[row, duplicate]
                bounds[row, start] = bounds[row, duplicate]
                continue
            first_seen[duplicate_of[fold], int(target[start])] = start
            count, in_group = size - (end - start), float(positives)
            for record in range(start, end):
                in_group -= target[record]
            balance = count / (2 * (count - in_group)), count / (2 * in_group)
            for a in range(terms):
                sums[a, terms] = balance[0] * parts[0, a, terms] + balance[1] * parts[1, a, terms]
                for b in range(a + 1):
                    sums[a, b] = balance[0] * parts[0, a, b] + balance[1] * parts[1, a, b]
            for record in range(start, end):
                class_weight = balance[1] if target[record] else balance[0]
                for a in range(terms):
                    sums[a, terms] -= class_weight * work[1, record] * columns[a, record]
                    curvature = class_weight * work[2, record] * columns[a, record]
                    for b in range(a + 1):
                        sums[a, b] -= curvature * columns[b, record]
            _newton_step(sums, coef_of, factors, ridges, fold, coefs, system, change)

            # Bound the gradient that remains after the step, and then its effect on the log-odds.
            max_shift = np.sqrt(_quadratic_form(gram, change))
            remainder = np.sqrt(_quadratic_form(sums, change)) * max_shift / 2
            remainder /= max(1 - max_shift, 0.0) ** 2  # at least exp(2 max_shift)
            slack = 1 - remainder * _max_unit_shift(design, fold, system, vector)
            for record in range(start, end):
                log_odds[row, record] = work[0, record]
                for a in range(width):
                    vector[a] = 0
                for a in range(terms):
                    log_odds[row, record] += change[a] * columns[a, record]
                    vector[coef_of[a]] += factors[fold, a] * columns[a, record]
                norm = np.sqrt(_inverse_quadratic_form(system, vector))
                bounds[row, record] = norm * remainder / slack
                if not (0 < in_group < count and slack > 0.1 and bounds[row, record] < np.inf):
                    log_odds[row, record], bounds[row, record] = 0, np.inf


@summing_kernel
def _loss_derivatives(
    columns: Floats, target: Floats, coefs: Floats, work: Floats, parts: Floats
) -> None:
    """Write the loss's Hessian and minus its gradient to `parts`, for negatives and positives.

    `work` receives each record's log-odds, residual and variance.
    """
    terms, size = columns.shape
    for record in range(size):
        log_odds = 0.0
        for a in range(len(coefs)):
            log_odds += coefs[a] * columns[a, record]
        probability = 1 / (1 + np.exp(-log_odds))
        work[0, record], work[1, record] = log_odds, target[record] - probability
        work[2, record] = probability * (1 - probability)
    for a in range(terms):
        for b in range(a + 2):
            is_gradient, c = b > a, min(b, a)
            negative_sum = positive_sum = 0.0
            for record in range(size):
                factor = work[1, record] if is_gradient else work[2, record] * columns[c, record]
                positive_sum += factor * columns[a, record] * target[record]
                negative_sum += factor * columns[a, record] * (1 - target[record])
            index = terms if is_gradient else b
            parts[0, a, index], parts[1, a, index] = negative_sum, positive_sum


@inlined
def _newton_step(
    sums: Floats,
    coef_of: Ints,
    factors: Floats,
    ridges: Floats,
    fold: int,
    coefs: Floats,
    system: Floats,
    change: Floats,
) -> None:
    """Minimise a fold's quadratic approximation, `sums`, plus its ridge penalty.

    `change` receives each term's change from the full fit, and `system` the factorised Hessian.
    """
    terms, width = len(change), len(coefs)
    for a in range(width):
        for b in range(a + 1):
            system[a, b] = sums[a, b]
        system[a, a] += ridges[fold, a]
        system[a, width] = -ridges[fold, a] * coefs[a]
        change[a] = 0
    for indicator in range(width, terms):
        change[indicator] = factors[fold, indicator] * coefs[coef_of[indicator]]
        for b in range(indicator + 1):
            i, j = coef_of[indicator], coef_of[b]
            hessian = factors[fold, indicator] * factors[fold, b] * sums[indicator, b]
            system[max(i, j), min(i, j)] += hessian * (1 + (i == j and b != indicator))
    for a in range(terms):
        minus_gradient = sums[a, terms]
        for indicator in range(width, terms):
            minus_gradient -= sums[max(a, indicator), min(a, indicator)] * change[indicator]
        system[coef_of[a], width] += factors[fold, a] * minus_gradient
    ldl_factorise(system)
    ldl_solve(system)
    for a in range(terms):
        change[a] += factors[fold, a] * system[coef_of[a], width]


@inlined
def _max_unit_shift(design: _Design, fold: int, system: Floats, vector: Floats) -> float:
    """Bound the shift of any log-odds when the coefficients move by 1 in the Hessian's norm."""
    total = 0.0
    for column in range(len(design.cholesky)):
        for a in range(len(vector)):
            vector[a] = 0
        for a in range(column, len(design.cholesky)):
            vector[design.coef_of[a]] += design.factors[fold, a] * design.cholesky[a, column]
        total += _inverse_quadratic_form(system, vector)
    return float(np.sqrt(total))


@inlined
def _quadratic_form(lower: Floats, vector: Floats) -> float:
    """Return |vᵀ A v| for the symmetric matrix A with the given lower triangle."""
    total = 0.0
    for a in range(len(vector)):
        off_diagonal = 0.0
        for b in range(a):
            off_diagonal += lower[a, b] * vector[b]
        total += vector[a] * (2 * off_diagonal + lower[a, a] * vector[a])
    return abs(total)


@inlined
def _inverse_quadratic_form(system: Floats, vector: Floats) -> float:
    """Return vᵀ A⁻¹ v for an LDLᵀ-factorised A, and overwrite `vector`."""
    total = 0.0
    for a in range(len(vector)):
        value = vector[a]
        for b in range(a):
            value -= system[a, b] * vector[b]
        vector[a] = value
        total += value**2 * system[a, a]
    return total
