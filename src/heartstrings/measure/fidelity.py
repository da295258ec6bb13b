"""How much of a series survives a coding: autocorrelation and coherence."""

import numpy as np

from heartstrings.arrays import Array, Floats
from heartstrings.measure.spectrum import windows


def autocorrelation(series: Array, lags: int) -> Floats:
    """At lags 0 to `lags`, along the last axis. A constant series has zero throughout."""
    centred = series - series.mean(axis=-1, keepdims=True)
    size = 1 << (series.shape[-1] + lags).bit_length()
    sums = np.fft.irfft(np.abs(np.fft.rfft(centred, size)) ** 2)[..., : lags + 1]
    varies = np.ptp(series, axis=-1, keepdims=True) > 0
    return np.asarray(sums / np.where(varies, sums[..., :1], np.inf))


def decorrelation_time(series: Array) -> float:
    """The first lag at which the autocorrelation is below 1/e; NaN for a constant series."""
    below = autocorrelation(series, len(series) - 1) < 1 / np.e
    return float(below.argmax() or np.nan)


def coherence(first: Array, second: Array, window: int) -> tuple[Floats, Floats]:
    """Cycles a beat, and the squared coherence there, by Welch's method with a Hann taper."""
    pieces = np.array([windows(series.astype(np.float64), window) for series in (first, second)])
    size = pieces.shape[2]
    tapered = (pieces - pieces.mean(axis=2, keepdims=True)) * np.hanning(size + 1)[:-1]
    a, b = np.fft.rfft(tapered)[:, :, 1:]
    powers = (np.abs(a) ** 2).sum(axis=0) * (np.abs(b) ** 2).sum(axis=0)
    shared = np.abs((a * b.conj()).sum(axis=0)) ** 2
    return np.asarray(np.fft.rfftfreq(size)[1:]), shared / np.where(powers > 0, powers, np.nan)
