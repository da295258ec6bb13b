"""A classifier's performance: AUC, and balanced accuracy with its 95 % CI."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.stats.classifiers import Model
from heartstrings.stats.folds import Folds
from heartstrings.stats.predictions import PermutedPredictions, Predictions, margins_of

# The area under the ROC curve: the chance that a group's member outscores an outsider.
#
# Two records are compared only where one set of references scored both. Pooling the scores of all
# folds would count against every record that its own group had lost a reference.

_MOST_PARTS = 40
_TIE = 5e-10


def auc_leaving_pairs_out(model: Model, labels: Ints, subjects: Ints) -> float:
    """Every two subjects are left out together (Airola et al. 2011).

    Past 40 subjects they are dealt into 40 parts, and every two parts are left out.
    """
    parts = np.unique(subjects, return_inverse=True)[1] % _MOST_PARTS
    count, groups = parts.max() + 1, labels.max() + 1
    first, second = np.triu_indices(count)
    sizes = np.bincount(parts * groups + labels, minlength=count * groups).reshape(count, groups)
    hidden = sizes[first] + sizes[second] * (first != second)[:, None]
    useful = ((hidden > 0).sum(axis=1) > 1) & (hidden < sizes.sum(axis=0)).all(axis=1)
    if not useful.any():
        return float("nan")
    first, second = first[useful], second[useful]
    test = (parts == first[:, None]) | (parts == second[:, None])
    folds = Folds(~test, test)
    own = parts[folds.tested]
    other = np.repeat(first + second, test.sum(axis=1)) - own
    areas = []
    for group, margins in enumerate(margins_of(model(labels, folds)).T):
        # A member meets the outsiders of the other part that was left out with its own.
        is_member = labels[folds.tested] == group
        meetings = np.where(is_member, own * count + other, other * count + own)
        leads, pairs = _leads(margins, is_member, meetings)
        areas.append((leads.sum() / pairs.sum() + 1) / 2 if pairs.any() else np.nan)
    return float(np.mean(areas))


def auc_within_folds(model: Model, labels: Ints, folds: Folds) -> float:
    """For fixed or drawn references, where one fold tests all other records."""
    fold, areas = np.repeat(np.arange(len(folds.test)), folds.test.sum(axis=1)), list[float]()
    for group, margins in enumerate(margins_of(model(labels, folds)).T):
        leads, pairs = _leads(margins, labels[folds.tested] == group, fold)
        areas += list((leads[pairs > 0] / pairs[pairs > 0] + 1) / 2)
    return float(np.mean(areas)) if areas else float("nan")


def _leads(margins: Floats, is_member: Bools, meetings: Ints) -> tuple[Floats, Ints]:
    """For each meeting: how much oftener a member is ahead of an outsider than behind, and the
    number of such pairs."""
    # Complex numbers sort by their real part first, so one sorted list serves every meeting.
    ours, theirs = (np.sort(meetings[own] + 1j * margins[own]) for own in (is_member, ~is_member))
    count, meeting = meetings.max() + 1, ours.real.astype(np.int64)
    outsiders = np.bincount(meetings[~is_member], minlength=count)
    ends = outsiders.cumsum()
    ahead = np.searchsorted(theirs, ours - 1j * _TIE) - (ends - outsiders)[meeting]
    behind = ends[meeting] - np.searchsorted(theirs, ours + 1j * _TIE, side="right")
    leads = np.asarray(np.bincount(meeting, ahead - behind, count), np.float64)
    return leads, np.bincount(meeting, minlength=count) * outsiders


# 95 % intervals of a balanced accuracy, and of the difference between two.

_NORMAL_Z = 1.96
_PULLS = np.sinh(np.linspace(-13, 13, 2001))


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


def accuracy_interval(observed: PermutedPredictions, by_chance: Floats, subjects: Ints) -> Estimate:
    """The accuracies that a score test does not reject (Miettinen and Nurminen 1985).

    Folds share their references, so the score varies more than if subjects were independent. Its
    limits are therefore those that it keeps on shuffled labels, `by_chance`, wherever these lie
    beyond 1.96. `observed` has one row.
    """
    least, most = np.quantile(by_chance, [0.025, 0.975], method="weibull")
    accuracies, scores = _score_curve(observed, subjects)(_PULLS)
    low, high = np.interp([max(most, _NORMAL_Z), min(least, -_NORMAL_Z)], scores, accuracies)
    return _rounded_outward(observed.predictions(0).balanced_accuracy, low, high)


def scores_against_chance(permuted: PermutedPredictions, subjects: Ints) -> Floats:
    """For each row, by how many standard errors its accuracy exceeds guessing."""
    curve, chance = (
        _score_curve(permuted, subjects),
        1 / len(permuted.counts),
    )
    # Halving finds the two neighbouring pulls between which the accuracy falls past chance.
    before, after = (np.full(len(permuted.labels), end) for end in (0, len(_PULLS) - 1))
    for _ in range(len(_PULLS).bit_length()):
        middle = (before + after) // 2
        is_above = curve(_PULLS[middle])[0] >= chance
        before, after = np.where(is_above, middle, before), np.where(is_above, after, middle)
    (higher, first), (lower, second) = curve(_PULLS[before]), curve(_PULLS[after])
    way = (higher - chance) / np.where(higher > lower, higher - lower, np.inf)
    return np.asarray(first + np.clip(way, 0, 1) * (second - first))


def paired_difference(ours: Estimate, theirs: Estimate, correlation: float) -> Estimate:
    """Ours less theirs, with ends that follow from the two intervals (Newcombe 1998)."""

    def reach(a: float, b: float) -> float:
        return float(np.sqrt(a**2 + b**2 - 2 * correlation * a * b))

    lead = ours.value - theirs.value
    below = reach(ours.value - ours.low, theirs.high - theirs.value)
    above = reach(ours.high - ours.value, theirs.value - theirs.low)
    return _rounded_outward(lead, lead - below, lead + above)


def error_correlation(ours: Predictions, theirs: Predictions, subjects: Ints) -> float:
    """How far two models err on the same records. Few subjects cannot show a perfect agreement."""
    moments, sizes = np.zeros((2, 2)), _subject_counts(ours, subjects)
    for group, size in zip(np.unique(ours.labels), sizes, strict=True):
        members = ours.labels == group
        moments += np.cov(ours.right[members], theirs.right[members], ddof=0) / size
    shared = moments[0, 1]
    if shared > 0:
        shared = max(shared - np.mean(0.5 / sizes**2), 0)
    return float(shared / np.sqrt(moments[0, 0] * moments[1, 1])) if abs(shared) > 1e-15 else 0.0


def _score_curve(
    permuted: PermutedPredictions, subjects: Ints
) -> Callable[[Floats], tuple[Floats, Floats]]:
    """From pulls to accuracies, and by how many standard errors the observed one exceeds each.

    A pull moves every group's sensitivity from the observed one to the likeliest that has a lower
    mean, or under a negative pull a higher one. A group that was not tested is NaN, and left out.
    """
    sizes = _effective_sizes(permuted, subjects).T
    hits = sizes * np.clip(permuted.sensitivity.T, 1e-9, 1 - 1e-9)
    groups = np.isfinite(hits).sum(axis=0)

    def curve(pulls: Floats) -> tuple[Floats, Floats]:
        pulled = 2 * hits / (pulls + sizes + np.sqrt((pulls + sizes) ** 2 - 4 * pulls * hits))
        variances = np.abs(pulled * (1 - pulled)) / sizes
        return np.nansum(pulled, axis=0) / groups, pulls * np.sqrt(np.nansum(variances, axis=0))

    return curve


def _effective_sizes(permuted: PermutedPredictions, subjects: Ints) -> Floats:
    """How many single, independent calls would vary as much as each group's do.

    These are its subjects, unless they have several records, or are tested in many draws.
    """
    observed, is_tested = permuted.sensitivity, permuted.folds > 0
    (rows, groups), people = observed.shape, subjects.max() + 1
    row = np.arange(rows)[:, None]
    own_group, own_subject = groups * row + permuted.labels, people * row + subjects
    is_seen = np.zeros(rows * groups * people, np.bool_)
    is_seen[(people * own_group + subjects)[is_tested]] = True
    sizes = np.where(np.isnan(observed), np.nan, is_seen.reshape(rows, groups, people).sum(axis=2))
    deviations = (permuted.right - observed.take(own_group)) / permuted.members.take(own_group)
    by_subject = np.bincount(own_subject[is_tested], deviations[is_tested], rows * people)
    variance = (by_subject.reshape(rows, people) ** 2).sum(axis=1, keepdims=True)
    if_single = np.nansum(observed * (1 - observed) / sizes, axis=1, keepdims=True)
    # Where all subjects agree both are 0, and the subjects' own number has to do.
    least = np.nansum(0.25 / sizes**2, axis=1, keepdims=True)
    return np.asarray(sizes * (if_single + least) / (variance + least))


def _subject_counts(predictions: Predictions, subjects: Ints) -> Ints:
    """A subject counts once in a group, however often it was tested."""
    tested = subjects[predictions.records]
    return np.array(
        [len(np.unique(tested[predictions.labels == g])) for g in np.unique(predictions.labels)]
    )


def _rounded_outward(value: float, low: float, high: float) -> Estimate:
    low, high = np.floor(1000 * low + 1e-3) / 1000, np.ceil(1000 * high - 1e-3) / 1000
    return Estimate(value, min(float(low), value), max(float(high), value))


# How well a model did, and how a rival did against the distance.

_ABOUT_AS_WELL = 0.1


class Performance(NamedTuple):
    predictions: Predictions
    accuracy: Estimate
    auc: float
    p_value: float
    is_significant: bool
    """At the 5 % level. It is known also where no p-value was asked for."""

    def columns(self) -> dict[str, float]:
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


def against_distance(
    comparator: Performance, ours: Performance, subjects: Ints
) -> dict[str, object]:
    """A rival that is no better than chance neither wins nor keeps up, however we did."""
    correlation = error_correlation(ours.predictions, comparator.predictions, subjects)
    lead = paired_difference(ours.accuracy, comparator.accuracy, correlation)
    wins = lead.high < 0 and comparator.accuracy.low > comparator.predictions.chance
    return {
        "baseline_wins": "yes" if wins else "no",
        "distance_lead": lead.value,
        "lead_low": lead.low,
        "lead_high": lead.high,
        "about_as_well": "yes" if is_about_as_accurate(comparator, ours.accuracy.value) else "no",
    }


def is_about_as_accurate(comparator: Performance, accuracy: float) -> bool:
    return (
        comparator.is_significant and accuracy - comparator.accuracy.value <= _ABOUT_AS_WELL + 1e-9
    )
