"""Measures of heart rate variability (HRV) in the time domain.

They use every interval that they are given, so any cleaning must come first. None takes a
difference across a removed or missing beat.
"""

import numpy as np

from heartstrings.core.records import Recording

_MAX_ANCHOR_CHANGE = 0.05


def rmssd(recording: Recording) -> float:
    """Return the root mean square of successive differences, in ms."""
    differences = np.diff(recording.ms)[recording.follows[1:]]
    return float(np.sqrt(np.mean(differences**2))) if len(differences) else np.nan


def pnn50(recording: Recording) -> float:
    """Return the percentage of successive differences that exceed 50 ms (pNN50)."""
    steps = recording.steps
    return (
        float(100 * np.mean(np.abs(steps) * 1000 > 50 * recording.rate)) if len(steps) else np.nan
    )


def poincare(recording: Recording) -> dict[str, float]:
    """Return the SDs of the Poincaré plot across its line of identity (SD1) and along it (SD2)."""
    first, second = recording.runs(2)
    if len(first) < 2:
        return {}
    scale = 1000 / recording.rate / np.sqrt(2)
    across, along = (scale * values.std(ddof=1) for values in (second - first, second + first))
    return {"sd1_ms": across, "sd2_ms": along}


def capacities(recording: Recording) -> dict[str, float]:
    """Return deceleration and acceleration capacity, by phase-rectified signal averaging.

    An anchor is an interval that is longer, or shorter, than the one before it by at most 5 %. The
    capacity is the mean of (X(0) + X(1) − X(−1) − X(−2)) / 4 around the anchors, so that of
    acceleration is usually negative.
    """
    earlier, before, anchor, after = recording.runs(4)
    changes, step = anchor + after - before - earlier, anchor - before
    is_small = np.abs(step) <= _MAX_ANCHOR_CHANGE * before
    anchors = {"dc_ms": is_small & (step > 0), "ac_ms": is_small & (step < 0)}
    return {
        name: changes[chosen].mean() * 250 / recording.rate
        for name, chosen in anchors.items()
        if chosen.any()
    }
