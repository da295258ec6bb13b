"""The reader of ISHNE Holter files: a header, and then 16-bit samples of each lead in turn."""

import struct
from functools import partial
from pathlib import Path

import numpy as np

from heartstrings.core.arrays import Array
from heartstrings.io.beats.column import Start
from heartstrings.io.signals.channels import Channel, Signals, checked_size, damaged

SIGNATURE = rb"ISHNE1\.0"
# The sample count, the samples' offset, the start time, the leads and the rate; no name.
_HEADER = struct.Struct("<14x I 4x I 124x 3h h 12h 90x H 248x")
_LEADS = (
    *("", "", "ECG X", "ECG Y", "ECG Z", "I", "II", "III", "aVR", "aVL", "aVF"),
    *("V1", "V2", "V3", "V4", "V5", "V6", "ES", "AS", "AI"),
)
_LEAD_FAULT = -32768


def read_ishne(path: Path) -> Signals:
    """Read the leads of a file, with its start time."""
    size = checked_size(path)
    with path.open("rb") as stream:
        header = stream.read(_HEADER.size)
    if len(header) < _HEADER.size:
        raise damaged(path, "its header is incomplete")
    stated, offset, hour, minute, second, count, *codes, rate = _HEADER.unpack(header)
    if not 1 <= count <= len(codes) or not _HEADER.size <= offset <= size or not rate:
        raise damaged(path, "its header gives no valid leads, rate or offset")
    length = (size - offset) // (2 * count)
    # Some writers count the samples of one lead, and others those of all.
    if (stated > length and stated != length * count) or not length:
        raise damaged(path, f"it holds {length:,} samples a lead, and its header says {stated:,}")
    names = [_LEADS[code] if 0 <= code < len(_LEADS) else "" for code in codes[:count]]
    channels = [
        Channel(name or f"ECG {lead + 1}", rate, length, partial(_read, path, offset, count, lead))
        for lead, name in enumerate(names)
    ]
    has_time = 0 <= hour < 24 and 0 <= minute < 60 and 0 <= second < 60
    start = Start(3600.0 * hour + 60 * minute + second) if has_time else None
    return Signals(path, "ISHNE", channels, start)


def _read(path: Path, offset: int, count: int, lead: int, start: int, stop: int) -> Array:
    frames = np.fromfile(path, "<i2", (stop - start) * count, offset=offset + 2 * start * count)
    samples = frames[lead::count]
    return np.where(samples == _LEAD_FAULT, np.nan, samples)
