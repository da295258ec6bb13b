"""The settings of a dataset: its source, which may be a simulation, and how it is read."""

from typing import Annotated, Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from heartstrings.core.settings import Location, Name, NonEmpty, Settings, hinted
from heartstrings.io.options import ReadOptions


class SimulatedGroup(Settings):
    count: PositiveInt
    """Records in the group"""
    variability: Annotated[float, Field(gt=0, le=3)] = 1
    """Scales every fluctuation of a heart; 1 is a healthy adult"""
    ectopic_share: Annotated[float, Field(ge=0, le=0.3)] = 0.001
    """The share of beats that come early"""
    age: float = 50
    """The group's mean age"""


class Simulation(Settings):
    model: Literal["heart", "genome"] = "heart"
    """What is simulated"""
    hours: Annotated[float, Field(ge=0.01, le=480)] = 24
    """The length of each recording"""
    rate: Annotated[float, Field(ge=50, le=10_000)] = 128
    """The simulated recorder's sampling rate, in Hz"""
    bases: Annotated[int, Field(ge=100, le=20_000_000)] = 16_000
    """The length of each genome"""
    groups: Annotated[dict[Name, SimulatedGroup], Field(min_length=1)]
    """Names, each with the keys of a simulated group"""


_Margin = Annotated[
    NonNegativeFloat | Annotated[list[NonNegativeFloat], Field(min_length=2, max_length=2)],
    hinted("seconds, or two numbers for the start and the end"),
]


class PartRule(Settings):
    start: list[str] = []
    """The label, or labels, of the events that start the part. A * stands for any text"""
    end: list[str] = []
    """Those that end it"""
    duration: PositiveFloat | None = None
    """Its length in seconds, after `start` or else before `end`"""
    margin: _Margin = 0
    """What is then left out at either end"""

    @property
    def margins(self) -> list[float]:
        """The seconds that are left out at the start, and at the end."""
        return self.margin if isinstance(self.margin, list) else [self.margin] * 2


class EventColumns(Settings):
    time: str | None = None
    """The heading of the events' times; found if left out"""
    label: str | None = None
    """The heading of their labels; found if left out"""


class EventOptions(Settings):
    """The settings that cut each recording into parts by its events."""

    parts: dict[Name, PartRule] = {}
    """Names, each with the keys of a part. Every occurrence of a part becomes a record"""
    events: str | None = None
    """The file of each recording's events, from the recording's folder, with {id} or another column
    of the sheet in braces. A column `events` in the sheet comes first. Without either, a BIDS
    events file or the recording's own EDF+ annotations are used"""
    event_columns: EventColumns = EventColumns()
    """The headings in a table of events: `time` and `label`"""


# One entry of `datasets`.

SOURCE_KEYS = ("physionet", "ncbi", "simulate", "folder", "files", "sheet")
Service = Literal["physionet", "ncbi"]

_WORD = r"^\w[\w.-]*$"
_Accession = Annotated[
    str, hinted("an accession such as NC_000913", pattern=r"^[A-Za-z][A-Za-z0-9_]*(\.[0-9]+)?$")
]


class _Origin(Settings):
    physionet: Annotated[str, hinted("a database's name, such as nsrdb", pattern=_WORD)] | None = (
        None
    )
    """Source: an open PhysioNet database. Its WFDB records need an `annotator`, or `detect`"""
    version: Annotated[str, hinted("a version such as 1.0.0", pattern=_WORD)] = "1.0.0"
    """The version of that database"""
    records: list[str] | None = None
    """Fetch only these records of that database"""
    ncbi: NonEmpty[_Accession] | dict[_Accession, str | None] | None = None
    """Source: NCBI accessions, as a list or with the names to show"""
    lengths: dict[str, PositiveInt] = {}
    """Accessions with the number of bases that a download must have"""
    sheet: Location | None = None
    """Source: a sample sheet that names files. Beside another source, a sheet without files
    picks records by id and adds its columns"""
    folder: Location | None = None
    """Source: the files in and below it. A subfolder's name is the `group`"""
    pattern: Annotated[str, hinted("a pattern such as *.txt", pattern="^[^/]")] | None = None
    """Take only those files of the folder, or of a database of text files, that match"""
    files: list[Location] | None = None
    """Source: these files"""
    simulate: Simulation | None = None
    """Source: a simulation"""
    unusable: Literal["stop", "skip"] = "stop"
    """Whether a record that cannot be used stops the run, or is left out and listed"""
    stand_in: str | None = None
    """A note that labels every table and figure made from the dataset"""
    citation: str = ""
    """For the report"""
    licence: str = ""
    """For the report"""


class Dataset(EventOptions, ReadOptions, _Origin):
    @property
    def service(self) -> Service | None:
        if self.physionet:
            return "physionet"
        return None if self.ncbi is None else "ncbi"

    @property
    def is_local(self) -> bool:
        return not self.service and not self.simulate

    @property
    def has_no_beats(self) -> bool:
        """Whether the config alone rules out beats. Local files may still turn out to be DNA."""
        is_simulated_dna = self.simulate and self.simulate.model == "genome"
        return bool(self.content or self.service == "ncbi" or is_simulated_dna)

    @property
    def read_options(self) -> ReadOptions:
        return ReadOptions(**self.values_of(ReadOptions))
