"""The selection of the beats, or letters, that an experiment uses."""

from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field

from heartstrings.core.arrays import Bools
from heartstrings.core.errors import InputError, record_error
from heartstrings.core.records import LENGTH_UNITS, Record, Recording, data_type_of
from heartstrings.core.settings import Settings, TwoOrMore, hinted
from heartstrings.preprocess.artefacts import find_artefacts
from heartstrings.preprocess.segments import Segment, inside

Beats = Annotated[
    Literal["all", "normal", "clean"],
    Field(
        description="The intervals used: all, those between beats labelled normal, or those "
        "also cleaned of detected artefacts"
    ),
]
Length = Annotated[
    TwoOrMore | Literal["shortest"] | None,
    hinted(
        "a number of intervals or letters, or shortest",
        description="Truncate each record",
    ),
]


class Segmenting(Settings):
    """The settings that choose the beats or letters of each record."""

    segment: str = "full"
    """The part of each recording: full, wake or sleep (the 5 h of highest or lowest heart rate), or
    a name under `segments`"""
    beats: Beats = "all"
    grid: Annotated[float, Field(ge=1)] | None = None
    """Round beat times to this sampling rate in Hz, if recorders differ"""
    length: Length = None


class BeatSelection(Segmenting):
    """The choice of beats or letters, with the definition of the segment that it names."""

    definition: Segment = Segment()
    """Of `segment`."""

    @property
    def drops_beats(self) -> bool:
        return not self.definition.is_whole or self.beats != "all"

    def uncleaned(self) -> Self:
        """Return the selection of the same segment with every beat, at its own sampling rate."""
        return self.replace(beats="all", grid=None, length=None)

    def kept(self, recording: Recording) -> Bools:
        """Return a mask of the intervals to keep.

        They are chosen at the native sampling rate, so that a grid changes only the steps.
        """
        kept = inside(recording, self.definition)
        if self.beats != "all":
            kept &= is_normal(recording)
        if self.beats == "clean":
            kept &= find_artefacts(recording) == 0
        return kept

    def used(self, name: str, available: int, data_type: str) -> int:
        """Return how many of the kept intervals or letters are used. Too few are an InputError."""
        count = self.length if isinstance(self.length, int) else None
        require_length(
            name, available, count or (2 if data_type == "beats" else 1), LENGTH_UNITS[data_type]
        )
        return count or available

    def apply(self, record: Record, kept: Bools | None = None) -> Record:
        """Return the selected part of a record. Pass `kept` to avoid choosing the beats again."""
        if not isinstance(record, Recording):
            count = self.used(record.id, len(record), data_type_of(record))
            return replace(record, letters=record.letters[:count])
        if self.drops_beats:
            record = record.take(self.kept(record) if kept is None else kept)
        if self.grid:
            record = on_grid(record, self.grid)
        count = self.used(record.id, len(record), "beats")
        return record.take(slice(count)) if count < len(record) else record


def is_normal(recording: Recording) -> Bools:
    """Return a mask of the normal-to-normal (NN) intervals. No gap is one, whatever its labels."""
    return recording.normal & ~recording.is_gap & (recording.intervals > 0)


def normal_beats(recording: Recording) -> Recording:
    """Return the recording with only its normal-to-normal intervals."""
    return recording.take(is_normal(recording))


def on_grid(recording: Recording, rate: float) -> Recording:
    """Round each beat to the nearest tick at `rate`, as a recorder of that rate would have."""
    if rate == recording.rate:
        return recording
    ends, starts = (
        np.floor(ticks * rate / recording.rate + 0.5).astype(np.int64)
        for ticks in (recording.ends, recording.ends - recording.intervals)
    )
    sampling = min(rate, recording.sampling_hz)
    return replace(recording, intervals=ends - starts, ends=ends, rate=rate, sampling_hz=sampling)


def require_variation(name: str, recording: Recording) -> None:
    """Raise an InputError if all the intervals are equal."""
    if not np.ptp(recording.intervals):
        raise InputError(
            f"Record '{name}' has intervals that never change, as under a pacemaker, so there is "
            "no variability to measure. Choose another segment, or exclude the record."
        )


def require_length(name: str, length: int, least: int, things: str = "intervals") -> None:
    """Raise an InputError if a record has fewer than `least` intervals or other units."""
    if length < least:
        is_sequence = things in ("bases", "amino acids", "characters", "bytes")
        segment = "" if is_sequence else "choose another segment, "
        problem = (
            f"has {length} usable {things}, and {least} are needed. Request a shorter length, "
            f"{segment}or exclude the record."
        )
        raise record_error(name, problem, "too_short")
