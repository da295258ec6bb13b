"""A WFDB record: its header, and the beats of one annotation file."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from heartstrings import limits
from heartstrings.arrays import Ints
from heartstrings.errors import file_error, listing
from heartstrings.read.beats.units import HEARTBEAT_SECONDS
from heartstrings.read.options import ReadOptions, setting
from heartstrings.read.text.decoding import decode, read_bytes, tidy
from heartstrings.read.wfdb.annotations import decode_beats
from heartstrings.records import Recording

ANNOTATORS = ("atr", "ecg", "qrs", "wqrs", "gqrs", "sqrs", "qrsc", "ann")
_RECORD_LINE = re.compile(
    r"\S+\s+\d+(?:\s+(?P<rate>\d+\.?\d*(?:e\+?\d+)?)(?:[/(]\S*)?(?:\s+\d+(?:\s+(?P<clock>\S+).*)?)?)?"
)
_DEFAULT_RATE = 250.0


class Header(NamedTuple):
    rate: float
    clock_start: float | None
    facts: dict[str, str]


def is_wfdb(path: Path, options: ReadOptions) -> bool:
    extension = path.suffix[1:].lower()
    if extension in ("hea", (options.annotator or "hea").lower()):
        return True
    # Other programs give these endings to text files.
    return extension in ANNOTATORS and (
        _beside(path, "hea").exists() or not path.is_file() or read_bytes(path).endswith(b"\0\0")
    )


def _beside(path: Path, extension: str) -> Path:
    """The record's file with this ending, in capitals if that is how it was saved."""
    usual, upper = (path.parent / f"{path.stem}.{end}" for end in (extension, extension.upper()))
    return upper if upper.exists() and not usual.exists() else usual


def record_files(path: Path, options: ReadOptions) -> tuple[Path, Path]:
    """The header and the annotation file, given either."""
    if path.suffix.lower() != ".hea":
        return _beside(path, "hea"), path
    if options.annotator:
        return path, _beside(path, options.annotator)
    found = [file for annotator in ANNOTATORS if (file := _beside(path, annotator)).exists()]
    if len(found) != 1:
        what = f"several annotation files ({listing(f.name for f in found)})" if found else None
        problem = f"has {what or 'no known annotation file'} beside it. Set {setting('annotator')}."
        raise file_error(path, problem if path.exists() else "no such file. Check the path.")
    return path, found[0]


def read_header(path: Path, default_rate: float | None = None) -> Header:
    """Only the record line and the comments matter, and importing wfdb for them takes a second."""
    text = decode(read_bytes(path, limits.CONFIG_BYTES), path)
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1)]
    number, first = next(((n, line) for n, line in lines if line[:1] not in ("", "#")), (1, ""))
    fields = _RECORD_LINE.fullmatch(first[:1000])
    rate = float(fields["rate"] or default_rate or _DEFAULT_RATE) if fields else 0.0
    if not fields or not 1 <= rate <= 1e6:
        raise file_error(path, "expected a record's name, signal count and rate. Mend it.", number)
    clock = None
    if re.fullmatch(r"(\d{1,2}:){0,2}\d{1,2}(\.\d+)?", fields["clock"] or ""):
        parts = reversed(fields["clock"].split(":"))
        clock = sum(float(part) * 60.0**place for place, part in enumerate(parts))
    return Header(rate, clock, _facts([line[1:] for _, line in lines if line.startswith("#")]))


def _facts(comments: list[str]) -> dict[str, str]:
    text = "\n".join(map(tidy, comments))
    patterns = {
        "age": r"\bage>?:\s*(\d+\.?\d*)|^ *(\d{1,3}(?:\.\d+)?) +[MF]\b",
        "sex": r"\bsex>?:\s*([MF])|^ *[-?\d.]+ +([MF])\b",
        "nyha": r"\bNYHA class:\s*([IV-]+)",
    }
    found = {name: re.search(pattern, text, re.I | re.M) for name, pattern in patterns.items()}
    return {name: match[match.lastindex or 1].upper() for name, match in found.items() if match}


def read_wfdb(path: Path, name: str, options: ReadOptions) -> Recording:
    header_path, annotation_path = record_files(path, options)
    beats = decode_beats(read_bytes(annotation_path), annotation_path)
    has_header = header_path.exists() or header_path == path
    header = read_header(header_path, options.rate) if has_header else Header(0.0, None, {})
    rate = beats.rate or header.rate or options.rate
    if not rate:
        problem = f"needs {header_path.name} beside it for its rate, or else {setting('rate')}."
        raise file_error(annotation_path, problem)
    intervals = np.diff(beats.samples)
    _check_beats(beats.samples, rate, annotation_path)
    return Recording(
        id=name,
        intervals=intervals,
        ends=beats.samples[1:],
        normal=beats.normal[1:] & beats.normal[:-1],
        follows=np.arange(len(intervals)) > 0,
        rate=float(rate),
        sampling_hz=float(rate),
        clock_start=header.clock_start,
        ectopic_beats=int((~beats.normal).sum()),
        facts=header.facts,
    )


def _check_beats(samples: Ints, rate: float, path: Path) -> None:
    intervals = np.diff(samples)
    if len(intervals) < 2 or intervals.min() < 0 or samples[0] < 0:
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
