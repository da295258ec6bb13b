"""Cross-validation of several models on the same folds, with permutation tests and tables.

`Nested` chooses among models inside each fold, so that the choice never sees the tested subjects.
"""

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
    UNLABELLED,
    Folds,
    LabelledFolds,
    LeaveOneOut,
    Split,
    drawn_references,
    fixed_references,
    k_fold,
    leave_one_out,
    mask_labels,
    splits_of,
)
from heartstrings.stats.performance import (
    Performance,
    accuracy_interval,
    against_distance,
    auc_leaving_pairs_out,
    auc_within_folds,
    chance_interval,
    z_against_chance,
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
from heartstrings.stats.settings import ALPHA, MIN_PERMUTATIONS, Validating

_CELLS_AT_ONCE = 4_000_000


@dataclass(frozen=True)
class CrossValidation:
    """A study's labels and subjects, and the scheme by which models are validated on them."""

    groups: Sequence[str]
    labels: Ints
    subjects: Ints
    settings: Validating
    rng: Callable[[str], np.random.Generator]
    fixed: Sequence[int] = ()
    """The fixed references. If there are none, they are the first of each group."""

    def folds(self, labels: Ints | None = None) -> Folds:
        """Return the folds for the given labels, by default the observed ones."""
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
        """The folds if they do not depend on the labels, and else None."""
        if self.settings.evaluation == "fixed" and self.fixed:
            return fixed_references(self.fixed, self.subjects)
        if self.settings.evaluation in ("fixed", "random", "k_fold"):
            return None
        return leave_one_out(self.subjects)

    def predictions(self, model: Model, labels: Ints | None = None) -> Predictions:
        """Return a model's predictions for the given labels, by default the observed ones."""
        return cross_predict(model, self.labels if labels is None else labels, self.folds(labels))

    def permuted(self, models: Sequence[Model], labellings: Ints) -> Iterator[PermutedPredictions]:
        """Yield each model's predictions from a whole cross-validation under each row of labels."""
        return predict_permutations(
            models, labellings, [self.folds(labels) for labels in labellings]
        )

    def batches(self, permutations: Iterator[Ints], count: int) -> Iterator[Ints]:
        """Yield the next `count` permutations, as many at a time as `permuted` can hold."""
        folds = self._common_folds or self.folds()
        rows = 1 if isinstance(folds, LeaveOneOut) else len(folds.test)
        cells = rows * len(self.labels) * len(self.groups)
        return in_batches(permutations, count, _CELLS_AT_ONCE // cells)

    def performance(self, model: Model) -> Performance:
        """Return one model's performance, with its permutation test."""
        return self.performances([model])[0]

    def performances(self, models: Sequence[Model]) -> list[Performance]:
        """Return each model's performance. Every permutation repeats the whole cross-validation."""
        requested = self.settings.permutations
        count = max(requested, MIN_PERMUTATIONS)
        permutations = permuted_labels(self.labels, self.subjects, self.rng("shuffles"))
        accuracies, null_z = ([list[float]() for _ in models] for _ in range(2))
        with step("Classifying with permuted labels", count * len(models)) as progress:
            for labellings in self.batches(permutations, count):
                for index, permuted in enumerate(self.permuted(models, labellings)):
                    accuracies[index] += list(permuted.balanced_accuracy)
                    null_z[index] += list(z_against_chance(permuted, self.subjects))
                    progress.done += len(labellings)
        results = []
        for index, observed in enumerate(self.permuted(models, self.labels[None])):
            accuracy = accuracy_interval(observed, np.array(null_z[index]), self.subjects)
            predictions = observed.predictions(0)
            # Fixed references do not move with the tested subject, so their score is real.
            is_fixed = self.settings.evaluation == "fixed"
            has_collapsed = accuracy.high < predictions.chance and not is_fixed
            results.append(
                Performance(
                    predictions,
                    chance_interval(predictions, self.subjects) if has_collapsed else accuracy,
                    self._auc(models[index]),
                    p_value=permutation_p_value(accuracy.value, accuracies[index][:requested]),
                    is_significant=permutation_p_value(accuracy.value, accuracies[index]) <= ALPHA,
                    has_collapsed=has_collapsed,
                )
            )
        return results

    def _auc(self, model: Model) -> float:
        if self.settings.evaluation in ("fixed", "random"):
            return auc_within_folds(model, self.labels, self.folds())
        return auc_leaving_pairs_out(model, self.labels, self.subjects)

    def tables(
        self, name: str, model: Model, comparators: Mapping[str, Comparator]
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Return the statistics and confusion matrices of a distance and its comparators."""
        distance, *others = self.performances(
            [model, *(comparator.model for comparator in comparators.values())]
        )
        rows = [{"method": name, **distance.columns(), "baseline_wins": "", "role": "distance"}]
        confusions = [self._confusion(name, distance.predictions)]
        for (method, comparator), other in zip(comparators.items(), others, strict=True):
            verdict = against_distance(other, distance, self.subjects)
            rows.append({"method": method, **other.columns(), "role": comparator.role, **verdict})
            confusions.append(self._confusion(method, other.predictions))
        collapsed = ["yes" if result.has_collapsed else "no" for result in (distance, *others)]
        return pd.DataFrame(rows).assign(collapsed=collapsed), pd.concat(confusions)

    def _confusion(self, method: str, predictions: Predictions) -> pd.DataFrame:
        confusion = predictions.confusion
        assigned = {f"assigned_{group}": confusion[:, g] for g, group in enumerate(self.groups)}
        rates = {"sensitivity": predictions.sensitivity, "specificity": predictions.specificity}
        return pd.DataFrame({"method": method, "group": self.groups, **assigned, **rates})

    def means(self, ids: Sequence[str], distances: Floats, model: Model) -> pd.DataFrame:
        """Return the paper's table: each tested record's mean distance to each group."""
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
            table["share_correct"] = predictions.proportion_correct
        return table


@dataclass(frozen=True)
class Nested(Model):
    """Nested cross-validation: a model that picks a candidate by k-fold among the references."""

    candidates: Sequence[Model]
    subjects: Ints
    inner_folds: int
    seed: int

    def choose(self, labels: Ints, folds: Folds) -> Ints:
        """Return, for each fold, the first candidate with the best inner balanced accuracy."""
        splits = splits_of(labels[None], [folds])
        return np.concatenate([self._chosen(chunk) for split in splits for chunk in split.chunks()])

    def scores(self, split: Split) -> Floats:
        return np.concatenate([self._scores(chunk) for chunk in split.chunks()])

    def _scores(self, split: LabelledFolds) -> Floats:
        chosen, scores = self._chosen(split), np.empty((split.rows, split.groups))
        for index in np.unique(chosen):
            subset, model = split.subset(chosen == index), self.candidates[index]
            # The models' scales differ; the references' mean margin makes them comparable.
            labels = subset.train_labels
            references = LabelledFolds(labels, labels != UNLABELLED, subset.groups, subset.numbers)
            margins = np.abs(margins_of(model.scores(references))).mean(axis=1)
            mean_margin = np.bincount(references.fold, margins) / np.bincount(references.fold)
            scale = np.where(mean_margin > 0, mean_margin, 1)[subset.fold, None]
            scores[chosen[split.fold] == index] = model.scores(subset) / scale
        return scores

    def _chosen(self, split: LabelledFolds) -> Ints:
        inner, outer = self._inner(split)
        fold = outer[inner.fold]
        labels = split.train_labels[fold, inner.record]
        cell = fold * split.groups + labels
        weight = 1 / np.bincount(cell)[cell]
        accuracy, done = np.zeros((len(self.candidates), len(split.test))), 0
        for chunk in inner.chunks():
            rows = slice(done, done := done + chunk.rows)
            for by_fold, model in zip(accuracy, self.candidates, strict=True):
                is_correct = decide(model.scores(chunk))[0] == labels[rows]
                by_fold += np.bincount(fold[rows], is_correct * weight[rows], len(by_fold))
        return np.asarray(np.round(accuracy, 9).argmax(axis=0), np.int64)

    def _inner(self, split: LabelledFolds) -> tuple[LabelledFolds, Ints]:
        """Return the inner folds among each fold's references, and the outer fold of each."""
        tests = []
        for number, labels in zip(split.numbers.tolist(), split.train_labels, strict=True):
            rng, train = np.random.default_rng([self.seed, number]), labels != UNLABELLED
            parts = k_fold(labels[train], self.subjects[train], self.inner_folds, rng).test
            tests.append(np.zeros((len(parts), len(labels)), np.bool_))
            tests[-1][:, train] = parts
        test, outer = np.concatenate(tests), np.repeat(range(len(tests)), list(map(len, tests)))
        numbers = np.arange(len(outer)) - np.searchsorted(outer, outer)
        train_labels = mask_labels(split.train_labels[outer], ~test)
        return LabelledFolds(train_labels, test, split.groups, numbers), outer
