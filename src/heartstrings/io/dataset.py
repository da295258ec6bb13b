"""The settings of a dataset: its source, which may be a simulation, and how it is read."""

from typing import Annotated, Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from heartstrings.core.settings import Location, Name, NonEmpty, Settings, hinted
from heartstrings.io.options import ReadOptions


class SimulatedGroup(Settings):
    count: PositiveInt
    """Records in the group"""
    variability: Annotated[float, Field(gt=0, le=3)] = 1
    """Heart rate variability relative to a healthy adult"""
    ectopic_share: Annotated[float, Field(ge=0, le=0.3)] = 0.001
    """The proportion of premature beats"""
    age: float = 50
    """The mean age"""


class Simulation(Settings):
    model: Literal["heart", "genome"] = "heart"
    """What is simulated"""
    hours: Annotated[float, Field(ge=0.01, le=480)] = 24
    """Each recording's duration"""
    rate: Annotated[float, Field(ge=50, le=10_000)] = 128
    """The sampling rate in Hz"""
    bases: Annotated[int, Field(ge=100, le=20_000_000)] = 16_000
    """Each genome's length"""
    groups: Annotated[dict[Name, SimulatedGroup], Field(min_length=1)]
    """Named simulated groups"""


_Margin = Annotated[
    NonNegativeFloat | Annotated[list[NonNegativeFloat], Field(min_length=2, max_length=2)],
    hinted("seconds, or two numbers for the start and the end"),
]


class PartRule(Settings):
    start: list[str] = []
    """The event labels that start the part; * matches any text"""
    end: list[str] = []
    """The event labels that end it"""
    duration: PositiveFloat | None = None
    """Seconds after `start`, or else before `end`"""
    margin: _Margin = 0.0
    """Seconds trimmed from each end; one number or two"""

    @property
    def margins(self) -> list[float]:
        """The seconds that are left out at the start, and at the end."""
        return self.margin if isinstance(self.margin, list) else [self.margin] * 2


class EventColumns(Settings):
    time: str | None = None
    """The heading of the times; detected by default"""
    label: str | None = None
    """The heading of the labels; detected by default"""


class EventOptions(Settings):
    """The settings that cut each recording into parts by its events."""

    parts: dict[Name, PartRule] = {}
    """Named parts, delimited by events. Each occurrence becomes a record"""
    events: str | None = None
    """Each recording's events file, relative to its folder, with {id} or another column in braces.
    A sheet's column `events` overrides it. By default, BIDS events or EDF+ annotations"""
    event_columns: EventColumns = EventColumns()
    """The headings of an events file's `time` and `label`"""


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
    """Source: an open PhysioNet database. WFDB records need `annotator` or `detect`"""
    version: Annotated[str, hinted("a version such as 1.0.0", pattern=_WORD)] = "1.0.0"
    """That database's version"""
    records: list[str] | None = None
    """Download only these records of it"""
    ncbi: NonEmpty[_Accession] | dict[_Accession, str | None] | None = None
    """Source: NCBI accessions, as a list or with display names"""
    lengths: dict[str, PositiveInt] = {}
    """Accessions with their expected numbers of bases"""
    sheet: Location | None = None
    """Source: a sample sheet. With another source, it selects records by id and adds its columns"""
    folder: Location | None = None
    """Source: a folder of files. Subfolders are groups"""
    pattern: Annotated[str, hinted("a pattern such as *.txt", pattern="^[^/]")] | None = None
    """Use only matching files of the folder or database"""
    files: list[Location] | None = None
    """Source: these files"""
    simulate: Simulation | None = None
    """Source: a simulation"""
    unusable: Literal["stop", "skip"] = "stop"
    """Whether an unusable record stops the run, or is excluded and listed"""
    stand_in: str | None = None
    """A label for every table and figure from this dataset"""
    citation: str = ""
    """The dataset's citation, for the report"""
    licence: str = ""
    """Its licence, for the report"""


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
