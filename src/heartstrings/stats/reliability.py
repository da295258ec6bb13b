"""Test-retest reliability: intraclass correlations (ICC), and the identification of subjects.

The ICCs are those of a single recording, with the names and CIs of McGraw and Wong (1996).
"""

from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import fdtri

from heartstrings.core.arrays import Floats, Ints
from heartstrings.stats.permutations import permutation_p_value, permuted_indices
from heartstrings.stats.settings import MIN_REPEATED_SUBJECTS

_QUANTILES = np.array([0.975, 0.025])


class Icc(NamedTuple):
    """An intraclass correlation with its 95 % CI."""

    icc: float = np.nan
    low: float = np.nan
    high: float = np.nan
    sem: float = np.nan
    """The standard error of measurement, in the unit of the values."""
    subjects: int = 0
    recordings: int = 0


def one_way_icc(values: Floats, subjects: Ints) -> Icc:
    """Return ICC(1,1), for repeats in no order. Subjects with fewer than two are left out.

    Where their numbers of repeats differ, the adjusted mean number stands for all, and the CI is
    approximate.
    """
    series = pd.Series(values, subjects).dropna()
    by_subject = (series := series[series.index.duplicated(keep=False)]).groupby(level=0)
    sizes, total = by_subject.size().to_numpy(), len(series)
    if (count := len(sizes)) < MIN_REPEATED_SUBJECTS or not np.ptp(series):
        return Icc(subjects=count, recordings=total)
    between = sizes @ (by_subject.mean() - series.mean()) ** 2 / (count - 1)
    within = ((series - by_subject.transform("mean")) ** 2).sum() / (total - count)
    repeats = (total - sizes @ sizes / total) / (count - 1)
    limits = _from_mean_squares(between, within, count - 1, total - count, repeats)
    return Icc(*limits, np.sqrt(within), count, total)


def two_way_iccs(table: Floats) -> tuple[Icc, Icc]:
    """Return ICC(A,1) for absolute agreement and ICC(C,1) for consistency.

    The table has a row for each subject and a column for each occasion. Only whole rows count.
    """
    table = table[np.isfinite(table).all(axis=1)]
    n, k = table.shape
    if n < MIN_REPEATED_SUBJECTS or not np.ptp(table, axis=0).any():
        return (Icc(subjects=n, recordings=n * k),) * 2
    by_row, by_column = table.mean(axis=1, keepdims=True), table.mean(axis=0)
    rows, columns, df = k * by_row.var(ddof=1), n * by_column.var(ddof=1), (n - 1) * (k - 1)
    error = max(((table - by_row - by_column + table.mean()) ** 2).sum() / df, 1e-14 * rows)
    consistency = Icc(*_from_mean_squares(rows, error, n - 1, df, k), np.sqrt(error), n, n * k)
    rest = k * columns + (df - 1) * error
    icc = n * (rows - error) / (n * rows + rest)
    # Satterthwaite's degrees of freedom of the two variances that lower the agreement.
    of_columns, of_error = k * icc * columns, (n * (1 - icc) + k * icc * (n - 1)) * error
    mixed_df = (of_columns + of_error) ** 2 / (of_columns**2 / (k - 1) + of_error**2 / df)
    f = fdtri(n - 1, max(mixed_df, 1), _QUANTILES)
    low, high = n * (rows - f * error) / (n * rows + f * rest)
    return Icc(icc, low, high, np.sqrt(error + (columns - error) / n), n, n * k), consistency


def _from_mean_squares(
    between: float, within: float, df: int, within_df: int, repeats: float
) -> tuple[float, float, float]:
    scaled = within * np.append(1, fdtri(df, within_df, _QUANTILES))
    icc, low, high = (between - scaled) / (between + (repeats - 1) * scaled)
    return icc, low, high


def identification(
    distances: Floats,
    subjects: Ints,
    occasions: Ints | None,
    permutations: int,
    rng: np.random.Generator,
) -> dict[str, float]:
    """Compare the distances within and between subjects, and match each record to its nearest.

    With `occasions`, only records of different ones are compared. A record is tested if its subject
    has one to be compared with. The p-values come from permuting the subjects within occasions.
    """
    size = len(subjects)
    sets = np.arange(size) if occasions is None else occasions
    nearest, pairs, rows = np.zeros(size, np.int64), [], []
    for index in range(size):  # a mask of all pairs would be as large as the matrix
        others = np.flatnonzero(sets != sets[index])
        row, is_own = distances[index, others], subjects[others] == subjects[index]
        nearest[index] = others[row.argmin()]
        if is_own.any() and not is_own.all():
            pairs += [(index, other) for other in others[is_own].tolist()]
            rows.append((row[is_own].mean(), row[~is_own].mean(), is_own.mean()))
    if not rows:
        return {}
    first, second = np.transpose(pairs)
    tested, (within, between, chance) = np.unique(first), np.mean(rows, axis=0)

    def statistics(order: Ints) -> tuple[float, float]:
        """Score the records as if each had the subject of the one whose place it takes."""
        permuted = subjects[np.argsort(order)]
        matched = (permuted[nearest] == permuted)[order[tested]].sum()
        return -distances[order[first], order[second]].mean(), matched

    records = np.arange(size)
    orders = islice(permuted_indices(records, records, rng, occasions), permutations)
    (closeness, matched), null = statistics(records), list(map(statistics, orders))
    return {
        "within_subjects": within,
        "between_subjects": between,
        "p_value": permutation_p_value(closeness, [pair[0] for pair in null]),
        "matched": matched,
        "tested": len(tested),
        "share_matched": matched / len(tested),
        "chance": chance,
        "p_matched": permutation_p_value(matched, [pair[1] for pair in null]),
    }
