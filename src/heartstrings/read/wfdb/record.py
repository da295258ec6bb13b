"""A WFDB record: the beats of one annotation file, with what its header says of them."""

from pathlib import Path

import numpy as np

from heartstrings import limits
from heartstrings.arrays import Ints
from heartstrings.errors import file_error
from heartstrings.read.beats.units import HEARTBEAT_SECONDS
from heartstrings.read.options import ReadOptions, setting
from heartstrings.read.text.decoding import read_bytes
from heartstrings.read.wfdb.annotations import Beats, decode_beats
from heartstrings.read.wfdb.files import is_signal, is_wfdb, record_files
from heartstrings.read.wfdb.header import Header, read_header
from heartstrings.records import Reading, Recording

__all__ = ["is_wfdb", "read_wfdb", "record_files"]

_DEFAULT_RATE = 250.0


def read_wfdb(path: Path, name: str, options: ReadOptions) -> Recording:
    header_path, annotation_path = record_files(path, options)
    if is_signal(annotation_path):
        problem = f"is a waveform, by {header_path.name}. Give the record's annotation file."
        raise file_error(annotation_path, problem)
    beats = decode_beats(read_bytes(annotation_path), annotation_path)
    header = read_header(header_path) if header_path.exists() or header_path == path else None
    rate, source = _rate(beats, header, options)
    if not rate:
        problem = f"needs {header_path.name} beside it for its rate, or else {setting('rate')}."
        raise file_error(annotation_path, problem)
    # Times may be negative, but ticks are not: they then count from the first beat.
    origin = int(beats.samples.min(initial=0))
    samples, clock = beats.samples - origin, header.clock_start if header else None
    _check_beats(samples, rate, annotation_path)
    return Recording(
        id=name,
        intervals=np.diff(samples),
        ends=samples[1:],
        normal=beats.normal[1:] & beats.normal[:-1],
        follows=np.arange(len(samples) - 1) > 0,
        rate=rate,
        sampling_hz=rate,
        clock_start=(clock + origin / rate) % 86400 if origin and clock is not None else clock,
        ectopic_beats=int((~beats.normal).sum()),
        facts=header.facts if header else {},
        reading=Reading(
            format="WFDB",
            column=annotation_path.suffix[1:],
            values="times",
            unit="samples",
            unit_reason=f"{rate:g} Hz, {source}",
        ),
    )


def _rate(beats: Beats, header: Header | None, options: ReadOptions) -> tuple[float, str]:
    """The first that is stated, and where. 0 if there is none."""
    rates = {
        "from the annotation file": beats.rate,
        "from the header": header.rate if header else None,
        "as set": options.rate,
        "WFDB's default": _DEFAULT_RATE if header else None,
    }
    return next(((float(rate), source) for source, rate in rates.items() if rate), (0.0, ""))


def _check_beats(samples: Ints, rate: float, path: Path) -> None:
    intervals = np.diff(samples)
    if len(intervals) < 2 or intervals.min() < 0:
        problem = f"holds under three beats, or beats out of order. Check {setting('annotator')}."
        raise file_error(path, problem)
    if len(intervals) > limits.INTERVALS or samples[-1] > limits.RECORDING_DAYS * 86400 * rate:
        limit = f"{limits.INTERVALS:,} intervals or {limits.RECORDING_DAYS} days"
        raise file_error(path, f"is past the limit of {limit}. Split it.")
    median = float(np.median(intervals)) / rate
    if not HEARTBEAT_SECONDS[0] <= median <= HEARTBEAT_SECONDS[1]:
        problem = (
            f"at {rate:g} Hz, the median interval would be {median:g} s, which is no heartbeat. "
            f"Check the header's rate and {setting('annotator')}."
        )
        raise file_error(path, problem)
