"""The settings of the kind `entropy`."""

from typing import Annotated

from pydantic import Field, PositiveFloat, PositiveInt

from heartstrings.analyses.experiment import Experiment
from heartstrings.core.settings import hinted
from heartstrings.preprocess.selection import Beats

_LEVELS = "^(median|(equal|quantile)([2-9]|[1-9][0-9]))$"
_LevelCoding = Annotated[str, hinted("median, equal<2-99> or quantile<2-99>", pattern=_LEVELS)]


class Entropy(Experiment):
    """Block entropy of a stationary stretch that is coded by level, by lumping and by gliding,
    after Karamanos, Nikolopoulos and Hizanidis."""

    beats: Beats = "normal"
    example: str | None = None
    """The recording of Figures 1 to 4; the first if left out"""
    stretch: Annotated[int, Field(ge=200)] = 5000
    """The number of intervals used, 200 at least. If a recording is shorter, all use its length"""
    parts: Annotated[int, Field(ge=2, le=10)] = 5
    """The number of parts that are compared to judge whether the stretch is steady"""
    mean_tolerance: PositiveFloat = 0.5
    """How far a part's mean may lie from the stretch's, in SD"""
    autocorrelation_tolerance: PositiveFloat = 0.2
    """How far a part's autocorrelation may lie from the parts' mean, as RMS over lags 1 to 10"""
    coarse: _LevelCoding = "median"
    """The coding with few letters"""
    fine: _LevelCoding = "equal10"
    """The coding with many letters"""
    longest_block: Annotated[int, Field(ge=1, le=64)] = 10
    """The greatest block length n"""
    few: PositiveInt = 5
    """How many members of each group, from the first, get a curve of their own"""
    thue_morse: bool = False
    """Add the table of the Thue-Morse sequence"""
