"""The claims of Vlachothanasi and Manis. The first group is the young, and the second the old.

These are the paper's own subjects, so its table is compared allowing only for the random draws.
"""

import functools
import itertools
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import sqrt

import numpy as np

from heartstrings.analyses.stretches.analysis import (
    draws_of,
    matrix_of,
    meets_ordering,
    scaled_series,
)
from heartstrings.analyses.stretches.settings import StretchDistance, Stretches
from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.core.progress import thread_map
from heartstrings.papers.claims import (
    CLEAN,
    Check,
    Claim,
    Evidence,
    NotRunError,
    Numbered,
    Scenario,
    batched_control,
    permutation_control,
    published_table,
)
from heartstrings.papers.uncertainty import Target, jackknife, mean_of, percentage
from heartstrings.stats.classifiers import distance_model
from heartstrings.stats.folds import leave_one_out
from heartstrings.stats.permutations import in_batches
from heartstrings.stats.predictions import cross_predict

_LENGTHS, _REPEATS = (64, 128, 256, 512, 1024, 2048, 4096), 50
_ONE_SUBJECT_PCT = 2.5
_BATCH_SIZE = 10
_DISTANCES = {
    "Euclidean": StretchDistance(metric="euclidean"),
    "Manhattan": StretchDistance(metric="manhattan", root=True),
    "DTW": StretchDistance(metric="fastdtw"),
}
# The paper names only "a fast version" of DTW. A Sakoe-Chiba band is the other common one.
_BANDED = Check("with banded DTW in place of FastDTW")
_BANDED_DTW, _DTW_CHECKS = StretchDistance(metric="dtw", band=1), (CLEAN, _BANDED)


@functools.cache
def _matrices(scenario: Scenario[Stretches], name: str) -> Floats:
    """Return the matrices of one distance, by length and by draw."""
    cohort = scenario.cohort
    if not set(_LENGTHS) <= set(cohort.experiment.lengths):
        raise NotRunError("the claim needs the paper's seven lengths")
    if scenario.check is _BANDED and name != "DTW":
        return _matrices(scenario.scenarios.get("stretches", Stretches), name)
    distance = _BANDED_DTW if scenario.check is _BANDED else _DISTANCES[name]
    series, measure = scaled_series(cohort), partial(matrix_of, distance, cohort.cache)
    draws = (draws_of(series, length, cohort.experiment) for length in _LENGTHS)
    return np.array([thread_map(measure, of_length, cohort.threads) for of_length in draws])


def _group_means(matrices: Floats, labels: Ints, subjects: Ints) -> Floats:
    """Return each record's mean distance to each group's other subjects, along the last axis."""
    members, others = np.eye(2)[:, labels], subjects[:, None] != subjects
    if len(np.unique(subjects)) < len(subjects):
        matrices = matrices * others
    rows = matrices.reshape(-1, len(labels))
    totals = np.column_stack([rows @ group for group in members]).reshape(*matrices.shape[:-1], 2)
    counts = others @ members.T
    return np.asarray(totals / np.where(counts > 0, counts, np.nan))


def _passing(subjects: Ints, matrices: Floats, labels: Ints) -> Floats:
    """Return the percentage of subjects who meet the paper's test, for each matrix."""
    means = _group_means(matrices, labels, subjects)
    passes = meets_ordering(means.reshape(-1, 2)).reshape(means.shape[:-1])
    return np.asarray(100 * passes.mean(axis=-1))


def _permuted_passing(scenario: Scenario[Stretches], matrices: Floats) -> Callable[[int], Floats]:
    """Return a function that gives `_passing` for further permutations, along a new last axis."""
    subjects, permutations = scenario.cohort.subjects, scenario.label_permutations()
    others = subjects[:, None] != subjects
    rows = (matrices * others).reshape(-1, len(subjects))

    def passing(labellings: Ints) -> Floats:
        members = np.eye(2)[:, labellings].reshape(-1, len(subjects))
        counts = members @ others
        means = (members @ rows.T).reshape(len(members), -1, len(subjects))
        means /= np.where(counts > 0, counts, np.nan)[:, None]
        passes = meets_ordering(means.reshape(2, -1).T).reshape(len(labellings), -1, len(subjects))
        return np.asarray(100 * passes.mean(axis=2).T.reshape(*matrices.shape[:-2], -1))

    return lambda count: np.concatenate(
        [passing(batch) for batch in in_batches(permutations, count, _BATCH_SIZE)], axis=-1
    )


def _table_row(name: str, scenario: Scenario[Stretches]) -> Evidence:
    matrices = _matrices(scenario, name)
    shares = _passing(scenario.cohort.subjects, matrices, scenario.cohort.labels)
    results = [mean_of(draws) for draws in shares]
    gap = np.abs(shares.mean(axis=1) - _published(name)[0]).max()
    permuted = _permuted_passing(scenario, matrices)
    control = batched_control(
        lambda count: permuted(count).mean(axis=(0, 1)), shares.mean(), unit=" %"
    )
    return Evidence(
        f"{_span(shares.mean(axis=1))}; largest difference {gap:.1f} points", results, control
    )


