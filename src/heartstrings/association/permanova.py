"""PERMANOVA: how much of the spread in a distance matrix a term explains (Anderson 2001).

Each term is tested with all the others held fixed, as by vegan's adonis2 with by = "margin".
"""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from heartstrings.arrays import Floats, Ints
from heartstrings.association.geometry import floor_of, inner_products
from heartstrings.classify.shuffles import shuffle_p, shuffled_places

_COLUMNS = ["term", "r_squared", "p_value", "effect_size", "f", "df", "residual_df", "records"]
_SHUFFLES_AT_ONCE = 100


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
            unexplained = total - _squares(products, [held])[0]
            (explained,) = _squares(products, [own])
            noise = (unexplained - explained) / residual_df
            levels = np.unique(term, axis=0, return_inverse=True)[1].ravel()
            stream = rng(f"shuffles of {name}")
            shuffles = [shuffled_places(levels, subjects, stream) for _ in range(permutations)]
            # F rises with the explained squares, since what is held fixed stays the same.
            by_chance = _shuffled_squares(products, own, held, shuffles)
            beyond_chance = explained - df * noise
            row |= {
                "r_squared": explained / total,
                "p_value": shuffle_p(explained, by_chance),
                "effect_size": min(beyond_chance / above_floor, 1) if above_floor > 1e-9 else 0.0,
                "f": explained / df / noise if abs(noise) > 1e-12 * total else np.inf,
            }
        rows.append(row)
    return pd.DataFrame(rows, columns=_COLUMNS)


def _shuffled_squares(
    products: Floats, own: Floats, held: Floats, shuffles: list[Ints]
) -> list[float]:
    """What is shuffled is the part of the term that the others do not predict."""
    squares: list[float] = []
    for start in range(0, len(shuffles), _SHUFFLES_AT_ONCE):
        some = shuffles[start : start + _SHUFFLES_AT_ONCE]
        squares += _squares(products, [_basis(own[places], held) for places in some])
    return squares


def _squares(products: Floats, bases: list[Floats]) -> list[float]:
    """The sum of squares along each basis, from one matrix product."""
    together = np.column_stack(bases)
    by_column = (products @ together * together).sum(axis=0)
    owners = np.repeat(range(len(bases)), [basis.shape[1] for basis in bases])
    return list(np.bincount(owners, by_column, len(bases)))


def _basis(columns: Floats, apart_from: Floats | None = None) -> Floats:
    """Orthonormal columns for what these add to another such basis."""
    lengths = np.linalg.norm(columns, axis=0)
    columns = columns / np.where(lengths > 0, lengths, 1)
    if apart_from is not None:
        columns = columns - apart_from @ (apart_from.T @ columns)
    vectors, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    return np.asarray(vectors[:, sizes > 1e-8])
