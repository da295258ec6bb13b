"""The settings of the kind `chains`."""

from pydantic import PositiveInt

from heartstrings.analyses.experiment import Experiment
from heartstrings.core.settings import NonEmpty
from heartstrings.measures.settings import LzwParameters
from heartstrings.preprocess.selection import Beats


class Chains(LzwParameters, Experiment):
    """LZW compression of quantised intervals, and their repeated chains, after Kyselova et al."""

    beats: Beats = "normal"
    example: str | None = None
    """The recording shown; by default the first"""
    shortest_counted: PositiveInt = 2
    """The shortest chain counted"""
    shortest_listed: PositiveInt = 6
    """The shortest chain listed"""
    fewest_repeats: PositiveInt = 3
    """The fewest repeats of a listed chain"""
    chain: NonEmpty[float] | None = None
    """The chain to mark, in ms; by default automatic"""
    worked_example: NonEmpty[float] | None = None
    """Values to trace through one pass, unquantised"""

    NOT_OFFERED = ("frequency_bands",)
