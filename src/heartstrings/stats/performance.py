"""A classifier's performance: AUC, balanced accuracy with its 95 % CI, and paired comparisons.

The AUC compares two records only where one set of references scored both. Pooling the scores of all
folds would count against every record that its own group had lost a reference.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.stats.classifiers import Model
from heartstrings.stats.folds import Folds
from heartstrings.stats.predictions import PermutedPredictions, Predictions, margins_of

# The area under the ROC curve: the probability that a group's member outscores a non-member.

_MAX_PARTS = 40
_TIE_TOLERANCE = 5e-10


def auc_leaving_pairs_out(model: Model, labels: Ints, subjects: Ints) -> float:
    """Return the leave-pair-out AUC (Airola et al. 2011), as a mean over the groups.

    More than 40 subjects are divided into 40 parts, and every pair of parts is left out.
    """
    parts = np.unique(subjects, return_inverse=True)[1] % _MAX_PARTS
    count, groups = parts.max() + 1, labels.max() + 1
    first, second = np.triu_indices(count)
    sizes = np.bincount(parts * groups + labels, minlength=count * groups).reshape(count, groups)
    held_out = sizes[first] + sizes[second] * (first != second)[:, None]
    useful = ((held_out > 0).sum(axis=1) > 1) & (held_out < sizes.sum(axis=0)).all(axis=1)
    if not useful.any():
        return float("nan")
    first, second = first[useful], second[useful]
    test = (parts == first[:, None]) | (parts == second[:, None])
    folds = Folds(~test, test)
    part = parts[folds.tested]
    partner = np.repeat(first + second, test.sum(axis=1)) - part
    areas = []
    for group, margins in enumerate(margins_of(model(labels, folds)).T):
        # A member is compared with the non-members of the part that was left out with its own.
        is_member = labels[folds.tested] == group
        strata = np.where(is_member, part * count + partner, partner * count + part)
        net_wins, pairs = _mann_whitney(margins, is_member, strata)
        areas.append((net_wins.sum() / pairs.sum() + 1) / 2 if pairs.any() else np.nan)
    return float(np.mean(areas))


def auc_within_folds(model: Model, labels: Ints, folds: Folds) -> float:
    """Return the mean AUC within folds that test all other records: fixed or drawn references."""
    fold, areas = np.repeat(np.arange(len(folds.test)), folds.test.sum(axis=1)), list[float]()
    for group, margins in enumerate(margins_of(model(labels, folds)).T):
        net_wins, pairs = _mann_whitney(margins, labels[folds.tested] == group, fold)
        areas += list((net_wins[pairs > 0] / pairs[pairs > 0] + 1) / 2)
    return float(np.mean(areas)) if areas else float("nan")


def _mann_whitney(margins: Floats, is_member: Bools, strata: Ints) -> tuple[Floats, Ints]:
    """Return, for each stratum, the members' wins minus their losses, and the number of pairs.

    A pair is a member and a non-member. The first result is 2 U − pairs, for the Mann-Whitney U.
    """
    # Complex numbers sort by their real part first, so one sorted list serves every stratum.
    keys = strata + 1j * margins
    inside, outside = np.sort(keys[is_member]), np.sort(keys[~is_member])
    count, stratum = strata.max() + 1, inside.real.astype(np.int64)
    outside_counts = np.bincount(strata[~is_member], minlength=count)
    ends = outside_counts.cumsum()
    wins = np.searchsorted(outside, inside - 1j * _TIE_TOLERANCE) - (ends - outside_counts)[stratum]
    losses = ends[stratum] - np.searchsorted(outside, inside + 1j * _TIE_TOLERANCE, side="right")
    net_wins = np.asarray(np.bincount(stratum, wins - losses, count), np.float64)
    return net_wins, np.bincount(stratum, minlength=count) * outside_counts


# The 95 % CIs of a balanced accuracy, and of the difference between two.

_NORMAL_Z = 1.96
_MULTIPLIERS = np.sinh(np.linspace(-13, 13, 2001))
"""The grid of Lagrange multipliers on which the score statistic is evaluated."""


class Estimate(NamedTuple):
    """A point estimate with its 95 % CI."""

    value: float
    low: float
    high: float


def accuracy_interval(observed: PermutedPredictions, null_z: Floats, subjects: Ints) -> Estimate:
    """Return the balanced accuracy with its 95 % score interval (Miettinen and Nurminen 1985).

    The interval contains the accuracies that a score test does not reject. Folds share their
    references, so the statistic z varies more than if subjects were independent. The critical
    values are therefore the quantiles of its permutation distribution, `null_z`, wherever these lie
    beyond ±1.96. The lower tail counts for no more than the upper, since it holds the permutations
    under which the validation collapses. `observed` has one row.
    """
    z_low, z_high = np.quantile(null_z, [0.025, 0.975], method="weibull")
    z_low = max(z_low, -z_high)
    accuracies, z = _score_curve(observed, subjects)(_MULTIPLIERS)
    low, high = np.interp([max(z_high, _NORMAL_Z), min(z_low, -_NORMAL_Z)], z, accuracies)
    return _rounded_outward(observed.predictions(0).balanced_accuracy, low, high)


def chance_interval(predictions: Predictions, subjects: Ints) -> Estimate:
    """Return the chance level, with the range of random classification of these subjects."""
    chance, sizes = predictions.chance, _subject_counts(predictions, subjects)
    margin = _NORMAL_Z * np.sqrt((chance * (1 - chance) / sizes).sum()) / len(sizes)
    return _rounded_outward(chance, max(chance - margin, 0), min(chance + margin, 1))


def z_against_chance(permuted: PermutedPredictions, subjects: Ints) -> Floats:
    """Return each row's score statistic z for the hypothesis that accuracy is at chance level."""
    curve, chance_level = _score_curve(permuted, subjects), 1 / len(permuted.counts)
    # Bisection finds the neighbouring multipliers between which the accuracy crosses chance level.
    before, after = (np.full(len(permuted.labels), end) for end in (0, len(_MULTIPLIERS) - 1))
    for _ in range(len(_MULTIPLIERS).bit_length()):
        middle = (before + after) // 2
        is_above = curve(_MULTIPLIERS[middle])[0] >= chance_level
        before, after = np.where(is_above, middle, before), np.where(is_above, after, middle)
    (higher, z_before), (lower, z_after) = curve(_MULTIPLIERS[before]), curve(_MULTIPLIERS[after])
    fraction = (higher - chance_level) / np.where(higher > lower, higher - lower, np.inf)
    return np.asarray(z_before + np.clip(fraction, 0, 1) * (z_after - z_before))


