"""95 % intervals of a balanced accuracy, and of the difference between two."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heartstrings.arrays import Floats, Ints
from heartstrings.classify.votes import Votes

_NORMAL_Z = 1.96
_PULLS = np.sinh(np.linspace(-13, 13, 2001))[:, None]


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


def accuracy_interval(votes: Votes, shuffled: Sequence[Votes], subjects: Ints) -> Estimate:
    """The accuracies that a score test does not reject (Miettinen and Nurminen 1985).

    Folds share their references, so the score varies more than if subjects were independent. Its
    limits are therefore those that it keeps on shuffled labels, wherever these lie beyond 1.96.
    """
    curves = (_score_curve(one, subjects) for one in shuffled)
    by_chance = [np.interp(-votes.chance, -accuracies, scores) for accuracies, scores in curves]
    least, most = np.quantile(by_chance, [0.025, 0.975], method="weibull")
    accuracies, scores = _score_curve(votes, subjects)
    low, high = np.interp([max(most, _NORMAL_Z), min(least, -_NORMAL_Z)], scores, accuracies)
    return _rounded_outward(votes.balanced_accuracy, low, high)


def paired_difference(ours: Estimate, theirs: Estimate, correlation: float) -> Estimate:
    """Ours less theirs, with ends that follow from the two intervals (Newcombe 1998)."""

    def reach(a: float, b: float) -> float:
        return float(np.sqrt(a**2 + b**2 - 2 * correlation * a * b))

    lead = ours.value - theirs.value
    below = reach(ours.value - ours.low, theirs.high - theirs.value)
    above = reach(ours.high - ours.value, theirs.value - theirs.low)
    return _rounded_outward(lead, lead - below, lead + above)


def error_correlation(ours: Votes, theirs: Votes, subjects: Ints) -> float:
    """How far two models err on the same records. Few subjects cannot show a perfect agreement."""
    moments, sizes = np.zeros((2, 2)), _subject_counts(ours, subjects)
    for group, size in zip(np.unique(ours.labels), sizes, strict=True):
        members = ours.labels == group
        moments += np.cov(ours.right[members], theirs.right[members], ddof=0) / size
    shared = moments[0, 1]
    if shared > 0:
        shared = max(shared - np.mean(0.5 / sizes**2), 0)
    return float(shared / np.sqrt(moments[0, 0] * moments[1, 1])) if abs(shared) > 1e-15 else 0.0


def _score_curve(votes: Votes, subjects: Ints) -> tuple[Floats, Floats]:
    """Falling accuracies, and by how many standard errors the observed one exceeds each.

    A pull moves every group's sensitivity from the observed one to the likeliest that has a lower
    mean, or under a negative pull a higher one.
    """
    observed = votes.sensitivity[np.unique(votes.labels)]
    sizes = _effective_sizes(votes, observed, subjects)
    hits = sizes * np.clip(observed, 1e-9, 1 - 1e-9)
    pulled = 2 * hits / (_PULLS + sizes + np.sqrt((_PULLS + sizes) ** 2 - 4 * _PULLS * hits))
    variances = np.abs(pulled * (1 - pulled)) / sizes
    return pulled.mean(axis=1), _PULLS[:, 0] * np.sqrt(variances.sum(axis=1))


def _effective_sizes(votes: Votes, observed: Floats, subjects: Ints) -> Floats:
    """How many single, independent calls would vary as much as each group's do.

    These are its subjects, unless they have several records, or are tested in many draws.
    """
    sizes, groups = (
        _subject_counts(votes, subjects),
        np.unique(votes.labels, return_inverse=True)[1],
    )
    deviations = (votes.right - observed[groups]) / np.bincount(groups)[groups]
    variance = (np.bincount(subjects[votes.records], deviations) ** 2).sum()
    if_single = (observed * (1 - observed) / sizes).sum()
    # Where all subjects agree both are 0, and the subjects' own number has to do.
    least = (0.25 / sizes**2).sum()
    return np.asarray(sizes * (if_single + least) / (variance + least))


def _subject_counts(votes: Votes, subjects: Ints) -> Ints:
    """A subject counts once in a group, however often it was tested."""
    tested = subjects[votes.records]
    return np.array([len(np.unique(tested[votes.labels == g])) for g in np.unique(votes.labels)])


def _rounded_outward(value: float, low: float, high: float) -> Estimate:
    low, high = np.floor(1000 * low + 1e-3) / 1000, np.ceil(1000 * high - 1e-3) / 1000
    return Estimate(value, min(float(low), value), max(float(high), value))
