"""The metrics. Each measures the wanted pairs, and then finishes them into distances.

Kernels are imported on use, since settings read the registry and must not wait for numba.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Annotated, NamedTuple

import numpy as np

from heartstrings.core.arrays import Array, Bools, Floats, Ints
from heartstrings.core.errors import InputError
from heartstrings.core.notices import suggest
from heartstrings.core.progress import MEASURING, advance
from heartstrings.core.settings import one_of
from heartstrings.distances.corrected import (
    corrected_caveats,
    corrected_distances,
    expected_phrases,
)

# Indexes take about 7 bytes a symbol, and one tile indexes two strips of strings.
_STRIP_SYMBOLS = 50_000_000
_VALUES_AT_ONCE = 200_000


class Measured(NamedTuple):
    single: Array
    """c(S), for the string metrics."""
    pairs: Array
    """c(SQ) or the distance itself; NaN where it was not measured."""
    lengths: Ints
    """Of the strings or series."""

    @classmethod
    def empty(cls, lengths: Sequence[int] | Ints) -> "Measured":
        size = len(lengths)
        return cls(
            np.full(size, np.nan), np.full((size, size), np.nan), np.array(lengths, np.int64)
        )


_Raw = tuple[Array, Array]
"""`single` and `pairs`."""


class MetricSpec(NamedTuple):
    family: str
    """Metrics of one family measure the same, and share their pairs in the store."""
    measure: Callable[[Sequence[Array], Bools, int | None, int], _Raw]
    """Takes the strings or series, the wanted pairs, the band and the threads."""
    finish: Callable[[Measured], Floats] = lambda measured: measured.pairs.copy()
    on_strings: bool = False
    needs_one_length: bool = False
    warps: bool = False
    """It takes a band, and without one its time grows with the product of the lengths."""
    default_band: int | None = None
    safe_length_ratio: float = 1.25
    """Past this ratio of two groups' lengths, length alone may tell them apart."""
    caveats: Callable[[Measured, Sequence[str]], Iterable[str]] = lambda measured, names: ()
    yardstick: Callable[[Array, Array, Array], Array] = lambda single, lengths, before: single
    """What the phrases that a string adds are in proportion to, by which a part is scaled up.

    Takes c(Q) and the length of each Q (column), and the length of each S before it (row).
    """


def _phrases(strings: Sequence[Array], wanted: Bools, _: int | None, threads: int) -> _Raw:
    from heartstrings.distances.lz.counts import phrase_counts

    return phrase_counts(strings, wanted, threads)


def _otu_sayood(counts: Measured) -> Floats:
    added = counts.pairs - counts.single[:, None]
    return _ratio(added + added.T, (counts.pairs + counts.pairs.T) / 2)


def _otu_sayood_max(counts: Measured) -> Floats:
    added = counts.pairs - counts.single[:, None]
    return _ratio(np.maximum(added, added.T), np.maximum.outer(counts.single, counts.single))


def _ratio(above: Array, below: Array) -> Floats:
    """Two empty strings are at distance 0."""
    return np.asarray(np.divide(above, below, out=np.zeros(above.shape), where=below > 0))


def _warped(series: Sequence[Array], wanted: Bools, band: int | None, threads: int) -> _Raw:
    from heartstrings.distances.dtw import dtw_pairs

    return _mirrored(wanted, lambda pairs: dtw_pairs(series, pairs, band, threads))


def _fast_warped(series: Sequence[Array], wanted: Bools, radius: int | None, threads: int) -> _Raw:
    from heartstrings.distances.fastdtw import fastdtw_pairs

    assert radius is not None
    return _mirrored(wanted, lambda pairs: fastdtw_pairs(series, pairs, radius, threads))


def _mirrored(wanted: Bools, measure: Callable[[Ints], Floats]) -> _Raw:
    pairs, distances = np.argwhere(np.triu(wanted, 1)), np.zeros(wanted.shape)
    distances[tuple(pairs.T)] = measure(pairs)
    return np.zeros(len(wanted)), distances + distances.T


