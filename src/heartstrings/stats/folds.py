"""Cross-validation folds, with and without their labels.

A fold's training records are its references, and a subject is never among its own references. A
split is a stack of labelled folds, often of many permutations, that a model scores at once.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from heartstrings.core.arrays import Array, Bools, Floats, Ints
from heartstrings.core.errors import InputError


class Folds:
    """Train and test masks, with a row for each fold and a column for each record."""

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
        """The record that each row of scores belongs to: fold by fold, and in order within each."""
        return np.asarray(np.flatnonzero(self.test) % self.test.shape[1])


class LeaveOneOut(Folds):
    """Leave-one-subject-out folds. The masks are quadratic in size, so they are made on demand."""

    def __init__(self, subjects: Ints) -> None:
        self.subjects: Ints = np.unique(subjects, return_inverse=True)[1]
        self.count = int(self.subjects.max()) + 1

    @property
    def train(self) -> Bools:
        return ~self.test

    @property
    def test(self) -> Bools:
        return self.test_masks(np.arange(self.count))

    @cached_property
    def tested(self) -> Ints:
        return np.argsort(self.subjects, kind="stable")

    @cached_property
    def starts(self) -> Ints:
        """The index in `tested` at which each fold begins, followed by the end of the last."""
        return np.append(0, np.bincount(self.subjects).cumsum())

    def test_masks(self, folds: Ints) -> Bools:
        """Return the test mask of each of the given folds."""
        return np.asarray(folds[:, None] == self.subjects)


def leave_one_out(subjects: Ints) -> LeaveOneOut:
    """Return a fold for each subject, which tests all the records of that subject."""
    return LeaveOneOut(subjects)


def fixed_references(indices: Sequence[int], subjects: Ints) -> Folds:
    """Return one fold with the given records as references, which tests all other subjects."""
    return _test_other_subjects(np.isin(np.arange(len(subjects)), indices)[None], subjects)


def drawn_references(
    labels: Ints,
    subjects: Ints,
    count: int,
    repeats: int = 1,
    rng: np.random.Generator | None = None,
) -> Folds:
    """Return folds with `count` references of each group: random, or without `rng` the first."""
    train = np.zeros((repeats, len(labels)), np.bool_)
    for group in np.unique(labels):
        drawn = np.tile(np.flatnonzero(labels == group), (repeats, 1))
        drawn = rng.permuted(drawn, axis=1) if rng else drawn
        np.put_along_axis(train, drawn[:, :count], True, axis=1)
    return _test_other_subjects(train, subjects)


def _test_other_subjects(train: Bools, subjects: Ints) -> Folds:
    has_reference = np.zeros((len(train), subjects.max() + 1), np.bool_)
    folds, records = np.divmod(np.flatnonzero(train), len(subjects))
    has_reference[folds, subjects[records]] = True
    test = ~has_reference.take(subjects, axis=1)
    if not test.any():
        raise InputError("Every subject is a reference, so none is left. Lower `references`.")
    return Folds(train, test)


def k_fold(labels: Ints, subjects: Ints, count: int, rng: np.random.Generator) -> Folds:
    """Return stratified k-fold folds, which keep the records of a subject together."""
    _, firsts, subject_of = np.unique(subjects, return_index=True, return_inverse=True)
    order = np.lexsort((rng.random(len(firsts)), labels[firsts]))
    test = np.arange(min(count, len(firsts)))[:, None] == (np.argsort(order) % count)[subject_of]
    return Folds(~test, test)


# Splits: folds together with their labels.

UNLABELLED = -1
_CACHED_CELLS = 60_000
_MIN_PRODUCT_ROWS = 256


@dataclass(eq=False)
class _SumCache:
    """The group sums last taken of a distance matrix, which the classifiers on it share."""

    distances: Floats | None = None
    sums: Floats = field(default_factory=lambda: np.empty(0))


@dataclass(frozen=True, eq=False)
class LabelledFolds:
    """A stack of any folds, one in each row. Its scores follow `test`, fold by fold."""

    train_labels: Array
    """The group of each reference. Every other record is UNLABELLED."""
    test: Bools
    groups: int
    numbers: Ints
    """Each fold's index within the cross-validation that it belongs to."""
    cache: _SumCache = field(default_factory=_SumCache)

    @cached_property
    def cells(self) -> Ints:
        """The index in the flattened `test` of each row of scores."""
        return np.flatnonzero(self.test)

    @cached_property
    def fold(self) -> Ints:
        """The fold of each row of scores."""
        return np.asarray(self.cells // self.test.shape[1])

    @property
    def record(self) -> Ints:
        """The record of each row of scores."""
        return np.asarray(self.cells - self.fold * self.test.shape[1])

    @property
    def rows(self) -> int:
        """The number of rows of scores: one for each tested record of each fold."""
        return int(np.count_nonzero(self.test))

    @cached_property
    def references(self) -> Ints:
        """The records that are a reference in any fold."""
        return np.flatnonzero(self.train_labels.max(axis=0) != UNLABELLED)

    @cached_property
    def one_hot(self) -> Floats:
        """The references' one-hot labels, by group, fold and record."""
        groups = np.arange(self.groups, dtype=self.train_labels.dtype)[:, None, None]
        return np.asarray(self.train_labels == groups, np.float64)

    def subset(self, folds: slice | Bools) -> "LabelledFolds":
        """Return the selected folds."""
        return LabelledFolds(
            self.train_labels[folds], self.test[folds], self.groups, self.numbers[folds]
        )

    def chunks(self) -> Iterator["LabelledFolds"]:
        """Yield chunks that fit the CPU's cache, or larger ones if each reads a large matrix."""
        count, size = self.test.shape
        at_once = max(_CACHED_CELLS // size, 1)
        if 4 * np.count_nonzero(self.train_labels[0] != UNLABELLED) > size:
            at_once = max(at_once, _MIN_PRODUCT_ROWS // self.groups)
        if count <= at_once:
            yield self
        else:
            yield from (self.subset(slice(at, at + at_once)) for at in range(0, count, at_once))


@dataclass(frozen=True, eq=False)
class LabelledLeaveOneOut:
    """Leave-one-out under each row of labels. Its scores follow `folds.tested`, row by row."""

    labellings: Ints
    folds: LeaveOneOut
    groups: int
    cache: _SumCache = field(default_factory=_SumCache)

    @property
    def rows(self) -> int:
        return self.labellings.size

    @cached_property
    def one_hot(self) -> Floats:
        """The one-hot labels, by group, labelling and record."""
        return np.asarray(self.labellings == np.arange(self.groups)[:, None, None], np.float64)

    def expand(self, indices: Ints) -> Iterator[LabelledFolds]:
        """Yield the given folds as chunks of masks. `indices` count through all labellings."""
        at_once = max(_CACHED_CELLS // self.labellings.shape[1], 1)
        for start in range(0, len(indices), at_once):
            rows, numbers = np.divmod(indices[start : start + at_once], self.folds.count)
            test = self.folds.test_masks(numbers)
            train_labels = mask_labels(self.labellings[rows], ~test)
            yield LabelledFolds(train_labels, test, self.groups, numbers)

    def chunks(self) -> Iterator[LabelledFolds]:
        """Yield the folds of all labellings as chunks of masks."""
        return self.expand(np.arange(len(self.labellings) * self.folds.count))


Split = LabelledFolds | LabelledLeaveOneOut


def mask_labels(labels: Array, train: Bools) -> Array:
    """Return the labels of the training records, and UNLABELLED for all others."""
    return np.where(train, labels.astype(np.int32), np.int32(UNLABELLED))


def splits_of(labellings: Ints, folds: Sequence[Folds]) -> Iterator[Split]:
    """Yield the splits that pair each row of `labellings` with its folds, all of one kind."""
    groups = int(labellings.max()) + 1
    if isinstance(folds[0], LeaveOneOut):
        yield LabelledLeaveOneOut(labellings, folds[0], groups)
        return
    counts = [len(row_folds.test) for row_folds in folds]
    train, test = (np.concatenate(rows) for rows in zip(*folds, strict=True))
    train_labels = mask_labels(np.repeat(labellings.astype(np.int32), counts, axis=0), train)
    numbers = np.concatenate([np.arange(count) for count in counts])
    yield from LabelledFolds(train_labels, test, groups, numbers).chunks()
