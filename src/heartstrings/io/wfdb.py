"""The reader of WFDB records, PhysioNet's format: a header and a file of beat annotations."""

import glob
import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from heartstrings.core import limits
from heartstrings.core.arrays import Array, Bools, Ints
from heartstrings.core.errors import InputError, file_error
from heartstrings.core.notices import listing, setting, warn
from heartstrings.core.records import Beats, Reading, Recording
from heartstrings.io.beats.units import HEARTBEAT_SECONDS
from heartstrings.io.options import ReadOptions
from heartstrings.io.text.decoding import decode, read_bytes, tidy, unpacked_head

_RATE = r"\+?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_DEFAULT_RATE = 250.0


def read_wfdb(path: Path, name: str, options: ReadOptions, signal_rate: float = 0) -> Recording:
    """Read the beats of one annotation file, with the rate and metadata from its header.

    `signal_rate` is that of a file of signals in another format, which it annotates.
    """
    header_path, annotation_path = record_files(path, options)
    if is_signal_file(annotation_path):
        cure = f"Give the record's annotation file, or set {setting('detect')}."
        problem = f"is a waveform, by {header_path.name}. {cure}"
        raise file_error(annotation_path, problem, code="waveform_as_annotations")
    beats = decode_beats(read_bytes(annotation_path), annotation_path)
    header = read_header(header_path) if header_path.exists() or header_path == path else None
    rate, source = _rate(beats, header, options)
    if not rate and signal_rate:
        rate, source = signal_rate, "from the file of signals"
    if not rate:
        problem = f"needs {header_path.name} beside it for its rate, or else {setting('rate')}."
        raise file_error(annotation_path, problem, code="missing_wfdb_header")
    if options.rate and options.rate != rate:
        warn("stated_rate_overruled", annotation_path, rate=rate, stated=options.rate)
    # Times may be negative, but ticks are not: they then count from the first beat.
    origin = int(beats.samples.min(initial=0))
    samples, clock = beats.samples - origin, header.clock_start if header else None
    _check_beats(samples, rate, annotation_path)
    follows = np.append(False, np.diff(np.searchsorted(beats.gaps, beats.samples)) == 0)
    if follows.sum() < 2:
        raise file_error(annotation_path, "has a gap after nearly every beat. Remove its ~ marks.")
    return replace(
        Recording.of_beats(name, Beats(samples, beats.labels, follows, rate)),
        clock_start=(clock + origin / rate) % 86400 if origin and clock is not None else clock,
        signal_seconds=beats.end and (max(beats.end, int(beats.samples[-1])) - origin) / rate,
        facts=header.metadata if header else {},
        reading=Reading(
            format="WFDB",
            column=annotation_path.suffix[1:],
            values="times",
            unit="samples",
            unit_reason=f"{rate:g} Hz, {source}",
        ),
    )


# A WFDB header. Few of its fields matter, and importing wfdb for them takes a second.

_RECORD_LINE = re.compile(
    rf"\S+\s+\d+(?:\s+(?P<rate>{_RATE})(?:[/(]\S*)?(?:\s+\d+(?:\s+(?P<clock>\S+).*)?)?)?"
)


class Header(NamedTuple):
    """The fields of a header that heartstrings uses."""

    rate: float | None
    clock_start: float | None
    metadata: dict[str, str]


def read_header(path: Path) -> Header:
    """Read the rate, the start time and the subject's metadata from a .hea file."""
    lines = _lines(path)
    number, first = next(((n, line) for n, line in lines if line[0] != "#"), (1, ""))
    fields = _RECORD_LINE.fullmatch(first[:1000])
    rate = float(fields["rate"]) if fields and fields["rate"] else None
    if not fields or (rate is not None and not 1 <= rate <= 1e6):
        raise file_error(
            path, "expected a record's name, signal count and rate. Correct it.", number
        )
    clock = None
    if re.fullmatch(r"(\d{1,2}:){0,2}\d{1,2}(\.\d+)?", fields["clock"] or ""):
        parts = reversed(fields["clock"].split(":"))
        clock = sum(float(part) * 60.0**power for power, part in enumerate(parts))
    return Header(rate, clock, _metadata([line[1:] for _, line in lines if line[0] == "#"]))


