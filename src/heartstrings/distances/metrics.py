"""Every metric behind one interface: measure the wanted pairs, then finish them into distances."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from heartstrings.arrays import Array, Bools, Floats
from heartstrings.choices import STRING_METRICS
from heartstrings.distances.dtw import dtw_pairs
from heartstrings.distances.lz.counts import distances_from_counts, phrase_counts
from heartstrings.errors import InputError

# Indexes take about 7 bytes a symbol, and one tile indexes two bands.
_BAND_SYMBOLS = 50_000_000


class Measured(NamedTuple):
    single: Floats
    """c(S), for the string metrics."""
    pairs: Floats
    """c(SQ) or the distance itself; NaN where it was not measured."""

    @classmethod
    def empty(cls, size: int) -> "Measured":
        return cls(np.full(size, np.nan), np.full((size, size), np.nan))


@dataclass(frozen=True)
class Metric:
    name: str = "lz"
    band: int | None = None

    @property
    def family(self) -> str:
        """Metrics of one family share their measurements."""
        if self.name in STRING_METRICS:
            return "lz"
        return f"dtw-{self.band}" if self.name == "dtw" and self.band is not None else self.name

    def measure(
        self, items: Sequence[Array], wanted: Bools, threads: int = 1, both_orders: bool = True
    ) -> Measured:
        """Measure the wanted pairs, a tile at a time so that memory is bounded."""
        wanted = wanted | wanted.T if both_orders else wanted
        measured = Measured.empty(len(items))
        bands = np.cumsum([len(item) for item in items]) // _BAND_SYMBOLS
        for first in np.unique(bands):
            for second in np.unique(bands[bands >= first]):
                tile = np.outer(bands == first, bands == second)
                tile = wanted & (tile | tile.T)
                used = np.flatnonzero((tile | tile.T).any(axis=1))
                if len(used):
                    tile = tile[np.ix_(used, used)]
                    single, pairs = self._measure_tile(
                        [items[i] for i in used.tolist()], tile, threads
                    )
                    rows, columns = np.nonzero(tile)
                    measured.single[used] = single
                    measured.pairs[used[rows], used[columns]] = pairs[rows, columns]
        return measured

    def finish(self, measured: Measured) -> Floats:
        """Distances, with d(S, S) on the diagonal where it was measured."""
        if self.family == "lz":
            return distances_from_counts(measured.single, measured.pairs, self.name)
        return measured.pairs.copy()

    def matrix(self, items: Sequence[Array], threads: int = 1) -> Floats:
        distances = self.finish(self.measure(items, ~np.eye(len(items), dtype=bool), threads))
        np.fill_diagonal(distances, 0.0)
        return distances

    def _measure_tile(
        self, items: Sequence[Array], wanted: Bools, threads: int
    ) -> tuple[Array, Array]:
        if self.family == "lz":
            return phrase_counts(items, wanted, threads)
        pairs = np.argwhere(np.triu(wanted, 1))
        distances = np.zeros(wanted.shape)
        if self.name == "dtw":
            distances[tuple(pairs.T)] = dtw_pairs(items, pairs, self.band, threads)
        else:
            power = 2 if self.name == "euclidean" else 1
            for a, b in pairs.tolist():
                if len(items[a]) != len(items[b]):
                    raise InputError(
                        f"The {self.name} distance needs series of one length, but there are "
                        f"{len(items[a])} and {len(items[b])} values. Set `length` (--length) to "
                        "a number or to `shortest`, or use dtw."
                    )
                distances[a, b] = (np.abs(items[a] - items[b]) ** power).sum() ** (1 / power)
        return np.zeros(len(items)), distances + distances.T
