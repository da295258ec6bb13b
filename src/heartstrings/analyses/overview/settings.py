"""The settings of the kind `overview`."""

from heartstrings.analyses.experiment import Experiment


class Overview(Experiment):
    """What was read from each recording, its artefacts, and where its wake and sleep windows lie.
    One runs over all recordings in use, without being asked for."""

    windows: list[str] = ["wake", "sleep"]
    """The segments that it marks"""

    NOT_OFFERED = ("max_artefacts",)
    TAKES_ANY_RECORDING = True

    def named_segments(self) -> list[str]:
        return [*super().named_segments(), *self.windows]
