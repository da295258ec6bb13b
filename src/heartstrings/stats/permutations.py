"""Permutation tests, which reorder the labels in the ways that a study's design allows."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from heartstrings.core.arrays import Ints


def permuted_indices(
    labels: Ints, subjects: Ints, rng: np.random.Generator, strata: Ints | None = None
) -> Iterator[Ints]:
    """Yield restricted permutations without end: for each record, the one whose label it takes.

    A subject with several labels has them permuted among its own records. The other subjects
    exchange theirs with one another, each for all its records at once, and within their stratum.
    """
    _, firsts, subject_of = np.unique(subjects, return_index=True, return_inverse=True)
    is_mixed = np.bincount(subject_of, labels != labels[firsts][subject_of]) > 0
    by_subject = np.argsort(subject_of, kind="stable")
    swapping = np.flatnonzero(~is_mixed[subject_of])
    sources, targets = firsts[~is_mixed], (np.cumsum(~is_mixed) - 1)[subject_of[swapping]]
    while True:
        indices = np.empty(len(labels), np.int64)
        if len(swapping) < len(labels):
            indices[by_subject] = np.lexsort((rng.random(len(labels)), subject_of))
        donors = rng.permutation(sources)
        if strata is not None:
            slots = np.argsort(strata[sources], kind="stable")
            donors[slots] = donors[np.argsort(strata[donors], kind="stable")]
        indices[swapping] = donors[targets]
        yield indices


def permuted_labels(labels: Ints, subjects: Ints, rng: np.random.Generator) -> Iterator[Ints]:
    """Yield the labels under each permutation of `permuted_indices`."""
    return (labels[indices] for indices in permuted_indices(labels, subjects, rng))


def in_batches(permutations: Iterator[Ints], count: int, at_once: int) -> Iterator[Ints]:
    """Yield the next `count` permutations as the rows of arrays, at most `at_once` in each."""
    at_once = max(at_once, 1)
    for start in range(0, count, at_once):
        yield np.array(list(islice(permutations, min(at_once, count - start))))


def permutation_p_value(observed: float, null: list[float]) -> float:
    """Return the proportion of permutations whose statistic is at least the observed one.

    The observed labels count as one of the permutations.
    """
    if not null or np.isnan(observed):
        return float("nan")
    threshold = observed * (1 - 1e-9 * np.sign(observed))
    return float(1 + (np.array(null) >= threshold).sum()) / (1 + len(null))
