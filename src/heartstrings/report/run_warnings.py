"""All that a run has warned of. The report and the closing words tell the same."""

from collections.abc import Iterable
from pathlib import Path

from heartstrings.experiments.stage_warnings import kept_warnings
from heartstrings.render.undrawn import font_warnings, kept_undrawn


def run_warnings(planned: list[str], stages: Iterable[Path], drawn: Iterable[Path]) -> list[str]:
    """From the plan's own, the folders of the stages, and those of the figures."""
    return list(dict.fromkeys(planned + kept_warnings(stages) + font_warnings(kept_undrawn(drawn))))
