"""Validating several models on the same folds, and the tables that result."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from heartstrings.arrays import Floats, Ints
from heartstrings.classify.auc import auc_leaving_pairs_out, auc_within_folds
from heartstrings.classify.classifiers import mean_distances
from heartstrings.classify.comparison import Performance, against_distance
from heartstrings.classify.folds import (
    Folds,
    LeaveOneOut,
    drawn_references,
    fixed_references,
    k_fold,
    leave_one_out,
)
from heartstrings.classify.intervals import accuracy_interval, scores_against_chance
from heartstrings.classify.models import Model
from heartstrings.classify.rivals import Rival
from heartstrings.classify.settings import LEAST_SHUFFLES, Validating
from heartstrings.classify.shuffles import in_batches, shuffle_p, shuffled_labels
from heartstrings.classify.votes import Polls, Votes, poll, vote
from heartstrings.progress import step

_CELLS_AT_ONCE = 4_000_000


@dataclass(frozen=True)
class Validation:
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

    def votes(self, model: Model, labels: Ints | None = None) -> Votes:
        return vote(model, self.labels if labels is None else labels, self.folds(labels))

    def polls(self, models: Sequence[Model], labellings: Ints) -> Iterator[Polls]:
        """The whole validation under each row of labels, of one model after another."""
        return poll(models, labellings, [self.folds(labels) for labels in labellings])

    def batches(self, shuffles: Iterator[Ints], count: int) -> Iterator[Ints]:
        """The next `count` shuffles, as many at a time as `polls` can hold."""
        folds = self._common_folds or self.folds()
        rows = 1 if isinstance(folds, LeaveOneOut) else len(folds.test)
        cells = rows * len(self.labels) * len(self.groups)
        return in_batches(shuffles, count, _CELLS_AT_ONCE // cells)

    def performance(self, model: Model) -> Performance:
        return self.performances([model])[0]

    def performances(self, models: Sequence[Model]) -> list[Performance]:
        """The whole validation runs again on each shuffle of the labels."""
        wanted, count = self.settings.permutations, max(self.settings.permutations, LEAST_SHUFFLES)
        shuffles = shuffled_labels(self.labels, self.subjects, self.rng("shuffles"))
        accuracies, scores = ([list[float]() for _ in models] for _ in range(2))
        with step("Classifying with shuffled labels", count * len(models)) as shuffling:
            for labellings in self.batches(shuffles, count):
                for place, polls in enumerate(self.polls(models, labellings)):
                    accuracies[place] += list(polls.balanced_accuracy)
                    scores[place] += list(scores_against_chance(polls, self.subjects))
                    shuffling.done += len(labellings)
        found = []
        for place, observed in enumerate(self.polls(models, self.labels[None])):
            accuracy = accuracy_interval(observed, np.array(scores[place]), self.subjects)
            found.append(
                Performance(
                    observed.votes(0),
                    accuracy,
                    self._auc(models[place]),
                    p_value=shuffle_p(accuracy.value, accuracies[place][:wanted]),
                    beats_shuffles=shuffle_p(accuracy.value, accuracies[place]) <= 0.05,
                )
            )
        return found

    def _auc(self, model: Model) -> float:
        if self.settings.evaluation in ("fixed", "random"):
            return auc_within_folds(model, self.labels, self.folds())
        return auc_leaving_pairs_out(model, self.labels, self.subjects)

    def tables(
        self, name: str, model: Model, rivals: Mapping[str, Rival]
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Statistics and confusion matrices of a distance's model, and then of its rivals."""
        ours, *others = self.performances([model, *(rival.model for rival in rivals.values())])
        rows = [{"method": name, **ours.columns(), "baseline_wins": "", "role": "distance"}]
        confusions = [self._confusion(name, ours.votes)]
        for (method, rival), theirs in zip(rivals.items(), others, strict=True):
            verdict = against_distance(theirs, ours, self.subjects)
            rows.append({"method": method, **theirs.columns(), "role": rival.role, **verdict})
            confusions.append(self._confusion(method, theirs.votes))
        return pd.DataFrame(rows), pd.concat(confusions)

    def _confusion(self, method: str, votes: Votes) -> pd.DataFrame:
        confusion = votes.confusion
        assigned = {f"assigned_{group}": confusion[:, g] for g, group in enumerate(self.groups)}
        rates = {"sensitivity": votes.sensitivity, "specificity": votes.specificity}
        return pd.DataFrame({"method": method, "group": self.groups, **assigned, **rates})

    def means(self, ids: Sequence[str], distances: Floats, model: Model) -> pd.DataFrame:
        """The paper's table: each tested subject's mean distance to each group's references."""
        folds, votes = self.folds(), self.votes(model)
        means = pd.DataFrame(mean_distances(distances, self.labels, folds))
        means = means.groupby(folds.tested).mean().to_numpy()
        groups = np.array(self.groups, dtype=object)
        table = pd.DataFrame(
            {
                "record": [ids[record] for record in votes.records],
                "group": groups[votes.labels],
                **{f"mean_to_{group}": means[:, g] for g, group in enumerate(groups)},
                "assigned": groups[votes.assigned],
                "correct": votes.assigned == votes.labels,
            }
        )
        if self.settings.evaluation == "random":
            table["share_correct"] = votes.right
        return table
