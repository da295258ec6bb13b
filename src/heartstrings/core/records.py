"""The records that readers return: a recording, a genome or a plain string."""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from heartstrings.core.arrays import Array, Bools, Floats, Ints, Symbols
from heartstrings.core.notices import Notice

GAP_SECONDS = 3.0
"""An interval longer than this is a gap in the recording."""

LONG_GAP_SECONDS = 10.0
"""No window of a spectrum or of DFA spans a gap this long. Shorter ones are closed up, since a
chest strap may lose a few seconds of every minute."""

DETECTED_RATE = 10_000.0
"""The ticks per second in which beats are timed when they are detected in an ECG."""

Content = Literal["protein", "text", "bytes"]
"""The data types that a user must name. Beats and DNA are detected from the files."""


@dataclass(frozen=True)
class Reading:
    """How a file was read, in words for the user."""

    format: str = ""
    column: str = ""
    values: str = ""
    """Whether the values were read as intervals, as times or as an ECG."""
    unit: str = ""
    unit_reason: str = ""
    ecg_hz: float | None = None
    """The sampling rate of an ECG, whose beats are timed more finely."""
    first_time: float = 0
    """The time of tick 0 on the file's own time axis, in seconds. Its events count on that axis."""

    @property
    def is_detected(self) -> bool:
        """Whether the beats were detected in an ECG, whose channel is `column`."""
        return self.values == "ECG"

    @property
    def source(self) -> str:
        """The format, and whether the beats were detected: WFDB holds both ECGs and beats."""
        return self.format + " ECG" * self.is_detected


class Strip(NamedTuple):
    """A few seconds of an ECG with its beats. Times are seconds from the start of the file."""

    start: float
    rate: float
    samples: list[int | None]
    """The voltage, from 0 at its lowest to 1,000 at its highest; None where it is missing."""
    beats: list[float]
    labels: str
    usable: list[list[float]]
    """The start and end of each run of beats that reaches into the strip."""
    quality: float
    """From 0 to 1: the usable proportion of the time, weighted by the beats' fit to the
    template."""


class _HasMetadata:
    facts: dict[str, str]
    """The released name of `metadata`, which constructors and `dataclasses.replace` take."""

    @property
    def metadata(self) -> dict[str, str]:
        """The columns of the sample sheet and of the file's header, by lower-case name."""
        return self.facts


class Beats(NamedTuple):
    """The beats of a recording, one by one."""

    ticks: Ints
    labels: Array
    """The WFDB label of each, as one byte. N is a normal beat."""
    follows: Bools
    """Whether each follows the one before it without a gap in the signal. The first does not."""
    rate: float


def paired_labels(labels: Array) -> Array:
    """Return, for the intervals between beats with these labels, the two at the ends of each."""
    return np.column_stack([labels[:-1], labels[1:]]).view("S2")[:, 0]


