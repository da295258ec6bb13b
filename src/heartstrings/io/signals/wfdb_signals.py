"""The reader of a WFDB record's signals, through wfdb."""

import os
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from heartstrings.core.arrays import Floats
from heartstrings.core.errors import file_error
from heartstrings.core.notices import setting
from heartstrings.io.beats.column import Start
from heartstrings.io.options import ReadOptions
from heartstrings.io.signals.channels import (
    Channel,
    Signals,
    checked_size,
    damaged,
    library_errors,
)
from heartstrings.io.wfdb import (
    annotation_files,
    beside,
    is_signal_file,
    is_wfdb,
    read_header,
    signal_files,
)

_PIECE_SAMPLES = 500_000


class _Segment(NamedTuple):
    """An ordinary record, or one part of a multi-segment record."""

    name: str
    """The path of its header, without the suffix."""
    first_frame: int
    header: Any
    whole: Any = None
    """All its samples, if the header gives no length: wfdb then cannot read a part."""


def is_to_detect(path: Path, options: ReadOptions) -> bool:
    """Return whether a file stands for a WFDB record whose beats are to be detected."""
    # Unlike `Path.exists`, `lexists` raises nothing for a name that is too long.
    if not os.path.lexists(path) or not (header := beside(path, "hea")).exists():
        return False
    if options.detect:
        # A record without signals keeps its annotations, as a list of intervals keeps those.
        return bool(signal_files(header)) and (is_signal_file(path) or is_wfdb(path, options))
    if options.annotator or not (path == header or is_signal_file(path)):
        return False
    return not annotation_files(header, options) and any(map(Path.exists, signal_files(header)))


def read_signals(path: Path) -> Signals:
    """Read the channels of a record, given any of its files, with its start time and metadata."""
    import wfdb  # takes half a second

    path = beside(path, "hea")
    header = read_header(path)
    for file in signal_files(path):
        if not file.is_file():
            cure = f"Copy it there, or use annotations and remove {setting('detect')}."
            raise file_error(path, f"needs {file.name} beside it. {cure}", code="no_signal_file")
        checked_size(file)
    if path.suffix != ".hea":
        raise file_error(
            path, "describes signals, which are read only if its name ends in .hea. Rename it."
        )
    with library_errors(path):
        name = str(path.absolute().with_suffix(""))
        segments, frames = _segments(name, wfdb.rdheader(name))
        per_frame: dict[str, int] = {}
        for segment in segments:
            for label, count in zip(_labels(segment), segment.header.samps_per_frame, strict=True):
                if per_frame.setdefault(label, count) != count:
                    raise damaged(path, "its segments differ in sampling rate")
        rate = float(segments[0].header.fs)
        channels = [
            Channel(label, rate * count, frames * count, partial(_read, segments, label, count))
            for label, count in per_frame.items()
        ]
    start = None if header.clock_start is None else Start(header.clock_start)
    return Signals(path, "WFDB", channels, start, header.metadata)


def _segments(name: str, record: Any) -> tuple[list[_Segment], int]:
    """Return the segments that hold samples, and the number of frames with the gaps between."""
    import wfdb

    if not isinstance(record, wfdb.MultiRecord):
        whole = None if record.sig_len else wfdb.rdrecord(name, smooth_frames=False)
        return [_Segment(name, 0, whole or record, whole)], (whole or record).sig_len
    names = [str(Path(name).with_name(part)) for part in record.seg_name]
    firsts = np.cumsum([0, *record.seg_len]).tolist()
    segments = [
        _Segment(names[index], firsts[index], wfdb.rdheader(names[index]))
        for index, part in enumerate(record.seg_name)
        if part != "~" and record.seg_len[index]
    ]
    return segments, firsts[-1]


def _labels(segment: _Segment) -> list[str]:
    """Return the labels of a segment's signals, with a number where they are missing or repeat."""
    names = [(name or "").strip() for name in segment.header.sig_name]
    return [
        name if name and names.count(name) == 1 else f"{name} {number}".strip()
        for number, name in enumerate(names, 1)
    ]


def _read(segments: list[_Segment], label: str, per_frame: int, start: int, stop: int) -> Floats:
    first, last = start // per_frame, -(-stop // per_frame)
    frames = np.full((last - first, per_frame), np.nan)
    for segment in segments:
        origin = segment.first_frame
        low, high = max(first, origin), min(last, origin + segment.header.sig_len)
        if low >= high or label not in (labels := _labels(segment)):
            continue
        step = max(_PIECE_SAMPLES // sum(segment.header.samps_per_frame), 1)
        for begin in range(low, high, step):
            end = min(begin + step, high)
            piece = _frames(segment, labels.index(label), begin - origin, end - origin)
            frames[begin - first : end - first] = piece
    return frames.ravel()[start - first * per_frame :][: stop - start]


def _frames(segment: _Segment, index: int, first: int, last: int) -> Floats:
    """Read one signal of a segment, with a row for each frame."""
    import wfdb

    header = segment.header
    with library_errors(Path(segment.name).with_name(header.file_name[index])):
        if segment.whole:
            return np.reshape(segment.whole.e_p_signal[index], (header.sig_len, -1))[first:last]
        piece = wfdb.rdrecord(segment.name, first, last, [index], smooth_frames=False)
        return np.reshape(piece.e_p_signal[0], (last - first, header.samps_per_frame[index]))
