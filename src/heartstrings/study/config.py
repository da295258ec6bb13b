"""The top level of a config, and the study that it becomes once it is resolved."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import NonNegativeInt

from heartstrings.analyses.experiment import SEED
from heartstrings.analyses.kinds import AnyExperiment
from heartstrings.core.settings import Name, TwoOrMore, hinted
from heartstrings.io.dataset import Dataset
from heartstrings.io.download.settings import Downloading
from heartstrings.preprocess.segments import Segment

# Named here, so that reading a config loads none of the papers' claims.
PAPERS = ("degli_esposti", "vlachothanasi", "giuliani", "kyselova", "karamanos")
SCORECARD_FILES = ("scorecard.tsv", "evidence.tsv", "table4_as_text.tsv")

ExperimentEntry = dict[str, object]
"""An experiment as it was written. It gets its types once its kind is known."""


class General(Downloading):
    """The top-level settings that a config and its study share."""

    results: Annotated[str, hinted("a folder without { or }", pattern="^[^{}]+$")] = "results"
    """The output folder, from the working folder"""
    seed: NonNegativeInt = SEED
    """The number that fixes every random draw"""
    block_size: TwoOrMore | None = None
    """Distances are computed in blocks of this many records by this many, one job for each. If
    left out it is 250, or 1,000 for short records"""
    segments: dict[str, Segment] = {}
    """Names for parts of a recording"""


class Config(General):
    """A config as it was written, once its files are merged."""

    papers: Annotated[
        bool | Literal["auto"] | list[str],
        hinted("true, false, auto, or a list of folders such as [degli_esposti]"),
    ] = "auto"
    """Which of the papers' folders or experiments run. With auto all do, unless you define
    experiments with new names, or datasets and no experiment"""
    datasets: dict[Name, Dataset] = {}
    """Names for sets of records"""
    experiments: dict[Name, ExperimentEntry | None] = {}
    """Names for the questions that are put to them"""


class Study(General):
    """A resolved config: the experiments that run, with their datasets."""

    datasets: dict[str, Dataset]
    """Those in use."""
    experiments: dict[str, AnyExperiment]
    papers: dict[str, str]
    """The papers' experiments, each with the folder that it has by default."""

    @property
    def work(self) -> Path:
        """The folder of intermediate results. Whatever is deleted there is computed again."""
        return Path(self.results, "work")