def listed_files(header: Path) -> list[str]:
    """List the files that a header names: its signal files, or the headers of its segments."""
    try:
        first, *names = [line.split()[0] for _, line in _lines(header) if line[0] != "#"] or [""]
    except InputError:  # reading the record reports a bad header
        return []
    names = [name for name in dict.fromkeys(names) if re.fullmatch(r"\w[\w.+-]{0,200}", name)]
    return [f"{name}.hea" for name in names] if "/" in first else names


def signal_files(header: Path) -> list[Path]:
    """List the files, present or not, that hold a record's signals or describe its segments."""
    listed = [header.parent / name for name in listed_files(header)]
    segments = [file for file in listed if file.suffix == ".hea"]
    return listed + [header.parent / name for file in segments for name in listed_files(file)]


def _lines(path: Path) -> list[tuple[int, str]]:
    text = decode(read_bytes(path, limits.CONFIG_BYTES), path)
    return [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()]


def _metadata(comments: list[str]) -> dict[str, str]:
    text = "\n".join(map(tidy, comments))
    patterns = {
        "age": r"\bage>?:\s*(\d+\.?\d*)|^ *(\d{1,3}(?:\.\d+)?) +[MF]\b",
        "sex": r"\bsex>?:\s*([MF])|^ *[-?\d.]+ +([MF])\b",
        "nyha": r"\bNYHA class:\s*([IV-]+)",
    }
    matches = {name: re.search(pattern, text, re.I | re.M) for name, pattern in patterns.items()}
    return {name: match[match.lastindex or 1].upper() for name, match in matches.items() if match}


# Beat times and labels from a WFDB annotation file.
#
# The wfdb package is hundreds of times slower, and departs from the C library that defines the
# format: it reads past the end mark, and knows beats by symbols that a file may redefine.

BEAT_CODES = {
    "N": 1, "L": 2, "R": 3, "a": 4, "V": 5, "F": 6, "J": 7, "A": 8, "S": 9, "E": 10,
    "j": 11, "/": 12, "Q": 13, "B": 25, "?": 30, "e": 34, "n": 35, "f": 38, "r": 41,
}  # fmt: skip
GAP_NOTE, END_NOTE = "unusable signal", "end of signal"
"""The notes of `heartstrings beats`. Other noise marks are ignored: beats amid them are valid."""
_LABELS = np.zeros(64, "S1")
_LABELS[list(BEAT_CODES.values())] = list(BEAT_CODES)
_SKIP, _NOTE = 59, 63
_LAST_LABEL = 49
_RESOLUTION = re.compile(f"## time resolution: ({_RATE})".encode())
_PADDING = b"\0\xff\x1a\r\n "


class Annotations(NamedTuple):
    """The beats of an annotation file."""

    samples: Ints
    labels: Array
    rate: float | None
    """The file's own time resolution, which takes precedence over the header's."""
    gaps: list[int]
    end: int | None
    """Where the signal is unusable and where it ends, if notes say so."""


class _Words(NamedTuple):
    """The 16-bit words before the end mark."""

    codes: Ints
    samples: Ints
    notes: dict[int, bytes]
    """The notes, by the index of their word."""
    rest: bytes | None
    """The bytes after the end mark, without padding, or None if there is no end mark."""

    @property
    def are_legal(self) -> bool:
        undefined = (self.codes > _LAST_LABEL) & (self.codes < _SKIP)
        return not (undefined.any() or (self.codes[:1] > _SKIP).any())

    @property
    def is_beat(self) -> Bools:
        return np.isin(self.codes, list(BEAT_CODES.values()))


