"""Turning measured pairs into distances, a tile at a time, in the memory that they already take."""

import numpy as np

from heartstrings.arrays import Floats
from heartstrings.distances.metrics import Measured, Metric
from heartstrings.distances.store import Pairs

_TILE = 256


def finish_in_place(metric: Metric, pairs: Pairs) -> Floats:
    """`pairs` is used up: its `there` becomes the distances."""
    for rows, columns in pairs.tiles(_TILE):
        there, back = pairs.there[rows, columns], pairs.back[rows, columns]
        single = np.concatenate([pairs.rows.single[rows], pairs.columns.single[columns]])
        lengths = np.concatenate([pairs.rows.lengths[rows], pairs.columns.lengths[columns]])
        height, together = len(there), np.full((len(single), len(single)), np.nan)
        together[:height, height:], together[height:, :height] = there, back.T
        there[:] = back[:] = metric.finish(Measured(single, together, lengths))[:height, height:]
    return pairs.there
