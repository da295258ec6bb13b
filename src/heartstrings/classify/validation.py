"""Validating several models on the same folds, and the tables that result."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from heartstrings.arrays import Floats, Ints
from heartstrings.classify import statistics
from heartstrings.classify.classifiers import Model, mean_distances
from heartstrings.classify.folds import (
    Folds,
    drawn_references,
    fixed_references,
    k_fold,
    leave_one_out,
)
from heartstrings.classify.logistic import logistic_scores
from heartstrings.classify.settings import Validating
from heartstrings.classify.votes import Votes, vote

BASELINES = ("c(S) alone", "SDNN alone", "HRV model")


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
        labels = self.labels if labels is None else labels
        settings, subjects, rng = self.settings, self.subjects, self.rng("folds")
        match settings.evaluation:
            case "k_fold":
                return k_fold(labels, subjects, settings.folds, rng)
            case "random":
                return drawn_references(
                    labels, subjects, settings.references, settings.repeats, rng
                )
            case "fixed" if self.fixed:
                return fixed_references(self.fixed, subjects)
            case "fixed":
                return drawn_references(labels, subjects, settings.references)
        return leave_one_out(subjects)

    def votes(self, model: Model, labels: Ints | None = None) -> Votes:
        return vote(model, self.labels if labels is None else labels, self.folds(labels))

    def summary(self, model: Model, votes: Votes) -> dict[str, Any]:
        low, high = statistics.accuracy_interval(votes, self.subjects, self.rng("interval"))
        p_value = statistics.permutation_p(
            partial(self.votes, model),
            votes,
            self.labels,
            self.subjects,
            self.settings.permutations,
            self.rng("shuffles"),
        )
        return {
            "tested": len(votes.labels),
            "correct": votes.confusion.trace(),
            "balanced_accuracy": votes.balanced_accuracy,
            "low": low,
            "high": high,
            "auc": statistics.auc(votes),
            "p_value": p_value,
            "ties": votes.ties,
        }

    def tables(self, models: Mapping[str, Model]) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Statistics and confusion matrices. Models after the first are its baselines."""
        votes = {method: self.votes(model) for method, model in models.items()}
        table = pd.DataFrame({"method": m, **self.summary(models[m], votes[m])} for m in models)
        lead = table["balanced_accuracy"] - table["balanced_accuracy"][0]
        table["baseline_wins"] = ["", *np.where(lead[1:] > 1e-12, "yes", "no")]
        return table, pd.concat(self._confusion(method, votes[method]) for method in models)

    def _confusion(self, method: str, votes: Votes) -> pd.DataFrame:
        confusion = votes.confusion
        sensitivity, specificity = statistics.sensitivities(confusion)
        assigned = {f"assigned_{group}": confusion[:, g] for g, group in enumerate(self.groups)}
        rates = {"sensitivity": sensitivity, "specificity": specificity}
        return pd.DataFrame({"method": method, "group": self.groups, **assigned, **rates})

    def means(self, ids: Sequence[str], distances: Floats, model: Model) -> pd.DataFrame:
        """The paper's table: each tested subject's mean distance to each group's references."""
        folds, votes = self.folds(), self.votes(model)
        means = pd.DataFrame(mean_distances(distances, self.labels, folds))
        means = means.groupby(np.nonzero(folds.test)[1]).mean().to_numpy()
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
            table["share_correct"] = votes.shares[np.arange(len(table)), votes.labels]
        return table


def hrv_features(measures: pd.DataFrame) -> Floats | None:
    """Mean RR, SDNN and RMSSD as logarithms, since they are skewed, and both DFA exponents."""
    if "sdnn_ms" not in measures:
        return None
    skewed = measures[["mean_rr_ms", "sdnn_ms", "rmssd_ms"]].to_numpy(float)
    return np.column_stack(
        [np.log(np.maximum(skewed, 0.01)), measures[["dfa_alpha1", "dfa_alpha2"]]]
    )


def measure_model(measures: Floats) -> Model:
    return partial(logistic_scores, measures[None])


def baseline_models(measures: pd.DataFrame) -> dict[str, Model]:
    features = [measures[["normalised_complexity"]].to_numpy(float, copy=True)]
    if (hrv := hrv_features(measures)) is not None:
        features += [hrv[:, [1]], hrv]
    return dict(zip(BASELINES, map(measure_model, features), strict=False))
