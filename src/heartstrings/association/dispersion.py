"""Whether some groups are more spread out than others (Anderson 2006).

PERMANOVA also answers to that. The distances and F are those of vegan's betadisper with
type = "centroid" and bias.adjust = TRUE.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from heartstrings.arrays import Floats, Ints
from heartstrings.association.geometry import inner_products
from heartstrings.classify.shuffles import in_batches, shuffle_p, shuffled_labels

_COLUMNS_AT_ONCE = 200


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
    shuffles = shuffled_labels(labels, subjects, rng)
    batches = in_batches(shuffles, permutations, _COLUMNS_AT_ONCE // len(groups))
    p_value = shuffle_p(f, [one for rows in batches for one in _spreads_and_f(products, rows)[1]])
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
