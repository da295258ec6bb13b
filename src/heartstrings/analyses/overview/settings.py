"""The settings of the kind `overview`."""

from collections.abc import Sequence
from typing import Self

from heartstrings.analyses.experiment import Experiment
from heartstrings.analyses.groups import Member
from heartstrings.core.settings import Derived


class Overview(Experiment):
    """Describes each recording and its artefacts. It runs automatically."""

    windows: list[str] = ["wake", "sleep"]
    """The segments to mark"""

    has_ecg: Derived[bool] = False
    """Whether the beats of some member were detected in an ECG."""
    can_clean: Derived[bool] = True
    """Whether some other experiment on these recordings lacks `beats: clean`."""
    can_exclude: Derived[bool] = True
    """Whether some other experiment on these recordings lacks `max_artefacts`."""

    NOT_OFFERED = ("max_artefacts", "frequency_bands")
    TAKES_ANY_RECORDING = True

    def named_segments(self) -> list[str]:
        return [*super().named_segments(), *self.windows]

    def for_members(self, members: Sequence[Member]) -> Self:
        return self.replace(has_ecg=any(member.record.reading.is_detected for member in members))
