"""The tests of many variables, and their effect sizes, against SciPy and on known truths."""

import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import cdist

from heartstrings.stats import ridge
from heartstrings.stats.design import design_of, spline_columns
from heartstrings.stats.effect_sizes import hedges_g, partial_correlation, partial_eta_squared
from heartstrings.stats.multiple_tests import (
    combined_p_values,
    distance_statistics,
    max_t_adjusted,
    p_values,
    permuted_terms,
    variable_statistics,
)
from heartstrings.stats.ordination import gower_centred
from heartstrings.stats.permanova import permanova


def design(labels, subjects=None, covariates=()):
    labels = np.asarray(labels)
    subjects = np.arange(len(labels)) if subjects is None else np.asarray(subjects)
    return design_of(np.eye(labels.max() + 1)[labels], covariates, subjects)


def statistics_of(model, values, seed=0, count=99):
    terms = np.concatenate(list(permuted_terms(model, count, np.random.default_rng(seed))))
    return variable_statistics(model, values, terms)


def test_the_statistic_is_the_smaller_of_students_and_welchs_t_on_the_known_values():
    values = np.random.default_rng(0).normal(size=(20, 30)) * np.repeat([1, 3], [6, 14])[:, None]
    values[:6, ::2] *= 9
    values[3, :5] = values[[0, 15], 7] = np.nan
    ts = (
        stats.ttest_ind(values[:6], values[6:], equal_var=equal, nan_policy="omit").statistic ** 2
        for equal in (True, False)
    )
    ours = statistics_of(design(np.repeat([0, 1], [6, 14]))[0], values)
    assert ours[0] == pytest.approx(np.minimum(*ts))


def test_subjects_in_both_groups_get_the_paired_t_test_of_their_means():
    rng, subjects = np.random.default_rng(0), np.tile(np.arange(9), 3)
    values = rng.normal(size=(27, 4)) + 5 * rng.normal(size=(9, 1))[subjects]
    model, units = design(np.repeat([0, 1, 1], 9), subjects)
    paired = stats.ttest_rel(values[:9], (values[9:18] + values[18:]) / 2)
    assert statistics_of(model, units.means(values))[0] == pytest.approx(paired.statistic**2)
    table, interval = hedges_g(model, units.means(values)), paired.confidence_interval()
    assert table["p_value"].to_numpy() == pytest.approx(paired.pvalue)
    assert table["difference_low"].to_numpy() == pytest.approx(interval.low)


def test_the_effect_sizes_equal_their_definitions():
    rng = np.random.default_rng(0)
    values, outcome, sex = rng.normal(size=(30, 1)), rng.normal(size=30), rng.integers(0, 2, 30)
    t = stats.ttest_ind(values[:12], values[12:]).statistic[0]
    g = hedges_g(design(np.repeat([0, 1], [12, 18]))[0], values)["effect_size"][0]
    assert g == pytest.approx(t * np.sqrt(1 / 12 + 1 / 18) * (1 - 3 / (4 * 28 - 1)))
    f = stats.f_oneway(*values.reshape(3, 10)).statistic
    eta_squared = partial_eta_squared(design(np.repeat([0, 1, 2], 10))[0], values)["effect_size"][0]
    assert eta_squared == pytest.approx(2 * f / (2 * f + 27))
    within = (v - (np.bincount(sex, v) / np.bincount(sex))[sex] for v in (values[:, 0], outcome))
    model, _ = design_of(outcome[:, None], [np.eye(2)[sex]], np.arange(30))
    r = partial_correlation(model, values)["effect_size"][0]
    assert r == pytest.approx(stats.pearsonr(*within).statistic)


@pytest.mark.parametrize("case", ["independent", "unequal", "paired", "three", "outcome"])
def test_the_intervals_cover_the_true_effect(case):
    rng, labels = np.random.default_rng(0), np.repeat([0, 1], [8, 22] if case == "unequal" else 15)
    noise, truth = rng.normal(size=(30, 2000)), -0.8
    if case == "three":
        labels, truth = np.repeat([0, 1, 2], 10), 0.4
        table = partial_eta_squared(design(labels)[0], noise + labels[:, None])
    elif case == "outcome":
        x, truth = rng.normal(size=(30, 1)), 0.3
        values = 0.3 * (x - x.mean()) / x.std() + np.sqrt(0.91) * noise
        table = partial_correlation(design_of(x, [], np.arange(30))[0], values)
    else:
        subjects = np.tile(np.arange(15), 2) if case == "paired" else np.arange(30)
        values = (noise + rng.normal(size=(30, 2000))[subjects]) / np.sqrt(2)
        table = hedges_g(design(labels, subjects)[0], values + 0.8 * labels[:, None])
    assert 0.93 <= np.mean((table["low"] <= truth) & (truth <= table["high"])) <= 0.975


