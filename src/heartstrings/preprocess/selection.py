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

# Choosing beats, and putting them on a common grid.


def is_normal(recording: Recording) -> Bools:
    """Normal-to-normal intervals. Gaps are not intervals, whatever their labels say."""
    return recording.normal & ~recording.is_gap & (recording.intervals > 0)


def normal_beats(recording: Recording) -> Recording:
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
    if not np.ptp(recording.intervals):
        raise InputError(
            f"Record '{name}' has intervals that never change, as under a pacemaker, so there is "
            "no variability to measure. Choose another segment, or leave the record out."
        )


def require_length(name: str, length: int, least: int, things: str = "intervals") -> None:
    if length < least:
        is_whole = things in ("bases", "amino acids", "characters", "bytes")
        segment = "" if is_whole else "choose another segment, "
        problem = (
            f"has {length} usable {things}, and {least} are needed. Lower the length that is "
            f"asked for, {segment}or leave the record out."
        )
        raise record_error(name, problem, "too_short")


# The part of a record that an experiment uses.

Beats = Annotated[
    Literal["all", "normal", "clean"],
    Field(
        description="Every interval; those between two beats that are labelled normal, without "
        "gaps; or those less the artefacts that the intervals themselves show"
    ),
]
Length = Annotated[
    TwoOrMore | Literal["shortest"] | None,
    hinted(
        "a number of intervals, bases or other letters, or shortest",
        description="Keep only the first so many of each record",
    ),
]


class Segmenting(Settings):
    segment: str = "full"
    """The part of each recording: full, wake (its fastest 5 h), sleep (its slowest 5 h), or
    in a config any name under `segments`"""
    beats: Beats = "all"
    grid: Annotated[float, Field(ge=1)] | None = None
    """Round every beat to this sampling rate, in Hz, to make different recorders more alike"""
    length: Length = None


class BeatSelection(Segmenting):
    definition: Segment = Segment()
    """Of `segment`."""

    @property
    def drops_beats(self) -> bool:
        return not self.definition.is_whole or self.beats != "all"

    def uncleaned(self) -> Self:
        """Return the selection of the same segment with every beat, at its own sampling rate."""
        return self.replace(beats="all", grid=None, length=None)

    def kept(self, recording: Recording) -> Bools:
        """Chosen at the native rate, so that a grid changes the steps alone."""
        kept = inside(recording, self.definition)
        if self.beats != "all":
            kept &= is_normal(recording)
        if self.beats == "clean":
            kept &= find_artefacts(recording) == 0
        return kept

    def used(self, name: str, available: int, data_type: str) -> int:
        """How many of the kept intervals or letters are used. Too few are an error."""
        count = self.length if isinstance(self.length, int) else None
        require_length(
            name, available, count or (2 if data_type == "beats" else 1), LENGTH_UNITS[data_type]
        )
        return count or available

    def apply(self, record: Record, kept: Bools | None = None) -> Record:
        """`kept` saves choosing the beats again."""
        if not isinstance(record, Recording):
            count = self.used(record.id, len(record), data_type_of(record))
            return replace(record, letters=record.letters[:count])
        if self.drops_beats:
            record = record.take(self.kept(record) if kept is None else kept)
        if self.grid:
            record = on_grid(record, self.grid)
        count = self.used(record.id, len(record), "beats")
        return record.take(slice(count)) if count < len(record) else record
