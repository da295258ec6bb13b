"""The difference between two groups' means, with its 95 % interval."""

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
    """For each measure and every two groups: the mean in `group` less that in `other`.

    A subject counts once in a group, by the mean of its records. `p_holm` allows for all the rows.
    """
    by_subject = measures.astype(float).groupby([labels, subjects]).mean()
    rows = [
        {"measure": name, "group": group, "other": other}
        | _difference(by_subject[name].loc[a].dropna(), by_subject[name].loc[b].dropna())
        for name in measures
        for (a, group), (b, other) in itertools.combinations(enumerate(groups), 2)
    ]
    table = pd.DataFrame(rows, columns=[*_COLUMNS, "p_value"])
    return table.assign(p_holm=_holm(table["p_value"].to_numpy(float)))


def _difference(ours: pd.Series, theirs: pd.Series) -> dict[str, object]:
    """Welch's interval; or, if most subjects are in both groups, that of their changes.

    Where only a few are in both, those are left out, since their values are not independent.
    """
    both = ours.index.intersection(theirs.index)
    if 2 * len(both) >= min(len(ours), len(theirs)) > 0:
        design, samples = "paired", [ours[both] - theirs[both]]
    else:
        design, samples = "independent", [ours.drop(both), -theirs.drop(both)]
    sizes = np.array([len(sample) for sample in samples])
    difference = sum(sample.mean() for sample in samples)
    row = {"design": design, "subjects": sizes.sum(), "difference": difference}
    variances = np.array([sample.var() for sample in samples]) / np.maximum(sizes, 1)
    if not variances.sum() > 1e-20:
        return row
    error = np.sqrt(variances.sum())
    df = variances.sum() ** 2 / (variances**2 / (sizes - 1)).sum()
    reach, p_value = stdtrit(df, 0.975) * error, 2 * stdtr(df, -abs(difference) / error)
    return row | {"low": difference - reach, "high": difference + reach, "p_value": p_value}


def _holm(p_values: Floats) -> Floats:
    known = np.argsort(p_values)[: np.isfinite(p_values).sum()]
    adjusted = np.full(len(p_values), np.nan)
    adjusted[known] = np.maximum.accumulate(p_values[known] * np.arange(len(known), 0, -1))
    return adjusted.clip(max=1)
