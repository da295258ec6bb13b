"""The beats of one channel, detected an hour at a time, with strips that show them."""

from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Array, Bools, Floats
from heartstrings.core.records import Strip
from heartstrings.io.signals.channels import Channel
from heartstrings.preprocess.ecg.filters import RATE, qrs_energy, resampled
from heartstrings.preprocess.ecg.judging import are_normal, choose_beats, usable_runs
from heartstrings.preprocess.ecg.peaks import find_peaks
from heartstrings.preprocess.ecg.templates import BLOCK, fit_templates

CHUNK = 60 * BLOCK
# A beat depends on the templates of the next blocks, and those on the peaks just beyond them.
_MARGIN, _PADDING = 2 * BLOCK, 2 * RATE
_WIDER = 2 / 3
"""A template below this fraction of the recording's usual frequency is not that of a normal
beat."""
_STRIP_SECONDS, _LEAST_SHOWN = 10, 0.3


class Detection(NamedTuple):
    """The beats that were kept."""

    seconds: Floats
    is_normal: Bools
    follows: Bools
    """Whether each follows the one before it without a gap."""
    correlations: Floats
    frequencies: Floats
    """Each beat's correlation with the normal template, and that template's mean frequency."""

    @property
    def usable_seconds(self) -> float:
        return float(np.diff(self.seconds)[self.follows[1:]].sum())

    @property
    def usual_frequency(self) -> float:
        return float(np.median(self.frequencies[self.is_normal])) if self.is_normal.any() else 0.0

    @property
    def labels(self) -> Array:
        """WFDB's N for a normal beat, and its Q, an unclassified beat, for any other."""
        return np.where(self.is_normal, b"N", b"Q")

    @property
    def runs(self) -> Floats:
        """The start and end of each run of beats, as rows."""
        is_last = np.append(~self.follows[1:], True)[: len(self.seconds)]
        return np.column_stack([self.seconds[~self.follows], self.seconds[is_last]])

    def quality(self, times: Floats) -> Floats:
        """Return the usable seconds between these times, weighted by the fit of their beats."""
        if not len(self.seconds):
            return np.zeros(len(times) - 1)
        weights = np.diff(self.seconds, prepend=0) * self.follows * self.correlations
        return np.diff(np.interp(times, self.seconds, np.cumsum(weights)))


def detect_beats(channel: Channel) -> Detection:
    """Detect the beats of a channel, and keep those where the signal can be trusted."""
    length = int(channel.seconds * RATE)
    chunks = [_detect_in(channel, start, length) for start in range(0, max(length, 1), CHUNK)]
    beats = Detection(*map(np.concatenate, zip(*chunks, strict=True)))
    beats.follows[:1] = False
    # A long run of ventricular beats has a template of its own.
    return beats._replace(
        is_normal=beats.is_normal & (beats.frequencies > _WIDER * beats.usual_frequency)
    )


def _detect_in(channel: Channel, start: int, length: int) -> Detection:
    """Detect the beats of the chunk that begins at `start`, of a channel of `length` at `RATE`."""
    low, high = max(start - _MARGIN, 0), min(start + CHUNK + _MARGIN, length)
    ecg = resampled(channel, low - _PADDING, high + _PADDING)
    energy = qrs_energy(ecg)
    peaks = find_peaks(energy, _PADDING, len(energy) - _PADDING)
    fits = fit_templates(ecg, peaks)
    beats, follows = usable_runs(
        choose_beats(peaks, fits), peaks, fits, np.flatnonzero(np.isnan(energy))
    )
    samples, correlations = peaks.samples[beats] + low - _PADDING, fits.correlations[beats]
    is_normal = are_normal(samples, correlations)
    positions = np.where(is_normal, fits.positions[beats], peaks.positions[beats])
    seconds = np.clip((positions + low - _PADDING) / RATE, 0, channel.seconds)
    own = (samples >= start) & (samples < start + CHUNK)
    return Detection(
        seconds[own], is_normal[own], follows[own], correlations[own], fits.frequencies[beats[own]]
    )


def strips_of(channel: Channel, beats: Detection) -> tuple[Strip, Strip]:
    """Return the strip of median quality and the worst, among those in which beats were kept."""
    size = min(_STRIP_SECONDS, channel.seconds)
    edges = size * np.arange(channel.seconds // size + 1)
    qualities = beats.quality(edges) / size
    usable = beats._replace(correlations=np.ones(len(beats.seconds))).quality(edges) / size
    shown = np.flatnonzero(usable >= min(_LEAST_SHOWN, usable.max()))
    ranked = shown[np.argsort(qualities[shown].round(6), kind="stable")]
    typical, worst = (
        _strip(channel, beats, edges[index], size, qualities[index])
        for index in ranked[[len(ranked) // 2, 0]]
    )
    return typical, worst


def _strip(channel: Channel, beats: Detection, start: float, size: float, quality: float) -> Strip:
    ecg = resampled(channel, round(start * RATE), round((start + size) * RATE))
    scaled = 1000 * (ecg - np.nanmin(ecg)) / (np.nanmax(ecg) - np.nanmin(ecg))
    is_inside, runs = (beats.seconds >= start) & (beats.seconds < start + size), beats.runs
    return Strip(
        float(start),
        RATE,
        [
            None if value < 0 else value
            for value in np.nan_to_num(scaled, nan=-1).astype(int).tolist()
        ],
        beats.seconds[is_inside].round(4).tolist(),
        beats.labels[is_inside].tobytes().decode(),
        runs[(runs[:, 1] > start) & (runs[:, 0] < start + size)].round(4).tolist(),
        round(float(quality), 4),
    )
