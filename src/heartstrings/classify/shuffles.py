"""Shuffling labels in the ways that a study's design allows."""

import numpy as np

from heartstrings.arrays import Ints


def shuffled_places(labels: Ints, subjects: Ints, rng: np.random.Generator) -> Ints:
    """For each record, the record whose label it takes.

    A subject with several labels has them shuffled among its own records. The other subjects swap
    theirs with one another, each for all its records at once.
    """
    _, firsts, owners = np.unique(subjects, return_index=True, return_inverse=True)
    is_mixed = np.bincount(owners, labels != labels[firsts][owners]) > 0
    places = np.arange(len(labels))
    if is_mixed.any():
        places[np.argsort(owners, kind="stable")] = np.lexsort((rng.random(len(labels)), owners))
    firsts[~is_mixed] = rng.permutation(firsts[~is_mixed])
    return np.where(is_mixed[owners], places, firsts[owners])


def shuffle_labels(labels: Ints, subjects: Ints, rng: np.random.Generator) -> Ints:
    return labels[shuffled_places(labels, subjects, rng)]


def shuffle_p(observed: float, shuffled: list[float]) -> float:
    """The share of shuffles that score as high. The observed labels count as one of them."""
    if not shuffled or np.isnan(observed):
        return float("nan")
    to_beat = observed * (1 - 1e-9 * np.sign(observed))
    return float(1 + (np.array(shuffled) >= to_beat).sum()) / (1 + len(shuffled))
