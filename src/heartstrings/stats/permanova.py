"""Permutation tests on a distance matrix: PERMANOVA and PERMDISP.

PERMANOVA (Anderson 2001) tests the variance that a term explains. It also responds to groups that
differ in dispersion, which PERMDISP (Anderson 2006) tests.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from heartstrings.core.arrays import Floats, Ints
from heartstrings.stats.design import propensity_strata, spline_columns
from heartstrings.stats.ordination import eigenvalue_floor, gower_centred
from heartstrings.stats.permutations import (
    in_batches,
    permutation_p_value,
    permuted_indices,
    permuted_labels,
)

_COLUMNS = [
    "term", "r_squared", "p_value", "effect_size", "f", "df", "residual_df", "records",
    "r_squared_chance",
]  # fmt: skip
_COLUMNS_AT_ONCE = 200


def permanova(
    distances: Floats,
    terms: Mapping[str, Floats],
    subjects: Ints,
    permutations: int,
    rng: Callable[[str], np.random.Generator],
) -> pd.DataFrame:
    """Return a PERMANOVA table with a row for each term, adjusted for all the other terms.

    A term is one column of numbers, or an indicator column for each category. The sums of squares
    are marginal, as in vegan's adonis2 with by = "margin". A number is tested as a straight line,
    and adjusted for as a spline. `r_squared_chance` is the mean R² of the permutations.
    """
    size, gram = len(distances), gower_centred(distances)
    total = gram.trace()
    above_floor = total - (size - 1) * eigenvalue_floor(distances, subjects)
    splines = {name: spline_columns(term, len(np.unique(subjects))) for name, term in terms.items()}
    rows = []
    for name, term in terms.items():
        others = [values - values.mean(axis=0) for key, values in splines.items() if key != name]
        nuisance = _basis(np.column_stack([np.ones(size), *others]))
        basis = _basis(term - term.mean(axis=0), orthogonal_to=nuisance)
        df, residual_df = basis.shape[1], size - nuisance.shape[1] - basis.shape[1]
        row = {"term": name, "df": df, "residual_df": residual_df, "records": size}
        if df and residual_df and total > 0:
            unexplained = total - _sums_of_squares(gram, nuisance[None])[0]
            (explained,) = _sums_of_squares(gram, basis[None])
            residual_ms = (unexplained - explained) / residual_df
            levels = np.unique(term, axis=0, return_inverse=True)[1].ravel()
            has_number = any(values.shape[1] == 1 for key, values in terms.items() if key != name)
            strata = propensity_strata(term - term.mean(axis=0), nuisance) if has_number else None
            indices = permuted_indices(levels, subjects, rng(f"shuffles of {name}"), strata)
            batches = in_batches(indices, permutations, _COLUMNS_AT_ONCE // df)
            # F rises with the explained sum of squares, since the other terms are not permuted.
            null = _permuted_sums_of_squares(gram, basis, nuisance, batches)
            excess = explained - df * residual_ms
            by_chance = np.mean(null) if null else unexplained * df / (df + residual_df)
            row |= {
                "r_squared_chance": by_chance / total,
                "r_squared": explained / total,
                "p_value": permutation_p_value(explained, null),
                "effect_size": min(excess / above_floor, 1) if above_floor > 1e-9 else 0.0,
                "f": explained / df / residual_ms if abs(residual_ms) > 1e-12 * total else np.inf,
            }
        rows.append(row)
    return pd.DataFrame(rows, columns=_COLUMNS)


def _permuted_sums_of_squares(
    gram: Floats, basis: Floats, nuisance: Floats, batches: Iterable[Ints]
) -> list[float]:
    """Return the explained sum of squares under each permutation of the residualised term.

    Only the part of the term that the other terms do not predict is permuted.
    """
    return [
        ss for indices in batches for ss in _sums_of_squares(gram, _bases(basis[indices], nuisance))
    ]


def _sums_of_squares(gram: Floats, bases: Floats) -> Floats:
    """Return the sum of squares that each basis of a stack explains, by one matrix product."""
    rows = bases.transpose(0, 2, 1).reshape(-1, len(gram))
    return np.asarray((rows @ gram * rows).reshape(len(bases), -1).sum(axis=1))


def _basis(columns: Floats, orthogonal_to: Floats | None = None) -> Floats:
    """Return an orthonormal basis of what the columns add to the basis `orthogonal_to`."""
    (vectors,) = _bases(columns[None], orthogonal_to)
    return np.asarray(vectors[:, vectors.any(axis=0)])


def _bases(stack: Floats, orthogonal_to: Floats | None) -> Floats:
    """Return `_basis` for each matrix of a stack, padded with columns of zeros."""
    norms = np.linalg.norm(stack, axis=1, keepdims=True)
    stack = stack / np.where(norms > 0, norms, 1)
    if orthogonal_to is not None:
        stack = stack - orthogonal_to @ (orthogonal_to.T @ stack)
    vectors, singular_values, _ = np.linalg.svd(stack, full_matrices=False)
    return np.asarray(vectors * (singular_values > 1e-8)[:, None])


def permdisp(
    distances: Floats,
    groups: Sequence[str],
    labels: Ints,
    subjects: Ints,
    permutations: int,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """Return each group's mean distance to its centroid, with PERMDISP's overall F and p-value.

    The distances and F are those of vegan's betadisper with type = "centroid" and bias.adjust =
    TRUE.
    """
    gram = gower_centred(distances)
    (dispersions,), (f,) = _dispersions_and_f(gram, labels[None])
    labellings = permuted_labels(labels, subjects, rng)
    batches = in_batches(labellings, permutations, _COLUMNS_AT_ONCE // len(groups))
    p_value = permutation_p_value(
        f, [null_f for rows in batches for null_f in _dispersions_and_f(gram, rows)[1]]
    )
    columns = {"records": np.bincount(labels), "spread": dispersions, "f": f, "p_value": p_value}
    return pd.DataFrame({"group": groups, **columns})


def _dispersions_and_f(gram: Floats, labellings: Ints) -> tuple[Floats, Floats]:
    """Return the groups' dispersions and their ANOVA F, for each row of labels.

    A group of one has no dispersion, and takes no part.
    """

    def by_record(values: Floats) -> Floats:
        return np.take_along_axis(values, labellings, axis=1)

    members = labellings[:, None] == np.arange(labellings.max() + 1)[:, None]
    sizes = members.sum(axis=2)
    weights = members / sizes[:, :, None]
    with_centroids = (weights.reshape(-1, len(gram)) @ gram).reshape(weights.shape)
    squares = gram.diagonal() - 2 * (members * with_centroids).sum(axis=1)
    squares += by_record((weights * with_centroids).sum(axis=2))
    # The bias adjustment: a small group's centroid lies nearer to its members.
    df = np.where(sizes > 1, sizes - 1, np.nan)
    to_centroid = np.sqrt(np.maximum(squares, 0) * by_record(sizes / df))
    dispersions = np.where(members, to_centroid[:, None], 0).sum(axis=2) / sizes
    groups, records = (sizes > 1).sum(axis=1), (sizes * (sizes > 1)).sum(axis=1)
    within = np.nansum((to_centroid - by_record(dispersions)) ** 2, axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        overall = np.nansum(to_centroid, axis=1) / records
        between = np.nansum(sizes * (dispersions - overall[:, None]) ** 2, axis=1)
        f = between / (groups - 1) / (within / (records - groups))
    return dispersions, np.where((groups < 2) | (within < 1e-20), np.nan, f)
