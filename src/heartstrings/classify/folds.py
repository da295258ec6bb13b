"""Who is a reference for whom. A subject is never among its own references."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from heartstrings.arrays import Bools, Ints
from heartstrings.errors import InputError


class Folds:
    """`train` and `test` have one row for each fold, and one column for each record."""

    def __init__(self, train: Bools, test: Bools) -> None:
        self._train, self._test = train, test

    def __iter__(self) -> Iterator[Bools]:
        return iter((self.train, self.test))

    @property
    def train(self) -> Bools:
        return self._train

    @property
    def test(self) -> Bools:
        return self._test

    @cached_property
    def tested(self) -> Ints:
        """The record that each row of scores is about: fold by fold, and in order within each."""
        return np.asarray(np.flatnonzero(self.test) % self.test.shape[1])


class LeaveOneOut(Folds):
    """A fold for each subject. Its rows grow with the records' square, so they are seldom made."""

    def __init__(self, subjects: Ints) -> None:
        self.subjects: Ints = np.unique(subjects, return_inverse=True)[1]
        self.count = int(self.subjects.max()) + 1

    @property
    def train(self) -> Bools:
        return ~self.test

    @property
    def test(self) -> Bools:
        return self.hidden_in(np.arange(self.count))

    @cached_property
    def tested(self) -> Ints:
        return np.argsort(self.subjects, kind="stable")

    @cached_property
    def starts(self) -> Ints:
        """Where each fold begins in `tested`, and where the last ends."""
        return np.append(0, np.bincount(self.subjects).cumsum())

    def hidden_in(self, folds: Ints) -> Bools:
        return np.asarray(folds[:, None] == self.subjects)


def leave_one_out(subjects: Ints) -> LeaveOneOut:
    return LeaveOneOut(subjects)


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
    folds, records = np.divmod(np.flatnonzero(train), len(subjects))
    taken[folds, subjects[records]] = True
    test = ~taken.take(subjects, axis=1)
    if not test.any():
        raise InputError("Every subject is a reference, so none is left. Lower `references`.")
    return Folds(train, test)


def k_fold(labels: Ints, subjects: Ints, count: int, rng: np.random.Generator) -> Folds:
    """Subjects are shuffled and dealt to the folds, one group after another."""
    _, firsts, places = np.unique(subjects, return_index=True, return_inverse=True)
    dealt = np.lexsort((rng.random(len(firsts)), labels[firsts]))
    test = np.arange(min(count, len(firsts)))[:, None] == (np.argsort(dealt) % count)[places]
    return Folds(~test, test)
