"""Tests of changes within subjects. An array of changes has a row for each subject."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from heartstrings.core.arrays import Floats
from heartstrings.stats.design import Design
from heartstrings.stats.multiple_tests import variable_statistics

_CELLS_AT_ONCE = 2_000_000


def mean_intervals(values: Floats) -> pd.DataFrame:
    """Tabulate each column's mean with its 95 % CI and its t-test against 0. NaN is left out.

    On changes, that is the paired t-test.
    """
    columns = pd.DataFrame(values)
    count, mean, error = columns.count(), columns.mean(), columns.sem()
    margin, t = stdtrit(count - 1, 0.975) * error, mean / error.where(error > 1e-10 * mean.abs())
    table = {"subjects": count, "mean": mean, "low": mean - margin, "high": mean + margin, "t": t}
    return pd.DataFrame(table | {"p_value": 2 * stdtr(count - 1, -t.abs())})


def sign_flip_statistics(changes: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Return each column's t² as observed, and then under each of `count` permutations.

    A permutation reverses all the changes of some subjects, which keeps the columns' correlation.
    """
    known, sizes = np.nan_to_num(changes), np.isfinite(changes).sum(axis=0)
    squares = np.where((sizes > 1) & known.any(axis=0), (known**2).sum(axis=0), np.nan)
    sums = np.concatenate([signs @ known for signs in _signs(len(known), count, len(known), rng)])
    explained = sums**2 / (sizes * squares)
    return np.asarray((sizes - 1) * explained / np.maximum(1 - explained, 1e-12))


def wild_bootstrap_statistics(
    design: Design, values: Floats, count: int, rng: np.random.Generator
) -> Floats:
    """Return each column's statistic for the term as observed, and then in `count` resamples.

    A resample reverses the residuals of some subjects, so each keeps its own variance. Permuting
    the groups would not do that, and a treatment often makes the changes vary more.
    """
    residuals = np.full(values.shape, np.nan)
    for cases, rows, columns in design.complete_cases(values):
        residuals[np.ix_(rows, columns)] = cases.residuals(values[np.ix_(rows, columns)])
    if np.isnan(residuals).all():
        return np.full((1, values.shape[1]), np.nan)
    subjects, batches = np.unique(design.subjects, return_inverse=True)[1], []
    for signs in _signs(subjects.max() + 1, count, values.size, rng):
        samples = (signs.T[subjects, :, None] * residuals[:, None]).reshape(len(values), -1)
        statistics = variable_statistics(design, samples, design.basis[None])
        batches.append(statistics.reshape(len(signs), -1))
    return np.concatenate(batches)


def _signs(subjects: int, count: int, cells: int, rng: np.random.Generator) -> Iterator[Floats]:
    """Yield a row of ones, and then batches of `count` rows of random signs in all."""
    yield np.ones((1, subjects))
    at_once = max(_CELLS_AT_ONCE // max(cells, 1), 1)
    for start in range(0, count, at_once):
        yield rng.choice([-1.0, 1.0], (min(at_once, count - start), subjects))
