"""Differences between group means: Welch's or paired t-tests, with 95 % CIs and Holm's method."""

import itertools
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from heartstrings.core.arrays import Floats, Ints

_COLUMNS = ["measure", "group", "other", "design", "subjects", "difference", "low", "high"]


def group_differences(
    measures: pd.DataFrame, groups: Sequence[str], labels: Ints, subjects: Ints
) -> pd.DataFrame:
    """Return, for each measure and pair of groups, the mean in `group` minus that in `other`.

    A subject counts once in a group, by the mean of its records. `p_holm` is Holm-adjusted over all
    the rows.
    """
    by_subject = measures.astype(float).groupby([labels, subjects]).mean()
    group_of = by_subject.index.get_level_values(0)
    rows = [
        {"measure": name, "group": group, "other": other}
        | _t_test(*(by_subject[name][group_of == g].droplevel(0).dropna() for g in (a, b)))
        for name in measures
        for (a, group), (b, other) in itertools.combinations(enumerate(groups), 2)
    ]
    table = pd.DataFrame(rows, columns=[*_COLUMNS, "p_value"])
    return table.assign(p_holm=holm_adjusted(table["p_value"].to_numpy(float)))


def with_log_tests(table: pd.DataFrame, of_logarithms: pd.DataFrame) -> pd.DataFrame:
    """Give the skewed measures in a table of differences the tests of their logarithms.

    They gain the ratio of the groups' geometric means, with its CI.
    """
    is_skewed = table["measure"].isin(of_logarithms["measure"])
    logs = of_logarithms.set_index(table.index[is_skewed])
    p_values = table["p_value"].where(~is_skewed, logs["p_value"]).to_numpy(float)
    ratios = np.exp(logs[["difference", "low", "high"]].astype(float))
    table = table.assign(p_value=p_values, p_holm=holm_adjusted(p_values))
    table["scale"] = np.where(is_skewed, "log", "linear")
    return table.join(ratios.set_axis(["ratio_of_means", "ratio_low", "ratio_high"], axis=1))


def _t_test(first: pd.Series, second: pd.Series) -> dict[str, object]:
    """Compare two groups by Welch's t-test, or by a paired one if most subjects are in both.

    If only a few subjects are in both, they are left out, since their values are not independent.
    """
    both = first.index.intersection(second.index)
    if 2 * len(both) >= min(len(first), len(second)) > 0:
        design, samples = "paired", [first[both] - second[both]]
    else:
        design, samples = "independent", [first.drop(both), -second.drop(both)]
    sizes = np.array([len(sample) for sample in samples])
    difference = sum(sample.mean() for sample in samples)
    row = {"design": design, "subjects": sizes.sum(), "difference": difference}
    variances = np.array([sample.var() for sample in samples]) / np.maximum(sizes, 1)
    if not variances.sum() > 1e-20:
        return row
    standard_error = np.sqrt(variances.sum())
    df = variances.sum() ** 2 / (variances**2 / (sizes - 1)).sum()  # Welch-Satterthwaite
    margin = stdtrit(df, 0.975) * standard_error
    p_value = 2 * stdtr(df, -abs(difference) / standard_error)
    return row | {"low": difference - margin, "high": difference + margin, "p_value": p_value}


def holm_adjusted(p_values: Floats) -> Floats:
    """Adjust p-values by Holm's step-down method. A NaN does not count as a test."""
    order = np.argsort(p_values)[: np.isfinite(p_values).sum()]
    adjusted = np.full(len(p_values), np.nan)
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return adjusted.clip(max=1)
