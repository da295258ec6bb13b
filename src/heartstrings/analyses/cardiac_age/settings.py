"""The settings of the kind `cardiac_age`."""

from typing import Annotated, Literal

from pydantic import Field, PositiveInt

from heartstrings.analyses.experiment import Experiment
from heartstrings.analyses.groups import Filter
from heartstrings.core.settings import Name
from heartstrings.preprocess.selection import Beats


class CardiacAge(Experiment):
    """Age regressed on the principal components of band powers, from one condition or several for
    each subject, after Giuliani and Colosimo. It needs an `age` for every subject."""

    beats: Beats = "normal"
    conditions: Annotated[dict[Name, Filter], Field(min_length=1)] | None = None
    """Names, each with a `segment`, a `where`, or both, which must pick one record of every
    subject. If left out, the experiment's `segment` is the only one"""
    window: Annotated[int, Field(ge=32)] = 512
    """The number of intervals that a spectrum is taken from. For longer series, the spectra of
    overlapping windows are averaged"""
    powers: Literal["log", "linear"] = "log"
    """The scale of the absolute powers"""
    components: PositiveInt | None = None
    """The number of principal components. If left out, the number that best predicts the ages of
    subjects who are left out"""

    def used_segments(self) -> list[str]:
        segments = [condition.segment for condition in (self.conditions or {}).values()]
        return [*super().used_segments(), *filter(None, segments)]
