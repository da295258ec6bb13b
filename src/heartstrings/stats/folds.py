"""Who is a reference for whom. A subject is never among its own references."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from heartstrings.core.arrays import Array, Bools, Floats, Ints
from heartstrings.core.errors import InputError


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


# Folds together with their labels. The folds of many shuffles are stacked, and scored at once.

UNKNOWN = -1
_CACHED_CELLS = 60_000
_ROWS_OF_A_PRODUCT = 256


@dataclass(eq=False)
class Totals:
    """The sums last taken of a matrix, which the classifiers on that matrix share."""

    distances: Floats | None = None
    sums: Floats = field(default_factory=lambda: np.empty(0))


@dataclass(frozen=True, eq=False)
class Hidden:
    """Any folds, one in each row. Scores follow `test`, fold by fold."""

    known: Array
    """The group of each reference. Every other record is UNKNOWN."""
    test: Bools
    groups: int
    numbers: Ints
    """Each fold's place among those of its own validation."""
    totals: Totals = field(default_factory=Totals)

    @cached_property
    def cells(self) -> Ints:
        """Each row's place in the flattened `test`."""
        return np.flatnonzero(self.test)

    @cached_property
    def fold(self) -> Ints:
        return np.asarray(self.cells // self.test.shape[1])

    @property
    def record(self) -> Ints:
        return np.asarray(self.cells - self.fold * self.test.shape[1])

    @property
    def rows(self) -> int:
        return int(np.count_nonzero(self.test))

    @cached_property
    def references(self) -> Ints:
        """The records that are one in any fold."""
        return np.flatnonzero(self.known.max(axis=0) != UNKNOWN)

    @cached_property
    def members(self) -> Floats:
        """By group, fold and record: 1 for a reference of that group."""
        groups = np.arange(self.groups, dtype=self.known.dtype)[:, None, None]
        return np.asarray(self.known == groups, np.float64)

    def only(self, folds: slice | Bools) -> "Hidden":
        return Hidden(self.known[folds], self.test[folds], self.groups, self.numbers[folds])

    def pieces(self) -> Iterator["Hidden"]:
        """Small enough for the processor's cache, unless a large matrix has to be read for each."""
        count, size = self.test.shape
        at_once = max(_CACHED_CELLS // size, 1)
        if 4 * np.count_nonzero(self.known[0] != UNKNOWN) > size:
            at_once = max(at_once, _ROWS_OF_A_PRODUCT // self.groups)
        if count <= at_once:
            yield self
        else:
            yield from (self.only(slice(at, at + at_once)) for at in range(0, count, at_once))


@dataclass(frozen=True, eq=False)
class LeftOut:
    """Leave-one-out under each row of labels. Scores follow `folds.tested`, row by row."""

    labellings: Ints
    folds: LeaveOneOut
    groups: int
    totals: Totals = field(default_factory=Totals)

    @property
    def rows(self) -> int:
        return self.labellings.size

    @cached_property
    def members(self) -> Floats:
        """By group, labelling and record: 1 for a member of that group."""
        return np.asarray(self.labellings == np.arange(self.groups)[:, None, None], np.float64)

    def spelled_out(self, places: Ints) -> Iterator[Hidden]:
        """These folds, counted through all labellings, a few at a time."""
        at_once = max(_CACHED_CELLS // self.labellings.shape[1], 1)
        for start in range(0, len(places), at_once):
            rows, numbers = np.divmod(places[start : start + at_once], self.folds.count)
            test = self.folds.hidden_in(numbers)
            yield Hidden(known_of(self.labellings[rows], ~test), test, self.groups, numbers)

    def pieces(self) -> Iterator[Hidden]:
        return self.spelled_out(np.arange(len(self.labellings) * self.folds.count))


Split = Hidden | LeftOut


def known_of(labels: Array, train: Bools) -> Array:
    return np.where(train, labels.astype(np.int32), np.int32(UNKNOWN))


def splits_of(labellings: Ints, folds: Sequence[Folds]) -> Iterator[Split]:
    """Each row of `labellings` has its own folds, all of one kind."""
    groups = int(labellings.max()) + 1
    if isinstance(folds[0], LeaveOneOut):
        yield LeftOut(labellings, folds[0], groups)
        return
    counts = [len(own.test) for own in folds]
    train, test = (np.concatenate(rows) for rows in zip(*folds, strict=True))
    known = known_of(np.repeat(labellings.astype(np.int32), counts, axis=0), train)
    numbers = np.concatenate([np.arange(count) for count in counts])
    yield from Hidden(known, test, groups, numbers).pieces()
