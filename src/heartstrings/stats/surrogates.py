"""Surrogates: a recording's own intervals in a new order, which keeps only part of its pattern.

A result that a surrogate shows too cannot be due to anything that the surrogate has lost.
"""

from dataclasses import replace

import numpy as np
from scipy import fft
from scipy.special import ndtri

from heartstrings.core.arrays import Floats
from heartstrings.core.records import Recording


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
    # Unlike NumPy's, SciPy's inverse transform reuses the plan, which is slow for prime lengths.
    spectrum = fft.rfft(_normal_scores(recording))
    randomised = spectrum * np.exp(2j * np.pi * rng.random(len(spectrum)))
    return _in_order_of(fft.irfft(randomised, len(recording)), recording)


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
