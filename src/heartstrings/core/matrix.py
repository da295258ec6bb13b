"""The distance matrix that is passed between stages."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from heartstrings.core.arrays import Bools, Floats
from heartstrings.core.errors import InputError
from heartstrings.core.notices import listing

_ROWS_AT_ONCE = 64
# Each check takes a block of rows and the same block of the transpose, and marks the bad cells.
_CHECKS: dict[str, Callable[[Floats, Floats], Bools]] = {
    "is missing or not finite": lambda block, mirror: ~np.isfinite(block),
    "is negative": lambda block, mirror: block < 0,
    "differs from that in the other direction": lambda block, mirror: (
        np.zeros(0, np.bool_) if (block == mirror).all() else ~np.isclose(block, mirror, 1e-6, 1e-9)
    ),
}


@dataclass(frozen=True)
class DistanceMatrix:
    """Distances with their ids, checked on creation to be finite, non-negative and symmetric."""

    ids: tuple[str, ...]
    values: Floats

    def __post_init__(self) -> None:
        if repeated := [name for name, count in Counter(self.ids).items() if count > 1]:
            raise InputError(f"The id {listing(repeated)} is repeated. Give each record its own.")
        for fault, check in _CHECKS.items():
            for top in range(0, len(self.ids), _ROWS_AT_ONCE):
                rows = slice(top, top + _ROWS_AT_ONCE)
                if (cells := check(self.values[rows], self.values.T[rows])).any():
                    a, b = (self.ids[index] for index in np.argwhere(cells)[0] + (top, 0))
                    raise InputError(
                        f"The distance from '{a}' to '{b}' {fault}. Correct that cell."
                    )
