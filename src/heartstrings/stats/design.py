"""The linear model behind the tests of a study: a term, its covariates, and the subjects.

The unit of analysis is a subject in a group, or at one value of an outcome, and is the mean of its
records. A subject with several units is compared only with itself, as in a paired test.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from heartstrings.core.arrays import Bools, Floats, Ints

MAX_SPLINE_DF, SUBJECTS_PER_DF = 5, 6
_MAX_STRATA, _UNITS_PER_STRATUM = 10, 5
_NEGLIGIBLE = 1e-8


def spline_columns(values: Floats, subjects: int) -> Floats:
    """Return the columns that adjust for a covariate: for a number, a natural cubic spline.

    A straight line would leave in the curved part of an effect such as that of age. The knots lie
    at quantiles, and their number grows with that of the subjects. Indicators stay as they are.
    """
    df = min(subjects // SUBJECTS_PER_DF, MAX_SPLINE_DF)
    distinct = np.unique(values)
    if values.shape[1] > 1 or df < 2 or len(distinct) < 3:
        return values
    knots = np.unique(np.quantile(values, np.linspace(0.05, 0.95, df + 1)))
    if len(knots) <= df:  # many values are equal
        knots = np.quantile(distinct, np.linspace(0, 1, min(df + 1, len(distinct))))
    cubes = (np.maximum(values - knots, 0) / np.ptp(knots)) ** 3
    slopes = (cubes[:, :-1] - cubes[:, -1:]) / (knots[-1] - knots[:-1])
    return np.column_stack([values, slopes[:, :-1] - slopes[:, -1:]])


def propensity_strata(term: Floats, nuisance: Floats) -> Ints:
    """Divide the rows by quantiles of a centred term, as an orthonormal basis predicts it.

    Permuting within these strata keeps a test valid where variance, too, depends on a covariate.
    """
    predicted = nuisance @ (nuisance.T @ term)
    # Of several groups, the one that is best predicted gives the order.
    scores = predicted[:, predicted.var(axis=0).round(9).argmax()].round(9)
    count = min(len(scores) // _UNITS_PER_STRATUM, _MAX_STRATA)
    return np.searchsorted(np.quantile(scores, np.linspace(0, 1, count + 1)[1:-1]), scores)


def orthonormal_basis(columns: Floats) -> Floats:
    """Return a basis of what is not negligible in columns whose norms were at most 1."""
    vectors, singular_values, _ = np.linalg.svd(columns, full_matrices=False)
    return np.asarray(vectors[:, singular_values > _NEGLIGIBLE])


def unit_columns(columns: Floats) -> Floats:
    """Centre each column, and scale it to a norm of 1 unless it is constant."""
    centred = (columns - columns.mean(axis=0)) * (np.ptp(columns, axis=0) > 0)
    norms = np.linalg.norm(centred, axis=0)
    return np.asarray(centred / np.where(norms > 0, norms, 1))


@dataclass(frozen=True, eq=False)
class Design:
    """A model of units, which have a row in each array."""

    term: Floats
    """The outcome as one column, or an indicator column for each group."""
    covariates: Floats
    subjects: Ints
    blocks: Ints
    """Each block has its own intercept. It is a subject with several units, or else all others."""

    def subset(self, rows: Bools) -> "Design":
        """Return the model of these units alone."""
        if rows.all():
            return self
        blocks = np.unique(self.blocks[rows], return_inverse=True)[1]
        return Design(self.term[rows], self.covariates[rows], self.subjects[rows], blocks)

    def regrouped(self, rows: Bools) -> "Design":
        """Return the model of these units, in which a subject with only one left is unpaired."""
        subjects = self.subjects[rows]
        return Design(self.term[rows], self.covariates[rows], subjects, _blocks(subjects))

    def complete_cases(self, values: Floats) -> Iterator[tuple["Design", Bools, Bools]]:
        """Yield each set of columns that are known for the same rows: model, rows and columns."""
        is_known = np.isfinite(values)
        keys = np.array([hash(column.tobytes()) for column in is_known.T])
        for key in np.unique(keys):
            rows = is_known[:, (keys == key).argmax()]
            if rows.any() and (design := self.subset(rows)).is_testable:
                yield design, rows, keys == key

    def residuals(self, values: Floats) -> Floats:
        """Return what the blocks and covariates leave unexplained of each column."""
        centred = self._centred(values)
        return np.asarray(centred - self._nuisance @ (self._nuisance.T @ centred))

    def _centred(self, values: Floats) -> Floats:
        if len(sizes := np.bincount(self.blocks)) == 1:
            return np.asarray(values - values.mean(axis=0))
        by_block = values[np.argsort(self.blocks, kind="stable")]
        sums = np.add.reduceat(by_block, sizes.cumsum() - sizes)
        return np.asarray(values - (sums / sizes[:, None])[self.blocks])

    @cached_property
    def _nuisance(self) -> Floats:
        return orthonormal_basis(self._centred(unit_columns(self.covariates)))

    @cached_property
    def basis(self) -> Floats:
        """An orthonormal basis of what the term adds to the blocks and covariates."""
        return orthonormal_basis(self.residuals(unit_columns(self.term)))

    def bases(self, terms: Floats) -> Floats:
        """Return `basis` for each of a stack of terms, padded with columns of zeros."""
        count, size, width = terms.shape
        residuals = self.residuals(terms.transpose(1, 0, 2).reshape(size, -1))
        stack = residuals.reshape(size, count, width).transpose(1, 0, 2)
        if width == 1:
            norms = np.linalg.norm(stack, axis=1, keepdims=True)
            return np.asarray(stack / np.where(norms > _NEGLIGIBLE, norms, np.inf))
        vectors, singular_values, _ = np.linalg.svd(stack, full_matrices=False)
        return np.asarray(vectors * (singular_values > _NEGLIGIBLE)[:, None])

    @property
    def strata(self) -> Ints:
        """Each unit's stratum, within which it is permuted."""
        return propensity_strata(self._centred(self.term), self._nuisance)

    def highest_group(self, values: Floats) -> Ints:
        """Return, for each column, the group with the highest adjusted mean; -1 if unknown."""
        highest = np.full(values.shape[1], -1)
        for cases, rows, columns in self.complete_cases(values):
            known, term = values[np.ix_(rows, columns)], cases.term
            means = np.linalg.lstsq(cases.residuals(term), cases.residuals(known), _NEGLIGIBLE)[0]
            means[~term.any(axis=0)] = -np.inf
            highest[columns] = np.where(np.ptp(known, axis=0) > 0, means.argmax(axis=0), -1)
        return highest

    @property
    def residual_df(self) -> int:
        fitted = self.blocks.max() + 1 + self._nuisance.shape[1] + self.basis.shape[1]
        return int(len(self.term) - fitted)

    @property
    def is_testable(self) -> bool:
        return len(self.term) > 2 and self.basis.shape[1] > 0 and self.residual_df > 0

    def slopes(self, vectors: Floats, residuals: Floats) -> tuple[Floats, Floats]:
        """Regress each column of residuals on each unit vector; return the slopes and their SEs.

        The standard errors allow for unequal variances (HC2; MacKinnon and White 1985). Without
        covariates, the ratio of the two is Welch's t or the paired t.
        """
        leverages = 1 / np.bincount(self.blocks)[self.blocks] + (self._nuisance**2).sum(axis=1)
        squares, slopes = vectors**2, vectors @ residuals
        weights = squares / np.where((free := 1 - leverages - squares) > _NEGLIGIBLE, free, np.inf)
        variances = weights @ residuals**2 - 2 * slopes * ((weights * vectors) @ residuals)
        variances += slopes**2 * (weights * squares).sum(axis=1, keepdims=True)
        # A perfect fit leaves only rounding errors, which must not rank such fits.
        return slopes, np.sqrt(np.maximum(variances, 1e-12 * (residuals**2).sum(axis=0)))


