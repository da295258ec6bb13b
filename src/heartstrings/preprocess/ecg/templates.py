"""Templates of the shapes that recur in each minute of an ECG, and how well each peak fits them.

They are renewed every minute because posture and exercise change the shape of a normal beat.
"""

from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.preprocess.ecg.filters import RATE, without_baseline
from heartstrings.preprocess.ecg.kernels import WIDTH, match, mean_shapes
from heartstrings.preprocess.ecg.peaks import Peaks

BLOCK = 60 * RATE
SAME_SHAPE = 0.9
"""Beats of one shape have at least this correlation with their template."""

_SHAPES, _SEEDS, _LIKE_SEED = 3, 4, 0.85
_MIN_HEIGHT = 0.2
_MIN_RECURRING, _MIN_NORMAL = 3, 5
_MIN_HZ, _MIN_RETURN, _MIN_SNR = 6, 0.5, 6
_MAX_LATENESS = 0.4


class Fits(NamedTuple):
    """How each peak fits the templates."""

    correlations: Floats
    """The correlation with the template of the normal beat, or 0 where there is none."""
    positions: Floats
    """The place of the R wave by that template, in samples."""
    frequencies: Floats
    """The mean frequency of that template in Hz, which is lower the wider its QRS complex is."""
    recurs: Bools
    """Whether the peak has one of the shapes that recur in its minute."""


def fit_templates(ecg: Floats, peaks: Peaks) -> Fits:
    """Find the templates of a resampled ECG, and match each peak with that of the normal beat."""
    shaped, count = without_baseline(ecg), len(ecg) // BLOCK + 1
    blocks = peaks.samples // BLOCK
    chosen = np.flatnonzero(peaks.is_highest & ~peaks.is_wave & (peaks.heights > _MIN_HEIGHT))
    samples, rows = peaks.samples[chosen], blocks[chosen]
    templates, labels, positions = _cluster(shaped, samples, rows, count)

    members = np.flatnonzero(labels >= 0)
    labels, sizes = labels[members], np.bincount(labels[members], minlength=len(templates))

    def mean(values: Floats) -> Floats:
        return np.bincount(labels, values[members], len(templates)) / np.maximum(sizes, 1)

    frequencies = np.arccos(np.sum(templates[:, 1:] * templates[:, :-1], axis=1)) * RATE / 2 / np.pi
    slopes = mean_shapes(np.diff(ecg), positions[members], labels, len(templates))
    rises, falls = np.maximum(slopes, 0).sum(axis=1), np.maximum(-slopes, 0).sum(axis=1)
    returns = np.minimum(rises, falls) / np.maximum(np.maximum(rises, falls), 1e-9)
    is_qrs = (sizes >= _MIN_RECURRING) & (mean(np.log(peaks.snr[chosen])) > np.log(_MIN_SNR))
    recurs = np.zeros(len(blocks), np.bool_)
    recurs[chosen[members]] = is_qrs[labels]
    # A QRS complex is brief and returns to the baseline, unlike a pulse wave or a step.
    is_qrs &= (frequencies > _MIN_HZ) & (returns > _MIN_RETURN) & (sizes >= _MIN_NORMAL)
    # The normal beat is common, narrow and not premature.
    lateness = np.zeros(len(samples))
    lateness[1:-1] = -np.diff(np.log(np.diff(samples)))
    scores = (
        is_qrs * sizes * frequencies**2 * np.exp(mean(lateness).clip(-_MAX_LATENESS, _MAX_LATENESS))
    )
    best = scores.reshape(_SHAPES, count).argmax(axis=0) * count + np.arange(count)
    normal = templates[best] * is_qrs[best, None]
    correlations, positions, used = _match_nearby(shaped, peaks.samples, normal, blocks)
    frequencies = (frequencies * is_qrs)[best]
    return Fits(correlations, positions + _r_waves(normal)[used], frequencies[used], recurs)


def _cluster(shaped: Floats, samples: Ints, rows: Ints, count: int) -> tuple[Floats, Ints, Floats]:
    """Group the peaks of each of `count` blocks by shape, the commonest first.

    Return the templates, each peak's template or -1, and its position when aligned with that.
    """
    templates, labels, aligned = [], np.full(len(samples), -1), samples.astype(np.float64)
    for shape in range(_SHAPES):
        free = np.flatnonzero(labels < 0)
        places, blocks = samples[free], rows[free]
        filled, firsts, sizes = np.unique(blocks, return_index=True, return_counts=True)
        most, best = np.zeros(count), np.zeros((2, len(free)))
        for trial in range(_SEEDS):
            seeds = places[firsts + sizes * (2 * trial + 1) // (2 * _SEEDS)].astype(np.float64)
            fit = match(shaped, places, mean_shapes(shaped, seeds, filled, count), blocks)
            alike = np.bincount(blocks, fit[0] > _LIKE_SEED, count)
            best = np.where((alike > most)[blocks], fit, best)
            most = np.maximum(alike, most)
        is_alike = best[0] > _LIKE_SEED
        drafts = mean_shapes(shaped, best[1, is_alike], blocks[is_alike], count)
        correlations, positions = match(shaped, places, drafts, blocks)
        is_alike = correlations > SAME_SHAPE
        templates.append(mean_shapes(shaped, positions[is_alike], blocks[is_alike], count))
        labels[free[is_alike]] = shape * count + blocks[is_alike]
        aligned[free] = positions
    return np.concatenate(templates), labels, aligned


def _match_nearby(
    shaped: Floats, samples: Ints, templates: Floats, blocks: Ints
) -> tuple[Floats, Floats, Ints]:
    """Match each peak with its block's template, or else with a better one of the next blocks."""
    (correlations, positions), used = match(shaped, samples, templates, blocks), blocks.copy()
    unmatched = np.flatnonzero(correlations < SAME_SHAPE)
    for shift in (-1, 1):
        rows = np.clip(blocks[unmatched] + shift, 0, len(templates) - 1)
        fit = match(shaped, samples[unmatched], templates, rows)
        is_better = fit[0] > correlations[unmatched]
        better = unmatched[is_better]
        (correlations[better], positions[better]), used[better] = fit[:, is_better], rows[is_better]
    return correlations, positions, used


def _r_waves(templates: Floats) -> Floats:
    """Return the offset of each template's main deflection from its middle.

    A centroid, unlike the highest sample, does not jump between R and S waves of similar size.
    """
    weights = templates**4
    return np.asarray(
        weights @ (np.arange(WIDTH) - WIDTH // 2) / np.maximum(weights.sum(axis=1), 1e-9)
    )
