"""What readers return: a record, which is a recording, a genome or a plain string."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from heartstrings.core.arrays import Array, Bools, Floats, Ints, Symbols
from heartstrings.core.notices import Notice

GAP_SECONDS = 3.0

Content = Literal["protein", "text", "bytes"]
"""What files hold that are neither beats nor DNA. Those two are told from the files."""


@dataclass(frozen=True)
class Reading:
    """How a file was read, in words for its owner."""

    format: str = ""
    column: str = ""
    values: str = ""
    """Intervals or times."""
    unit: str = ""
    unit_reason: str = ""


class _Described:
    facts: dict[str, str]
    """The released name of `metadata`, which constructors and `dataclasses.replace` take."""

    @property
    def metadata(self) -> dict[str, str]:
        """The columns of the sample sheet and of the file's header, by lower-case name."""
        return self.facts


@dataclass(frozen=True)
class Recording(_Described):
    """RR intervals in whole ticks, so that equal intervals compare equal."""

    id: str
    intervals: Ints
    ends: Ints
    """The tick of each interval's closing beat."""
    normal: Bools
    """Both beats are labelled normal; true throughout where the file has no labels."""
    follows: Bools
    """The interval starts at the beat where the one before it ends."""
    rate: float
    """Ticks a second."""
    sampling_hz: float
    """The coarsest grid that the intervals lie on."""
    clock_start: float | None = None
    """Seconds after midnight at tick 0."""
    ectopic_beats: int | None = None
    dropped_rows: int = 0
    facts: dict[str, str] = field(default_factory=dict)
    reading: Reading = Reading()
    clock_is_utc: bool = False
    """Then the local time of day is not known."""

    def __len__(self) -> int:
        return len(self.intervals)

    def __repr__(self) -> str:
        minutes = (self.span[1] - self.span[0]) / 60 if len(self) else 0
        lasts = f"{minutes:.1f} min" if minutes < 120 else f"{minutes / 60:.1f} h"
        return f"<Recording {self.id!r}: {len(self):,} intervals, {lasts}, {self.sampling_hz:g} Hz>"

    @property
    def ms(self) -> Floats:
        return self.intervals * 1000 / self.rate

    @property
    def seconds(self) -> Floats:
        return self.ends / self.rate

    @property
    def span(self) -> tuple[float, float]:
        """The times of the first and last beat, in seconds."""
        return float(self.ends[0] - self.intervals[0]) / self.rate, float(self.ends[-1]) / self.rate

    @property
    def is_gap(self) -> Bools:
        return self.intervals > GAP_SECONDS * self.rate

    @property
    def local_start(self) -> float | None:
        return None if self.clock_is_utc else self.clock_start

    @property
    def beats(self) -> int:
        return len(self) + int((~self.follows).sum())

    @property
    def gaps(self) -> int:
        """Overlong intervals, and places where beats are missing."""
        return int(self.is_gap.sum() + (~self.follows[1:]).sum())

    def take(self, keep: Bools | slice) -> "Recording":
        kept = np.arange(len(self))[keep]
        return replace(
            self,
            intervals=self.intervals[kept],
            ends=self.ends[kept],
            normal=self.normal[kept],
            follows=self.follows[kept] & (np.diff(kept, prepend=-2) == 1),
        )


@dataclass(frozen=True)
class Genome(_Described):
    id: str
    letters: Symbols
    """Upper-case IUPAC letters, with T for U."""
    facts: dict[str, str] = field(default_factory=dict)
    reading: Reading = Reading()

    def __len__(self) -> int:
        return len(self.letters)

    def __repr__(self) -> str:
        return f"<Genome {self.id!r}: {len(self):,} bases>"


@dataclass(frozen=True)
class PlainString(_Described):
    id: str
    letters: Array
    """Upper-case amino acids, the Unicode numbers of a text's characters, or a file's bytes."""
    content: Content
    facts: dict[str, str] = field(default_factory=dict)
    reading: Reading = Reading()

    def __len__(self) -> int:
        return len(self.letters)

    def __repr__(self) -> str:
        return (
            f"<{self.content.capitalize()} {self.id!r}: {len(self):,} {LENGTH_UNITS[self.content]}>"
        )


Record = Recording | Genome | PlainString

LENGTH_UNITS = {
    "beats": "intervals",
    "DNA": "bases",
    "protein": "amino acids",
    "text": "characters",
    "bytes": "bytes",
}
"""What a record's length counts, by what it holds."""


def data_type_of(record: Record) -> str:
    if isinstance(record, PlainString):
        return record.content
    return "DNA" if isinstance(record, Genome) else "beats"


@dataclass(frozen=True)
class RecordInfo:
    """What is known of a record without opening its beats or letters."""

    id: str
    key: str = ""
    """Its name in the cache; empty while it has not been read."""
    metadata: dict[str, str] = field(default_factory=dict)
    """From the file and the sample sheet: age, sex and any other column, by lower-case name."""
    length: int = 0
    sampling_hz: float | None = None
    dataset: str = ""
    reading: Reading = Reading()
    fault: Notice | None = None
    """Why it cannot be used."""
    may_skip: bool = False
    """Its dataset has `unusable: skip`."""
    content: Content | None = None

    @property
    def is_sequence(self) -> bool:
        """Anything but a recording."""
        return self.sampling_hz is None

    @property
    def data_type(self) -> str:
        return self.content or ("DNA" if self.is_sequence else "beats")
