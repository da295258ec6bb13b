"""Folds together with their labels. The folds of many shuffles are stacked, and scored at once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from heartstrings.arrays import Array, Bools, Floats, Ints
from heartstrings.classify.folds import Folds, LeaveOneOut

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