def paired_difference(first: Estimate, second: Estimate, correlation: float) -> Estimate:
    """Return `first` minus `second`, with a CI by the square-and-add method (Newcombe 1998)."""

    def combine(a: float, b: float) -> float:
        return float(np.sqrt(a**2 + b**2 - 2 * correlation * a * b))

    difference = first.value - second.value
    below = combine(first.value - first.low, second.high - second.value)
    above = combine(first.high - first.value, second.value - second.low)
    return _rounded_outward(difference, difference - below, difference + above)


def _error_correlation(first: Predictions, second: Predictions, subjects: Ints) -> float:
    """Return the correlation between two models' errors, pooled over the groups.

    It has a continuity correction, since few subjects cannot show a perfect agreement.
    """
    moments, sizes = np.zeros((2, 2)), _subject_counts(first, subjects)
    for group, size in zip(np.unique(first.labels), sizes, strict=True):
        members = first.labels == group
        moments += (
            np.cov(first.proportion_correct[members], second.proportion_correct[members], ddof=0)
            / size
        )
    cov = moments[0, 1]
    if cov > 0:
        cov = max(cov - np.mean(0.5 / sizes**2), 0)
    return float(cov / np.sqrt(moments[0, 0] * moments[1, 1])) if abs(cov) > 1e-15 else 0.0


def _score_curve(
    permuted: PermutedPredictions, subjects: Ints
) -> Callable[[Floats], tuple[Floats, Floats]]:
    """Return a function from Lagrange multipliers to hypothesised accuracies and their z.

    Each multiplier gives the maximum-likelihood sensitivities under a constraint on their mean,
    which is below the observed mean if the multiplier is positive, and above it if negative. The
    score statistic z is the number of standard errors by which the observed mean exceeds that one.
    A group that was not tested is NaN, and left out.
    """
    sizes = _effective_sample_sizes(permuted, subjects).T
    hits = sizes * np.clip(permuted.sensitivity.T, 1e-9, 1 - 1e-9)
    groups = np.isfinite(hits).sum(axis=0)

    def curve(multipliers: Floats) -> tuple[Floats, Floats]:
        root = np.sqrt((multipliers + sizes) ** 2 - 4 * multipliers * hits)
        constrained = 2 * hits / (multipliers + sizes + root)
        variances = np.abs(constrained * (1 - constrained)) / sizes
        z = multipliers * np.sqrt(np.nansum(variances, axis=0))
        return np.nansum(constrained, axis=0) / groups, z

    return curve


