"""The settings of the kind `stretches`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated

from pydantic import Field, PositiveInt

from heartstrings.analyses.experiment import Experiment, Stage
from heartstrings.analyses.groups import SINGLE_SUBJECT, Member
from heartstrings.analyses.resources import Resources, Size, for_records
from heartstrings.core.settings import NonEmpty, TwoOrMore
from heartstrings.distances.metrics import ChosenMetric, Metric, SeriesMetricName
from heartstrings.preprocess.selection import Beats
from heartstrings.stats.settings import MatrixClassifierName

_UNIQUE = Field(json_schema_extra={"uniqueItems": True})


class StretchDistance(ChosenMetric):
    """One entry of `distances`: a metric with its parameters."""

    metric: SeriesMetricName
    """The distance"""
    root: bool = False
    """Take its square root"""


class Stretches(Experiment):
    """Compares random stretches of two groups, after Vlachothanasi and Manis, whose test expects
    the second group to be the more homogeneous."""

    beats: Beats = "normal"
    lengths: Annotated[NonEmpty[TwoOrMore], _UNIQUE] = [64, 128, 256]
    """Intervals per stretch"""
    repeats: PositiveInt = 50
    """Draws at each length"""
    distances: NonEmpty[StretchDistance] = [
        StretchDistance(metric="euclidean"),
        StretchDistance(metric="manhattan", root=True),
        StretchDistance(metric="dtw"),
        StretchDistance(metric="dtw", band=1),
    ]
    """The distances to compare"""
    classifiers: Annotated[list[MatrixClassifierName], _UNIQUE] = ["nearest_group", "label_blind"]
    """The classifiers to compare with the paper's test"""

    NOT_OFFERED = ("frequency_bands",)

    def resources(self, stage: Stage, size: Size) -> Resources:
        """Estimate holding every series and measuring every pair. Exact DTW is vectorised."""
        seconds = 0.0
        for distance in self.distances:
            metric = distance.distance()
            rate = 5e9 if metric == Metric("dtw") else 2e8
            seconds += sum(metric.steps([length], [length]) for length in self.lengths) / rate
        seconds *= size.records**2 * self.repeats
        megabytes = (8 * size.symbols + 150 * size.records**2) / 1e6
        return for_records(size).plus(megabytes, seconds)._replace(threads=2)

    def size_faults(self, sizes: Mapping[str, int]) -> Iterator[str]:
        yield from (SINGLE_SUBJECT.format(group) for group, size in sizes.items() if size < 2)

    def member_faults(self, members: Sequence[Member]) -> Iterator[str]:
        if (count := len({member.group for member in members})) != 2:
            yield f"needs exactly 2 groups, and has {count}. List them under `groups`."
        yield from super().member_faults(members)
