"""Choosing among models inside each fold, so that the choice never sees the tested subjects."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heartstrings.arrays import Floats, Ints
from heartstrings.classify.classifiers import Model
from heartstrings.classify.folds import Folds, k_fold
from heartstrings.classify.votes import decide, margins_of


@dataclass(frozen=True)
class Nested:
    candidates: Sequence[Model]
    subjects: Ints
    inner_folds: int
    seed: int

    def choose(self, labels: Ints, folds: Folds) -> Ints:
        """For each fold, the first candidate with the best inner balanced accuracy."""
        inner, outer = self._inner(labels, folds)
        fold, record = np.nonzero(inner.test)
        cell = outer[fold] * (labels.max() + 1) + labels[record]
        weight = 1 / np.bincount(cell)[cell]
        right = (decide(model(labels, inner))[0] == labels[record] for model in self.candidates)
        accuracy = [np.bincount(outer[fold], np.where(own, weight, 0)) for own in right]
        return np.asarray(np.round(accuracy, 9).argmax(axis=0), np.int64)

    def __call__(self, labels: Ints, folds: Folds) -> Floats:
        chosen = self.choose(labels, folds)
        scores = np.empty((int(folds.test.sum()), labels.max() + 1))
        for number in np.unique(chosen):
            own = Folds(folds.train[chosen == number], folds.test[chosen == number])
            model = self.candidates[number]
            # Models score on scales of their own; the references' spread makes them comparable.
            on_references = margins_of(model(labels, Folds(own.train, own.train)))
            fold = np.nonzero(own.train)[0]
            spread = np.bincount(fold, np.abs(on_references).mean(axis=1)) / np.bincount(fold)
            scale = np.where(spread > 0, spread, 1)[np.nonzero(own.test)[0], None]
            scores[chosen[np.nonzero(folds.test)[0]] == number] = model(labels, own) / scale
        return scores

    def _inner(self, labels: Ints, folds: Folds) -> tuple[Folds, Ints]:
        tests, outer = [], []
        for number, train in enumerate(folds.train):
            rng = np.random.default_rng([self.seed, number])
            split = k_fold(labels[train], self.subjects[train], self.inner_folds, rng)
            test = np.zeros((len(split.test), len(labels)), np.bool_)
            test[:, train] = split.test
            tests.append(test)
            outer += [number] * len(test)
        test = np.concatenate(tests)
        return Folds(folds.train[outer] & ~test, test), np.array(outer)