@dataclass(frozen=True)
class Recording(_HasMetadata):
    """RR intervals in whole ticks, so that equal intervals compare equal."""

    id: str
    intervals: Ints
    ends: Ints
    """The tick of each interval's closing beat."""
    normal: Bools
    """Whether both beats of each interval are labelled normal; all true without labels."""
    follows: Bools
    """Whether each interval starts at the beat where the previous one ends."""
    rate: float
    """The number of ticks per second."""
    sampling_hz: float
    """The coarsest grid that the intervals lie on."""
    clock_start: float | None = None
    """The time of day at tick 0, in seconds after midnight."""
    ectopic_beats: int | None = None
    dropped_rows: int = 0
    facts: dict[str, str] = field(default_factory=dict)
    reading: Reading = Reading()
    clock_is_utc: bool = False
    """Whether `clock_start` is in UTC, so that the local time of day is not known."""
    labels: Array | None = None
    """The WFDB labels of each interval's two beats, such as b"NV", if the beats have labels."""
    signal_seconds: float | None = None
    """The duration of the ECG in which the beats were detected, which starts at tick 0."""
    strips: tuple[Strip, ...] = ()
    """A typical stretch of that ECG, and the worst in which beats were kept."""

    @classmethod
    def of_beats(cls, name: str, beats: Beats) -> "Recording":
        """Make a recording of the intervals between beats that no gap separates."""
        is_joined, is_normal = beats.follows[1:], beats.labels == b"N"
        return cls(
            id=name,
            intervals=np.diff(beats.ticks)[is_joined],
            ends=beats.ticks[1:][is_joined],
            normal=(is_normal[:-1] & is_normal[1:])[is_joined],
            follows=beats.follows[:-1][is_joined],
            rate=beats.rate,
            sampling_hz=beats.rate,
            ectopic_beats=int((~is_normal).sum()),
            labels=paired_labels(beats.labels)[is_joined],
        )

    def to_beats(self) -> Beats:
        """List the beats. Those without labels count as normal."""
        labels = np.full(len(self), b"NN") if self.labels is None else self.labels
        ticks = np.column_stack([self.ends - self.intervals, self.ends])
        follows = np.column_stack([self.follows, np.ones(len(self), np.bool_)])
        is_listed = np.column_stack([~self.follows, follows[:, 1]])
        letters = labels.view("S1").reshape(-1, 2)
        return Beats(ticks[is_listed], letters[is_listed], follows[is_listed], self.rate)

    def __len__(self) -> int:
        return len(self.intervals)

    def __repr__(self) -> str:
        minutes = (self.span[1] - self.span[0]) / 60 if len(self) else 0
        span = f"{minutes:.1f} min" if minutes < 120 else f"{minutes / 60:.1f} h"
        return f"<Recording {self.id!r}: {len(self):,} intervals, {span}, {self.sampling_hz:g} Hz>"

    @property
    def ms(self) -> Floats:
        return self.intervals * 1000 / self.rate

    @property
    def seconds(self) -> Floats:
        """The time of each interval's closing beat."""
        return self.ends / self.rate

    @property
    def span(self) -> tuple[float, float]:
        """The times of the first and last beat, in seconds."""
        return float(self.ends[0] - self.intervals[0]) / self.rate, float(self.ends[-1]) / self.rate

    @property
    def extent(self) -> tuple[float, float]:
        """The start and end in seconds: those of the ECG, or else the first and last beat."""
        return self.span if self.signal_seconds is None else (0.0, self.signal_seconds)

    @property
    def usable_share(self) -> float:
        """The proportion of the extent that is not a gap. The ends count as intervals do."""
        (start, end), (first, last) = self.extent, self.span
        ends = sum(seconds for seconds in (first - start, end - last) if seconds <= GAP_SECONDS)
        usable = ends + float(self.intervals[~self.is_gap].sum()) / self.rate
        return round(usable / (end - start), 9) if end > start else 0.0

    @property
    def is_gap(self) -> Bools:
        return self.intervals > GAP_SECONDS * self.rate

    @property
    def follows_long_gap(self) -> Bools:
        """Whether `LONG_GAP_SECONDS` or more are missing before each interval."""
        missing = np.zeros(len(self), np.int64)
        missing[1:] = np.diff(self.ends) - self.intervals[1:]
        return ~self.follows & (missing >= LONG_GAP_SECONDS * self.rate)

    @property
    def steps(self) -> Ints:
        """The differences between successive intervals, of which none spans a break."""
        return np.diff(self.intervals)[self.follows[1:]]

    def starts_run(self, size: int) -> Bools:
        """Return whether each window of `size` intervals is free of breaks."""
        breaks = np.cumsum(~self.follows)
        return np.asarray(breaks[size - 1 :] == breaks[: max(len(self) - size + 1, 0)])

    def runs(self, size: int) -> list[Ints]:
        """Return the first, second and further intervals of each window that is free of breaks."""
        starts = np.flatnonzero(self.starts_run(size))
        return [self.intervals[starts + offset] for offset in range(size)]

    @property
    def local_start(self) -> float | None:
        """The local time of day at tick 0, in seconds, or None if it is not known."""
        return None if self.clock_is_utc else self.clock_start

    @property
    def beats(self) -> int:
        return len(self) + int((~self.follows).sum())

    @property
    def gaps(self) -> int:
        """The number of overlong intervals, and of breaks where beats are missing."""
        return int(self.is_gap.sum() + (~self.follows[1:]).sum())

    def take(self, keep: Bools | slice) -> "Recording":
        """Return a recording of the chosen intervals, with a break wherever one is left out."""
        size = len(self)  # a window's slice must not cost as much as the whole recording
        kept = np.arange(*keep.indices(size)) if isinstance(keep, slice) else np.arange(size)[keep]
        return replace(
            self,
            intervals=self.intervals[kept],
            ends=self.ends[kept],
            normal=self.normal[kept],
            follows=self.follows[kept] & (np.diff(kept, prepend=-2) == 1),
            labels=None if self.labels is None else self.labels[kept],
        )


@dataclass(frozen=True)
class Genome(_HasMetadata):
    """A DNA or RNA sequence."""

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
class PlainString(_HasMetadata):
    """A protein sequence, a text, or the bytes of a file."""

    id: str
    letters: Array
    """Upper-case amino acids, the Unicode code points of a text's characters, or a file's bytes."""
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
"""The unit of a record's length, by data type."""


def data_type_of(record: Record) -> str:
    """Return a record's data type: beats, DNA, protein, text or bytes."""
    if isinstance(record, PlainString):
        return record.content
    return "DNA" if isinstance(record, Genome) else "beats"


@dataclass(frozen=True)
class RecordInfo:
    """What is known of a record without loading its intervals or letters."""

    id: str
    key: str = ""
    """The record's name in the cache; empty until it has been read."""
    metadata: dict[str, str] = field(default_factory=dict)
    """The columns of the file and the sample sheet, such as age and sex, by lower-case name."""
    length: int = 0
    sampling_hz: float | None = None
    dataset: str = ""
    reading: Reading = Reading()
    fault: Notice | None = None
    """The reason why the record cannot be used, if there is one."""
    may_skip: bool = False
    """Whether the record's dataset has `unusable: skip`."""
    content: Content | None = None
    hours: float = 0
    """The duration of a recording."""
    has_local_start: bool = False
    has_labels: bool = False
    """Whether the beats are labelled as normal or abnormal."""

    @property
    def is_sequence(self) -> bool:
        """Whether the record is a genome or a plain string, and not a recording."""
        return self.sampling_hz is None

    @property
    def data_type(self) -> str:
        return self.content or ("DNA" if self.is_sequence else "beats")
