"""Whether some groups are more spread out than others (Anderson 2006).

PERMANOVA also answers to that. The distances and F are those of vegan's betadisper with
type = "centroid" and bias.adjust = TRUE.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from heartstrings.arrays import Floats, Ints
from heartstrings.association.geometry import inner_products
from heartstrings.classify.shuffles import shuffle_labels, shuffle_p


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
    spreads, f = _spreads_and_f(products, labels)
    shuffles = (shuffle_labels(labels, subjects, rng) for _ in range(permutations))
    p_value = shuffle_p(f, [_spreads_and_f(products, shuffled)[1] for shuffled in shuffles])
    columns = {"records": np.bincount(labels), "spread": spreads, "f": f, "p_value": p_value}
    return pd.DataFrame({"group": groups, **columns})


def _spreads_and_f(products: Floats, labels: Ints) -> tuple[Floats, float]:
    """A group of one has no spread, and takes no part."""
    sizes = np.bincount(labels)
    weights = np.eye(len(sizes))[labels] / sizes
    with_centres = products @ weights
    squares = products.diagonal() - 2 * with_centres[np.arange(len(labels)), labels]
    squares += (weights * with_centres).sum(axis=0)[labels]
    # A small group's centre lies nearer to its members, whatever its spread.
    others = np.where(sizes > 1, sizes - 1, np.nan)
    to_centre = np.sqrt(np.maximum(squares, 0) * (sizes / others)[labels])
    spreads = np.bincount(labels, to_centre) / sizes
    groups, known = int((sizes > 1).sum()), ~np.isnan(to_centre)
    within = np.nansum((to_centre - spreads[labels]) ** 2)
    if groups < 2 or within < 1e-20:
        return spreads, np.nan
    between = np.nansum(sizes * (spreads - to_centre[known].mean()) ** 2)
    return spreads, float(between / (groups - 1) / (within / (known.sum() - groups)))
