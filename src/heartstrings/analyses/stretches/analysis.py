"""Distances between random stretches of two groups (Vlachothanasi and Manis 2017).

The paper's test of their order stands beside cross-validated classifiers.
"""

import hashlib
from collections.abc import Sequence

import numpy as np
import pandas as pd

from heartstrings.analyses.classification import comparators, cross_validation
from heartstrings.analyses.cohort import Cohort, Results
from heartstrings.analyses.stretches.settings import StretchDistance, Stretches
from heartstrings.core.arrays import Bools, Floats
from heartstrings.core.fingerprints import code_fingerprint
from heartstrings.core.progress import thread_map
from heartstrings.distances.pairwise import pairwise
from heartstrings.preprocess.cache import Cache
from heartstrings.stats.baselines import warn_of_controls
from heartstrings.stats.classifiers import distance_model, mean_distances
from heartstrings.stats.folds import leave_one_out
from heartstrings.stats.permanova import permanova
from heartstrings.stats.predictions import cross_predict
from heartstrings.stats.settings import Validating

_PAPERS_TEST = "paper's test"
_DRAWS_AT_ONCE, _MAX_CACHED_RECORDS = 10, 100
_VALIDATED_COLUMNS = [
    "distance", "classifier", "tested", "correct", "balanced_accuracy", "low", "high", "p_value",
]  # fmt: skip


def run(cohort: Cohort[Stretches]) -> Results:
    """Score the paper's test and each classifier, for each distance and length."""
    experiment = cohort.experiment
    series = scaled_series(cohort)
    rules = [_PAPERS_TEST, *(name.replace("_", " ") for name in experiment.classifiers)]
    distances = {_title(distance): distance for distance in experiment.distances}
    scores, means, associations = [], [], []
    validated: list[dict[str, object]] = []
    for title, distance in distances.items():
        for length in sorted(experiment.lengths):
            success, matrix = _score_draws(cohort, distance, draws_of(series, length, experiment))
            if not validated and length == max(experiment.lengths):
                validated = [{"distance": title} | row for row in _validated(cohort, matrix)]
            to_groups = _to_groups(cohort, matrix)
            associations.append(
                {"distance": title, "length": length} | _association(cohort, matrix)
            )
            scores += [
                (title, rule, length, column.mean(), pd.Series(column).std())
                for rule, column in zip(rules, success.T, strict=True)
            ]
            means += [
                (member.name, member.group, title, length, row[label], row[1 - label])
                for member, label, row in zip(cohort.members, cohort.labels, to_groups, strict=True)
            ]
    table = pd.DataFrame(scores, columns=["distance", "rule", "length", "mean_pct", "sd_pct"])
    columns = ["record", "group", "distance", "length", "to_own_group", "to_other_group"]
    return {
        "success": _wide(table),
        "scores": table,
        "means": pd.DataFrame(means, columns=columns),
        "association": pd.DataFrame(associations),
        "validated": pd.DataFrame(validated, columns=_VALIDATED_COLUMNS),
        "controls": _controls(cohort, table[table["rule"] != _PAPERS_TEST]["mean_pct"].max() / 100),
    }


def scaled_series(cohort: Cohort[Stretches]) -> list[Floats]:
    """Return each member's intervals, divided by their mean."""
    return [r.ms / r.ms.mean() for r in cohort.recordings(max(cohort.experiment.lengths))]


def draws_of(series: Sequence[Floats], length: int, experiment: Stretches) -> list[list[Floats]]:
    """Draw the stretches of each repeat. The length names the stream, so distances share them."""
    rng = experiment.rng(f"stretches of {length}")
    return [_random_stretches(series, length, rng) for _ in range(experiment.repeats)]


def _random_stretches(
    series: Sequence[Floats], length: int, rng: np.random.Generator
) -> list[Floats]:
    """Draw one run of `length` values from each series. Every start is equally likely."""
    starts = rng.integers([len(values) - length + 1 for values in series])
    return [values[start : start + length] for values, start in zip(series, starts, strict=True)]


def meets_ordering(means: Floats) -> Bools:
    """Return whether each member passes the paper's test, from its mean distance to each group.

    The test is second-second < between < first-first. A member of the first group passes if
    between < within, and one of the second if within < between. Both say that the second group is
    nearer, so the subject's own label drops out.
    """
    return np.asarray(means[:, 1] < means[:, 0])


