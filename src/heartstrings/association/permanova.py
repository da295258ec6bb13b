"""PERMANOVA: how much of the spread in a distance matrix a term explains (Anderson 2001).

Each term is tested with all the others held fixed, as by vegan's adonis2 with by = "margin".
"""

from collections.abc import Callable, Iterable, Mapping

import numpy as np
import pandas as pd

from heartstrings.arrays import Floats, Ints
from heartstrings.association.geometry import floor_of, inner_products
from heartstrings.classify.shuffles import in_batches, shuffle_p, shuffled_places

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
            places = shuffled_places(levels, subjects, rng(f"shuffles of {name}"))
            shuffles = in_batches(places, permutations, _COLUMNS_AT_ONCE // df)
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
