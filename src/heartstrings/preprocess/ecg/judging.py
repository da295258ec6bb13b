"""Which peaks are beats, which beats are normal, and where the signal is too poor to tell.

A beat is believed if it has a recurring shape, stands far out from the noise, or keeps the rhythm.
So ectopic beats of varied shapes need a cleaner signal than normal ones.
"""

import numpy as np

from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.core.records import GAP_SECONDS
from heartstrings.preprocess.ecg.filters import RATE
from heartstrings.preprocess.ecg.kernels import highest_nearby, running_median
from heartstrings.preprocess.ecg.peaks import P_WAVE, REFRACTORY, T_WAVE, Peaks
from heartstrings.preprocess.ecg.templates import SAME_SHAPE, Fits

# docs/validation/beats.md says how these were chosen.
_REACH, _WIDE_REACH = 5, 10
"""The numbers of beats on either side over which running medians and proportions are taken."""
_SIMILAR, _MAX_GAIN = 0.8, 3
"""A peak may be a normal beat with this correlation, and within this factor of their amplitude."""
_CLOSE_LIKENESS, _WAVE_LIKENESS = 0.85, 0.5
_MIN_SOUGHT_HEIGHT, _MIN_HEIGHT, _MAX_HEIGHT = 0.15, 0.3, 5
_KNOWN_SNR, _CLEAR_SNR, _VERY_CLEAR_SNR = 3, 10, 14
_EARLY, _EXTRA, _MISSED, _REGULAR = 0.9, 1.25, 1.5, 0.2
"""Fractions of the usual interval."""
_MIN_QUALITY, _HIGH_QUALITY = 0.4, 0.7
_QUIET_FIT, _NEAR = 0.975, round(2.5 * RATE)
_MIN_RUN = 5
_MISFITS, _SAME_EARLY_SHAPE = 6, 0.97


def choose_beats(peaks: Peaks, fits: Fits) -> Ints:
    """Return the indices of the peaks that are taken for beats, before the signal is judged."""
    samples, likeness = peaks.samples, _likeness(peaks, fits)
    is_like = likeness > highest_nearby(samples, likeness, REFRACTORY, REFRACTORY)
    is_like &= likeness > _CLOSE_LIKENESS * highest_nearby(samples, likeness, P_WAVE, P_WAVE)
    is_like &= ~peaks.is_wave | (fits.correlations > SAME_SHAPE) & (likeness > _WAVE_LIKENESS)
    is_apart = highest_nearby(samples, is_like.astype(np.float64), P_WAVE, P_WAVE) == 0
    stands_out = peaks.is_highest & ~peaks.is_wave
    beats = np.flatnonzero(is_like | stands_out & is_apart & (peaks.heights > _MIN_HEIGHT))
    if is_like.sum() < 2:
        return beats[:0]
    usual = _running_value(samples, samples[is_like][1:], np.diff(samples[is_like]))
    is_doubtful = ~fits.recurs & (peaks.snr < _VERY_CLEAR_SNR)
    scores = likeness + peaks.snr / 1e4  # the SNR only breaks ties
    for _ in range(2):
        beats = _without_extra(beats, samples, scores, usual * is_doubtful)
    is_clear = (peaks.snr > _CLEAR_SNR) & (peaks.heights > _MIN_SOUGHT_HEIGHT)
    return _with_missed(beats, peaks, stands_out & (is_clear | (fits.correlations > _SIMILAR)))


def _running_value(samples: Ints, known: Ints, values: Floats | Ints) -> Floats:
    """Return, at each sample, the running median of the values that belong to the `known` ones."""
    nearest = np.searchsorted((known[1:] + known[:-1]) / 2, samples)
    return np.asarray(running_median(values.astype(np.float64), _REACH)[nearest])


def _likeness(peaks: Peaks, fits: Fits) -> Floats:
    """Score each peak from 0 to 1 by its likeness to a normal beat, in shape and amplitude."""
    is_sure = (fits.correlations > SAME_SHAPE) & peaks.is_highest & ~peaks.is_wave
    is_sure &= peaks.heights > _MIN_SOUGHT_HEIGHT
    if not is_sure.any():
        return np.zeros(len(is_sure))
    usual = _running_value(peaks.samples, peaks.samples[is_sure], peaks.amplitudes[is_sure])
    agreement = np.minimum(peaks.amplitudes / usual, usual / peaks.amplitudes)
    is_similar = (fits.correlations > _SIMILAR) & (agreement > 1 / _MAX_GAIN)
    return np.asarray(fits.correlations * agreement * is_similar)


def _without_extra(beats: Ints, samples: Ints, scores: Floats, usual: Floats) -> Ints:
    """Drop each peak that lies between two better ones about its `usual` interval apart."""
    before, inner, after = beats[:-2], beats[1:-1], beats[2:]
    is_extra = samples[after] - samples[before] < _EXTRA * usual[inner]
    is_extra &= scores[inner] < np.minimum(scores[before], scores[after])
    return np.delete(beats, np.flatnonzero(is_extra) + 1)


