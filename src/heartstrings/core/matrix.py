"""A distance matrix that carries its ids, checked once when it is made."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from heartstrings.core.arrays import Bools, Floats
from heartstrings.core.errors import InputError
from heartstrings.core.notices import listing

_ROWS_AT_ONCE = 64
_FAULTS: dict[str, Callable[[Floats, Floats], Bools]] = {
    "is missing or not finite": lambda there, back: ~np.isfinite(there),
    "is negative": lambda there, back: there < 0,
    "differs from the distance back": lambda there, back: (
        np.zeros(0, np.bool_) if (there == back).all() else ~np.isclose(there, back, 1e-6, 1e-9)
    ),
}


@dataclass(frozen=True)
class DistanceMatrix:
    ids: tuple[str, ...]
    values: Floats

    def __post_init__(self) -> None:
        if repeated := [name for name, count in Counter(self.ids).items() if count > 1]:
            raise InputError(f"The id {listing(repeated)} is repeated. Give each record its own.")
        for fault, find in _FAULTS.items():
            for top in range(0, len(self.ids), _ROWS_AT_ONCE):
                rows = slice(top, top + _ROWS_AT_ONCE)
                if (cells := find(self.values[rows], self.values.T[rows])).any():
                    a, b = (self.ids[place] for place in np.argwhere(cells)[0] + (top, 0))
                    raise InputError(f"The distance from '{a}' to '{b}' {fault}. Mend that cell.")
