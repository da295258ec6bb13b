"""Similarities are not distances: a tree of them joins what is least alike."""

import re
import warnings
from itertools import combinations
from pathlib import Path

import numpy as np

from heartstrings.arrays import Floats
from heartstrings.errors import file_error

DISTANCE = re.compile(r"dist|dissim|diverg|differ|\b1(00)?\s*[-−]\s*[a-z]", re.IGNORECASE)
_SIMILARITY = re.compile(
    r"identit|similar|correlat|(?<![a-z])(pident|sim|(fast|ortho)?ani[bmu]?|aai)(?![a-z])",
    re.IGNORECASE,
)
CURE = "Give distances, such as 1 minus a similarity or 100 minus a per cent identity."
_SAMPLE = 40


def check_distances(values: Floats, heading: str, path: Path) -> None:
    """Refuses what are surely similarities, and warns of likely ones. Empty cells are NaN."""
    values = np.where(np.isnan(values), values.T, values)
    own = values.diagonal()
    others = np.where(np.eye(len(values), dtype=np.bool_), np.nan, values)
    known, stated = others[~np.isnan(others)], own[~np.isnan(own)]
    if not len(known):
        return
    is_largest = (own > 0).all() and not (others > own[:, None]).any()
    if is_largest and (others < own[:, None]).any():
        raise file_error(path, f"is largest on its diagonal, so it holds similarities. {CURE}")
    # A diagonal below the rest is that of distances. Some metrics do not bring it to 0.
    is_least = len(stated) > 0 and stated.mean() <= known.mean()
    word = None if DISTANCE.search(heading) else _SIMILARITY.search(heading)
    if word and not is_least:
        raise file_error(path, f"holds similarities, by '{word[0]}' in its heading. {CURE}")
    if word:
        reason = f"its heading has '{word[0]}'"
    elif len(stated) and not is_least:
        reason = "its diagonal is larger than the rest"
    elif DISTANCE.search(heading):
        return
    else:
        reason = _by_numbers(others, known, is_least)
    if reason:
        warnings.warn(f"{path} may hold similarities: {reason}. {CURE}", stacklevel=2)


def _by_numbers(others: Floats, known: Floats, has_diagonal: bool) -> str:
    low, high = known.min(), known.max()
    if low >= 70 and high <= 100 and (not has_diagonal or _leans_to_similarities(others, 3)):
        return "its values lie between 70 and 100, as per cent identities do"
    top = 1 if high <= 1 else 100
    if has_diagonal or not top / 2 <= high <= top:
        return ""
    if _leans_to_similarities(others, 1.5 if low >= top / 2 else 2.5):
        return f"it has no diagonal, and its groups are those of values near {top}, not near 0"
    return ""


def _leans_to_similarities(others: Floats, factor: float) -> bool:
    """Of three records, the two nearest are about equally far from the third.

    So of three distances the smallest stands apart, and of three similarities the largest.
    """
    places = np.unique(np.linspace(0, len(others) - 1, _SAMPLE).astype(int))
    a, b, c = np.array(list(combinations(places, 3)), np.int64).reshape(-1, 3).T
    lower, upper = np.nansum(
        np.diff(np.sort([others[a, b], others[a, c], others[b, c]], 0), axis=0), 1
    )
    return bool(upper > factor * lower)
