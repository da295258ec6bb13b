"""The cosinor: a cosine of known period, fitted to one recording and averaged over a group.

The model is y(t) = mesor + amplitude · cos(2π (t − acrophase) / period). It is linear in the mesor
and in the weights of a cosine and a sine, which are called its coefficients here.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import fdtrc, softmax, stdtrit

from heartstrings.core.arrays import Floats
from heartstrings.stats.differences import group_differences
from heartstrings.stats.settings import ALPHA, MIN_PERIOD_FRACTION

PARAMETERS = ("mesor", "amplitude", "acrophase_h")
_MIN_WINDOWS, _MAX_GAP = 12, 1 / 3
"""A fit needs so many values, and no gap in their phases above this fraction of the period."""
_TIME_CONSTANTS, _WHITE_FRACTIONS = 30, (0, 0.2, 0.4, 0.6, 0.8)


class Fits(NamedTuple):
    """Several cosinors, along the first axis of each array. NaN marks one that was not fitted."""

    coefficients: Floats
    covariances: Floats
    df: Floats
    """The degrees of freedom of the mesor's variance, and of the other two coefficients'."""
    is_of_group: bool = False
    """Whether the covariance is that between subjects, so that Hotelling's T² is the test."""


def _basis(hours: Floats, period: float) -> Floats:
    """Return the columns of the linear model at these times."""
    angles = 2 * np.pi * hours / period
    return np.column_stack([np.ones(len(hours)), np.cos(angles), np.sin(angles)])


def fit_cosinors(hours: Floats, values: Floats, period: float) -> Fits:
    """Fit each column by least squares, with covariances that allow for autocorrelation.

    The times are evenly spaced, and a gap is NaN.
    """
    count, step = values.shape[1], hours[1] - hours[0] if len(hours) > 1 else period
    grid = np.meshgrid(np.geomspace(step / 5, period / 4, _TIME_CONSTANTS), _WHITE_FRACTIONS)
    constants, white = (axis.ravel() for axis in grid)
    # Simple and short-lived noise is favoured, by as much as gave CIs of 95 % in simulations.
    prior = np.where(white > 0, 0.05, 1) / (1 + 96 * constants / period)
    fits = Fits(
        np.full((count, 3), np.nan), np.full((count, 3, 3), np.nan), np.full((count, 2), np.nan)
    )
    by_gaps = defaultdict(list)
    for column, series in enumerate(values.T):
        if len(np.unique(series[np.isfinite(series)])) > 1:
            by_gaps[np.isfinite(series).tobytes()].append(column)
    for mask, columns in by_gaps.items():
        is_known = np.frombuffer(mask, np.bool_)
        if _covers_period(times := hours[is_known], step, period):
            design, known = _basis(times, period), values[is_known][:, columns]
            fits.coefficients[columns] = (coefficients := np.linalg.pinv(design) @ known).T
            residuals = known - design @ coefficients
            covariances, variances, logs = _under_models(times, design, residuals, constants, white)
            posterior = softmax(logs + np.log(prior)[:, None], axis=0)
            fits.covariances[columns], fits.df[columns] = _averaged(
                covariances, variances, posterior, len(times) - 3
            )
    return fits


def _covers_period(hours: Floats, step: float, period: float) -> bool:
    if len(hours) < _MIN_WINDOWS or np.ptp(hours) + step < MIN_PERIOD_FRACTION * period:
        return False
    phases = np.sort(hours % period)
    return bool(np.diff(phases, append=phases[0] + period).max() <= _MAX_GAP * period)


def _under_models(
    hours: Floats, design: Floats, residuals: Floats, constants: Floats, white: Floats
) -> tuple[Floats, Floats, Floats]:
    """Model the noise as AR(1) plus white noise, for each time constant and white fraction.

    Return for each model the coefficients' covariance under a variance of 1; and for each model and
    column the variance, and the restricted log-likelihood (REML). A Kalman filter gives that
    exactly, whatever the gaps.
    """
    rows, size = np.column_stack([design, residuals]), len(white)
    state, state_variance = np.zeros((size, rows.shape[1])), 1 - white
    products, squares = np.zeros((size, 3, rows.shape[1])), np.zeros(state.shape)
    earlier, lagged, log_determinant = np.zeros((size, 3)), np.zeros((size, 3, 3)), np.zeros(size)
    for row, interval in zip(rows, np.diff(hours, append=hours[-1]), strict=True):
        variance, decay = state_variance + white, np.exp(-interval / constants)
        innovations, gain = row - state, state_variance / variance
        weighted = innovations / variance[:, None]
        products += weighted[:, :3, None] * innovations[:, None]
        squares += weighted * innovations
        log_determinant += np.log(variance)
        state = decay[:, None] * (state + gain[:, None] * innovations)
        state_variance = decay**2 * gain * white + (1 - decay**2) * (1 - white)
        lagged += earlier[:, :, None] * row[:3]
        earlier = decay[:, None] * (earlier + row[:3])
    information, scores, df = products[:, :, :3], products[:, :, 3:], len(hours) - 3
    explained = (scores * np.linalg.solve(information, scores)).sum(axis=1)
    variances = np.maximum(squares[:, 3:] - explained, 1e-200) / df
    log_determinant += np.linalg.slogdet(information)[1]
    logs = -(log_determinant[:, None] + df * np.log(variances)) / 2
    inverse = np.linalg.inv(design.T @ design)
    correlated = (1 - white)[:, None, None] * (lagged + lagged.swapaxes(1, 2))
    return inverse + inverse @ correlated @ inverse, variances, logs


