"""Who is a reference for whom. A subject is never among its own references."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heartstrings.arrays import Bools, Ints
from heartstrings.errors import InputError


class Folds(NamedTuple):
    """One row for each fold, one column for each record."""

    train: Bools
    test: Bools


def leave_one_out(subjects: Ints) -> Folds:
    test = np.unique(subjects)[:, None] == subjects
    return Folds(~test, test)


def fixed_references(places: Sequence[int], subjects: Ints) -> Folds:
    return _testing_the_rest(np.isin(np.arange(len(subjects)), places)[None], subjects)


def drawn_references(
    labels: Ints,
    subjects: Ints,
    count: int,
    repeats: int = 1,
    rng: np.random.Generator | None = None,
) -> Folds:
    """`count` of each group: random ones in each repeat, or without `rng` the first."""
    train = np.zeros((repeats, len(labels)), np.bool_)
    for group in np.unique(labels):
        drawn = np.tile(np.flatnonzero(labels == group), (repeats, 1))
        drawn = rng.permuted(drawn, axis=1) if rng else drawn
        np.put_along_axis(train, drawn[:, :count], True, axis=1)
    return _testing_the_rest(train, subjects)


def _testing_the_rest(train: Bools, subjects: Ints) -> Folds:
    taken = np.zeros((len(train), subjects.max() + 1), np.bool_)
    folds, records = np.nonzero(train)
    taken[folds, subjects[records]] = True
    if taken[:, subjects].all():
        raise InputError("Every subject is a reference, so none is left. Lower `references`.")
    return Folds(train, ~taken[:, subjects])


def k_fold(labels: Ints, subjects: Ints, count: int, rng: np.random.Generator) -> Folds:
    """Subjects are shuffled and dealt to the folds, one group after another."""
    _, firsts, places = np.unique(subjects, return_index=True, return_inverse=True)
    dealt = np.lexsort((rng.random(len(firsts)), labels[firsts]))
    test = np.arange(min(count, len(firsts)))[:, None] == (np.argsort(dealt) % count)[places]
    return Folds(~test, test)
