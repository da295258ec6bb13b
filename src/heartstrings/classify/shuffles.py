"""Shuffling labels in the ways that a study's design allows."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from heartstrings.arrays import Ints


def shuffled_places(labels: Ints, subjects: Ints, rng: np.random.Generator) -> Iterator[Ints]:
    """Shuffle after shuffle: for each record, the record whose label it takes.

    A subject with several labels has them shuffled among its own records. The other subjects swap
    theirs with one another, each for all its records at once.
    """
    _, firsts, owners = np.unique(subjects, return_index=True, return_inverse=True)
    is_mixed = np.bincount(owners, labels != labels[firsts][owners]) > 0
    by_subject, swapping = np.argsort(owners, kind="stable"), np.flatnonzero(~is_mixed[owners])
    givers, takers = firsts[~is_mixed], (np.cumsum(~is_mixed) - 1)[owners[swapping]]
    while True:
        places = np.empty(len(labels), np.int64)
        if len(swapping) < len(labels):
            places[by_subject] = np.lexsort((rng.random(len(labels)), owners))
        places[swapping] = rng.permutation(givers)[takers]
        yield places


def shuffled_labels(labels: Ints, subjects: Ints, rng: np.random.Generator) -> Iterator[Ints]:
    return (labels[places] for places in shuffled_places(labels, subjects, rng))


def in_batches(shuffles: Iterator[Ints], count: int, at_once: int) -> Iterator[Ints]:
    """The next `count` shuffles, as the rows of some arrays."""
    at_once = max(at_once, 1)
    for start in range(0, count, at_once):
        yield np.array(list(islice(shuffles, min(at_once, count - start))))


def shuffle_p(observed: float, shuffled: list[float]) -> float:
    """The share of shuffles that score as high. The observed labels count as one of them."""
    if not shuffled or np.isnan(observed):
        return float("nan")
    to_beat = observed * (1 - 1e-9 * np.sign(observed))
    return float(1 + (np.array(shuffled) >= to_beat).sum()) / (1 + len(shuffled))