def _averaged(
    covariances: Floats, variances: Floats, posterior: Floats, residual_df: int
) -> tuple[Floats, Floats]:
    """Average the covariance over the models, with Satterthwaite's degrees of freedom."""
    sizes = np.stack([covariances[:, 0, 0], covariances[:, 1, 1] + covariances[:, 2, 2]])
    logs = np.log(sizes)[:, :, None] + np.log(variances)
    deviations = logs - (posterior * logs).sum(axis=1, keepdims=True)
    df = 2 / ((posterior * deviations**2).sum(axis=1) + 2 / residual_df)
    # The scale of a t distribution is the harmonic mean of its variances.
    of_mesor, of_others = 1 / (posterior * np.exp(-logs)).sum(axis=1)
    shapes = np.einsum("gm,gij->mij", posterior / sizes[1][:, None], covariances)
    factors = np.sqrt(np.column_stack([of_mesor / shapes[:, 0, 0], of_others, of_others]))
    return shapes * factors[:, :, None] * factors[:, None], df.T


def parameter_table(fits: Fits, period: float) -> pd.DataFrame:
    """Tabulate each fit's parameters with their 95 % CIs, and the test of a zero amplitude.

    The amplitude's CI is by the delta method. The acrophase's is Fieller's; it may pass 0 or the
    period, and there is none if the amplitude's CI reaches 0.
    """
    mesor, cosine, sine = fits.coefficients.T
    amplitude, angle, df = np.hypot(cosine, sine), np.arctan2(sine, cosine), fits.df[:, 1]
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    (along, cross), (_, across) = np.einsum(
        "aim,mij,bjm->abm", turn, fits.covariances[:, 1:, 1:], turn
    )
    t_mesor, t = stdtrit(fits.df, 0.975).T
    acrophase, to_hours = angle * period / (2 * np.pi) % period, period / (2 * np.pi)
    with np.errstate(divide="ignore", invalid="ignore"):
        # An angle is in the CI if the component at right angles to it is not significant.
        square = np.where(amplitude**2 > t**2 * along, amplitude**2 - t**2 * along, np.nan)
        root = np.sqrt((t**2 * cross) ** 2 + square * t**2 * across)
        turns = np.arctan((-(t**2) * cross + np.array([[-1], [1]]) * root) / square)
        f = amplitude**2 * across / (along * across - cross**2) / 2
    p_value = fdtrc(2, df - 1, f * (df - 1) / df) if fits.is_of_group else fdtrc(2, df, f)
    margins = t_mesor * np.sqrt(fits.covariances[:, 0, 0]), t * np.sqrt(np.maximum(along, 0))
    return pd.DataFrame(
        {
            "mesor": mesor,
            "amplitude": amplitude,
            "acrophase_h": acrophase,
            "mesor_low": mesor - margins[0],
            "mesor_high": mesor + margins[0],
            "amplitude_low": np.maximum(amplitude - margins[1], 0),
            "amplitude_high": amplitude + margins[1],
            "acrophase_low": acrophase + to_hours * turns[0],
            "acrophase_high": acrophase + to_hours * turns[1],
            "p_value": p_value,
        }
    )


def population_mean(coefficients: pd.DataFrame, period: float) -> pd.Series:
    """Return a group's parameters (Bingham et al. 1982), given a row for each of its subjects."""
    count = len(coefficients)
    covariance = coefficients.cov().to_numpy() / count if count > 2 else np.full((3, 3), np.nan)
    mean = coefficients.mean().to_numpy(float)
    fits = Fits(mean[None], covariance[None], np.full((1, 2), count - 1.0), is_of_group=True)
    return parameter_table(fits, period).iloc[0]


def rhythm_differences(groups: Mapping[str, pd.DataFrame], period: float) -> pd.DataFrame:
    """Compare two groups on each parameter, given their coefficients by subject.

    Acrophases differ only if both rhythms exist, so their p is never below that of either rhythm.
    """
    first, second = (population_mean(table, period) for table in groups.values())
    values = np.concatenate(
        [
            _linearised(table.to_numpy(float), period, first["acrophase_h"])
            for table in groups.values()
        ]
    )
    weaker = np.maximum(first["p_value"], second["p_value"])
    if not weaker <= ALPHA:
        values[:, 2] = np.nan
    labels = np.repeat([0, 1], list(map(len, groups.values())))
    subjects = pd.factorize(pd.concat(groups.values()).index)[0]
    table = group_differences(
        pd.DataFrame(values, columns=PARAMETERS), list(groups), labels, subjects
    )
    table["p_value"] = np.maximum(table["p_value"].astype(float), [0, 0, weaker])
    return table.drop(columns="p_holm").rename(columns={"measure": "parameter"})


def _linearised(coefficients: Floats, period: float, near_hour: float) -> Floats:
    """Return a value of each parameter for each subject of a group, whose mean is the group's.

    These are the first-order terms of the group's amplitude and acrophase, so that a t-test on them
    is the delta method's. The group's acrophase is taken within half a period of `near_hour`.
    """
    if not len(coefficients):
        return coefficients
    vectors = coefficients[:, 1] + 1j * coefficients[:, 2]
    mean, to_hours = vectors.mean(), period / (2 * np.pi)
    acrophase = near_hour + to_hours * np.angle(mean * np.exp(-1j * near_hour / to_hours))
    relative = vectors / mean
    return np.column_stack(
        [coefficients[:, 0], abs(mean) * relative.real, acrophase + to_hours * relative.imag]
    )
