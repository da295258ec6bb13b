"""The parameters of the measures, kept apart so that reading a config loads no kernel."""

from collections.abc import Callable
from itertools import pairwise
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, PositiveFloat, PositiveInt

from heartstrings.core.settings import Settings, TwoOrMore, hinted

_LEVELS = "^(median|(equal|quantile)([2-9]|[1-9][0-9]))$"
_LevelCoding = Annotated[str, hinted("median, equal<2-99> or quantile<2-99>", pattern=_LEVELS)]
BANDS = ("vlf", "lf", "hf")
"""The very low, low and high frequency bands."""
HUMAN_EDGES = [0.003, 0.04, 0.15, 0.4]
"""Their edges in Hz, for human adults (Task Force 1996)."""
RandomStreams = Callable[[str], np.random.Generator]
"""A function that returns the random stream of a name, as `Experiment.rng` does."""


class Spectral(Settings):
    """The frequency bands of the spectral measures."""

    frequency_bands: Annotated[
        list[Annotated[float, Field(ge=0, le=100)]],
        hinted("four rising frequencies", min_length=4, max_length=4),
    ] = HUMAN_EDGES
    """The edges of the VLF, LF and HF bands in Hz"""

    @property
    def has_human_bands(self) -> bool:
        return self.frequency_bands == HUMAN_EDGES

    @property
    def band_ranges(self) -> dict[str, tuple[float, float]]:
        """The lower and upper edge of each band."""
        return dict(zip(BANDS, pairwise(self.frequency_bands), strict=True))


class DynamicsParameters(Spectral):
    """The parameters of the spectrum, the delay embedding and the measures on it."""

    window: Annotated[int, Field(ge=32)] = 512
    """Intervals per spectrum; overlapping windows are averaged"""
    piece: Annotated[int, Field(ge=200)] | None = None
    """Average components, recurrence and states over pieces of this many intervals"""
    dimension: TwoOrMore = 15
    """The embedding dimension"""
    lag: PositiveInt = 1
    """The embedding lag in beats"""
    components: PositiveInt = 5
    """Principal components reported"""
    radius: PositiveFloat = 0.5
    """The recurrence radius, relative to the RMS distance between unrelated vectors"""
    shortest_line: TwoOrMore = 2
    """The shortest diagonal line in the recurrence plot"""
    states: Annotated[int, Field(ge=2, le=50)] = 6
    """Markov states of the first component"""


class LzwParameters(Settings):
    """The parameters of the LZW compression of a recording."""

    series: Literal["intervals", "differences"] = "intervals"
    """Compress quantised intervals or their differences"""
    percentage: Annotated[float, Field(ge=0, le=100)] = 5
    """The quantisation step, in per cent of the shortest interval; 0 for none"""
    passes: Annotated[int, Field(ge=1, le=100)] = 2
    """Compression passes, each continuing the last dictionary"""


class EntropyParameters(Settings):
    """The parameters of block entropy, and of the stationary stretch that it is taken from."""

    stretch: Annotated[int, Field(ge=200)] = 5000
    """Intervals used, at least 200; limited by the shortest recording"""
    parts: Annotated[int, Field(ge=2, le=10)] = 5
    """Parts compared to assess stationarity"""
    mean_tolerance: PositiveFloat = 0.5
    """The largest deviation of a part's mean, in SD"""
    autocorrelation_tolerance: PositiveFloat = 0.2
    """The largest RMS deviation of a part's autocorrelation, over lags 1 to 10"""
    coarse: _LevelCoding = "median"
    """The coarse coding"""
    fine: _LevelCoding = "equal10"
    """The fine coding"""
    longest_block: Annotated[int, Field(ge=1, le=64)] = 10
    """The longest block"""
