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

_SHAPES, _SEEDS, _LIKE_SEED = 4, 4, 0.85
_MIN_HEIGHT = 0.2
_MIN_RECURRING, _MIN_NORMAL, _MIN_NORMAL_SHARE = 3, 5, 0.2
_MIN_HZ, _MIN_RETURN, _MIN_NORMAL_RETURN = 6, 0.3, 0.5
_MIN_SNR, _CHANGE_PER_SNR = 5, 0.025
_FAST, _MOSTLY, _MIN_FAST_SNR = round(0.5 * RATE), 0.7, 1.5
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


class _Clusters(NamedTuple):
    """The peaks that have each template's shape, sorted by template and then by time."""

    templates: Floats
    """Those of every block's commonest shape, then those of the second, and so on."""
    members: Ints
    labels: Ints
    """The template of each member."""
    positions: Floats
    """The place of each member when it is aligned with its template."""

    @property
    def sizes(self) -> Ints:
        return np.bincount(self.labels, minlength=len(self.templates))

    def mean(self, values: Floats | Bools) -> Floats:
        """Average the members' values for each template."""
        return np.bincount(self.labels, values, len(self.templates)) / np.maximum(self.sizes, 1)


def fit_templates(ecg: Floats, peaks: Peaks) -> Fits:
    """Find the templates of a resampled ECG, and match each peak with that of the normal beat."""
    shaped, count, blocks = without_baseline(ecg), len(ecg) // BLOCK + 1, peaks.samples // BLOCK
    chosen = np.flatnonzero(peaks.is_highest & ~peaks.is_wave & (peaks.heights > _MIN_HEIGHT))
    clusters = _cluster(shaped, peaks.samples, chosen, count)
    templates, sizes = clusters.templates, clusters.sizes
    shares = sizes / np.tile(np.bincount(blocks[chosen], minlength=count).clip(1), _SHAPES)
    returns = _return_to_baseline(clusters, ecg)
    is_real = _are_no_noise(clusters, peaks, shares) & (returns > _MIN_RETURN)
    frequencies = np.arccos(np.sum(templates[:, 1:] * templates[:, :-1], axis=1)) * RATE / 2 / np.pi
    is_qrs = is_real & (sizes >= _MIN_NORMAL) & (shares >= _MIN_NORMAL_SHARE)
    is_qrs &= (frequencies > _MIN_HZ) & (returns > _MIN_NORMAL_RETURN)

    # The normal beat is common, narrow and not premature.
    lateness = np.zeros(len(blocks))
    lateness[chosen[1:-1]] = -np.diff(np.log(np.diff(peaks.samples[chosen])))
    timing = np.exp(clusters.mean(lateness[clusters.members]).clip(-_MAX_LATENESS, _MAX_LATENESS))
    scores = is_qrs * sizes * frequencies**2 * timing
    best = scores.reshape(_SHAPES, count).argmax(axis=0) * count + np.arange(count)
    normal = templates[best] * is_qrs[best, None]

    correlations, positions, used = _match_nearby(shaped, peaks, normal)
    recurs = np.zeros(len(blocks), np.bool_)
    recurs[clusters.members] = is_real[clusters.labels]
    positions += _r_waves(normal)[used]
    return Fits(correlations, positions, (frequencies * is_qrs)[best[used]], recurs)


def _are_no_noise(clusters: _Clusters, peaks: Peaks, shares: Floats) -> Bools:
    """Return which shapes are beats. Those of moving electrodes recur too, but at any amplitude."""
    snr = np.exp(clusters.mean(np.log(peaks.snr[clusters.members])))
    changes = np.abs(np.diff(np.log(peaks.amplitudes[clusters.members]), prepend=0))
    sizes, is_later = clusters.sizes, np.diff(clusters.labels, prepend=-1) == 0
    is_steady = clusters.mean(changes * is_later) * sizes < _CHANGE_PER_SNR * snr * (sizes - 1)
    # In tachycardia the beats themselves raise the noise floor.
    intervals = np.diff(peaks.samples[clusters.members], prepend=0)
    is_fast = clusters.mean(is_later & (intervals < _FAST)) * shares > _MOSTLY
    is_clear = np.where(is_fast, snr > _MIN_FAST_SNR, (snr > _MIN_SNR) & is_steady)
    return np.asarray((sizes >= _MIN_RECURRING) & is_clear)


def _return_to_baseline(clusters: _Clusters, ecg: Floats) -> Floats:
    """Return the ratio of each shape's fall and rise: near 1 for a QRS complex, 0 for a step."""
    slopes = mean_shapes(np.diff(ecg), clusters.positions, clusters.labels, len(clusters.templates))
    rises, falls = np.maximum(slopes, 0).sum(axis=1), np.maximum(-slopes, 0).sum(axis=1)
    return np.asarray(np.minimum(rises, falls) / np.maximum(rises, falls).clip(1e-9))


def _cluster(shaped: Floats, samples: Ints, free: Ints, count: int) -> _Clusters:
    """Group the `free` peaks of each of `count` blocks by shape, the commonest first.

    Of a few evenly spaced seeds, the one that most peaks resemble starts each template.
    """
    found = []
    for shape in range(_SHAPES):
        places, blocks = samples[free], samples[free] // BLOCK
        sizes = np.bincount(blocks, minlength=count)
        firsts, most, best = np.cumsum(sizes) - sizes, np.zeros(count), np.zeros((2, len(free)))
        for trial in range(_SEEDS):
            is_open = 2 * most < sizes  # a seed that has the majority is good enough
            tried = np.flatnonzero(is_open[blocks])
            seeds = places[(firsts + sizes * (2 * trial + 1) // (2 * _SEEDS))[is_open]]
            shapes = mean_shapes(shaped, seeds.astype(np.float64), np.flatnonzero(is_open), count)
            fit = match(shaped, places[tried], shapes, blocks[tried])
            alike = np.bincount(blocks[tried], fit[0] > _LIKE_SEED, count)
            is_better = (alike > most)[blocks[tried]]
            best[:, tried[is_better]], most = fit[:, is_better], np.maximum(alike, most)
        is_alike = best[0] > _LIKE_SEED
        drafts = mean_shapes(shaped, best[1, is_alike], blocks[is_alike], count)
        correlations, positions = match(shaped, places, drafts, blocks)
        is_alike = correlations > SAME_SHAPE
        positions, blocks = positions[is_alike], blocks[is_alike]
        templates = mean_shapes(shaped, positions, blocks, count)
        found.append((templates, free[is_alike], shape * count + blocks, positions))
        free = free[~is_alike]
    return _Clusters(*map(np.concatenate, zip(*found, strict=True)))


def _match_nearby(shaped: Floats, peaks: Peaks, templates: Floats) -> tuple[Floats, Floats, Ints]:
    """Match each peak with its block's template, or else with a better one of the next blocks."""
    samples, blocks = peaks.samples, peaks.samples // BLOCK
    (correlations, positions), used = match(shaped, samples, templates, blocks), blocks.copy()
    unmatched = np.flatnonzero((correlations < SAME_SHAPE) & ~peaks.is_wave)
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
