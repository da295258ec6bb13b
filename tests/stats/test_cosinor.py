import numpy as np
import pandas as pd
import pytest

import repeats
from heartstrings.stats import cosinor
from repeats import HOURS, autocorrelated, rhythm


def fitted(values, hours=HOURS):
    return cosinor.parameter_table(cosinor.fit_cosinors(hours, values, 24), 24)


@pytest.mark.parametrize("acrophase", [0.1, 6, 15, 23.9])
def test_a_known_rhythm_is_recovered_in_spite_of_gaps(acrophase):
    values = rhythm(70, 8, acrophase) + autocorrelated(np.random.default_rng(0), 1, 0) / 50
    values[40:100] = np.nan
    row = fitted(values).iloc[0]
    assert row[list(cosinor.PARAMETERS)].tolist() == pytest.approx([70, 8, acrophase], abs=0.01)
    assert row["acrophase_low"] < row["acrophase_h"] < row["acrophase_high"]


@pytest.mark.slow
@pytest.mark.parametrize("correlation", [0.5, 0.8])
def test_cis_cover_and_the_test_holds_its_level_under_autocorrelation(correlation):
    noise = autocorrelated(np.random.default_rng(0), 2000, correlation)
    *coverage, found = repeats.cosinor_trials(noise)
    assert all(0.93 <= covered.mean() <= 0.97 for covered in coverage)
    assert 0.03 <= found.mean() <= 0.07


def test_the_filter_equals_dense_algebra():
    rng = np.random.default_rng(0)
    hours = np.sort(rng.choice(HOURS, 60, replace=False))
    design = cosinor._basis(hours, 24)
    weights, contrasts = np.linalg.pinv(design), np.linalg.svd(design)[0][:, 3:]
    residuals = contrasts @ rng.normal(size=(57, 2))
    constants, white = np.array([0.1, 2, 5]), np.array([0, 0.4, 0.8])
    covariances, variances, logs = cosinor._under_models(hours, design, residuals, constants, white)
    expected = []
    for n, (constant, fraction) in enumerate(zip(constants, white, strict=True)):
        matrix = (1 - fraction) * np.exp(
            -abs(hours[:, None] - hours) / constant
        ) + fraction * np.eye(60)
        inner, values = contrasts.T @ matrix @ contrasts, contrasts.T @ residuals
        variance = (values * np.linalg.solve(inner, values)).sum(axis=0) / 57
        assert covariances[n] == pytest.approx(weights @ matrix @ weights.T)
        assert variances[n] == pytest.approx(variance)
        expected.append(-np.linalg.slogdet(inner)[1] / 2 - 57 / 2 * np.log(variance))
    assert np.diff(logs, axis=0) == pytest.approx(np.diff(expected, axis=0))


@pytest.mark.parametrize("gap", [slice(200, None), slice(60, 170), slice(None)])
def test_too_little_of_the_day_gives_no_fit(gap):
    values = np.hstack([rhythm(70, 8, 15), np.ones((len(HOURS), 1))])
    values[gap] = np.nan
    assert fitted(values).isna().all(axis=None)


@pytest.mark.slow
def test_groups_are_covered_and_seldom_found_to_differ():
    rows = repeats.group_trials(np.random.default_rng(0), 1000, (6, 10), repeats.one_over_f)
    for name, outcomes in rows.items():
        low, high = (0.93, 0.97) if name.startswith("CI") else (0.03, 0.07)
        assert all(low <= outcome.mean() <= high for outcome in outcomes), name


def group(acrophase, amplitude, first=0):
    angle, rng = acrophase * np.pi / 12, np.random.default_rng(first)
    mean = [70, amplitude * np.cos(angle), amplitude * np.sin(angle)]
    return pd.DataFrame(rng.normal(mean, 0.3, (12, 3)), first + np.arange(12))


def test_acrophases_are_compared_across_midnight_and_only_where_there_is_a_rhythm():
    table = cosinor.rhythm_differences({"a": group(23, 5), "b": group(1, 5, 12)}, 24)
    assert table["difference"].tolist() == pytest.approx([0, 0, -2], abs=0.3)
    assert table["design"].eq("independent").all() and table["p_value"][2] < 1e-6
    table = cosinor.rhythm_differences({"a": group(23, 5), "b": group(11, 0)}, 24)
    assert table["design"][0] == "paired" and np.isnan(table["p_value"][2])
