"""The registry of metrics, with the parameters and abilities of each.

Kernels are imported on use, since the settings read the registry and must not wait for numba.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import NonNegativeInt

from heartstrings.core.arrays import Array, Bools, Floats, Ints
from heartstrings.core.errors import InputError
from heartstrings.core.notices import Notice, setting, suggest
from heartstrings.core.progress import MEASURING, advance
from heartstrings.core.settings import Settings, one_of
from heartstrings.distances.corrected import (
    corrected_caveats,
    corrected_distances,
    expected_phrases,
)

_VALUES_AT_ONCE = 200_000


class Measured(NamedTuple):
    """What a metric measures on some strings or series, before it is turned into distances."""

    single: Array
    """The LZ76 complexity c(S) of each string, for a metric that counts phrases."""
    pairs: Array
    """The complexity c(SQ) with S by row, or else the distance; NaN where it was not measured."""
    lengths: Ints


_SingleAndPairs = tuple[Array, Array]


def _symbols_read(rows: Sequence[int], columns: Sequence[int], **_: object) -> int:
    return len(rows) * sum(columns) + len(columns) * sum(rows)


class MetricSpec(NamedTuple):
    """One entry of the registry. Its functions are given the metric's parameters by keyword."""

    measure: Callable[..., _SingleAndPairs]
    """The function of the strings or series, a mask of the wanted pairs, and the thread count."""
    parameters: Mapping[str, Any] = {}
    """The fields of `MetricParameters` that it takes, each with its default."""
    on_strings: bool = False
    """Whether it compares coded strings, and not the intervals themselves."""
    needs_one_length: bool = False
    finish: Callable[[Measured], Floats] = lambda measured: measured.pairs.copy()
    """The function that turns what was measured into distances."""
    safe_length_ratio: float = 1.25
    """Past this ratio of two groups' lengths, length alone may distinguish them."""
    is_correctable: bool = False
    """Whether lz-corrected can replace it where lengths differ."""
    caveats: Callable[[Array, Ints, Sequence[str]], Iterable[Notice]] = lambda *_: ()
    """The function that warns of unreliable strings, given their c(S), lengths and names."""
    phrase_scale: Callable[[Array, Array, Array], Array] = lambda single, lengths, before: single
    """The quantity to which the phrases that Q adds to S are proportional, given c(Q) and the
    lengths of each Q and each S. The jackknife scales up a part of Q by it."""
    steps: Callable[..., int] = _symbols_read
    """An estimate of the work on the pairs between strings of two lists of lengths."""
    megabytes: Callable[..., float] = lambda symbols, longest, threads, **_: 0
    """An estimate of the memory that it needs beyond the strings and their indexes."""

    @property
    def counts_phrases(self) -> bool:
        """Whether it follows from LZ76 phrase counts, which all such metrics share in the store."""
        return self.measure is _phrase_counts


def _phrase_counts(strings: Sequence[Array], wanted: Bools, threads: int) -> _SingleAndPairs:
    from heartstrings.distances.lz.counts import phrase_counts

    return phrase_counts(strings, wanted, threads)


def _otu_sayood(counts: Measured) -> Floats:
    """Return the LZ distance of Otu and Sayood (2003) that sums the phrases added either way."""
    added = counts.pairs - counts.single[:, None]
    return _ratio(added + added.T, (counts.pairs + counts.pairs.T) / 2)


def _otu_sayood_max(counts: Measured) -> Floats:
    """Return the LZ distance of Otu and Sayood (2003) that takes the larger number added."""
    added = counts.pairs - counts.single[:, None]
    return _ratio(np.maximum(added, added.T), np.maximum.outer(counts.single, counts.single))


def _ratio(top: Array, bottom: Array) -> Floats:
    """Divide, with 0 for a zero denominator, so that two empty strings are at distance 0."""
    return np.asarray(np.divide(top, bottom, out=np.zeros(top.shape), where=bottom > 0))


