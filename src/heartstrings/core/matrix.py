"""A distance matrix that carries its ids, checked once when it is made."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from heartstrings.core.arrays import Bools, Floats
from heartstrings.core.errors import InputError, listing
from heartstrings.io.tables import with_nine_decimals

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

    def phylip(self) -> str:
        return "".join(self.phylip_lines())

    def phylip_lines(self) -> Iterator[str]:
        """Names have PHYLIP's ten characters. If that makes two alike, all are numbered."""
        plain = (unicodedata.normalize("NFKD", name).encode("ascii", "ignore") for name in self.ids)
        names = [re.sub(r"[^\w.-]", "_", name.decode())[:10] for name in plain]
        if len(set(names)) < len(names) or not all(names):
            names = [f"{number}_{name}"[:10] for number, name in enumerate(names, 1)]
        yield f"{len(names):5d}\n"
        for name, row in zip(names, self.values, strict=True):
            yield f"{name:<10}{with_nine_decimals(row)}\n"
