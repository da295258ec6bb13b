"""Choosing beats, and putting them on a common grid."""

from dataclasses import replace

import numpy as np

from heartstrings.errors import InputError
from heartstrings.records import Recording


def normal_beats(recording: Recording) -> Recording:
    """Normal-to-normal intervals. Gaps are not intervals, whatever their labels say."""
    return recording.take(recording.normal & ~recording.is_gap & (recording.intervals > 0))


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


def require_length(name: str, length: int, least: int, things: str = "intervals") -> None:
    if length < least:
        raise InputError(
            f"Record '{name}' has {length} usable {things}, and {least} are needed. Lower the "
            "length that is asked for, choose another segment, or leave the record out."
        )
