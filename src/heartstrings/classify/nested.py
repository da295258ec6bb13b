"""Choosing among models inside each fold, so that the choice never sees the tested subjects."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heartstrings.arrays import Floats, Ints
from heartstrings.classify.folds import Folds, k_fold
from heartstrings.classify.models import Model
from heartstrings.classify.splits import UNKNOWN, Hidden, Split, known_of, splits_of
from heartstrings.classify.votes import decide, margins_of


@dataclass(frozen=True)
class Nested(Model):
    candidates: Sequence[Model]
    subjects: Ints
    inner_folds: int
    seed: int

    def choose(self, labels: Ints, folds: Folds) -> Ints:
        """For each fold, the first candidate with the best inner balanced accuracy."""
        splits = splits_of(labels[None], [folds])
        return np.concatenate([self._chosen(one) for split in splits for one in split.pieces()])

    def scores(self, split: Split) -> Floats:
        return np.concatenate([self._scores(piece) for piece in split.pieces()])

    def _scores(self, split: Hidden) -> Floats:
        chosen, scores = self._chosen(split), np.empty((split.rows, split.groups))
        for number in np.unique(chosen):
            own, model = split.only(chosen == number), self.candidates[number]
            # Models score on scales of their own; the references' spread makes them comparable.
            references = Hidden(own.known, own.known != UNKNOWN, own.groups, own.numbers)
            margins = np.abs(margins_of(model.scores(references))).mean(axis=1)
            spread = np.bincount(references.fold, margins) / np.bincount(references.fold)
            scale = np.where(spread > 0, spread, 1)[own.fold, None]
            scores[chosen[split.fold] == number] = model.scores(own) / scale
        return scores

    def _chosen(self, split: Hidden) -> Ints:
        inner, outer = self._inner(split)
        fold = outer[inner.fold]
        labels = split.known[fold, inner.record]
        cell = fold * split.groups + labels
        weight = 1 / np.bincount(cell)[cell]
        accuracy, done = np.zeros((len(self.candidates), len(split.test))), 0
        for piece in inner.pieces():
            rows = slice(done, done := done + piece.rows)
            for own, model in zip(accuracy, self.candidates, strict=True):
                is_right = decide(model.scores(piece))[0] == labels[rows]
                own += np.bincount(fold[rows], is_right * weight[rows], len(own))
        return np.asarray(np.round(accuracy, 9).argmax(axis=0), np.int64)

    def _inner(self, split: Hidden) -> tuple[Hidden, Ints]:
        """The folds among each fold's references, and which fold each belongs to."""
        tests = []
        for number, known in zip(split.numbers.tolist(), split.known, strict=True):
            rng, train = np.random.default_rng([self.seed, number]), known != UNKNOWN
            parts = k_fold(known[train], self.subjects[train], self.inner_folds, rng).test
            tests.append(np.zeros((len(parts), len(known)), np.bool_))
            tests[-1][:, train] = parts
        test, outer = np.concatenate(tests), np.repeat(range(len(tests)), list(map(len, tests)))
        numbers = np.arange(len(outer)) - np.searchsorted(outer, outer)
        return Hidden(known_of(split.known[outer], ~test), test, split.groups, numbers), outer
