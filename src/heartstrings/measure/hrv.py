"""Standard measures of heart rate variability, on the intervals that it is given."""

import functools

import numpy as np

from heartstrings.arrays import Floats
from heartstrings.records import Recording

NAMES = ("mean_rr_ms", "sdnn_ms", "rmssd_ms", "dfa_alpha1", "dfa_alpha2")
_SHORT_BOXES, _LONG_BOXES = (4, 6, 8, 11, 16), (16, 23, 32, 45, 64)


def hrv_measures(recording: Recording) -> dict[str, float]:
    """NaN where the recording is too short for a measure."""
    ms = recording.ms
    if len(ms) < 3:
        return dict.fromkeys(NAMES, np.nan)
    steps = np.diff(ms)[recording.follows[1:]]
    rmssd = np.sqrt(np.mean(steps**2)) if len(steps) else np.nan
    values = (ms.mean(), ms.std(ddof=1), rmssd, dfa(ms, _SHORT_BOXES), dfa(ms, _LONG_BOXES))
    return {name: float(value) for name, value in zip(NAMES, values, strict=True)}


def pnn50(recording: Recording) -> float:
    """The per cent of steps between successive intervals that exceed 50 ms."""
    steps = np.diff(recording.intervals)[recording.follows[1:]]
    return (
        float(100 * np.mean(np.abs(steps) * 1000 > 50 * recording.rate)) if len(steps) else np.nan
    )


def dfa(series: Floats, boxes: tuple[int, ...]) -> float:
    """The scaling exponent of detrended fluctuation analysis (Peng et al. 1995)."""
    if len(series) < 2 * max(boxes) or not np.ptp(series):
        return np.nan
    walk = np.cumsum(series - series.mean())
    variances = []
    for box in boxes:
        pieces = walk[: len(walk) // box * box].reshape(-1, box)
        pieces = pieces - pieces[:, :1]
        on_line = ((pieces @ _lines(box)) ** 2).sum()
        variances.append((np.vdot(pieces, pieces) - on_line) / pieces.size)
    if min(variances) <= 0:
        return np.nan
    return float(np.polyfit(np.log(boxes), np.log(variances) / 2, 1)[0])


@functools.cache
def _lines(box: int) -> Floats:
    """An orthonormal basis of the straight lines through so many points."""
    return np.asarray(np.linalg.qr(np.vander(np.arange(box), 2))[0], np.float64)