def _norm(power: float, series: Sequence[Array], wanted: Bools, *_: object) -> _Raw:
    """Short series are taken many at once, and long ones singly, so that memory stays bounded."""
    distances = np.zeros(wanted.shape)
    for row, own in enumerate(np.triu(wanted, 1)):
        others, at_once = np.flatnonzero(own), max(_VALUES_AT_ONCE // max(len(series[row]), 1), 1)
        for start in range(0, len(others), at_once):
            columns = others[start : start + at_once]
            gaps = np.abs(np.array([series[column] for column in columns.tolist()]) - series[row])
            distances[row, columns] = (gaps**power).sum(axis=1) ** (1 / power)
        advance(MEASURING, 2 * len(others))
    return np.zeros(len(series)), distances + distances.T


METRICS = {
    "lz": MetricSpec("lz", _phrases, _otu_sayood, on_strings=True),
    "lz-max": MetricSpec("lz", _phrases, _otu_sayood_max, on_strings=True),
    "lz-corrected": MetricSpec(
        "lz",
        _phrases,
        lambda counts: corrected_distances(*counts),
        on_strings=True,
        safe_length_ratio=2,
        caveats=lambda counts, names: corrected_caveats(counts.single, counts.lengths, names),
        yardstick=expected_phrases,
    ),
    "euclidean": MetricSpec("euclidean", partial(_norm, 2), needs_one_length=True),
    "manhattan": MetricSpec("manhattan", partial(_norm, 1), needs_one_length=True),
    "dtw": MetricSpec("dtw", _warped, warps=True),
    "fastdtw": MetricSpec("fastdtw", _fast_warped, warps=True, default_band=1),
}


@dataclass(frozen=True)
class Metric:
    name: str = "lz"
    band: int | None = None

    def __post_init__(self) -> None:
        if self.name not in METRICS:
            raise InputError(f"'{self.name}' is no metric. {suggest(self.name, METRICS)}")
        if self.band is None:
            object.__setattr__(self, "band", self.definition.default_band)

    @property
    def definition(self) -> MetricSpec:
        return METRICS[self.name]

    @property
    def family(self) -> str:
        has_band = self.definition.warps and self.band is not None
        return f"{self.definition.family}-{self.band}" if has_band else self.definition.family

    def steps(self, rows: Sequence[int], columns: Sequence[int]) -> int:
        """About how much work the pairs between these lengths are: symbols read, or cells."""
        symbols = len(rows) * sum(columns) + len(columns) * sum(rows)
        if not self.definition.warps:
            return symbols
        cells = sum(rows) * sum(columns)
        return cells if self.band is None else min(cells, symbols * (1 + self.band))

    def check_lengths(self, lengths: Sequence[int]) -> None:
        if self.definition.needs_one_length and len(set(lengths)) > 1:
            raise InputError(
                f"the {self.name} distance needs one length. Set `length: shortest` "
                f"(--length shortest): the lengths run from {min(lengths)} to {max(lengths)}."
            )

    def measure(
        self, items: Sequence[Array], wanted: Bools, threads: int = 1, both_orders: bool = True
    ) -> Measured:
        """Measure the wanted pairs, a tile at a time so that memory is bounded."""
        lengths = [len(item) for item in items]
        self.check_lengths(lengths)
        wanted = wanted | wanted.T if both_orders else wanted
        measured = Measured.empty(lengths)
        strips = np.cumsum(lengths) // _STRIP_SYMBOLS
        for first in np.unique(strips):
            for second in np.unique(strips[strips >= first]):
                tile = np.outer(strips == first, strips == second)
                tile = wanted & (tile | tile.T)
                used = np.flatnonzero((tile | tile.T).any(axis=1))
                if len(used):
                    own, tile = [items[place] for place in used.tolist()], tile[np.ix_(used, used)]
                    single, pairs = self.definition.measure(own, tile, self.band, threads)
                    rows, columns = np.nonzero(tile)
                    measured.single[used] = single
                    measured.pairs[used[rows], used[columns]] = pairs[rows, columns]
        return measured

    def finish(self, measured: Measured) -> Floats:
        """Distances, with d(S, S) on the diagonal where it was measured."""
        return self.definition.finish(measured)

    def caveats(self, measured: Measured, names: Sequence[str]) -> list[str]:
        """A sentence for each kind of string among these on which the metric stops working."""
        return list(self.definition.caveats(measured, names))

    def matrix(self, items: Sequence[Array], threads: int = 1) -> Floats:
        distances = self.finish(self.measure(items, ~np.eye(len(items), dtype=bool), threads))
        np.fill_diagonal(distances, 0.0)
        return distances


# The registered methods, as types for settings. Register a method in its own package, not here.
#
# Fingerprints do not follow this module's imports: to know a method's name is not to run it.

STRING_METRICS = [name for name, metric in METRICS.items() if metric.on_strings]

MetricName = Annotated[str, one_of(METRICS)]
StringMetricName = Annotated[str, one_of(STRING_METRICS)]
SeriesMetricName = Annotated[str, one_of(name for name in METRICS if name not in STRING_METRICS)]