def _ordering(scenario: Scenario[Stretches]) -> Evidence:
    matrices = np.array([_matrices(scenario, name).mean(axis=1) for name in _DISTANCES])
    subjects = scenario.cohort.subjects

    def min_step(labels: Ints, kept: Bools | slice = slice(None)) -> float:
        groups = labels[kept]
        means = _group_means(matrices[..., kept, :][..., kept], groups, subjects[kept])
        young, old = (means[..., groups == group, :].mean(axis=-2) for group in (0, 1))
        steps = young[..., 0] / young[..., 1], old[..., 0] / old[..., 1]
        return float(100 * (np.min(steps) - 1))

    step = jackknife(partial(min_step, scenario.cohort.labels), len(subjects))
    control = permutation_control(min_step, step.value, scenario.label_permuter(), unit=" %")
    return Evidence(f"smallest increase {step.text(0, ' %')}", [step], control)


def _longer_is_better(scenario: Scenario[Stretches]) -> Evidence:
    ends = np.array([_matrices(scenario, name)[[0, -1]] for name in _DISTANCES])
    permuted = _permuted_passing(scenario, ends)

    def gains(passing: Floats) -> Floats:
        shortest, longest = passing.mean(axis=0)
        return np.asarray(longest - shortest)

    gain = mean_of(gains(_passing(scenario.cohort.subjects, ends, scenario.cohort.labels)))
    control = batched_control(
        lambda count: gains(permuted(count)).mean(axis=0), gain.value, digits=1, unit=" points"
    )
    return Evidence(
        f"N = {_LENGTHS[-1]} minus N = {_LENGTHS[0]}: {gain.text(1, ' points')}",
        [gain],
        control,
    )


def _label_blind_accuracy(scenario: Scenario[Stretches]) -> Evidence:
    """Measure the accuracy of the better of two classifiers, in the paper's best case."""
    folds, matrices = leave_one_out(scenario.cohort.subjects), _matrices(scenario, "Manhattan")[-1]

    def accuracies(matrix: Floats, labels: Ints) -> list[float]:
        models = (distance_model(name, matrix) for name in ("nearest_group", "label_blind"))
        return [100 * cross_predict(model, labels, folds).balanced_accuracy for model in models]

    by_draw = np.array([accuracies(matrix, scenario.cohort.labels) for matrix in matrices])
    nearest, blind = map(mean_of, by_draw.T)
    best, draws = max(nearest, blind), itertools.cycle(matrices)
    # Each permutation has one draw, which varies more than a mean of all: that is conservative.
    control = permutation_control(
        lambda labels: max(accuracies(next(draws), labels)),
        best.value,
        scenario.label_permuter(),
        unit=" %",
    )
    size = len(folds.test)
    elsewhere = percentage(best.value / 100 * size, size)
    ours = (
        f"nearest group {nearest.value:.0f} %, label-blind {blind.value:.0f} %; "
        f"95 % CI of the higher, {elsewhere.low:.0f} to {elsewhere.high:.0f} %"
    )
    return Evidence(ours, [best], control)


def _span(shares: Floats) -> str:
    return f"{shares.min():.1f}–{shares.max():.1f} %"


def _published(name: str) -> Floats:
    """Return the means and the SDs over the draws that Table 1 prints for a distance."""
    cells = published_table("vlachothanasi_table1").loc[name].astype(str)
    return np.array([[*map(float, cell.split("±")), 0][:2] for cell in cells]).T


def _row_claim(name: str) -> Claim:
    means, spreads = _published(name)
    margins = _ONE_SUBJECT_PCT + 2 * spreads / sqrt(_REPEATS)
    return Claim(
        f"passing_{name.lower()}",
        Numbered("Table", 1),
        f"subjects meeting the criterion, {name}",
        f"{means.min():g}–{means.max():g} %",
        "stretches",
        Stretches,
        partial(_table_row, name),
        [Target(mean - margin, mean + margin) for mean, margin in zip(means, margins, strict=True)],
        f"At no length is the percentage significantly further than {_ONE_SUBJECT_PCT} points (one "
        "of the paper's subjects) from the published one.",
    )


CLAIMS = [
    Claim(
        "distance_ordering",
        None,
        "Mean distances: old–old < young–old < young–young",
        "in that order",
        "stretches",
        Stretches,
        _ordering,
        [Target(least=0)],
        "The order is not significantly reversed for any distance or length.",
        _DTW_CHECKS,
    ),
    _row_claim("Euclidean"),
    _row_claim("Manhattan"),
    replace(
        _row_claim("DTW"),
        checks=_DTW_CHECKS,
        note=lambda scenario: (
            "The paper specifies only a fast version of DTW. We used FastDTW, and repeated the "
            f"analysis with a Sakoe–Chiba band of radius {_BANDED_DTW.band}."
        ),
    ),
    Claim(
        "longer_stretches",
        Numbered("Table", 1),
        "longer stretches meet the criterion more often",
        "increases with N",
        "stretches",
        Stretches,
        _longer_is_better,
        [Target(least=0)],
        "Averaged over the distances, the percentage is not significantly lower for the longest "
        "stretches than for the shortest.",
        _DTW_CHECKS,
    ),
    Claim(
        "label_hidden",
        None,
        "The distances classify subjects of unknown age group",
        "accuracy mostly above 95 %",
        "stretches",
        Stretches,
        _label_blind_accuracy,
        [Target(least=95)],
        "In the paper's best case (Manhattan distance, longest stretches), the balanced accuracy "
        "of the better of two classifiers is not significantly below 95 %.",
    ),
]
