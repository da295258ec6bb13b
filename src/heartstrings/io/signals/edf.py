"""The reader of EDF, EDF+ and BDF files.

edfio decodes them, and is given a few data records at a time: it would load a BDF file whole. It
does not tell when each record starts, so the gaps of a discontinuous file are found here.
"""

import io
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from heartstrings.core.arrays import Floats
from heartstrings.io.beats.column import Start
from heartstrings.io.signals.channels import (
    Channel,
    Signals,
    checked_size,
    damaged,
    library_errors,
)

SIGNATURE = rb"0 {7}.{160}\d\d\D\d\d\D|\xffBIOSEMI"
_PIECE_BYTES, _MAX_RECORD_BYTES = 4_000_000, 100_000_000
_ONSET = re.compile(rb"[+-]\d{1,12}(\.\d*)?(?=[\x14\x15])")


class _Layout(NamedTuple):
    """Where the data records lie in a file."""

    path: Path
    header: bytes
    records: int
    record_bytes: int
    timekeeping: int | None
    """The offset in a record of the annotation that gives its start."""

    def pieces(self, first: int, last: int) -> Iterator[bytes]:
        """Yield the records from `first` up to `last`, some at a time."""
        step = max(_PIECE_BYTES // self.record_bytes, 1)
        with self.path.open("rb") as stream:
            stream.seek(len(self.header) + first * self.record_bytes)
            for start in range(first, last, step):
                yield stream.read(min(step, last - start) * self.record_bytes)

    def decoded(self, piece: bytes) -> Any:
        """Return edfio's object for these records."""
        import edfio

        read = edfio.read_bdf if self.header[0] == 0xFF else edfio.read_edf
        return read(io.BytesIO(self.header + piece), header_encoding="latin-1")


def read_edf(path: Path) -> Signals:
    """Read the channels of a file, with its start time and gaps."""
    with library_errors(path):
        layout = _layout(path)
        first = layout.decoded(next(layout.pieces(0, 1)))
        channels = [
            Channel(
                signal.label or str(index + 1),
                signal.sampling_frequency,
                signal.samples_per_data_record * layout.records,
                partial(_read, layout, index, signal.samples_per_data_record),
            )
            for index, signal in enumerate(first.signals)
        ]
        if first.reserved[3:5] == "+D" and channels:
            channels = _with_gaps(channels, layout, first.data_record_duration)
        name = ("BDF" if layout.header[0] == 0xFF else "EDF") + "+" * (first.reserved[3:4] == "+")
        return Signals(path, name, channels, _start(first))


def read_annotations(path: Path) -> list[tuple[float, float, str]]:
    """Read the onset, duration and text of each EDF+ annotation, in order of time."""
    with library_errors(path):
        layout = _layout(path)
        # edfio counts the onsets from the first record that it is given.
        first = next(layout.pieces(0, 1))
        pieces = layout.pieces(0, layout.records if layout.timekeeping is not None else 0)
        notes = (note for piece in pieces for note in layout.decoded(first + piece).annotations)
        return sorted({(note.onset, note.duration or 0, note.text) for note in notes})


def _layout(path: Path) -> _Layout:
    size = checked_size(path)
    with path.open("rb") as stream:
        header = stream.read(256)
        count = int(header[252:256])
        header += stream.read(256 * max(count, 0))
    labels = [header[256 + 16 * index :][:16] for index in range(count)]
    widths = [int(header[256 + 216 * count + 8 * index :][:8]) for index in range(count)]
    offsets = np.cumsum([0, *widths]) * (3 if header[0] == 0xFF else 2)
    if min(widths) < 1 or offsets[-1] > _MAX_RECORD_BYTES:
        raise damaged(path)
    records, stated = (size - len(header)) // int(offsets[-1]), int(header[236:244])
    if records < 1 or stated not in (records, -1):  # -1 is left by a recorder that was not stopped
        raise damaged(path, f"it holds {records:,} data records, and its header says {stated:,}")
    notes = (offsets[i] for i, label in enumerate(labels) if label[1:15] == b"DF Annotations")
    return _Layout(path, header, records, int(offsets[-1]), next(notes, None))


def _read(layout: _Layout, index: int, per_record: int, start: int, stop: int) -> Floats:
    pieces = layout.pieces(start // per_record, -(-stop // per_record))
    with library_errors(layout.path):
        samples = np.concatenate([layout.decoded(piece).signals[index].data for piece in pieces])
    return samples[start % per_record :][: stop - start]


def _with_gaps(channels: list[Channel], layout: _Layout, record_seconds: float) -> list[Channel]:
    """Move each run of records to the time at which the file says that it starts."""
    matches = (
        _ONSET.match(piece, start + (layout.timekeeping or 0))
        for piece in layout.pieces(0, layout.records)
        for start in range(0, len(piece), layout.record_bytes)
    )
    onsets = np.array([float(match[0]) if match else np.nan for match in matches])
    pauses = np.diff(onsets, prepend=onsets[0]) - record_seconds
    if not (pauses[1:] > -record_seconds / 2).all():
        raise damaged(layout.path, "its data records lack their start times, or are out of order")
    resumed = np.flatnonzero(pauses > 0.001)
    return [
        channel.with_pauses(resumed * (channel.length // layout.records), pauses[resumed])
        for channel in channels
    ]


def _start(edf: Any) -> Start | None:
    try:
        time = edf.starttime
    except (ValueError, OverflowError, IndexError):  # anonymisers blank it
        return None
    return Start(3600 * time.hour + 60 * time.minute + time.second + time.microsecond / 1e6)