def decode_beats(content: bytes, path: Path) -> Annotations:
    """Decode an annotation file in the MIT format, and keep only its beats."""
    if len(content) > 8 * limits.INTERVALS:
        limit = f"{8 * limits.INTERVALS / 1e6:g} MB"
        raise file_error(path, f"exceeds the limit of {limit} for annotations. Split it.")
    words = _words(content)
    if words.rest is None or not words.are_legal:
        raise file_error(path, "is cut short, or is not a WFDB annotation file. Copy it again.")
    is_beat = words.is_beat
    if words.rest:
        warn("bytes_after_end_mark", path, beats=is_beat.sum(), unread=len(words.rest))
    notes = [(int(words.samples[index]), note) for index, note in words.notes.items()]
    # Only a note at time 0 describes the file.
    rates = (_RESOLUTION.match(note) for sample, note in notes if sample == 0)
    return Annotations(
        words.samples[is_beat],
        _LABELS[words.codes[is_beat]],
        next((float(match[1]) for match in rates if match), None),
        sorted(sample for sample, note in notes if note == GAP_NOTE.encode()),
        next((sample for sample, note in notes if note == END_NOTE.encode()), None) or None,
    )


def _opens_with_beats(head: bytes) -> bool:
    """Return whether the bytes start like beat annotations. Other data soon has an illegal code."""
    words = _words(head)
    # An early pair of zero bytes hides the rest of any file, so then it takes more evidence.
    enough = (words.codes == BEAT_CODES["N"]).sum() >= 20 or (
        words.is_beat.sum() >= 3 and not words.rest
    )
    return words.are_legal and bool(enough)


def _states_rate(head: bytes) -> bool:
    return _RESOLUTION.match(head, 4) is not None and head[3] >> 2 == _NOTE


