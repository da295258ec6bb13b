"""Finding missed, extra, misplaced and ectopic beats from the intervals alone."""

import numpy as np

from heartstrings.arrays import Symbols
from heartstrings.records import Recording

KINDS: tuple[str, ...] = ("", "gap", "missed", "extra", "misplaced", "ectopic", "stray")


def find_artefacts(recording: Recording) -> Symbols:
    """For each interval, an index into KINDS; 0 where nothing is wrong."""
    kinds = np.zeros(len(recording), np.uint8)
    if len(recording):
        padded = np.pad(recording.intervals, 5, mode="symmetric")
        usual = np.median(np.lib.stride_tricks.sliding_window_view(padded, 11), axis=1)
        kinds[np.abs(recording.intervals - usual) > 0.2 * usual] = KINDS.index("stray")
    kinds[recording.is_gap | (recording.intervals <= 0)] = KINDS.index("gap")
    return kinds
