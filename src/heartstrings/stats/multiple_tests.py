"""Permutation tests of many variables at once, and their combination into one test.

All tests of a study share their permutations, so the adjustment accounts for their correlation. An
array of statistics has the observed one in its first row, and a permutation's in each further row.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from heartstrings.core.arrays import Floats
from heartstrings.stats.design import Design, Units, unit_columns
from heartstrings.stats.permutations import in_batches, permuted_indices

_CELLS_AT_ONCE = 2_000_000
_TIE = 1 - 1e-7


def permuted_terms(design: Design, count: int, rng: np.random.Generator) -> Iterator[Floats]:
    """Yield stacks of the term: as observed, and then under each of `count` permutations.

    Only the part of the term that the covariates do not predict is permuted, within strata.
    """
    yield design.basis[None]
    levels = np.unique(design.term, axis=0, return_inverse=True)[1].ravel()
    indices = permuted_indices(levels, design.subjects, rng, design.strata)
    for batch in in_batches(indices, count, _CELLS_AT_ONCE // design.basis.size):
        yield design.basis[batch]


def variable_statistics(design: Design, values: Floats, terms: Floats) -> Floats:
    """Return each column's statistic under each term of a stack; NaN if it cannot be tested.

    For two groups or an outcome it is t², with the larger of Student's and Welch's standard errors.
    For more groups it is the likelihood-ratio statistic of an analysis of variance. A column is
    tested on the units that have a value for it.
    """
    statistics = np.full((len(terms), values.shape[1]), np.nan)
    for cases, rows, columns in design.complete_cases(values):
        residuals = cases.residuals(unit_columns(values[np.ix_(rows, columns)]))
        norms = np.linalg.norm(residuals, axis=0)
        residuals /= np.where(norms > 1e-7, norms, np.nan)
        bases = cases.bases(terms[:, rows])
        if bases.shape[2] == 1:
            slopes, errors = cases.slopes(bases[:, :, 0], residuals)
            # The usual standard error guards against a small group that happens to vary little.
            pooled = (1 - slopes**2) / cases.residual_df
            statistics[:, columns] = slopes**2 / np.maximum(errors**2, pooled)
        else:
            explained = ((bases.transpose(0, 2, 1) @ residuals) ** 2).sum(axis=1)
            statistics[:, columns] = -cases.residual_df * np.log(np.maximum(1 - explained, 1e-12))
    return statistics


def distance_statistics(design: Design, units: Units, gram: Floats, terms: Floats) -> Floats:
    """Return PERMANOVA's explained sum of squares under each term of a stack, as one column.

    `gram` is that of the records, and a unit lies at the centroid of its records.
    """
    rows = units.distribute(design.bases(terms).transpose(0, 2, 1).reshape(-1, len(design.term)))
    return np.asarray((rows @ gram * rows).reshape(len(terms), -1).sum(axis=1, keepdims=True))


def p_values(statistics: Floats) -> Floats:
    """Return each column's p-value: the proportion of rows that reach its observed statistic."""
    if len(statistics) == 1:
        return np.full(statistics.shape[1], np.nan)
    p_values = (statistics >= _threshold(statistics[0])).mean(axis=0)
    return np.where(np.isnan(statistics[0]), np.nan, p_values)


def max_t_adjusted(statistics: Floats) -> Floats:
    """Return p-values adjusted by the step-down max-T method (Westfall and Young 1993).

    They control the family-wise error rate, and none is below the column's own p-value.
    """
    order = np.argsort(statistics[0], kind="stable")[: np.isfinite(statistics[0]).sum()]
    maxima = np.fmax.accumulate(statistics[:, order], axis=1)
    adjusted = np.full(statistics.shape[1], np.nan)
    adjusted[order] = np.maximum.accumulate(p_values(maxima)[::-1])[::-1]
    return adjusted


def combined_p_values(families: Sequence[Floats]) -> tuple[float, Floats]:
    """Return the p-value of the one test over several families of statistics, and each family's.

    A family is tested by its largest statistic. The least of these p-values (Tippett's rule) is
    then referred to its own permutation distribution, with ties broken by their product.
    """
    if not families or len(families[0]) == 1:
        return np.nan, np.full(len(families), np.nan)
    counts = []
    for statistics in families:
        largest = np.fmax.reduce(statistics, axis=1)
        counts.append(len(largest) - np.searchsorted(np.sort(largest), _threshold(largest)))
    least, product = np.min(counts, axis=0), np.prod(counts, axis=0)
    is_as_extreme = (least < least[0]) | ((least == least[0]) & (product <= product[0]))
    return float(is_as_extreme.mean()), np.array(counts)[:, 0] / len(least)


def _threshold(statistics: Floats) -> Floats:
    """Lower statistics slightly, so that rounding does not decide between equal ones."""
    return np.minimum(statistics * _TIE, statistics / _TIE) - 1e-12
