"""The settings of the kind `entropy`."""

from pydantic import PositiveInt

from heartstrings.analyses.experiment import Experiment
from heartstrings.measures.settings import EntropyParameters
from heartstrings.preprocess.selection import Beats


class Entropy(EntropyParameters, Experiment):
    """Block entropy of a stationary stretch, after Karamanos et al."""

    beats: Beats = "normal"
    example: str | None = None
    """The recording shown; by default the first"""
    few: PositiveInt = 5
    """Individual curves per group"""
    thue_morse: bool = False
    """Add the Thue-Morse sequence's table"""

    NOT_OFFERED = ("frequency_bands",)
