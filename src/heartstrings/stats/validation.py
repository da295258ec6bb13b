"""Validating several models on the same folds, and the tables that result."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from heartstrings.core.arrays import Floats, Ints
from heartstrings.core.progress import step
from heartstrings.stats.baselines import Comparator
from heartstrings.stats.classifiers import Model, mean_distances
from heartstrings.stats.folds import (
    UNKNOWN,
    Folds,
    Hidden,
    LeaveOneOut,
    Split,
    drawn_references,
    fixed_references,
    k_fold,
    known_of,
    leave_one_out,
    splits_of,
)
from heartstrings.stats.performance import (
    Performance,
    accuracy_interval,
    against_distance,
    auc_leaving_pairs_out,
    auc_within_folds,
    scores_against_chance,
)
from heartstrings.stats.permutations import in_batches, permutation_p_value, permuted_labels
from heartstrings.stats.predictions import (
    PermutedPredictions,
    Predictions,
    cross_predict,
    decide,
    margins_of,
    predict_permutations,
)
from heartstrings.stats.settings import MIN_PERMUTATIONS, Validating

_CELLS_AT_ONCE = 4_000_000


@dataclass(frozen=True)
class CrossValidation:
    groups: Sequence[str]
    labels: Ints
    subjects: Ints
    settings: Validating
    rng: Callable[[str], np.random.Generator]
    fixed: Sequence[int] = ()
    """The fixed references. If there are none, they are the first of each group."""

    def folds(self, labels: Ints | None = None) -> Folds:
        if self._common_folds:
            return self._common_folds
        labels = self.labels if labels is None else labels
        settings, subjects = self.settings, self.subjects
        if settings.evaluation == "fixed":
            return drawn_references(labels, subjects, settings.references)
        rng = self.rng("folds")
        if settings.evaluation == "k_fold":
            return k_fold(labels, subjects, settings.folds, rng)
        return drawn_references(labels, subjects, settings.references, settings.repeats, rng)

    @cached_property
    def _common_folds(self) -> Folds | None:
        """Those that are the same whatever the labels."""
        if self.settings.evaluation == "fixed" and self.fixed:
            return fixed_references(self.fixed, self.subjects)
        if self.settings.evaluation in ("fixed", "random", "k_fold"):
            return None
        return leave_one_out(self.subjects)

    def predictions(self, model: Model, labels: Ints | None = None) -> Predictions:
        return cross_predict(model, self.labels if labels is None else labels, self.folds(labels))

    def permuted(self, models: Sequence[Model], labellings: Ints) -> Iterator[PermutedPredictions]:
        """The whole validation under each row of labels, of one model after another."""
        return predict_permutations(
            models, labellings, [self.folds(labels) for labels in labellings]
        )

    def batches(self, shuffles: Iterator[Ints], count: int) -> Iterator[Ints]:
        """The next `count` shuffles, as many at a time as `permuted` can hold."""
        folds = self._common_folds or self.folds()
        rows = 1 if isinstance(folds, LeaveOneOut) else len(folds.test)
        cells = rows * len(self.labels) * len(self.groups)
        return in_batches(shuffles, count, _CELLS_AT_ONCE // cells)

    def performance(self, model: Model) -> Performance:
        return self.performances([model])[0]

    def performances(self, models: Sequence[Model]) -> list[Performance]:
        """The whole validation runs again on each shuffle of the labels."""
        wanted, count = (
            self.settings.permutations,
            max(self.settings.permutations, MIN_PERMUTATIONS),
        )
        shuffles = permuted_labels(self.labels, self.subjects, self.rng("shuffles"))
        accuracies, scores = ([list[float]() for _ in models] for _ in range(2))
        with step("Classifying with shuffled labels", count * len(models)) as shuffling:
            for labellings in self.batches(shuffles, count):
                for place, permuted in enumerate(self.permuted(models, labellings)):
                    accuracies[place] += list(permuted.balanced_accuracy)
                    scores[place] += list(scores_against_chance(permuted, self.subjects))
                    shuffling.done += len(labellings)
        found = []
        for place, observed in enumerate(self.permuted(models, self.labels[None])):
            accuracy = accuracy_interval(observed, np.array(scores[place]), self.subjects)
            found.append(
                Performance(
                    observed.predictions(0),
                    accuracy,
                    self._auc(models[place]),
                    p_value=permutation_p_value(accuracy.value, accuracies[place][:wanted]),
                    is_significant=permutation_p_value(accuracy.value, accuracies[place]) <= 0.05,
                )
            )
        return found

    def _auc(self, model: Model) -> float:
        if self.settings.evaluation in ("fixed", "random"):
            return auc_within_folds(model, self.labels, self.folds())
        return auc_leaving_pairs_out(model, self.labels, self.subjects)

    def tables(
        self, name: str, model: Model, comparators: Mapping[str, Comparator]
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Statistics and confusion matrices of a distance's model, and then of its rivals."""
        ours, *others = self.performances(
            [model, *(comparator.model for comparator in comparators.values())]
        )
        rows = [{"method": name, **ours.columns(), "baseline_wins": "", "role": "distance"}]
        confusions = [self._confusion(name, ours.predictions)]
        for (method, comparator), theirs in zip(comparators.items(), others, strict=True):
            verdict = against_distance(theirs, ours, self.subjects)
            rows.append({"method": method, **theirs.columns(), "role": comparator.role, **verdict})
            confusions.append(self._confusion(method, theirs.predictions))
        return pd.DataFrame(rows), pd.concat(confusions)

    def _confusion(self, method: str, predictions: Predictions) -> pd.DataFrame:
        confusion = predictions.confusion
        assigned = {f"assigned_{group}": confusion[:, g] for g, group in enumerate(self.groups)}
        rates = {"sensitivity": predictions.sensitivity, "specificity": predictions.specificity}
        return pd.DataFrame({"method": method, "group": self.groups, **assigned, **rates})

    def means(self, ids: Sequence[str], distances: Floats, model: Model) -> pd.DataFrame:
        """The paper's table: each tested subject's mean distance to each group's references."""
        folds, predictions = self.folds(), self.predictions(model)
        means = pd.DataFrame(mean_distances(distances, self.labels, folds))
        means = means.groupby(folds.tested).mean().to_numpy()
        groups = np.array(self.groups, dtype=object)
        table = pd.DataFrame(
            {
                "record": [ids[record] for record in predictions.records],
                "group": groups[predictions.labels],
                **{f"mean_to_{group}": means[:, g] for g, group in enumerate(groups)},
                "assigned": groups[predictions.assigned],
                "correct": predictions.assigned == predictions.labels,
            }
        )
        if self.settings.evaluation == "random":
            table["share_correct"] = predictions.right
        return table


# Choosing among models inside each fold, so that the choice never sees the tested subjects.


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
