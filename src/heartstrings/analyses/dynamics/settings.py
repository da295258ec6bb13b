"""The settings of the kind `dynamics`."""

from collections.abc import Iterator, Mapping
from typing import Annotated

from pydantic import Field, PositiveFloat, PositiveInt

from heartstrings.analyses.experiment import Experiment
from heartstrings.core.settings import TwoOrMore
from heartstrings.preprocess.selection import Beats, Length

_LEAST_ROWS = 50


class Dynamics(Experiment):
    """Spectrum, principal components, recurrence and Markov states of short tachograms, and how
    they change with age, after Giuliani and Colosimo."""

    beats: Beats = "normal"
    length: Length = 512
    examples: Annotated[list[str], Field(min_length=1, max_length=6)] | None = None
    """The records of Tables 1 and 3 and Figures 1 to 3; if left out, the first of each group,
    up to four"""
    window: Annotated[int, Field(ge=32)] = 512
    """The number of intervals that a spectrum is taken from. For longer series, the spectra of
    overlapping windows are averaged"""
    piece: Annotated[int, Field(ge=200)] | None = None
    """Take components, recurrence and states from pieces of so many intervals, and average them.
    An example's tables and recurrence plots then show its first piece"""
    dimension: TwoOrMore = 15
    """The number of intervals in each of the short stretches (rows) that are compared"""
    lag: PositiveInt = 1
    """Beats from one interval of a row to the next"""
    components: PositiveInt = 5
    """Principal components that are reported"""
    radius: PositiveFloat = 0.5
    """How near two rows must be to count as alike, as a share of the root-mean-square distance
    between unrelated rows"""
    shortest_line: TwoOrMore = 2
    """The fewest points that count as a diagonal line in the recurrence plot"""
    states: Annotated[int, Field(ge=2, le=50)] = 6
    """The number of levels (Markov states) that the first component is sorted into"""
    age_clusters: Annotated[int, Field(ge=3)] = 5
    """The number of groups of similar age, over whose means `r_over_clusters` is taken"""

    @property
    def least_intervals(self) -> int:
        return (self.dimension - 1) * self.lag + _LEAST_ROWS

    def size_faults(self, sizes: Mapping[str, int]) -> Iterator[str]:
        if self.piece and self.piece < self.least_intervals:
            yield f"`piece` is too short for this embedding. Raise it to {self.least_intervals}."
