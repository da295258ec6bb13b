"""The settings of the kind `cardiac_age`."""

from typing import Annotated, Literal

from pydantic import Field, PositiveInt

from heartstrings.analyses.experiment import Experiment
from heartstrings.analyses.groups import Filter
from heartstrings.core.settings import Name
from heartstrings.preprocess.selection import Beats


class CardiacAge(Experiment):
    """Regresses each subject's `age` on principal components of spectral powers, after Giuliani and
    Colosimo."""

    beats: Beats = "normal"
    conditions: Annotated[dict[Name, Filter], Field(min_length=1)] | None = None
    """Names, each with a `segment` and/or `where` that selects one record per subject"""
    window: Annotated[int, Field(ge=32)] = 512
    """Intervals per spectrum; overlapping windows are averaged"""
    powers: Literal["log", "linear"] = "log"
    """The scale of absolute powers"""
    components: PositiveInt | None = None
    """The number of principal components; by default chosen by cross-validation"""

    def used_segments(self) -> list[str]:
        segments = [condition.segment for condition in (self.conditions or {}).values()]
        return [*super().used_segments(), *filter(None, segments)]