def _with_missed(beats: Ints, peaks: Peaks, is_candidate: Bools) -> Ints:
    """Search the long intervals again, for candidates that were too small."""
    samples, intervals = peaks.samples, np.diff(peaks.samples[beats]).astype(np.float64)
    is_long = np.append(intervals > _MISSED * running_median(intervals, _REACH), False)
    is_beat = np.zeros(len(samples), np.bool_)
    is_beat[beats] = True
    is_candidate = is_candidate & is_long[np.cumsum(is_beat) - 1]
    heights = np.where(is_beat, np.inf, peaks.amplitudes * is_candidate)
    return np.flatnonzero(is_beat | (heights > highest_nearby(samples, heights, T_WAVE, T_WAVE)))


def usable_runs(beats: Ints, peaks: Peaks, fits: Fits, missing: Ints) -> tuple[Ints, Bools]:
    """Return the beats that can be trusted, and whether each follows the last without a gap.

    `missing` lists the samples at which the signal is missing.
    """
    if not (fits.correlations[beats] > SAME_SHAPE).any():
        return beats[:0], np.zeros(0, np.bool_)
    samples, is_trusted = peaks.samples[beats], _are_trusted(beats, peaks, fits)
    is_whole = np.diff(np.searchsorted(missing, samples)) == 0
    is_whole &= np.diff(samples) <= GAP_SECONDS * RATE
    follows = np.append(False, is_trusted[1:] & is_trusted[:-1] & is_whole)
    runs = np.cumsum(~follows)
    # Beside a gap, a peak that is unlike a normal beat is more often the edge of the noise.
    similar = np.where(fits.correlations[beats] > _SIMILAR, runs, np.nan)
    previous, following = np.fmax.accumulate(similar), np.fmin.accumulate(similar[::-1])[::-1]
    is_kept = (previous == runs) & (following == runs)
    is_kept &= np.bincount(runs, is_kept)[runs] >= _MIN_RUN
    return beats[is_kept], np.diff(runs[is_kept], prepend=0) == 0


def _are_trusted(beats: Ints, peaks: Peaks, fits: Fits) -> Bools:
    """Judge each beat by its own evidence, and by the proportion of sure beats around it."""
    samples, snr, fit = peaks.samples[beats], peaks.snr[beats], fits.correlations[beats]
    is_normal, is_similar = fit > SAME_SHAPE, fit > _SIMILAR
    is_typical = is_normal | fits.recurs[beats]
    is_clear = snr > np.where(is_typical, _KNOWN_SNR, _CLEAR_SNR)
    intervals = np.diff(samples).astype(np.float64)
    is_regular = np.abs(intervals / running_median(intervals, _REACH) - 1) < _REGULAR
    before, after = np.append(False, is_regular), np.append(is_regular, False)
    keeps_rhythm = before & after
    quality = _running_share((fits.frequencies[beats] > 0) & is_clear | is_similar & keeps_rhythm)
    has_evidence = is_clear | keeps_rhythm | is_similar & (before | after)
    is_trusted = (quality > _HIGH_QUALITY) | has_evidence & (quality > _MIN_QUALITY)

    # A peak of a new shape is suspect where noise spoils the fit of normal beats, or leaves none.
    is_quiet = _running_value(samples, samples[is_normal], fit[is_normal]) > _QUIET_FIT
    is_amid_beats = highest_nearby(samples, is_typical.astype(np.float64), _NEAR, _NEAR) > 0
    is_credible = is_quiet & (snr > _KNOWN_SNR) | keeps_rhythm | (snr > _VERY_CLEAR_SNR)
    is_credible &= is_amid_beats & (peaks.heights[beats] < _MAX_HEIGHT)
    return np.asarray(is_trusted & (is_typical | is_credible))


def _running_share(flags: Bools) -> Floats:
    window, inside = np.ones(2 * _WIDE_REACH + 1), slice(_WIDE_REACH, -_WIDE_REACH)
    return (np.convolve(flags, window) / np.convolve(np.ones(len(flags)), window))[inside]


def are_normal(samples: Ints, correlations: Floats) -> Bools:
    """Return which of these beats fit the normal template.

    Noise lowers every fit, and so the threshold. It is stricter for a premature beat.
    """
    if len(samples) < 2:
        return np.zeros(len(samples), np.bool_)
    intervals = np.diff(samples).astype(np.float64)
    # The mean of two intervals is the usual one in bigeminy too.
    pairs = (intervals + np.roll(intervals, -1)) / 2
    is_early = np.append(False, intervals < _EARLY * running_median(pairs, _REACH))
    typical = np.where((correlations > _SIMILAR) & ~is_early, correlations, np.nan)
    misfit = 1 - running_median(typical, _WIDE_REACH)
    strictest = np.where(is_early, _SAME_EARLY_SHAPE, SAME_SHAPE)
    return np.asarray(correlations > np.fmax(np.fmin(1 - _MISFITS * misfit, strictest), _SIMILAR))