def matrix_of(distance: StretchDistance, cache: Cache, stretches: Sequence[Floats]) -> Floats:
    """Measure all pairs. A small matrix is cached, since the paper's claims use the same draws."""
    metric, size = distance.distance(), len(stretches)

    def measure() -> Floats:
        return pairwise(metric, stretches).distances().ravel()

    if size > _MAX_CACHED_RECORDS:
        cells = measure()
    else:
        content = hashlib.sha256(np.concatenate(stretches).tobytes()).hexdigest()
        key = [content, size, metric.family, code_fingerprint("distances/pairwise.py")]
        cells = cache.memoised_array(key, measure)
    return (np.sqrt(cells) if distance.root else cells).reshape(size, size)


def _title(distance: StretchDistance) -> str:
    parameters = distance.distance().parameters
    if distance.metric == "fastdtw":
        title = f"FastDTW radius {parameters['band']}"
    elif distance.metric == "dtw":
        title = "DTW exact" if distance.band is None else f"DTW band {distance.band}"
    else:
        values = (f"{key} {value}" for key, value in parameters.items())
        title = " ".join([distance.metric.capitalize(), *values])
    return f"{title} (root)" if distance.root else title


def _score_draws(
    cohort: Cohort[Stretches], distance: StretchDistance, draws: Sequence[Sequence[Floats]]
) -> tuple[Floats, Floats]:
    """Return the per cent success by repeat and rule, and the mean of the repeats' matrices."""
    labels, folds = cohort.labels, leave_one_out(cohort.subjects)

    def score_draw(stretches: Sequence[Floats]) -> tuple[list[float], Floats]:
        matrix = matrix_of(distance, cohort.cache, stretches)
        accuracies = [
            cross_predict(distance_model(name, matrix), labels, folds).balanced_accuracy
            for name in cohort.experiment.classifiers
        ]
        return [float(meets_ordering(_to_groups(cohort, matrix)).mean()), *accuracies], matrix

    success, total = [], np.zeros((len(labels), len(labels)))
    for start in range(0, len(draws), _DRAWS_AT_ONCE):
        batch = draws[start : start + _DRAWS_AT_ONCE]
        for proportions, matrix in thread_map(score_draw, batch, cohort.threads):
            success.append(proportions)
            total += matrix
    return 100 * np.array(success), total / len(draws)


def _to_groups(cohort: Cohort[Stretches], matrix: Floats) -> Floats:
    """Return each member's mean distance to the other subjects of each group."""
    folds = leave_one_out(cohort.subjects)
    return mean_distances(matrix, cohort.labels, folds)[np.argsort(folds.tested)]


def _association(cohort: Cohort[Stretches], matrix: Floats) -> dict[str, object]:
    terms, permutations = {"group": np.eye(2)[cohort.labels]}, Validating().permutations
    table = permanova(matrix, terms, cohort.subjects, permutations, cohort.experiment.rng)
    return dict(table.iloc[0])


def _validated(cohort: Cohort[Stretches], matrix: Floats) -> list[dict[str, object]]:
    """Test each classifier against permuted labels, which the scores of single repeats are not."""
    performance = cross_validation(cohort).performance
    return [
        {"classifier": name, **performance(distance_model(name, matrix)).columns()}
        for name in cohort.experiment.classifiers
    ]


def _controls(cohort: Cohort[Stretches], best: float) -> pd.DataFrame:
    """Compare each control with the best accuracy. Length is no control: all stretches share it."""
    rates = pd.DataFrame({"sampling_hz": [r.sampling_hz for r in cohort.recordings()]})
    validation, rows = cross_validation(cohort), []
    for name, control in comparators(cohort, rates).items():
        performance = validation.performance(control.model)
        is_close = performance.is_significant and performance.accuracy.high >= best
        verdict = {"role": control.role, "about_as_well": "yes" if is_close else "no"}
        rows.append({"method": name, **performance.columns(), **verdict})
    warn_of_controls(table := pd.DataFrame(rows), best)
    return table


def _wide(scores: pd.DataFrame) -> pd.DataFrame:
    """Lay the scores out as the paper does, with one column for each length."""
    rows = [
        {"rule": rule, "distance": distance}
        | {
            f"N={row.length}": f"{row.mean_pct:.2f}"
            + ("" if np.isnan(row.sd_pct) else f" ± {row.sd_pct:.2f}")
            for row in cells.itertuples()
        }
        for rule, rule_rows in scores.groupby("rule", sort=False)
        for distance, cells in rule_rows.groupby("distance", sort=False)
    ]
    return pd.DataFrame(rows)
