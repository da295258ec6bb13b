"""Distances between random stretches of two groups, judged by a test and by classifiers."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from heartstrings.arrays import Floats
from heartstrings.classify.classifiers import distance_model, mean_distances
from heartstrings.classify.folds import Scheme
from heartstrings.classify.votes import vote
from heartstrings.distances.metrics import Metric
from heartstrings.errors import InputError
from heartstrings.experiments.context import Context, Results
from heartstrings.experiments.examples import recordings
from heartstrings.measure.stretches import meets_ordering, random_stretches
from heartstrings.parallel import thread_map

TEST = "paper's test"
_TITLES = {"euclidean": "Euclidean", "manhattan": "Manhattan", "dtw": "DTW"}


def run(context: Context) -> Results:
    experiment = context.experiment
    _check_groups(context)
    series = [r.ms / r.ms.mean() for r in recordings(context, max(experiment["lengths"]))]
    rules = [TEST, *(name.replace("_", " ") for name in experiment["classifiers"])]
    distances = {_title(distance): distance for distance in experiment["distances"]}
    scores, means = [], []
    for title, distance in distances.items():
        for length in sorted(experiment["lengths"]):
            # The stream is named by the length alone, so every distance sees the same stretches.
            rng = context.rng(f"stretches of {length}")
            draws = [random_stretches(series, length, rng) for _ in range(experiment["repeats"])]
            success, to_groups = _judge(context, distance, draws)
            scores += [
                (title, rule, length, column.mean(), pd.Series(column).std())
                for rule, column in zip(rules, success.T, strict=True)
            ]
            means += [
                (sample.id, sample.group, title, length, row[label], row[1 - label])
                for sample, label, row in zip(
                    context.samples, context.labels, to_groups, strict=True
                )
            ]
    table = pd.DataFrame(scores, columns=["distance", "rule", "length", "mean_pct", "sd_pct"])
    columns = ["record", "group", "distance", "length", "to_own_group", "to_other_group"]
    return {"success": _wide(table), "scores": table, "means": pd.DataFrame(means, columns=columns)}


def _check_groups(context: Context) -> None:
    if len(context.groups) != 2:
        raise InputError(
            f"Stretches compare two groups, and there are {len(context.groups)}. "
            "List two under `groups`."
        )
    for group in context.groups:
        members = [sample for sample in context.samples if sample.group == group]
        if len({sample.subject for sample in members}) < 2:
            raise InputError(
                f"Record '{members[0].id}' has no other subject in its group '{group}' to be "
                "compared with. Add one."
            )


def _title(distance: Mapping[str, Any]) -> str:
    title = _TITLES[distance["metric"]]
    if distance["metric"] == "dtw":
        title += " exact" if distance.get("band") is None else f" band {distance['band']}"
    return f"{title} (root)" if distance.get("root") else title


def _judge(
    context: Context, distance: Mapping[str, Any], draws: Sequence[Sequence[Floats]]
) -> tuple[Floats, Floats]:
    """Per cent success by repeat and rule, and each sample's mean distance to each group."""
    metric, labels = Metric(distance["metric"], distance.get("band")), context.labels
    folds = Scheme("leave_one_out").split(labels, context.subjects, context.rng("folds"))
    in_sample_order = np.argsort(np.nonzero(folds.test)[1])

    def one_repeat(stretches: Sequence[Floats]) -> tuple[list[float], Floats]:
        matrix = metric.matrix(stretches)
        matrix = np.sqrt(matrix) if distance.get("root") else matrix
        means = mean_distances(matrix, labels, folds)[in_sample_order]
        accuracies = [
            vote(distance_model(name, matrix), labels, folds).balanced_accuracy
            for name in context.experiment["classifiers"]
        ]
        return [float(meets_ordering(means).mean()), *accuracies], means

    success, means = zip(*thread_map(one_repeat, draws, context.threads), strict=True)
    return 100 * np.array(success), np.mean(means, axis=0)


def _wide(scores: pd.DataFrame) -> pd.DataFrame:
    """The paper's layout: one column for each length."""
    rows = [
        {"rule": rule, "distance": distance}
        | {
            f"N={row.length}": f"{row.mean_pct:.2f}"
            + ("" if np.isnan(row.sd_pct) else f" ± {row.sd_pct:.2f}")
            for row in cells.itertuples()
        }
        for rule, of_rule in scores.groupby("rule", sort=False)
        for distance, cells in of_rule.groupby("distance", sort=False)
    ]
    return pd.DataFrame(rows)