def _words(content: bytes) -> _Words:
    words = np.frombuffer(content, "<u2", len(content) // 2).astype(np.int64)
    codes, steps = words >> 10, words & 1023
    steps[codes >= _SKIP] = 0
    notes: dict[int, bytes] = {}
    free = 0
    # Each word is an annotation or modifies one, except the payloads of skips and notes.
    for index in np.flatnonzero((codes == _SKIP) | (codes == _NOTE) | (words == 0)).tolist():
        if index < free:
            continue
        if words[index] == 0:
            rest = content[2 * index + 2 :].rstrip(_PADDING)
            return _Words(codes[:index], np.cumsum(steps[:index]), notes, rest)
        is_skip = codes[index] == _SKIP
        size = 4 if is_skip else content[2 * index]
        free = index + 1 + (size + 1) // 2
        codes[index + 1 : free] = steps[index + 1 : free] = 0
        payload = content[2 * index + 2 : 2 * index + 2 + size]
        if is_skip:
            if (codes[free : free + 1] > _SKIP).any():
                break  # a skip leads to an annotation, never to a modifier
            steps[index] = int.from_bytes(payload[2:] + payload[:2], "little", signed=True)
        else:
            notes[index] = payload.rstrip(b"\0")
    return _Words(codes, np.cumsum(steps), notes, None)


# Which files make up a WFDB record. An annotation file has no mark, and may have any ending.

ANNOTATORS = ("atr", "ecg", "qrs", "wqrs", "gqrs", "sqrs", "qrsc", "ann")
_OTHER_FORMATS = (b"ANN  1.0", b"ISHNE1.0", b"\x93NUMPY", b"MATLAB", b"PK\x03\x04")
_BACKUP = re.compile(r".*([^a-z0-9]|bak|backup|old|orig|save|tmp|copy)|bak\d+", re.IGNORECASE)
_CONTROL = re.compile("[\0-\x08\x0e-\x19]")


def is_wfdb(path: Path, options: ReadOptions) -> bool:
    """Return whether the file is the header or an annotation file of a WFDB record."""
    ending = path.suffix[1:].lower()
    is_named = ending == (options.annotator or "hea").lower()
    if ending == "hea" or not (head := unpacked_head(path)):
        return is_named or ending in ("hea", *ANNOTATORS)
    if head.startswith(_OTHER_FORMATS):
        return False
    if is_named or _states_rate(head):
        return True
    if ending in ANNOTATORS:
        return not _is_text(head)  # other programs give these endings to text files
    return not _is_text(head) and beside(path, "hea").exists() and _holds_beats(path, head)


def record_files(path: Path, options: ReadOptions) -> tuple[Path, Path]:
    """Return a record's header and annotation file, given either."""
    if path.suffix.lower() != ".hea":
        return beside(path, "hea"), path
    if options.annotator:
        return path, beside(path, options.annotator)
    if not path.exists():
        raise file_error(path, "no such file. Check the path.")
    candidates, cure = annotation_files(path, options), f"Set {setting('annotator')}."
    if not candidates:
        raise file_error(path, f"has no annotation file beside it, and no signal file. {cure}")
    if len(candidates) > 1:
        problem = f"has several annotation files ({listing(f.name for f in candidates)}) beside it."
        raise file_error(path, f"{problem} {cure}", code="several_annotation_files")
    return path, candidates[0]


def is_signal_file(path: Path) -> bool:
    """Return whether the header beside the file names it as a waveform."""
    header = beside(path, "hea")
    return header.exists() and path.name.lower() in map(str.lower, listed_files(header))


def annotation_files(record: Path, options: ReadOptions) -> list[Path]:
    """List the annotation files beside a record's header or file of signals."""
    # The usual endings come first: beside them lie such files as the marks of breaths.
    usual = [beside(record, annotator) for annotator in ANNOTATORS]
    return _annotation_files(usual, options) or _annotation_files(_same_stem_files(record), options)


def _annotation_files(files: list[Path], options: ReadOptions) -> list[Path]:
    return [f for f in files if f.is_file() and is_wfdb(f, options) and not is_signal_file(f)]


def _same_stem_files(header: Path) -> list[Path]:
    return [
        file
        for file in sorted(header.parent.glob(f"{glob.escape(header.stem)}.*"))
        if file.stem == header.stem
        and file.suffix.lower() != ".hea"
        and not _BACKUP.fullmatch(file.suffix[1:])
    ]


def _holds_beats(path: Path, head: bytes) -> bool:
    # A waveform's samples can pass for beats, and a header may leave its signals out.
    return path.suffix.lower() != ".dat" and _opens_with_beats(head) and not is_signal_file(path)


def beside(path: Path, extension: str) -> Path:
    """Return the record's file with this extension, in capitals if that is how it was saved."""
    usual, upper = (path.parent / f"{path.stem}.{end}" for end in (extension, extension.upper()))
    return upper if upper.exists() and not usual.exists() else usual


def _is_text(head: bytes) -> bool:
    """Return whether the bytes lack control characters, such as the code of a normal beat."""
    if not _CONTROL.search(head.decode("latin-1")):
        return True
    wide = (head.decode(name, "replace") for name in ("utf-16-le", "utf-16-be", "utf-32-le"))
    # Nearly any bytes are some text in UTF-16, but a table is mostly ASCII.
    texts = (text for text in wide if 2 * sum(map(str.isascii, text)) > len(text))
    return any(not _CONTROL.search(text) for text in texts)


def _rate(beats: Annotations, header: Header | None, options: ReadOptions) -> tuple[float, str]:
    """Return the first rate that is stated, or 0, and its source."""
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
        problem = (
            f"holds fewer than three beats, or beats out of order. Check {setting('annotator')}."
        )
        raise file_error(path, problem)
    if len(intervals) > limits.INTERVALS or samples[-1] > limits.RECORDING_DAYS * 86400 * rate:
        limit = f"{limits.INTERVALS:,} intervals or {limits.RECORDING_DAYS} days"
        raise file_error(path, f"exceeds the limit of {limit}. Split it.")
    median = float(np.median(intervals)) / rate
    if not HEARTBEAT_SECONDS[0] <= median <= HEARTBEAT_SECONDS[1]:
        problem = (
            f"at {rate:g} Hz, the median interval would be {median:g} s, which is implausible for "
            f"a heartbeat. Check the header's rate and {setting('annotator')}."
        )
        raise file_error(path, problem, code="implausible_wfdb_rate")
