"""Intervals, the AUC and the verdicts on baselines, on data whose truth is known."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist
from sklearn.metrics import roc_auc_score

import heartstrings
from heartstrings.core.notices import collected_notices
from heartstrings.stats.baselines import Comparator, comparators_of, measure_model, warn_of_controls
from heartstrings.stats.classifiers import distance_model
from heartstrings.stats.performance import (
    Estimate,
    accuracy_interval,
    auc_leaving_pairs_out,
    auc_within_folds,
    paired_difference,
)
from heartstrings.stats.predictions import PermutedPredictions
from point_clouds import cohort, validation


def polls_with(hits, sizes):
    labels = np.repeat([0, 1], sizes)
    right = np.concatenate([np.arange(size) < own for own, size in zip(hits, sizes, strict=True)])
    counts = np.eye(2, dtype=int)[:, np.where(right, labels, 1 - labels)]
    return PermutedPredictions(labels[None], counts[:, None], np.zeros(1))


@pytest.mark.parametrize(
    ("hits", "sizes", "difference"),
    [((56, 32), (70, 80), (0.0533, 0.3377)), ((10, 20), (10, 20), (0.7225, 1))],
)
def test_with_independent_calls_it_is_the_score_interval(hits, sizes, difference):
    """Of 56/70 - 48/80 and 10/10 - 0/20: Newcombe (1998), Statistics in Medicine 17:873."""
    found = accuracy_interval(polls_with(hits, sizes), np.zeros(1), np.arange(sum(sizes)))
    assert found[1:] == pytest.approx((1 + np.array(difference)) / 2, abs=0.0012)


def test_under_random_labels_the_interval_lies_above_chance_one_time_in_forty_and_never_below():
    rng, labels, misses = np.random.default_rng(0), np.repeat([0, 1], 15), []
    for seed in range(400):
        if seed % 20 == 0:
            strings = rng.integers(0, 2, (30, 1000))
            model = distance_model("nearest_group", heartstrings.distance_matrix(strings))
        accuracy = validation(rng.permutation(labels), seed=seed).performance(model).accuracy
        misses.append(accuracy.low > 0.5)
        assert accuracy.high >= 0.5
    assert 0.01 <= np.mean(misses) <= 0.04


def test_a_collapsed_baseline_counts_as_chance_and_a_large_studys_intervals_are_narrow():
    labels, _, distances = cohort((500, 500), 0.75, 0, dimensions=2)
    alike = np.tile(np.random.default_rng(0).normal(size=500), 2)[:, None]
    others = {"alike": Comparator(measure_model(alike), "baseline")}
    table, _ = validation(labels).tables("ours", distance_model("centred", distances), others)
    ours, baseline = table.to_dict("records")
    assert baseline["correct"] < 50 and (baseline["collapsed"], ours["collapsed"]) == ("yes", "no")
    assert baseline["low"] < baseline["balanced_accuracy"] == 0.5 < baseline["high"]
    assert baseline["distance_lead"] == pytest.approx(ours["balanced_accuracy"] - 0.5)
    assert (table["high"] - table["low"]).max() < 0.1


def test_a_small_lead_that_is_clear_is_not_about_as_well():
    labels, points, distances = cohort((2000, 2000), 1.5, 0, dimensions=2)
    blurred = points + np.random.default_rng(1).normal(0, 0.8, points.shape)
    others = {"blurred": Comparator(measure_model(blurred), "control")}
    table, _ = validation(labels).tables("ours", distance_model("centred", distances), others)
    control = table.iloc[1]
    assert 0 < control["lead_low"] < control["distance_lead"] < 0.1
    assert control["low"] > 0.5 and control["about_as_well"] == "no"


def test_the_interval_covers_the_accuracy_on_new_subjects():
    new_labels, new_points, _ = cohort((500, 500), 2, 1000, dimensions=100)
    covered = []
    for seed in range(150):
        labels, points, distances = cohort((15, 15), 2, seed, dimensions=100)
        own = validation(labels, seed=seed).performance(distance_model("nearest_group", distances))
        nearest = (cdist(new_points, points) @ np.eye(2)[labels]).argmin(axis=1)
        covered.append(own.accuracy.low <= np.mean(nearest == new_labels) <= own.accuracy.high)
    assert 0.91 <= np.mean(covered) < 1


def test_the_auc_leaves_every_pair_out():
    labels, _, distances = cohort((9, 7), separation=1)
    ahead = []
    for a, b in itertools.product(range(9), range(9, 16)):
        rest = ~np.isin(range(16), [a, b])
        to_groups = [distances[[a, b]][:, rest & (labels == g)].mean(axis=1) for g in (0, 1)]
        ahead.append(np.diff(to_groups[0] - to_groups[1])[0] > 0)
    model = distance_model("nearest_group", distances)
    assert auc_leaving_pairs_out(model, labels, np.arange(16)) == pytest.approx(np.mean(ahead))


def test_with_fixed_references_the_auc_equals_scikit_learn():
    labels, _, distances = cohort(separation=1)
    model, folds = distance_model("nearest_group", distances), validation(labels, "fixed").folds()
    theirs = roc_auc_score(labels[folds.test[0]], np.diff(model(labels, folds))[:, 0])
    assert auc_within_folds(model, labels, folds) == pytest.approx(theirs)


@pytest.mark.parametrize("sizes", [(8, 8), (40, 10), (6, 6, 6)])
def test_the_auc_of_noise_is_a_half(sizes):
    areas = []
    for seed in range(250):
        labels, points, _ = cohort(sizes, 0, seed)
        model = measure_model(points[:, :1])
        areas.append(auc_leaving_pairs_out(model, labels, np.arange(len(labels))))
    assert np.mean(areas) == pytest.approx(0.5, abs=0.035)


def test_the_paired_difference_narrows_as_errors_agree():
    ours, theirs = Estimate(0.8, 0.7, 0.9), Estimate(0.7, 0.6, 0.8)
    assert paired_difference(ours, theirs, 0) == pytest.approx((0.1, -0.042, 0.242))
    assert paired_difference(ours, theirs, 0.875) == pytest.approx((0.1, 0.05, 0.15))


def statistics_of(distances, labels, comparators, seed=0):
    model = distance_model("nearest_group", distances)
    return validation(labels, seed=seed).tables("distance", model, comparators)[0]


def test_a_baseline_wins_when_that_is_clear_and_seldom_on_noise():
    labels, points, _ = cohort()
    table = statistics_of(
        cohort(separation=0)[2], labels, {"x": Comparator(measure_model(points), "baseline")}
    )
    assert table["baseline_wins"].tolist() == ["", "yes"] and table["lead_high"][1] < 0
    ahead, wins = 0, 0
    for seed in range(60):
        labels, points, distances = cohort((8, 8), 0, seed)
        comparator = Comparator(
            measure_model(np.random.default_rng(seed + 99).random((16, 1))), "baseline"
        )
        row = statistics_of(distances, labels, {"x": comparator}, seed).iloc[1]
        ahead, wins = ahead + (row["distance_lead"] < 0), wins + (row["baseline_wins"] == "yes")
    assert ahead > 15 and wins <= 2


def test_a_control_that_keeps_up_is_named_and_one_that_knows_nothing_is_not():
    labels, points, distances = cohort()
    measures = pd.DataFrame({"sampling_hz": np.full(40, 250.0)})
    variables = {"age": 30 + 30.0 * labels[:, None] + points[:, [3]], "sex": np.eye(2)[[0, 1] * 20]}
    table = statistics_of(distances, labels, comparators_of(measures, variables))
    assert dict(table[["method", "about_as_well"]][1:].to_numpy()) == {
        "sampling rate alone": "no",
        "age alone": "yes",
        "sex alone": "no",
    }
    with collected_notices() as notices:
        warn_of_controls(table)
        warn_of_controls(table[table["method"] != "age alone"])
    assert [notice.fields["controls_pct"] for notice in notices] == [{"age": 100}]
