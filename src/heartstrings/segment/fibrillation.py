"""How much of a recording is irregularly irregular, as in atrial fibrillation."""

import numpy as np

from heartstrings.records import Recording

LOOKS_LIKE_FIBRILLATION = 0.25
WINDOW = 64


def fibrillation_share(recording: Recording) -> float:
    """The share of the recording that looks like fibrillation; NaN if it is too short."""
    count = len(recording) // WINDOW
    if not count:
        return float("nan")
    windows = recording.ms[: count * WINDOW].reshape(count, WINDOW)
    steps = np.median(np.abs(np.diff(windows)), axis=1)
    return float(np.mean(steps > 0.12 * np.median(windows, axis=1)))
