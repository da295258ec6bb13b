"""PERMANOVA: how much of the spread in a distance matrix a term explains (Anderson 2001).

Each term is tested with all the others held fixed, as by vegan's adonis2 with by = "margin".
"""

from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from heartstrings.core.arrays import Floats, Ints
from heartstrings.stats.ordination import floor_of, inner_products
from heartstrings.stats.permutations import (
    in_batches,
    permutation_p_value,
    permuted_indices,
    permuted_labels,
)

_COLUMNS = ["term", "r_squared", "p_value", "effect_size", "f", "df", "residual_df", "records"]
_COLUMNS_AT_ONCE = 200


def permanova(
    distances: Floats,
    terms: Mapping[str, Floats],
    subjects: Ints,
    permutations: int,
    rng: Callable[[str], np.random.Generator],
) -> pd.DataFrame:
    """A row for each term: one column of numbers, or a column of 0 and 1 for each category."""
    size, products = len(distances), inner_products(distances)
    total = products.trace()
    above_floor = total - (size - 1) * floor_of(distances, subjects)
    rows = []
    for name, term in terms.items():
        others = [values - values.mean(axis=0) for key, values in terms.items() if key != name]
        held = _basis(np.column_stack([np.ones(size), *others]))
        own = _basis(term - term.mean(axis=0), apart_from=held)
        df, residual_df = own.shape[1], size - held.shape[1] - own.shape[1]
        row = {"term": name, "df": df, "residual_df": residual_df, "records": size}
        if df and residual_df and total > 0:
            unexplained = total - _squares(products, held[None])[0]
            (explained,) = _squares(products, own[None])
            noise = (unexplained - explained) / residual_df
            levels = np.unique(term, axis=0, return_inverse=True)[1].ravel()
            places = permuted_indices(levels, subjects, rng(f"shuffles of {name}"))
            shuffles = in_batches(places, permutations, _COLUMNS_AT_ONCE // df)
            # F rises with the explained squares, since what is held fixed stays the same.
            by_chance = _shuffled_squares(products, own, held, shuffles)
            beyond_chance = explained - df * noise
            row |= {
                "r_squared": explained / total,
                "p_value": permutation_p_value(explained, by_chance),
                "effect_size": min(beyond_chance / above_floor, 1) if above_floor > 1e-9 else 0.0,
                "f": explained / df / noise if abs(noise) > 1e-12 * total else np.inf,
            }
        rows.append(row)
    return pd.DataFrame(rows, columns=_COLUMNS)


def _shuffled_squares(
    products: Floats, own: Floats, held: Floats, shuffles: Iterable[Ints]
) -> list[float]:
    """What is shuffled is the part of the term that the others do not predict."""
    return [one for places in shuffles for one in _squares(products, _bases(own[places], held))]


def _squares(products: Floats, bases: Floats) -> Floats:
    """The sum of squares along each basis of a stack, from one matrix product."""
    rows = bases.transpose(0, 2, 1).reshape(-1, len(products))
    return np.asarray((rows @ products * rows).reshape(len(bases), -1).sum(axis=1))


def _basis(columns: Floats, apart_from: Floats | None = None) -> Floats:
    (vectors,) = _bases(columns[None], apart_from)
    return np.asarray(vectors[:, vectors.any(axis=0)])


def _bases(stack: Floats, apart_from: Floats | None) -> Floats:
    """Orthonormal columns for what each of a stack adds to another such basis; the rest are 0."""
    lengths = np.linalg.norm(stack, axis=1, keepdims=True)
    stack = stack / np.where(lengths > 0, lengths, 1)
    if apart_from is not None:
        stack = stack - apart_from @ (apart_from.T @ stack)
    vectors, sizes, _ = np.linalg.svd(stack, full_matrices=False)
    return np.asarray(vectors * (sizes > 1e-8)[:, None])


# Whether some groups are more spread out than others (Anderson 2006).
#
# PERMANOVA also answers to that. The distances and F are those of vegan's betadisper with type =
# "centroid" and bias.adjust = TRUE.


def dispersion(
    distances: Floats,
    groups: Sequence[str],
    labels: Ints,
    subjects: Ints,
    permutations: int,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """Each group's mean distance to its centre. F and p are those of all groups together."""
    products = inner_products(distances)
    (spreads,), (f,) = _spreads_and_f(products, labels[None])
    shuffles = permuted_labels(labels, subjects, rng)
    batches = in_batches(shuffles, permutations, _COLUMNS_AT_ONCE // len(groups))
    p_value = permutation_p_value(
        f, [one for rows in batches for one in _spreads_and_f(products, rows)[1]]
    )
    columns = {"records": np.bincount(labels), "spread": spreads, "f": f, "p_value": p_value}
    return pd.DataFrame({"group": groups, **columns})


def _spreads_and_f(products: Floats, labellings: Ints) -> tuple[Floats, Floats]:
    """For each row of labels. A group of one has no spread, and takes no part."""

    def of_own_group(values: Floats) -> Floats:
        return np.take_along_axis(values, labellings, axis=1)

    members = labellings[:, None] == np.arange(labellings.max() + 1)[:, None]
    sizes = members.sum(axis=2)
    weights = members / sizes[:, :, None]
    with_centres = (weights.reshape(-1, len(products)) @ products).reshape(weights.shape)
    squares = products.diagonal() - 2 * (members * with_centres).sum(axis=1)
    squares += of_own_group((weights * with_centres).sum(axis=2))
    # A small group's centre lies nearer to its members, whatever its spread.
    others = np.where(sizes > 1, sizes - 1, np.nan)
    to_centre = np.sqrt(np.maximum(squares, 0) * of_own_group(sizes / others))
    spreads = np.where(members, to_centre[:, None], 0).sum(axis=2) / sizes
    groups, known = (sizes > 1).sum(axis=1), (sizes * (sizes > 1)).sum(axis=1)
    within = np.nansum((to_centre - of_own_group(spreads)) ** 2, axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        overall = np.nansum(to_centre, axis=1) / known
        between = np.nansum(sizes * (spreads - overall[:, None]) ** 2, axis=1)
        f = between / (groups - 1) / (within / (known - groups))
    return spreads, np.where((groups < 2) | (within < 1e-20), np.nan, f)
