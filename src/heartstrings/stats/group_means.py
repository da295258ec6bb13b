"""Mean distances to the references of each group, for many folds by one matrix product.

Groups run along the first axis. No record counts itself, and a mean of nothing is NaN.
"""

from collections.abc import Iterator

import numpy as np

from heartstrings.core.arrays import Floats
from heartstrings.stats.folds import UNLABELLED, LabelledFolds, LabelledLeaveOneOut, Split

_RECORDS_AT_ONCE = 256


def tested_means(distances: Floats, split: Split) -> Floats:
    """Return each tested record's mean distance to the references, by group and row of scores."""
    if isinstance(split, LabelledLeaveOneOut):
        counts = _loo_group_sizes(split).take(split.folds.subjects[split.folds.tested], axis=2)
        means = _ratio(_loo_sums(distances, split)[1], counts)
        return means.reshape(split.groups, -1)
    one_hot = split.one_hot
    counts = one_hot.sum(axis=2).take(split.fold, axis=1) - _at_tested(one_hot, split)
    if split.rows <= 2 * len(split.test) and len(distances) == distances.shape[1]:
        rows = distances[split.record]
        return _ratio(np.array([(rows * mask[split.fold]).sum(axis=1) for mask in one_hot]), counts)
    return _ratio(_at_tested(_sums(distances, split), split), counts)


def between_group_means(distances: Floats, split: Split) -> Iterator[Floats]:
    """Yield, for each group, the mean distance from its references to those of every group.

    Each array is by group and row of scores, and holds the means in that row's fold.
    """
    if isinstance(split, LabelledLeaveOneOut):
        yield from _loo_between_group_means(distances, split)
        return
    one_hot, sums = split.one_hot, _sums(distances, split)
    sizes = one_hot.sum(axis=2)
    for group, is_same in enumerate(np.eye(split.groups)):
        total = np.einsum("fr,gfr->gf", one_hot[group], sums)
        yield _ratio(total, sizes[group] * (sizes - is_same[:, None])).take(split.fold, axis=1)


def all_record_means(distances: Floats, split: Split) -> Iterator[tuple[LabelledFolds, Floats]]:
    """Yield each chunk of folds with all records' mean distances, by group, fold and record."""
    if isinstance(split, LabelledFolds):
        yield split, _means_without_self(_sums(distances, split), split)
        return
    full_sums, count = _product(split.one_hot, distances), split.folds.count
    done = 0
    for chunk in split.chunks():
        rows = np.arange(done, done := done + len(chunk.test)) // count
        sums, records = full_sums.take(rows, axis=1), chunk.record
        cells = split.labellings[rows[chunk.fold], records], chunk.fold
        # A subject's records may share a group, so they are subtracted in separate rounds.
        rounds = np.arange(chunk.rows) - np.searchsorted(chunk.fold, chunk.fold)
        for in_round in rounds == np.arange(rounds.max() + 1)[:, None]:
            sums[cells[0][in_round], cells[1][in_round]] -= distances[records[in_round]]
        yield chunk, _means_without_self(sums, chunk)


def _means_without_self(sums: Floats, split: LabelledFolds) -> Floats:
    """Turn sums into means, in which a reference does not count itself."""
    return _ratio(sums, split.one_hot.sum(axis=2, keepdims=True) - split.one_hot)


def _sums(distances: Floats, split: LabelledFolds) -> Floats:
    """Return the cached sums of distances to the references, by group, fold and record."""
    if split.cache.distances is not distances:
        split.cache.distances, split.cache.sums = distances, _compute_sums(distances, split)
    return split.cache.sums


def _compute_sums(distances: Floats, split: LabelledFolds) -> Floats:
    """Sum the distances to each group's references, reading only their rows if they are few."""
    one_hot, used, is_reference = split.one_hot, split.references, split.train_labels != UNLABELLED
    if distances.shape[1] < len(distances):
        return _product(one_hot[:, :, used], distances.T)
    max_count = is_reference.sum(axis=1).max()
    if 12 * max_count < len(used):  # each fold has a few references of its own
        indices = np.argsort(~is_reference, axis=1, kind="stable")[:, :max_count]
        weights = np.take_along_axis(one_hot, indices[None], axis=2).transpose(1, 0, 2)
        return np.ascontiguousarray((weights @ distances[indices]).transpose(1, 0, 2))
    if 4 * len(used) < len(distances):
        return _product(one_hot[:, :, used], distances[used])
    return _product(one_hot, distances)


def _at_tested(values: Floats, split: LabelledFolds) -> Floats:
    return values.reshape(split.groups, -1).take(split.cells, axis=1)


def _loo_sums(distances: Floats, split: LabelledLeaveOneOut) -> Floats:
    """Return the sums of distances with each record's own subject, and those without it.

    Both are by group, labelling and tested record.
    """
    if split.cache.distances is not distances:
        one_hot, folds = split.one_hot, split.folds
        sums = np.stack([_product(one_hot, distances).take(folds.tested, axis=2)] * 2)
        for start in range(0, len(distances), _RECORDS_AT_ONCE):
            block = slice(start, start + _RECORDS_AT_ONCE)
            records = folds.tested[block]
            subjects = folds.subjects[records]
            peers = folds.tested[folds.starts[subjects[0]] : folds.starts[subjects[-1] + 1]]
            within = distances[np.ix_(peers, records)] * (folds.subjects[peers, None] == subjects)
            if within.any():
                sums[1, :, :, block] -= _product(one_hot[:, :, peers], within)
        split.cache.distances, split.cache.sums = distances, sums
    return split.cache.sums


def _loo_between_group_means(distances: Floats, split: LabelledLeaveOneOut) -> Iterator[Floats]:
    """Yield `between_group_means` under leave-one-out.

    Of all pairs between two groups, a fold loses those that begin or end with its subject.
    """
    folds, sizes = split.folds, _loo_group_sizes(split)
    with_subject, without_subject = _loo_sums(distances, split)
    one_hot, fold = split.one_hot.take(folds.tested, axis=2), folds.subjects[folds.tested]
    for group, is_same in enumerate(np.eye(split.groups)):
        outgoing = one_hot[group] * with_subject
        lost = _sum_by_subject(outgoing + one_hot * without_subject[group], split)
        pairs = sizes[group] * (sizes - is_same[:, None, None])
        means = _ratio(outgoing.sum(axis=2, keepdims=True) - lost, pairs)
        yield means.take(fold, axis=2).reshape(split.groups, -1)


def _loo_group_sizes(split: LabelledLeaveOneOut) -> Floats:
    """Return the number of references, by group, labelling and fold."""
    one_hot = split.one_hot.take(split.folds.tested, axis=2)
    return np.asarray(one_hot.sum(axis=2, keepdims=True) - _sum_by_subject(one_hot, split))


def _sum_by_subject(values: Floats, split: LabelledLeaveOneOut) -> Floats:
    if split.folds.count == values.shape[2]:
        return values
    return np.add.reduceat(values, split.folds.starts[:-1], axis=2)


def _product(one_hot: Floats, rows: Floats) -> Floats:
    flat = one_hot.reshape(one_hot.shape[0] * one_hot.shape[1], -1)
    return np.asarray((flat @ rows).reshape(*one_hot.shape[:2], -1))


def _ratio(total: Floats, count: Floats) -> Floats:
    return total / np.where(count > 0, count, np.nan)
