"""Effect sizes with their 95 % CIs: Hedges' g, partial correlation and partial η².

Each function takes a design and a column for each variable, and returns a row for each variable.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.special import ncfdtr, stdtr, stdtrit

from heartstrings.core.arrays import Floats
from heartstrings.stats.design import Design, unit_columns

_NORMAL_Z = 1.96
_COLUMNS = ["effect_size", "low", "high"]
_DIFFERENCE_COLUMNS = ["difference", "difference_low", "difference_high", "p_value"]


def hedges_g(design: Design, values: Floats) -> pd.DataFrame:
    """Compare two groups: the first minus the second, in its own unit and in pooled SDs.

    The SD is that within the groups before any adjustment, so that g means the same in a paired
    design and with covariates. `p_value` is that of the t-test behind the difference's CI.
    """
    return _by_variable(design, values, _two_groups, [*_COLUMNS, *_DIFFERENCE_COLUMNS])


def partial_correlation(design: Design, values: Floats) -> pd.DataFrame:
    """Correlate each variable with the outcome, with a CI from Fisher's transformation."""
    return _by_variable(design, values, _correlation, _COLUMNS)


def partial_eta_squared(design: Design, values: Floats) -> pd.DataFrame:
    """Give the variance explained by the groups (partial η²), with a CI from the noncentral F."""
    return _by_variable(design, values, _eta_squared, _COLUMNS)


def correlation_interval(r: Floats, df: int) -> tuple[Floats, Floats]:
    """Return the 95 % CI of correlations that have `df` residual degrees of freedom."""
    z = np.arctanh(np.clip(r, -1 + 1e-12, 1 - 1e-12))
    margin = _NORMAL_Z / np.sqrt(df - 1) if df > 1 else np.inf
    return np.tanh(z - margin), np.tanh(z + margin)


def _by_variable(
    design: Design,
    values: Floats,
    estimate: Callable[[Design, Floats], list[Floats]],
    names: list[str],
) -> pd.DataFrame:
    table = np.full((values.shape[1], len(names)), np.nan)
    for cases, rows, columns in design.complete_cases(values):
        known = values[np.ix_(rows, columns)]
        varies = np.linalg.norm(cases.residuals(unit_columns(known)), axis=0) > 1e-7
        with np.errstate(divide="ignore", invalid="ignore"):
            table[np.flatnonzero(columns)[varies]] = np.transpose(estimate(cases, known[:, varies]))
    return pd.DataFrame(np.where(np.isfinite(table), table, np.nan), columns=names)


def _two_groups(design: Design, values: Floats) -> list[Floats]:
    contrast = design.residuals(design.term[:, :1]).T
    norm, sizes = np.linalg.norm(contrast), design.term.sum(axis=0)
    difference, error = (
        row[0] / norm for row in design.slopes(contrast / norm, design.residuals(values))
    )
    # The degrees of freedom fall as fewer units carry the contrast, much as in Welch's test.
    df = design.residual_df / len(values) / ((contrast / norm) ** 4).sum()
    margin = stdtrit(df, 0.975) * error if sizes.min() > 1 else np.nan * error
    within = values - design.term @ (design.term.T @ values / sizes[:, None])
    sd = np.sqrt((within**2).sum(axis=0) / (len(values) - 2))
    sd_df = min(len(values) - 2, len(np.unique(design.subjects)) - 1)
    g = difference / sd
    g_margin = np.sqrt((margin / sd) ** 2 + (_NORMAL_Z * g) ** 2 / (2 * sd_df))
    unbiased = 1 - 3 / (4 * (len(values) - 2) - 1)
    p_value = np.where(np.isnan(margin), np.nan, 2 * stdtr(df, -np.abs(difference) / error))
    limits = [unbiased * value for value in (g, g - g_margin, g + g_margin)]
    return [*limits, difference, difference - margin, difference + margin, p_value]


def _correlation(design: Design, values: Floats) -> list[Floats]:
    outcome, residuals = design.residuals(design.term)[:, 0], design.residuals(values)
    r = outcome @ residuals / np.linalg.norm(outcome) / np.linalg.norm(residuals, axis=0)
    return [r, *correlation_interval(r, design.residual_df)]


def _eta_squared(design: Design, values: Floats) -> list[Floats]:
    residuals, df, residual_df = design.residuals(values), design.basis.shape[1], design.residual_df
    eta_squared = ((design.basis.T @ residuals) ** 2).sum(axis=0) / (residuals**2).sum(axis=0)
    f = eta_squared / df / (np.maximum(1 - eta_squared, 1e-6) / residual_df)
    # Bisection finds the true values under which F would be at either end of its range.
    below, above = np.zeros((2, len(f))), np.ones((2, len(f)))
    for _ in range(20):
        middle = (below + above) / 2
        noncentrality = (df + residual_df + 1) * middle / (1 - middle)
        is_low = ncfdtr(df, residual_df, noncentrality, f) > [[0.975], [0.025]]
        below, above = np.where(is_low, middle, below), np.where(is_low, above, middle)
    return [eta_squared, np.minimum(below[0], eta_squared), np.maximum(below[1], eta_squared)]
