"""Two kinds of random reordering for null hypotheses, which share no code.

Permutation tests reorder the labels among records, in the ways that a study's design allows.

Surrogates reorder the intervals within one recording, and keep only part of its pattern. A result
that a surrogate shows too cannot be due to anything that the surrogate has lost.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
from scipy.special import ndtri

from heartstrings.core.arrays import Floats, Ints
from heartstrings.core.records import Recording

# Permutation tests.


def permuted_indices(labels: Ints, subjects: Ints, rng: np.random.Generator) -> Iterator[Ints]:
    """Yield restricted permutations without end: for each record, the one whose label it takes.

    A subject with several labels has them permuted among its own records. The other subjects
    exchange theirs with one another, each for all its records at once.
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
        indices[swapping] = rng.permutation(sources)[targets]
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
    """Return the share of permutations whose statistic is at least the observed one.

    The observed labels count as one of the permutations.
    """
    if not null or np.isnan(observed):
        return float("nan")
    threshold = observed * (1 - 1e-9 * np.sign(observed))
    return float(1 + (np.array(null) >= threshold).sum()) / (1 + len(null))


# Surrogate data.


def shuffle_surrogate(recording: Recording, rng: np.random.Generator) -> Recording:
    """Return a random-shuffle surrogate, which keeps nothing of the order of the intervals."""
    return _in_order_of(rng.random(len(recording)), recording)


def ar1_surrogate(recording: Recording, rng: np.random.Generator) -> Recording:
    """Return an AR(1) surrogate, which keeps the lag-1 autocorrelation and no longer memory."""
    scores = _normal_scores(recording)
    lag1 = scores[1:] @ scores[:-1] / (scores @ scores or 1)
    noise = np.fft.rfft(rng.normal(size=len(scores)))
    delay = np.exp(-2j * np.pi * np.fft.rfftfreq(len(scores)))
    return _in_order_of(np.fft.irfft(noise / (1 - lag1 * delay), len(scores)), recording)


def aaft_surrogate(recording: Recording, rng: np.random.Generator) -> Recording:
    """Return a phase-randomised surrogate, which keeps the power spectrum but not the phases.

    This is the amplitude-adjusted Fourier transform (AAFT; Theiler et al. 1992), on normal scores.
    """
    spectrum = np.fft.rfft(_normal_scores(recording))
    randomised = spectrum * np.exp(2j * np.pi * rng.random(len(spectrum)))
    return _in_order_of(np.fft.irfft(randomised, len(recording)), recording)


def _normal_scores(recording: Recording) -> Floats:
    """Return the intervals' ranks on a normal scale, so that no outlier outweighs the rest."""
    _, inverse, counts = np.unique(recording.intervals, return_inverse=True, return_counts=True)
    scores: Floats = ndtri((counts.cumsum() - counts / 2) / len(recording))[inverse]
    return scores - float(scores.mean())


def _in_order_of(pattern: Floats, recording: Recording) -> Recording:
    """Return the recording with its intervals rearranged to have the ranks of `pattern`."""
    intervals = np.empty_like(recording.intervals)
    intervals[np.argsort(pattern)] = np.sort(recording.intervals)
    return replace(recording, intervals=intervals, ends=np.cumsum(intervals))
