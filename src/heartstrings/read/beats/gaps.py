"""Where a clock beside the intervals shows that beats are missing."""

import numpy as np

from heartstrings.arrays import Floats
from heartstrings.records import GAP_SECONDS

_SCALES = (1, 1000)
_STRIDE = 10


def clock_jumps(clock: Floats | None, seconds: Floats) -> Floats:
    """The seconds that the clock gains before each interval; 0 where it keeps step."""
    if clock is None:
        return np.zeros(len(seconds))
    jumps = _of_beat_clock(clock, seconds)
    return _of_arrival_clock(clock, seconds) if jumps is None else np.append(0.0, jumps)


def _of_beat_clock(clock: Floats, seconds: Floats) -> Floats | None:
    """A row's time is that of its closing beat or of its opening one, in s or in ms."""
    lags = [
        np.diff(clock) / scale - own for scale in _SCALES for own in (seconds[1:], seconds[:-1])
    ]
    lag = max(lags, key=lambda lag: int((np.abs(lag) < 0.002).sum()))
    half_beat = np.median(seconds[seconds > 0]) / 2
    in_step, jumped = np.abs(lag) < 0.011, np.abs(lag) > half_beat
    jitters = ~(in_step | jumped | np.isnan(lag)) | (lag < -half_beat)
    if in_step.mean() < 0.2 or jitters.sum() > max(0.05 * len(lag), 1):
        return None
    return np.where(jumped, lag, 0.0)


def _of_arrival_clock(clock: Floats, seconds: Floats) -> Floats:
    """A phone stamps beats as they arrive, late and in pairs. Only a lasting delay is a gap."""
    jumps = np.zeros(len(seconds))
    rows = np.flatnonzero(~np.isnan(clock))
    stamps, beats = clock[rows], np.cumsum(seconds)[rows]
    if len(rows) <= _STRIDE:
        return jumps
    stamped, counted = (np.median(t[_STRIDE:] - t[:-_STRIDE]) for t in (stamps, beats))
    for scale in _SCALES:
        if 0.8 * counted < stamped / scale < 1.25 * counted:
            lasting_delay = np.minimum.accumulate((stamps / scale - beats)[::-1])[::-1]
            gained = np.diff(lasting_delay)
            jumps[rows[1:]] = np.where(gained > GAP_SECONDS, gained, 0)
    return jumps
