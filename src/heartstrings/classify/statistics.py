"""How sure a classification is."""

from collections.abc import Callable

import numpy as np

from heartstrings.arrays import Floats, Ints
from heartstrings.classify.folds import shuffle_labels
from heartstrings.classify.votes import Votes


def accuracy_interval(
    votes: Votes, subjects: Ints, rng: np.random.Generator
) -> tuple[float, float]:
    """95 % for the balanced accuracy, from a Jeffreys posterior of each group's sensitivity.

    A subject counts once however often it was tested, and 100 % on few subjects stays uncertain.
    """
    right = votes.shares[np.arange(len(votes.labels)), votes.labels]
    draws = []
    for group in np.unique(votes.labels):
        members = votes.labels == group
        count, share = len(np.unique(subjects[votes.records][members])), right[members].mean()
        draws.append(rng.beta(count * share + 0.5, count * (1 - share) + 0.5, 20_000))
    low, high = np.quantile(np.mean(draws, axis=0), [0.025, 0.975]).round(3).tolist()
    return min(low, votes.balanced_accuracy), max(high, votes.balanced_accuracy)


def auc(votes: Votes) -> float:
    """The mean over groups of the chance that a member's margin beats an outsider's."""
    margins = votes.margins.round(9)
    areas = [
        rank_auc(margins[votes.labels == group, group], margins[votes.labels != group, group])
        for group in np.unique(votes.labels)
    ]
    return float(np.mean(areas))


def rank_auc(high: Floats, low: Floats) -> float:
    if not len(high) or not len(low):
        return float("nan")
    low = np.sort(low)
    below = np.searchsorted(low, high, "left") + np.searchsorted(low, high, "right")
    return float(below.mean() / 2 / len(low))


def sensitivities(confusion: Floats) -> tuple[Floats, Floats]:
    """Sensitivity and specificity for each group against the rest."""
    members, hits = confusion.sum(axis=1), confusion.diagonal()
    with np.errstate(invalid="ignore", divide="ignore"):
        return hits / members, 1 - (confusion.sum(axis=0) - hits) / (members.sum() - members)


def permutation_p(
    validate: Callable[[Ints], Votes],
    observed: Votes,
    labels: Ints,
    subjects: Ints,
    permutations: int,
    rng: np.random.Generator,
) -> float:
    """The whole validation runs again on each shuffle. The least p is 1 / (permutations + 1)."""
    if not permutations:
        return float("nan")
    to_beat = observed.balanced_accuracy - 1e-12
    shuffles = (shuffle_labels(labels, subjects, rng) for _ in range(permutations))
    as_good = sum(validate(shuffled).balanced_accuracy >= to_beat for shuffled in shuffles)
    return (as_good + 1) / (permutations + 1)
