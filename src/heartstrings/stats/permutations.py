"""Permutations of labels that respect the design, and surrogates of a recording."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
from scipy.special import ndtri

from heartstrings.core.arrays import Floats, Ints
from heartstrings.core.records import Recording

# Shuffling labels in the ways that a study's design allows.


def permuted_indices(labels: Ints, subjects: Ints, rng: np.random.Generator) -> Iterator[Ints]:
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


def permuted_labels(labels: Ints, subjects: Ints, rng: np.random.Generator) -> Iterator[Ints]:
    return (labels[places] for places in permuted_indices(labels, subjects, rng))


def in_batches(shuffles: Iterator[Ints], count: int, at_once: int) -> Iterator[Ints]:
    """The next `count` shuffles, as the rows of some arrays."""
    at_once = max(at_once, 1)
    for start in range(0, count, at_once):
        yield np.array(list(islice(shuffles, min(at_once, count - start))))


def permutation_p_value(observed: float, shuffled: list[float]) -> float:
    """The share of shuffles that score as high. The observed labels count as one of them."""
    if not shuffled or np.isnan(observed):
        return float("nan")
    to_beat = observed * (1 - 1e-9 * np.sign(observed))
    return float(1 + (np.array(shuffled) >= to_beat).sum()) / (1 + len(shuffled))


# Surrogates: a recording's own intervals in a new order, which keeps only part of its pattern.
#
# What a surrogate shows too cannot be owed to anything that it has lost.


def shuffled(recording: Recording, rng: np.random.Generator) -> Recording:
    """It keeps nothing of the order."""
    return _in_order_of(rng.random(len(recording)), recording)


def autoregressive(recording: Recording, rng: np.random.Generator) -> Recording:
    """AR(1) noise: it keeps how alike two successive intervals are, and no longer memory."""
    scores = _normal_scores(recording)
    memory = scores[1:] @ scores[:-1] / (scores @ scores or 1)
    noise = np.fft.rfft(rng.normal(size=len(scores)))
    delay = np.exp(-2j * np.pi * np.fft.rfftfreq(len(scores)))
    return _in_order_of(np.fft.irfft(noise / (1 - memory * delay), len(scores)), recording)


def same_spectrum(recording: Recording, rng: np.random.Generator) -> Recording:
    """It keeps the strength of every rhythm, and loses their timing (Theiler et al. 1992)."""
    spectrum = np.fft.rfft(_normal_scores(recording))
    turned = spectrum * np.exp(2j * np.pi * rng.random(len(spectrum)))
    return _in_order_of(np.fft.irfft(turned, len(recording)), recording)


def _normal_scores(recording: Recording) -> Floats:
    """The intervals' ranks on a normal scale, so that no stray interval outweighs the rest."""
    _, places, counts = np.unique(recording.intervals, return_inverse=True, return_counts=True)
    scores: Floats = ndtri((counts.cumsum() - counts / 2) / len(recording))[places]
    return scores - float(scores.mean())


def _in_order_of(pattern: Floats, recording: Recording) -> Recording:
    intervals = np.empty_like(recording.intervals)
    intervals[np.argsort(pattern)] = np.sort(recording.intervals)
    return replace(recording, intervals=intervals, ends=np.cumsum(intervals))
