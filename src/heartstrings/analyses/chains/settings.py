"""The settings of the kind `chains`."""

from typing import Annotated, Literal

from pydantic import Field, PositiveInt

from heartstrings.analyses.experiment import Experiment
from heartstrings.core.settings import Filled
from heartstrings.preprocess.selection import Beats


class Chains(Experiment):
    """LZW compression of desensitised intervals, and the chains of intervals that repeat, after
    Kyselova, Nastenko and Gerasymchuk."""

    beats: Beats = "normal"
    example: str | None = None
    """The recording whose chains are listed and drawn; the first if left out"""
    series: Literal["intervals", "differences"] = "intervals"
    """Code the snapped intervals, or their differences"""
    percentage: Annotated[float, Field(ge=0, le=100)] = 5
    """The grid's step, in per cent of the shortest interval. 0 keeps the intervals as they are"""
    passes: Annotated[int, Field(ge=1, le=100)] = 2
    """How often the recording is compressed, each time starting from the last dictionary"""
    shortest_counted: PositiveInt = 2
    """Shorter chains are in no histogram or list"""
    shortest_listed: PositiveInt = 6
    """Shorter chains are in no list"""
    fewest_repeats: PositiveInt = 3
    """Rarer chains are in no list"""
    chain: Filled[float] | None = None
    """The chain to mark, as values in ms; chosen if left out"""
    worked_example: Filled[float] | None = None
    """Values to trace through one pass, without a grid"""