@dataclass(frozen=True, eq=False)
class Units:
    """The grouping of records into the units of a design."""

    indices: Ints
    """Each record's unit, or -1 if it lacks a value of the term or of a covariate."""

    @property
    def are_records(self) -> bool:
        return bool((self.indices == np.arange(len(self.indices))).all())

    def distribute(self, rows: Floats) -> Floats:
        """Divide each unit's weight, in each row of weights, equally among its records."""
        if self.are_records:
            return rows
        is_used = self.indices >= 0
        return np.asarray((rows / np.bincount(self.indices[is_used]))[:, self.indices] * is_used)

    def means(self, values: Floats) -> Floats:
        """Average the known values of each unit's records, column by column."""
        if self.are_records:
            return values
        used = np.argsort(self.indices, kind="stable")[np.count_nonzero(self.indices < 0) :]
        starts = np.flatnonzero(np.diff(self.indices[used], prepend=-1))
        is_known = np.isfinite(values := values[used])
        values[~is_known] = 0
        counts = np.add.reduceat(is_known, starts, dtype=np.int32)
        with np.errstate(invalid="ignore"):
            return np.asarray(np.add.reduceat(values, starts) / counts)


def design_of(term: Floats, covariates: Sequence[Floats], subjects: Ints) -> tuple[Design, Units]:
    """Return the model of some records, and their units. All arrays have a row for each record."""
    known = np.isfinite(np.column_stack([term, *covariates])).all(axis=1)
    keys = np.column_stack([subjects, term])[known]
    _, firsts, inverse = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    indices = np.full(len(term), -1)
    indices[known] = np.argsort(np.argsort(firsts))[inverse.ravel()]
    units, firsts = Units(indices), np.flatnonzero(known)[np.sort(firsts)]
    subjects = subjects[firsts]
    columns = [spline_columns(units.means(v), len(np.unique(subjects))) for v in covariates]
    nuisance = np.column_stack([np.empty((len(firsts), 0)), *columns])
    return Design(term[firsts], nuisance, subjects, _blocks(subjects)), units


def _blocks(subjects: Ints) -> Ints:
    is_repeated = np.bincount(subjects)[subjects] > 1
    return np.unique(np.where(is_repeated, subjects, -1), return_inverse=True)[1]
