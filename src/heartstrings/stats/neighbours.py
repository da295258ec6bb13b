"""The distance to the nearest reference of each group."""

import numpy as np

from heartstrings.core.arrays import Array, Floats, Ints
from heartstrings.core.jit import kernel
from heartstrings.stats.folds import UNLABELLED, LabelledLeaveOneOut, Split

_SHORTLIST = 64


def nearest_of_each_group(distances: Floats, split: Split) -> Floats:
    """Return the distance to the nearest reference, by group and row of scores; inf if none."""
    size = len(distances)
    columns, subjects = np.arange(size), np.empty(0, np.int64)
    if isinstance(split, LabelledLeaveOneOut):
        labels, subjects = split.labellings.astype(np.int32), split.folds.subjects
        fold = np.repeat(np.arange(len(labels)), size)
        record = np.tile(split.folds.tested, len(labels))
    else:
        labels, fold, record = split.train_labels, split.fold, split.record
        if distances.shape[1] < size:
            columns = np.searchsorted(split.references, columns)
    has_few = 4 * np.count_nonzero(labels[0] != UNLABELLED) <= size or distances.shape[1] < size
    if has_few and distances.shape[1] == size and split.rows > 2 * len(labels):
        distances = distances.T  # the same numbers, and a few rows are read faster than columns
    # Where a record is tested often, a shortlist of its neighbours nearly always suffices.
    if has_few or split.rows < 4 * size:
        shortlists = np.empty((size, 0), np.int64)
    else:
        shortlists = _shortlists(distances, min(_SHORTLIST, 1 + size // 5))
    return _nearest(distances, columns, shortlists, labels, subjects, fold, record, split.groups)


@kernel
def _shortlists(distances: Floats, length: int) -> Ints:
    """Return each record's `length` nearest records, the nearest first."""
    shortlists, values = np.zeros((len(distances), length), np.int64), np.empty(length)
    for record in range(len(distances)):
        values[:] = np.inf
        for other in range(len(distances)):
            value, rank = distances[record, other], length - 1
            if value < values[rank]:
                while rank and value < values[rank - 1]:
                    values[rank] = values[rank - 1]
                    shortlists[record, rank] = shortlists[record, rank - 1]
                    rank -= 1
                values[rank], shortlists[record, rank] = value, other
    return shortlists


@kernel
def _nearest(
    distances: Floats,
    columns: Ints,
    shortlists: Ints,
    labels: Array,
    subjects: Ints,
    folds: Ints,
    records: Ints,
    groups: int,
) -> Floats:
    """Search each record's shortlist, and then all references if a group is still missing.

    Unless `subjects` is empty, records of the same subject do not count each other.
    """
    nearest = np.full((groups, len(records)), np.inf)
    references, count, listed_fold = np.empty(len(columns), np.int64), 0, -1
    for row in range(len(records)):
        fold, record, groups_found = folds[row], records[row], 0
        for index in range(shortlists.shape[1]):
            other = shortlists[record, index]
            group = labels[fold, other]
            if group == UNLABELLED or (len(subjects) and subjects[other] == subjects[record]):
                continue
            if nearest[group, row] == np.inf:
                nearest[group, row], groups_found = distances[record, other], groups_found + 1
                if groups_found == groups:
                    break
        if groups_found == groups:
            continue
        if listed_fold != fold:
            listed_fold, count = fold, 0
            for other in range(len(columns)):
                references[count] = other
                count += labels[fold, other] != UNLABELLED
        for index in range(count):
            other = references[index]
            value, group = distances[record, columns[other]], labels[fold, other]
            if not len(subjects) or subjects[other] != subjects[record]:
                nearest[group, row] = min(nearest[group, row], value)
    return nearest
