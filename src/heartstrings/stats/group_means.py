"""Mean distances to the references of each group, for many folds by one matrix product.

Groups run along the first axis. No record counts itself, and a mean of nothing is NaN.
"""

from collections.abc import Iterator

import numpy as np

from heartstrings.core.arrays import Floats
from heartstrings.stats.folds import UNKNOWN, Hidden, LeftOut, Split

_RECORDS_AT_ONCE = 256


def tested_means(distances: Floats, split: Split) -> Floats:
    """By group, and by the split's rows."""
    if isinstance(split, LeftOut):
        counts = _group_sizes(split).take(split.folds.subjects[split.folds.tested], axis=2)
        means = _ratio(_left_out_totals(distances, split)[1], counts)
        return means.reshape(split.groups, -1)
    members = split.members
    counts = members.sum(axis=2).take(split.fold, axis=1) - _at_tested(members, split)
    if split.rows <= 2 * len(split.test) and len(distances) == distances.shape[1]:
        rows = distances[split.record]
        return _ratio(np.array([(rows * own[split.fold]).sum(axis=1) for own in members]), counts)
    return _ratio(_at_tested(_totals(distances, split), split), counts)


def typical_means(distances: Floats, split: Split) -> Iterator[Floats]:
    """For one group after another: its references' mean of such means, in each row's fold."""
    if isinstance(split, LeftOut):
        yield from _left_out_typical(distances, split)
        return
    members, totals = split.members, _totals(distances, split)
    sizes = members.sum(axis=2)
    for group, is_own in enumerate(np.eye(split.groups)):
        sums = np.einsum("fr,gfr->gf", members[group], totals)
        yield _ratio(sums, sizes[group] * (sizes - is_own[:, None])).take(split.fold, axis=1)


def every_mean(distances: Floats, split: Split) -> Iterator[tuple[Hidden, Floats]]:
    """Piece by piece: the means of references and tested alike, by group, fold and record."""
    if isinstance(split, Hidden):
        yield split, _without_self(_totals(distances, split), split)
        return
    wholes, count = _product(split.members, distances), split.folds.count
    done = 0
    for piece in split.pieces():
        rows = np.arange(done, done := done + len(piece.test)) // count
        totals, records = wholes.take(rows, axis=1), piece.record
        places = split.labellings[rows[piece.fold], records], piece.fold
        # A subject's records may share a group, so they are taken off one round after another.
        rounds = np.arange(piece.rows) - np.searchsorted(piece.fold, piece.fold)
        for now in rounds == np.arange(rounds.max() + 1)[:, None]:
            totals[places[0][now], places[1][now]] -= distances[records[now]]
        yield piece, _without_self(totals, piece)


def _without_self(totals: Floats, split: Hidden) -> Floats:
    return _ratio(totals, split.members.sum(axis=2, keepdims=True) - split.members)


def _totals(distances: Floats, split: Hidden) -> Floats:
    """By group, fold and record."""
    if split.totals.distances is not distances:
        split.totals.distances, split.totals.sums = distances, _new_totals(distances, split)
    return split.totals.sums


def _new_totals(distances: Floats, split: Hidden) -> Floats:
    """Only the references' rows are read, where they are few."""
    members, used, is_reference = split.members, split.references, split.known != UNKNOWN
    if distances.shape[1] < len(distances):
        return _product(members[:, :, used], distances.T)
    most = is_reference.sum(axis=1).max()
    if 12 * most < len(used):  # each fold has a few of its own
        own = np.argsort(~is_reference, axis=1, kind="stable")[:, :most]
        weights = np.take_along_axis(members, own[None], axis=2).transpose(1, 0, 2)
        return np.ascontiguousarray((weights @ distances[own]).transpose(1, 0, 2))
    if 4 * len(used) < len(distances):
        return _product(members[:, :, used], distances[used])
    return _product(members, distances)


def _at_tested(values: Floats, split: Hidden) -> Floats:
    return values.reshape(split.groups, -1).take(split.cells, axis=1)


def _left_out_totals(distances: Floats, split: LeftOut) -> Floats:
    """With each record's own subject, and without; by group, labelling and tested record."""
    if split.totals.distances is not distances:
        members, folds = split.members, split.folds
        totals = np.stack([_product(members, distances).take(folds.tested, axis=2)] * 2)
        for start in range(0, len(distances), _RECORDS_AT_ONCE):
            block = slice(start, start + _RECORDS_AT_ONCE)
            records = folds.tested[block]
            subjects = folds.subjects[records]
            kin = folds.tested[folds.starts[subjects[0]] : folds.starts[subjects[-1] + 1]]
            own = distances[np.ix_(kin, records)] * (folds.subjects[kin, None] == subjects)
            if own.any():
                totals[1, :, :, block] -= _product(members[:, :, kin], own)
        split.totals.distances, split.totals.sums = distances, totals
    return split.totals.sums


def _left_out_typical(distances: Floats, split: LeftOut) -> Iterator[Floats]:
    """Of all pairs between two groups, a fold loses those that begin or end with its subject."""
    folds, sizes = split.folds, _group_sizes(split)
    with_own, without_own = _left_out_totals(distances, split)
    members, fold = split.members.take(folds.tested, axis=2), folds.subjects[folds.tested]
    for group, is_own in enumerate(np.eye(split.groups)):
        beginning = members[group] * with_own
        lost = _by_subject(beginning + members * without_own[group], split)
        pairs = sizes[group] * (sizes - is_own[:, None, None])
        typical = _ratio(beginning.sum(axis=2, keepdims=True) - lost, pairs)
        yield typical.take(fold, axis=2).reshape(split.groups, -1)


def _group_sizes(split: LeftOut) -> Floats:
    """By group, labelling and fold."""
    members = split.members.take(split.folds.tested, axis=2)
    return np.asarray(members.sum(axis=2, keepdims=True) - _by_subject(members, split))


def _by_subject(values: Floats, split: LeftOut) -> Floats:
    if split.folds.count == values.shape[2]:
        return values
    return np.add.reduceat(values, split.folds.starts[:-1], axis=2)


def _product(members: Floats, rows: Floats) -> Floats:
    flat = members.reshape(members.shape[0] * members.shape[1], -1)
    return np.asarray((flat @ rows).reshape(*members.shape[:2], -1))


def _ratio(total: Floats, count: Floats) -> Floats:
    return total / np.where(count > 0, count, np.nan)
