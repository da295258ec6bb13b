import numpy as np
import pandas as pd
import pytest
from scipy import stats

from heartstrings.stats.differences import group_differences

VALUES = np.random.default_rng(0).normal(np.repeat([1, 0], 10), np.repeat([2, 1], 10))
LABELS = np.repeat([0, 1], 10)


def differences(values, labels, subjects):
    return group_differences(pd.DataFrame({"x": values}), ["a", "b"], labels, subjects).iloc[0]


@pytest.mark.parametrize(
    ("design", "subjects", "theirs"),
    [
        ("independent", np.arange(20), stats.ttest_ind(VALUES[:10], VALUES[10:], equal_var=False)),
        ("paired", np.arange(20) % 10, stats.ttest_rel(VALUES[:10], VALUES[10:])),
    ],
)
def test_intervals_equal_scipys_and_a_subject_counts_once(design, subjects, theirs):
    for times in (1, 3):
        row = differences(*(np.repeat(column, times) for column in (VALUES, LABELS, subjects)))
        assert row["design"] == design
        assert row[["low", "high", "p_value"]].tolist() == pytest.approx(
            [*theirs.confidence_interval(), theirs.pvalue]
        )


def test_holm_allows_for_the_rows_that_have_a_p_value():
    measures = pd.DataFrame(
        {"weak": VALUES, "flat": 1.0, "none": np.nan, "clear": VALUES + 9 * LABELS}
    )
    table = group_differences(measures, ["a", "b"], LABELS, np.arange(20)).set_index("measure")
    assert table["p_holm"]["clear"] == 2 * table["p_value"]["clear"]
    assert table["p_holm"]["weak"] == table["p_value"]["weak"]
    assert table["difference"]["flat"] == 0 and table["low"][["flat", "none"]].isna().all()


def test_a_group_of_one_has_a_difference_but_no_interval():
    row = differences(VALUES[9:], LABELS[9:], np.arange(11))
    assert row["difference"] == pytest.approx(VALUES[9] - VALUES[10:].mean()) and np.isnan(
        row["low"]
    )
