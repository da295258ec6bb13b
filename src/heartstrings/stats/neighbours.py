"""The distance to the nearest reference of each group."""

import numpy as np

from heartstrings.core.arrays import Array, Floats, Ints
from heartstrings.core.jit import kernel
from heartstrings.stats.folds import UNKNOWN, LeftOut, Split

_SHORTLIST = 64


def nearest_of_each_group(distances: Floats, split: Split) -> Floats:
    """By group, and by the split's rows. It is infinite for a group without references."""
    size = len(distances)
    columns, left_out = np.arange(size), np.empty(0, np.int64)
    if isinstance(split, LeftOut):
        known, left_out = split.labellings.astype(np.int32), split.folds.subjects
        fold = np.repeat(np.arange(len(known)), size)
        record = np.tile(split.folds.tested, len(known))
    else:
        known, fold, record = split.known, split.fold, split.record
        if distances.shape[1] < size:
            columns = np.searchsorted(split.references, columns)
    has_few = 4 * np.count_nonzero(known[0] != UNKNOWN) <= size or distances.shape[1] < size
    if has_few and distances.shape[1] == size and split.rows > 2 * len(known):
        distances = distances.T  # the same numbers, and a few rows are read faster than columns
    # Where a record is tested often, its few nearest others nearly always settle the matter.
    if has_few or split.rows < 4 * size:
        shortlists = np.empty((size, 0), np.int64)
    else:
        shortlists = _shortlists(distances, min(_SHORTLIST, 1 + size // 5))
    return _nearest(distances, columns, shortlists, known, left_out, fold, record, split.groups)


@kernel
def _shortlists(distances: Floats, length: int) -> Ints:
    """Each record's nearest records, the nearest first."""
    shortlists, values = np.zeros((len(distances), length), np.int64), np.empty(length)
    for record in range(len(distances)):
        values[:] = np.inf
        for other in range(len(distances)):
            value, place = distances[record, other], length - 1
            if value < values[place]:
                while place and value < values[place - 1]:
                    values[place] = values[place - 1]
                    shortlists[record, place] = shortlists[record, place - 1]
                    place -= 1
                values[place], shortlists[record, place] = value, other
    return shortlists


@kernel
def _nearest(
    distances: Floats,
    columns: Ints,
    shortlists: Ints,
    known: Array,
    left_out: Ints,
    folds: Ints,
    records: Ints,
    groups: int,
) -> Floats:
    """Records that have the same number in `left_out`, if it has any, do not count each other."""
    nearest = np.full((groups, len(records)), np.inf)
    references, count, listed = np.empty(len(columns), np.int64), 0, -1
    for row in range(len(records)):
        fold, record, found = folds[row], records[row], 0
        for place in range(shortlists.shape[1]):
            other = shortlists[record, place]
            group = known[fold, other]
            if group == UNKNOWN or (len(left_out) and left_out[other] == left_out[record]):
                continue
            if nearest[group, row] == np.inf:
                nearest[group, row], found = distances[record, other], found + 1
                if found == groups:
                    break
        if found == groups:
            continue
        if listed != fold:
            listed, count = fold, 0
            for other in range(len(columns)):
                references[count] = other
                count += known[fold, other] != UNKNOWN
        for place in range(count):
            other = references[place]
            value, group = distances[record, columns[other]], known[fold, other]
            if not len(left_out) or left_out[other] != left_out[record]:
                nearest[group, row] = min(nearest[group, row], value)
    return nearest
