"""The settings of the kind `dynamics`."""

from collections.abc import Iterator, Mapping
from typing import Annotated

from pydantic import Field

from heartstrings.analyses.experiment import Experiment
from heartstrings.measures.settings import DynamicsParameters
from heartstrings.preprocess.selection import Beats, Length

_MIN_ROWS = 50


class Dynamics(DynamicsParameters, Experiment):
    """Spectrum, principal components, recurrence and Markov states against age, after Giuliani and
    Colosimo."""

    beats: Beats = "normal"
    length: Length = 512
    examples: Annotated[list[str], Field(min_length=1, max_length=6)] | None = None
    """The records shown; by default the first of up to four groups"""
    age_clusters: Annotated[int, Field(ge=3)] = 5
    """Age clusters for `r_over_clusters`"""

    @property
    def min_intervals(self) -> int:
        """The fewest intervals that give the delay embedding enough rows."""
        return (self.dimension - 1) * self.lag + _MIN_ROWS

    def size_faults(self, sizes: Mapping[str, int]) -> Iterator[str]:
        if self.piece and self.piece < self.min_intervals:
            yield f"`piece` is too short for this embedding. Raise it to {self.min_intervals}."
