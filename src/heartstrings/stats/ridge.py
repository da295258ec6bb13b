"""Prediction of a number by ridge regression, on principal coordinates and on HRV measures.

The coordinates, the scaling and the penalty all come from the training records alone.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from heartstrings.core.arrays import Bools, Floats, Ints
from heartstrings.stats.effect_sizes import correlation_interval
from heartstrings.stats.ordination import eigenvalue_floor
from heartstrings.stats.regression import pearson

DISTANCE, HRV, JOINT, MEDIAN = "distance", "HRV model", "distance with HRV", "median"
"""The names of the models."""
MAX_COORDINATES, _MAX_LANDMARKS, _INNER_FOLDS = 30, 1000, 5
_PENALTIES = np.logspace(-4, 2, 25)
"""The penalties, as fractions of the predictors' total sum of squares."""


def predict_outcome(
    distances: Floats, hrv: Floats | None, outcome: Floats, subjects: Ints, train: Bools
) -> dict[str, Floats]:
    """Fit each model to the training records, and return its predictions for all records.

    `distances` and `hrv` have a row for each record. The references come first, and they alone have
    a column of `distances` and an element of the other arrays.
    """
    rows = np.flatnonzero(train)
    predictors = {DISTANCE: _scaled(_coordinates(distances, rows, subjects), rows)}
    if hrv is not None:
        predictors[HRV] = _scaled(_z_scores(hrv, rows), rows)
        predictors[JOINT] = np.column_stack([predictors[DISTANCE], predictors[HRV]])
    inner = np.unique(subjects[rows], return_inverse=True)[1] % _INNER_FOLDS
    predictions = {name: _ridge(x, rows, outcome[rows], inner) for name, x in predictors.items()}
    return predictions | {MEDIAN: np.full(len(distances), np.median(outcome[rows]))}


def _coordinates(distances: Floats, train: Ints, subjects: Ints) -> Floats:
    """Place all records on the principal coordinates of the training records (Gower 1968).

    A record is taken to lie as far from itself as the closest subjects lie from one another.
    Otherwise the training records would be spread more widely than the records placed among them.
    """
    landmarks = train[:: -(-len(train) // _MAX_LANDMARKS)]
    squares = distances[:, landmarks] ** 2
    floor = eigenvalue_floor(distances[np.ix_(landmarks, landmarks)], subjects[landmarks])
    squares[landmarks, np.arange(len(landmarks))] = 2 * floor
    squares -= squares[landmarks].mean(axis=0)
    products = (squares.mean(axis=1, keepdims=True) - squares) / 2
    variances, axes = np.linalg.eigh(products[landmarks])
    kept = np.flatnonzero(variances > 1e-9 * np.abs(variances).max())[-MAX_COORDINATES:]
    return np.asarray(products @ axes[:, kept] / np.sqrt(variances[kept]))


def _z_scores(values: Floats, train: Ints) -> Floats:
    """Standardise each column by the training records. A missing value counts as the mean."""
    known = pd.DataFrame(values[train])
    sds = known.std().to_numpy()
    scores = (values - known.mean().to_numpy()) / np.where(sds > 1e-12, sds, np.nan)
    return np.asarray(np.nan_to_num(scores))


def _scaled(predictors: Floats, train: Ints) -> Floats:
    """Give a set of predictors a total variance of 1, so that two sets weigh the same."""
    return np.asarray(predictors / (np.sqrt(predictors[train].var(axis=0).sum()) or 1))


def _ridge(predictors: Floats, train: Ints, outcome: Floats, inner: Ints) -> Floats:
    """Predict all records, with the penalty that does best in an inner cross-validation."""
    x, errors = predictors[train], np.zeros(len(_PENALTIES))
    for test in _inner_folds(inner):
        predicted = _ridge_path(x[~test], outcome[~test], x[test])
        errors += ((predicted - outcome[test, None]) ** 2).sum(axis=0)
    return _ridge_path(x, outcome, predictors)[:, errors.argmin()]


def _inner_folds(folds: Ints) -> Iterator[Bools]:
    return (folds == fold for fold in range(folds.max() + 1) if folds.any())


def _ridge_path(x: Floats, y: Floats, new: Floats) -> Floats:
    """Return the predictions for new rows, with a column for each penalty."""
    centred = x - x.mean(axis=0)
    variances, axes = np.linalg.eigh(centred.T @ centred)
    slopes = (y @ centred @ axes)[:, None] / (variances[:, None] + len(x) * _PENALTIES)
    return np.asarray(y.mean() + (new - x.mean(axis=0)) @ axes @ slopes)


def prediction_accuracy(
    predictions: dict[str, Floats], outcome: Floats, subjects: Ints
) -> pd.DataFrame:
    """Tabulate each model's correlation and mean absolute error, and its reduction by the distance.

    The CIs are over subjects, and take the fitted models as given.
    """
    rows, count = [], len(np.unique(subjects))
    for name, predicted in predictions.items():
        # The median differs between folds only by leaving them out, which is no prediction.
        r = np.nan if name == MEDIAN else pearson(predicted, outcome)
        (r_low,), (r_high,) = correlation_interval(np.array([r]), count - 2)
        error, low, high = mean_with_interval(np.abs(predicted - outcome), subjects)
        row = {"method": name, "subjects": count, "r": r, "r_low": r_low, "r_high": r_high}
        row |= {"mean_error": error, "low": max(low, 0), "high": high}
        if name != DISTANCE:
            lead = error_reduction(predictions[DISTANCE], predicted, outcome, subjects)
            row |= dict(zip(("distance_lead", "lead_low", "lead_high"), lead, strict=True))
        rows.append(row)
    return pd.DataFrame(rows)


def error_reduction(
    first: Floats, second: Floats, outcome: Floats, subjects: Ints
) -> tuple[float, float, float]:
    """Return by how much the first predictions' mean error is smaller, with its 95 % CI."""
    return mean_with_interval(np.abs(second - outcome) - np.abs(first - outcome), subjects)


def mean_with_interval(values: Floats, subjects: Ints) -> tuple[float, float, float]:
    """Return the mean over subjects of their records' means, with its 95 % t interval."""
    means = pd.Series(values).groupby(subjects).mean()
    margin = stdtrit(len(means) - 1, 0.975) * means.sem()
    return means.mean(), means.mean() - margin, means.mean() + margin
