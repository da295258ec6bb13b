"""The top level of a config, and the study that it becomes when nothing is left open."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, NonNegativeInt, PositiveFloat, PositiveInt

from heartstrings.config.dataset import Dataset
from heartstrings.experiments.experiment import SEED
from heartstrings.experiments.kinds import AnyExperiment
from heartstrings.segment.windows import Segment
from heartstrings.settings import Location, Name, Settings, TwoOrMore, hinted

Entry = dict[str, object]
"""An experiment as it was written. It gets its types once its kind is known."""


class Network(Settings):
    timeout: PositiveFloat = 20
    """Seconds to wait for a reply"""
    attempts: PositiveInt | None = None
    """How often each file is tried. If left out, often enough to outlast a minute of errors"""
    physionet: str = "https://physionet.org/files"
    """PhysioNet's address"""
    ncbi: str = "https://eutils.ncbi.nlm.nih.gov/entrez/eutils/efetch.fcgi"
    """The address of NCBI's efetch. That of esummary follows from it"""


class General(Settings):
    results: Annotated[str, hinted("a folder without { or }", pattern="^[^{}]+$")] = "results"
    """The output folder, from the working folder"""
    downloads: Annotated[str, Field(min_length=1)] = "downloads"
    """Where fetched files are kept. Studies may share it"""
    mirror: Location | None = None
    """A folder or URL to fetch from, instead of PhysioNet and NCBI"""
    seed: NonNegativeInt = SEED
    """The number that fixes every random draw"""
    block_size: TwoOrMore | None = None
    """Distances are computed in blocks of this many records by this many, one job for each. If
    left out it is 250, or 1,000 for short records"""
    network: Network = Network()
    """How downloads are made"""
    segments: dict[str, Segment] = {}
    """Names for parts of a recording"""


class Config(General):
    papers: Annotated[
        bool | Literal["auto"] | list[str],
        hinted("true, false, auto, or a list of folders such as [degli_esposti]"),
    ] = "auto"
    """Which of the papers' folders or experiments run. With auto all do, unless you define
    experiments with new names, or datasets and no experiment"""
    datasets: dict[Name, Dataset] = {}
    """Names for sets of records"""
    experiments: dict[Name, Entry | None] = {}
    """Names for the questions that are put to them"""


class Study(General):
    datasets: dict[str, Dataset]
    """Those in use."""
    experiments: dict[str, AnyExperiment]
    papers: dict[str, str]
    """The papers' experiments, each with the folder that it has by default."""

    @property
    def work(self) -> Path:
        """Everything in here can be deleted; it is computed again."""
        return Path(self.results, "work")
