"""Who is a reference for whom. A subject is never among its own references."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from heartstrings.arrays import Bools, Ints
from heartstrings.errors import InputError


class Folds(NamedTuple):
    """One row for each fold, one column for each sample."""

    train: Bools
    test: Bools


@dataclass(frozen=True)
class Scheme:
    name: str = "leave_one_out"
    references: int = 5
    repeats: int = 100
    folds: int = 5
    fixed: tuple[int, ...] = ()
    """The fixed references. If there are none, they are the first of each group."""

    def split(self, labels: Ints, subjects: Ints, rng: np.random.Generator) -> Folds:
        if self.name == "leave_one_out":
            test = np.unique(subjects)[:, None] == subjects
            return Folds(~test, test)
        if self.name == "k_fold":
            return k_fold(labels, subjects, self.folds, rng)
        train = np.zeros((self.repeats if self.name == "random" else 1, len(labels)), np.bool_)
        if self.name == "fixed" and self.fixed:
            train[0, list(self.fixed)] = True
        else:
            for group in np.unique(labels):
                members = np.flatnonzero(labels == group)
                drawn = np.tile(members, (len(train), 1))
                drawn = rng.permuted(drawn, axis=1) if self.name == "random" else drawn
                np.put_along_axis(train, drawn[:, : self.references], True, axis=1)
        taken = np.zeros((len(train), subjects.max() + 1), np.bool_)
        folds, samples = np.nonzero(train)
        taken[folds, subjects[samples]] = True
        if taken[:, subjects].all():
            raise InputError("Every subject is a reference, so none is left. Lower `references`.")
        return Folds(train, ~taken[:, subjects])


def k_fold(labels: Ints, subjects: Ints, count: int, rng: np.random.Generator) -> Folds:
    """Subjects are shuffled and dealt to the folds, one group after another."""
    _, firsts, places = np.unique(subjects, return_index=True, return_inverse=True)
    dealt = np.lexsort((rng.random(len(firsts)), labels[firsts]))
    test = np.arange(min(count, len(firsts)))[:, None] == (np.argsort(dealt) % count)[places]
    return Folds(~test, test)


def shuffle_labels(labels: Ints, subjects: Ints, rng: np.random.Generator) -> Ints:
    """Between subjects; or within each, where a subject is in several groups."""
    _, firsts, places = np.unique(subjects, return_index=True, return_inverse=True)
    if np.array_equal(labels[firsts][places], labels):
        return rng.permutation(labels[firsts])[places]
    shuffled = labels.copy()
    shuffled[np.argsort(places, kind="stable")] = labels[
        np.lexsort((rng.random(len(labels)), places))
    ]
    return shuffled
