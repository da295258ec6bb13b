"""Delay embedding, and principal components of a correlation matrix."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from heartstrings.arrays import Floats


class Components(NamedTuple):
    centre: Floats
    scale: Floats
    variances: Floats
    """Largest first."""
    vectors: Floats
    """One column for each component."""

    @property
    def shares(self) -> Floats:
        return self.variances / (self.variances.sum() or np.nan)

    @property
    def loadings(self) -> Floats:
        """The correlation of each variable, by row, with each component."""
        return self.vectors * np.sqrt(self.variances)

    @property
    def rank(self) -> int:
        return int((self.variances > 1e-9).sum())

    def scores(self, rows: Floats) -> Floats:
        return ((rows - self.centre) / self.scale) @ self.vectors


def embed(series: Floats, dimension: int, lag: int = 1) -> Floats:
    """Row i holds the values i, i + lag, and so on.

    >>> embed(np.arange(5), 2, 2).tolist()
    [[0, 2], [1, 3], [2, 4]]
    """
    return sliding_window_view(series, (dimension - 1) * lag + 1)[:, ::lag]


def principal_components(rows: Floats) -> Components:
    """PC1 points the way of the variables' sum, and the others the way of the first variable."""
    centre = rows.mean(axis=0)
    scale = np.where(np.ptp(rows, axis=0) > 0, rows.std(axis=0), np.inf)
    standard = (rows - centre) / scale
    variances, vectors = np.linalg.eigh(standard.T @ standard / len(rows))
    vectors = vectors[:, ::-1]
    leading = np.append(vectors[:, 0].sum(), vectors[0, 1:])
    vectors = np.where(leading < 0, -vectors, vectors)
    return Components(centre, scale, np.maximum(variances[::-1], 0), vectors)
