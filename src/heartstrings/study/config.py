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
    """The output folder, relative to the working folder"""
    seed: NonNegativeInt = SEED
    """The random seed"""
    pdf: bool = False
    """Also write each figure as PDF, beside PNG and SVG"""
    block_size: TwoOrMore | None = None
    """Records on each side of one job's block of distances; by default 250, or 1,000 for short
    records"""
    segments: dict[str, Segment] = {}
    """Named segments"""


class Config(General):
    """A config as it was written, once its files are merged."""

    papers: Annotated[
        bool | Literal["auto"] | list[str],
        hinted("true, false, auto, or a list of folders such as [degli_esposti]"),
    ] = "auto"
    """The papers' experiments to run: true, false, or a list of their folders or names. auto runs
    all, unless the config has a new experiment name, or only new datasets"""
    datasets: dict[Name, Dataset] = {}
    """Named datasets"""
    experiments: dict[Name, ExperimentEntry | None] = {}
    """Named experiments"""


class Study(General):
    """A resolved config: the experiments that run, with their datasets."""

    datasets: dict[str, Dataset]
    """Those in use."""
    experiments: dict[str, AnyExperiment]
    papers: dict[str, str]
    """The papers' experiments, each with the folder that it has by default."""
    has_default_papers: bool = False
    """Whether they run under `papers: auto`, without having been asked for."""

    @property
    def work(self) -> Path:
        """The folder of intermediate results. Whatever is deleted there is computed again."""
        return Path(self.results, "work")
