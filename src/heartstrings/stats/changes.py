"""Tests of changes within subjects. An array of changes has a row for each subject."""

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from heartstrings.core.arrays import Floats
from heartstrings.stats.multiple_tests import combined_p_values, max_t_adjusted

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


def sign_flip_tests(
    changes: Floats, permutations: int, rng: np.random.Generator
) -> tuple[float, Floats]:
    """Return the p-value of any change, and each column's, adjusted by the max-T method.

    A permutation reverses all the changes of some subjects, which keeps the columns' correlation.
    """
    known, counts = np.nan_to_num(changes), np.isfinite(changes).sum(axis=0)
    squares = np.where((counts > 1) & known.any(axis=0), (known**2).sum(axis=0), np.nan)
    at_once = max(_CELLS_AT_ONCE // max(len(known), 1), 1)
    sums = [known.sum(axis=0, keepdims=True)]
    for start in range(0, permutations, at_once):
        signs = rng.choice([-1.0, 1.0], (min(at_once, permutations - start), len(known)))
        sums.append(signs @ known)
    shares = np.concatenate(sums) ** 2 / (counts * squares)
    statistics = (counts - 1) * shares / np.maximum(1 - shares, 1e-12)  # t²
    tested = [statistics] if np.isfinite(statistics[0]).any() else []
    return combined_p_values(tested)[0], max_t_adjusted(statistics)