def _minkowski(series: Sequence[Array], wanted: Bools, _: int, power: float) -> _SingleAndPairs:
    """Measure Minkowski distances, in batches that bound the memory."""
    distances = np.zeros(wanted.shape)
    for row, is_wanted in enumerate(np.triu(wanted, 1)):
        others = np.flatnonzero(is_wanted)
        batch = max(_VALUES_AT_ONCE // max(len(series[row]), 1), 1)
        for start in range(0, len(others), batch):
            columns = others[start : start + batch]
            diffs = np.abs(np.array([series[column] for column in columns.tolist()]) - series[row])
            distances[row, columns] = (diffs**power).sum(axis=1) ** (1 / power)
        advance(MEASURING, 2 * len(others))
    return np.zeros(len(series)), distances + distances.T


def _dtw(series: Sequence[Array], wanted: Bools, threads: int, band: int | None) -> _SingleAndPairs:
    from heartstrings.distances.dtw import dtw_pairs

    return _symmetric(wanted, lambda pairs: dtw_pairs(series, pairs, band, threads))


def _fastdtw(series: Sequence[Array], wanted: Bools, threads: int, band: int) -> _SingleAndPairs:
    from heartstrings.distances.fastdtw import fastdtw_pairs

    return _symmetric(wanted, lambda pairs: fastdtw_pairs(series, pairs, band, threads))


def _symmetric(wanted: Bools, measure: Callable[[Ints], Floats]) -> _SingleAndPairs:
    """Measure the wanted pairs above the diagonal, as rows of two indices, and mirror them."""
    pairs, distances = np.argwhere(np.triu(wanted, 1)), np.zeros(wanted.shape)
    distances[tuple(pairs.T)] = measure(pairs)
    return np.zeros(len(wanted)), distances + distances.T


def _dtw_cells(rows: Sequence[int], columns: Sequence[int], band: int | None) -> int:
    cells = sum(rows) * sum(columns)
    return cells if band is None else min(cells, _symbols_read(rows, columns) * (1 + band))


def _fastdtw_megabytes(symbols: int, longest: int, threads: int, band: int) -> float:
    """Count the series at every level of halving, and each thread's window around a path."""
    return (16 * symbols + threads * longest * (34 + 2 * min(band, longest // 8))) / 1e6


_lz = partial(MetricSpec, _phrase_counts, on_strings=True)
METRICS = {
    "lz": _lz(finish=_otu_sayood, is_correctable=True),
    "lz-max": _lz(finish=_otu_sayood_max, is_correctable=True),
    "lz-corrected": _lz(
        finish=lambda counts: corrected_distances(*counts),
        safe_length_ratio=2,
        caveats=corrected_caveats,
        phrase_scale=expected_phrases,
    ),
    "euclidean": MetricSpec(partial(_minkowski, power=2), needs_one_length=True),
    "manhattan": MetricSpec(partial(_minkowski, power=1), needs_one_length=True),
    "dtw": MetricSpec(_dtw, {"band": None}, steps=_dtw_cells),
    "fastdtw": MetricSpec(_fastdtw, {"band": 1}, steps=_dtw_cells, megabytes=_fastdtw_megabytes),
}

STRING_METRICS = [name for name, spec in METRICS.items() if spec.on_strings]
_MetricName = Annotated[str, one_of(METRICS)]
StringMetricName = Annotated[str, one_of(STRING_METRICS)]
SeriesMetricName = Annotated[str, one_of(name for name in METRICS if name not in STRING_METRICS)]


class MetricParameters(Settings):
    """The parameters of all metrics. None stands for the default in the metric's own entry."""

    band: NonNegativeInt | None = None
    """The warping window of dtw in beats (by default unlimited), or the radius of fastdtw (by
    default 1)"""


class _MetricChoice(Settings):
    metric: _MetricName = "lz"
    """The distance. The lz metrics compare strings, and lz-corrected corrects for length; the
    others compare intervals"""


class ChosenMetric(MetricParameters, _MetricChoice):
    """A metric's name, with the parameters that it may take."""

    def distance(self) -> "Metric":
        """Return the metric that these settings choose."""
        return Metric(self.metric, self.values_of(MetricParameters))


class Distance(ChosenMetric):
    """The settings of a distance between records."""

    scale: Literal["mean", "none"] = "mean"
    """For metrics on intervals: divide each series by its mean, or keep ms"""


@dataclass(frozen=True)
class Metric:
    """A registered metric with a value for each of its parameters."""

    name: str = "lz"
    parameters: dict[str, Any] = field(default_factory=dict)
    """The values by name. Any that the metric does not take are dropped; the rest have defaults."""

    def __post_init__(self) -> None:
        if self.name not in METRICS:
            raise InputError(f"'{self.name}' is not a known metric. {suggest(self.name, METRICS)}")
        given = {key: value for key, value in self.parameters.items() if value is not None}
        values = {key: given.get(key, default) for key, default in self.spec.parameters.items()}
        object.__setattr__(self, "parameters", values)

    def __hash__(self) -> int:
        return hash((self.name, self.family))

    @property
    def spec(self) -> MetricSpec:
        return METRICS[self.name]

    @property
    def family(self) -> str:
        """The name under which the store keeps what it measures."""
        name = "lz" if self.spec.counts_phrases else self.name
        return "-".join([name, *map(str, self.parameters.values())])

    def steps(self, rows: Sequence[int], columns: Sequence[int]) -> int:
        """Estimate the work on the pairs between these lengths: symbols read, or cells of DTW."""
        return self.spec.steps(rows, columns, **self.parameters)

    def check_lengths(self, lengths: Sequence[int]) -> None:
        """Raise an InputError if the metric needs one length, and these differ."""
        if self.spec.needs_one_length and len(set(lengths)) > 1:
            raise InputError(
                f"the {self.name} distance needs one length. Set {setting('length', 'shortest')}: "
                f"the lengths run from {min(lengths)} to {max(lengths)}."
            )