def test_the_step_down_equals_its_definition_and_skips_what_cannot_be_tested():
    values = (
        np.random.default_rng(0).normal(size=(16, 7)) + np.outer(np.arange(16) > 7, range(7)) / 4
    )
    values[:, 2] = 0.1
    statistics = statistics_of(design(np.arange(16) // 8)[0], values)
    expected, remaining, highest = np.full(7, np.nan), [0, 1, 3, 4, 5, 6], 0
    for column in sorted(remaining, key=lambda column: -statistics[0, column]):
        p_value = np.mean(statistics[:, remaining].max(axis=1) >= statistics[0, column] - 1e-9)
        expected[column] = highest = max(highest, p_value)
        remaining.remove(column)
    assert max_t_adjusted(statistics) == pytest.approx(expected, nan_ok=True)
    assert not (p_values(statistics) > expected).any() and np.isnan(p_values(statistics)[2])


@pytest.mark.slow
@pytest.mark.parametrize("case", ["independent", "recorded thrice", "paired", "three", "by age"])
def test_without_a_difference_one_study_in_twenty_raises_an_alarm(case):
    alarms = []
    for seed in range(500):
        rng, subjects, covariates = np.random.default_rng([1, seed]), np.arange(36), []
        labels = np.arange(36) // (12 if case == "three" else 18)
        subjects = {"recorded thrice": subjects // 3, "paired": subjects % 18}.get(case, subjects)
        values = rng.normal(size=(36, 12)) + 2 * rng.normal(size=(36, 12))[subjects]
        values[rng.random(36) < 0.2, 0] = np.nan
        if case == "by age":
            age = rng.uniform(20, 80, 36)
            labels, covariates = 1 * (age + rng.normal(0, 8, 36) > 45), [age[:, None]]
            values += 30 * np.exp(-age / 20)[:, None]
        model, units = design(labels, subjects, covariates)
        statistics = statistics_of(model, units.means(values), seed)
        overall, _ = combined_p_values([statistics[:, :1], statistics[:, 1:4], statistics[:, 4:]])
        alarms.append([overall <= 0.05, np.nanmin(max_t_adjusted(statistics)) <= 0.05])
    assert np.mean(alarms, axis=0) == pytest.approx([0.05, 0.05], abs=0.025)


def test_the_distances_part_of_the_one_test_is_permanova():
    points, labels = np.random.default_rng(0).normal(size=(21, 3)), np.arange(21) // 7
    distances, (model, units) = cdist(points, points), design(labels)
    terms = np.concatenate(list(permuted_terms(model, 199, np.random.default_rng(5))))
    ours = distance_statistics(model, units, gower_centred(distances), terms)
    groups, rng = {"group": np.eye(3)[labels]}, lambda _: np.random.default_rng(5)
    table = permanova(distances, groups, np.arange(21), 199, rng)
    assert combined_p_values([ours])[0] == table["p_value"][0] > 0.05
    assert table["r_squared_chance"][0] == pytest.approx(2 / 20, rel=0.1)
    # Two records either side of each point are one unit, and one without a covariate is none.
    twice, known = np.vstack([points + 1, points - 1, [[9, 9, 9]]]), np.append([1.0] * 42, np.nan)
    model, units = design([*labels, *labels, 0], np.arange(43) % 21, [known[:, None]])
    gram = gower_centred(cdist(twice, twice))
    assert distance_statistics(model, units, gram, terms) == pytest.approx(ours)


@pytest.mark.parametrize(
    ("values", "subjects", "columns"),
    [(range(11), 11, 1), (range(20), 20, 3), (range(99), 99, 5), ([0] * 90 + [1, 2, 3], 93, 3)],
)
def test_a_spline_grows_with_the_subjects_and_holds_the_straight_line(values, subjects, columns):
    values = np.array(values, float)[:, None]
    spline = spline_columns(values, subjects)
    assert np.linalg.matrix_rank(spline) == columns and (spline[:, :1] == values).all()


def test_a_prediction_depends_on_no_other_tested_record_and_on_no_tested_outcome():
    rng, train = np.random.default_rng(0), np.arange(60) < 45
    points, hrv = rng.normal(size=(2, 60, 4))
    outcome = 3 * points[:, 0] + rng.normal(size=60)

    def predicted():
        distances = np.sqrt(cdist(points, points) ** 2 + 100) * (1 - np.eye(60))
        return ridge.predict_outcome(distances, hrv, outcome, np.arange(60), train)

    before = predicted()
    errors = {name: np.abs(values - outcome)[45:].mean() for name, values in before.items()}
    assert max(errors[ridge.DISTANCE], errors[ridge.JOINT]) < 1.3 < 2 < errors[ridge.HRV]
    points[46:], hrv[46:], outcome[45:] = 9 * points[46:], hrv[46:] + 5, -outcome[45:]
    assert {name: values[45] for name, values in predicted().items()} == pytest.approx(
        {name: values[45] for name, values in before.items()}
    )
