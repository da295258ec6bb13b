"""Distances between random stretches of two groups, judged by a test and by classifiers."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from heartstrings.arrays import Floats
from heartstrings.classify.classifiers import distance_model, mean_distances
from heartstrings.classify.folds import leave_one_out
from heartstrings.classify.votes import vote
from heartstrings.distances.metrics import METRICS, Metric
from heartstrings.experiments.context import Context, Results
from heartstrings.experiments.stretches.settings import StretchDistance, Stretches
from heartstrings.measure.stretches import meets_ordering, random_stretches
from heartstrings.parallel import thread_map

TEST = "paper's test"


def run(context: Context[Stretches]) -> Results:
    experiment = context.experiment
    series = [r.ms / r.ms.mean() for r in context.recordings(max(experiment.lengths))]
    rules = [TEST, *(name.replace("_", " ") for name in experiment.classifiers)]
    distances = {_title(distance): distance for distance in experiment.distances}
    scores, means = [], []
    for title, distance in distances.items():
        for length in sorted(experiment.lengths):
            # The stream is named by the length alone, so every distance sees the same stretches.
            rng = context.experiment.rng(f"stretches of {length}")
            draws = [random_stretches(series, length, rng) for _ in range(experiment.repeats)]
            success, to_groups = _judge(context, distance, draws)
            scores += [
                (title, rule, length, column.mean(), pd.Series(column).std())
                for rule, column in zip(rules, success.T, strict=True)
            ]
            means += [
                (member.name, member.group, title, length, row[label], row[1 - label])
                for member, label, row in zip(
                    context.members, context.labels, to_groups, strict=True
                )
            ]
    table = pd.DataFrame(scores, columns=["distance", "rule", "length", "mean_pct", "sd_pct"])
    columns = ["record", "group", "distance", "length", "to_own_group", "to_other_group"]
    return {"success": _wide(table), "scores": table, "means": pd.DataFrame(means, columns=columns)}


def _title(distance: StretchDistance) -> str:
    title = distance.metric.capitalize()
    if METRICS[distance.metric].warps:
        band = "exact" if distance.band is None else f"band {distance.band}"
        title = f"{distance.metric.upper()} {band}"
    return f"{title} (root)" if distance.root else title


def _judge(
    context: Context[Stretches], distance: StretchDistance, draws: Sequence[Sequence[Floats]]
) -> tuple[Floats, Floats]:
    """Per cent success by repeat and rule, and each member's mean distance to each group."""
    metric, labels = Metric(distance.metric, distance.band), context.labels
    folds = leave_one_out(context.subjects)
    in_member_order = np.argsort(np.nonzero(folds.test)[1])

    def one_repeat(stretches: Sequence[Floats]) -> tuple[list[float], Floats]:
        matrix = metric.matrix(stretches)
        matrix = np.sqrt(matrix) if distance.root else matrix
        means = mean_distances(matrix, labels, folds)[in_member_order]
        accuracies = [
            vote(distance_model(name, matrix), labels, folds).balanced_accuracy
            for name in context.experiment.classifiers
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