def _effective_sample_sizes(permuted: PermutedPredictions, subjects: Ints) -> Floats:
    """Return the effective sample size, by row and group.

    It is the number of independent predictions that would vary as much as the group's do: that of
    its subjects, unless they have several records or are tested in many draws.
    """
    observed, is_tested = permuted.sensitivity, permuted.times_tested > 0
    (rows, groups), count = observed.shape, subjects.max() + 1
    row = np.arange(rows)[:, None]
    cell, subject_cell = groups * row + permuted.labels, count * row + subjects
    is_seen = np.zeros(rows * groups * count, np.bool_)
    is_seen[(count * cell + subjects)[is_tested]] = True
    sizes = np.where(np.isnan(observed), np.nan, is_seen.reshape(rows, groups, count).sum(axis=2))
    deviations = (permuted.proportion_correct - observed.take(cell)) / permuted.group_sizes.take(
        cell
    )
    by_subject = np.bincount(subject_cell[is_tested], deviations[is_tested], rows * count)
    variance = (by_subject.reshape(rows, count) ** 2).sum(axis=1, keepdims=True)
    binomial_variance = np.nansum(observed * (1 - observed) / sizes, axis=1, keepdims=True)
    # If all subjects agree, both variances are 0, and the size falls back on the subjects' number.
    smoothing = np.nansum(0.25 / sizes**2, axis=1, keepdims=True)
    return np.asarray(sizes * (binomial_variance + smoothing) / (variance + smoothing))


def _subject_counts(predictions: Predictions, subjects: Ints) -> Ints:
    """Return the number of distinct subjects that were tested in each group."""
    tested = subjects[predictions.records]
    return np.array(
        [len(np.unique(tested[predictions.labels == g])) for g in np.unique(predictions.labels)]
    )


def _rounded_outward(value: float, low: float, high: float) -> Estimate:
    low, high = np.floor(1000 * low + 1e-3) / 1000, np.ceil(1000 * high - 1e-3) / 1000
    return Estimate(value, min(float(low), value), max(float(high), value))


# A model's results, and a comparator's results against those of the distance.


class Performance(NamedTuple):
    """The cross-validated results of one model."""

    predictions: Predictions
    accuracy: Estimate
    auc: float
    p_value: float
    is_significant: bool
    """Whether the permutation test rejects at the 5 % level, even if no p-value was asked for."""
    has_collapsed: bool = False
    """Whether the validation scored clearly below chance level, and so counts as that level.

    If groups do not differ, leaving a subject out moves its group away from it. That shift alone
    can misclassify nearly everyone, though new subjects would be classified at chance level.
    """

    def columns(self) -> dict[str, float]:
        """Return the model's cells in a table of statistics."""
        return {
            "tested": len(self.predictions.labels),
            "correct": self.predictions.confusion.trace(),
            "balanced_accuracy": self.accuracy.value,
            "low": self.accuracy.low,
            "high": self.accuracy.high,
            "auc": self.auc,
            "p_value": self.p_value,
            "ties": self.predictions.ties,
        }


def lead_over(comparator: Performance, model: Performance, subjects: Ints) -> Estimate:
    """Return a model's accuracy minus the comparator's, or minus chance level if that is higher."""
    correlation = _error_correlation(model.predictions, comparator.predictions, subjects)
    accuracy, chance = comparator.accuracy, comparator.predictions.chance
    if accuracy.value < chance or comparator.has_collapsed:
        accuracy, correlation = chance_interval(comparator.predictions, subjects), 0
    return paired_difference(model.accuracy, accuracy, 0 if model.has_collapsed else correlation)


def against_distance(
    comparator: Performance, distance: Performance, subjects: Ints
) -> dict[str, object]:
    """Return the cells that compare a baseline or control with the distance.

    It does about as well unless the distance is clearly better. A comparator that is no better than
    chance level neither wins nor does about as well.
    """
    lead = lead_over(comparator, distance, subjects)
    wins = lead.high < 0 and comparator.accuracy.low > comparator.predictions.chance
    return {
        "baseline_wins": "yes" if wins else "no",
        "distance_lead": lead.value,
        "lead_low": lead.low,
        "lead_high": lead.high,
        "about_as_well": "yes" if comparator.is_significant and lead.low <= 0 else "no",
    }
