"""Beats as the files of a WFDB record, for other programs to show and correct."""

import tempfile
import warnings
from pathlib import Path

import numpy as np

from heartstrings.core.records import Recording
from heartstrings.io.wfdb import END_NOTE, GAP_NOTE

ANNOTATOR = "qrs"
_NOISE, _COMMENT = "~", '"'
_UNREADABLE, _CLEAN = -1, 0


def annotation_bytes(recording: Recording) -> bytes:
    """Return an annotation file of the beats at their full resolution, with marks around gaps."""
    import wfdb

    beats = recording.to_beats()
    labels, ticks = beats.labels.astype(str).tolist(), beats.ticks.tolist()
    marks = [(tick, label, _CLEAN, "") for tick, label in zip(ticks, labels, strict=True)]
    for index in np.flatnonzero(~beats.follows)[:0:-1].tolist():
        marks[index:index] = [
            (ticks[index - 1], _NOISE, _UNREADABLE, GAP_NOTE),
            (ticks[index], _NOISE, _CLEAN, ""),
        ]
    if recording.signal_seconds is not None:
        end = max(round(recording.signal_seconds * recording.rate), ticks[-1])
        marks.append((end, _COMMENT, _CLEAN, END_NOTE))
    samples, symbols, subtypes, notes = zip(*marks, strict=True)
    # wfdb accepts few names, and writes in place.
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(action="ignore"):
        wfdb.wrann(
            "beats",
            ANNOTATOR,
            np.array(samples),
            list(symbols),
            np.array(subtypes),
            aux_note=list(notes),
            fs=recording.rate,
            write_dir=scratch,
        )
        return Path(scratch, f"beats.{ANNOTATOR}").read_bytes()


def header_text(name: str, recording: Recording) -> str:
    """Return the header of a record without signals, which gives the rate and the local start."""
    line = f"{'_'.join(name.replace('/', ' ').split())} 0 {recording.rate:.12g}"
    if (start := recording.local_start) is not None:
        minutes, ms = divmod(round(1000 * start) % 86_400_000, 60_000)
        line += f" 0 {minutes // 60:02d}:{minutes % 60:02d}:{ms / 1000:06.3f}"
    return f"{line}\n"
