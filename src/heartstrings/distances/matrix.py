"""A distance matrix that carries its ids, checked once when it is made."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

import numpy as np

from heartstrings.arrays import Floats
from heartstrings.errors import InputError, listing


@dataclass(frozen=True)
class DistanceMatrix:
    ids: tuple[str, ...]
    values: Floats

    def __post_init__(self) -> None:
        if repeated := [name for name, count in Counter(self.ids).items() if count > 1]:
            raise InputError(f"The id {listing(repeated)} is repeated. Give each record its own.")
        values = self.values
        faults = {
            "is missing or not finite": ~np.isfinite(values),
            "is negative": values < 0,
            "differs from the distance back": ~np.isclose(values, values.T, 1e-6, 1e-9),
        }
        for fault, cells in faults.items():
            if cells.any():
                a, b = (self.ids[place] for place in np.argwhere(cells)[0])
                raise InputError(f"The distance from '{a}' to '{b}' {fault}. Mend that cell.")

    def phylip(self) -> str:
        """Names have PHYLIP's ten characters. If that makes two alike, all are numbered."""
        plain = (unicodedata.normalize("NFKD", name).encode("ascii", "ignore") for name in self.ids)
        names = [re.sub(r"[^\w.-]", "_", name.decode())[:10] for name in plain]
        if len(set(names)) < len(names) or not all(names):
            names = [f"{number}_{name}"[:10] for number, name in enumerate(names, 1)]
        rows = (
            f"{name:<10} " + " ".join(f"{value:.9f}" for value in row)
            for name, row in zip(names, self.values.tolist(), strict=True)
        )
        return "\n".join([f"{len(names):5d}", *rows, ""])
