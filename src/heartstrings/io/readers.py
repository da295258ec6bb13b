"""The readers of all supported formats, and advice on known formats that are not read.

A file's format is recognised by its content, except for WFDB. A file is taken for beats or DNA
unless the setting `content` says otherwise.
"""

import contextlib
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from heartstrings.core import limits
from heartstrings.core.errors import InputError, NoRecordingError, file_error, no_recording
from heartstrings.core.notices import Notice, setting
from heartstrings.core.records import Content, Record
from heartstrings.io import array_files, devices, whole_files
from heartstrings.io.beats.column import Column
from heartstrings.io.beats.recording import to_recording
from heartstrings.io.beats.table import columns_from_rows, holds_series
from heartstrings.io.beats.text import columns_from_text
from heartstrings.io.ids import record_id, unpacked_name
from heartstrings.io.options import ReadOptions
from heartstrings.io.sequences import formats
from heartstrings.io.sequences.formats import may_be_protein
from heartstrings.io.signals import biopac, edf, ishne, tables, wfdb_signals
from heartstrings.io.signals.annotations import ANNOTATOR
from heartstrings.io.signals.channels import Channel, Signals
from heartstrings.io.signals.table_layout import sidecar_of
from heartstrings.io.text.decoding import decode, read_bytes
from heartstrings.io.text.rows import is_workbook, workbook_rows
from heartstrings.io.wfdb import beside, is_wfdb, read_wfdb, record_files, signal_files


@dataclass
class File:
    """The file that a reader is given. It is loaded and decoded only if a reader asks."""

    path: Path
    options: ReadOptions
    name: str = ""

    @cached_property
    def head(self) -> bytes:
        return read_head(self.path)

    def starts_with(self, signature: bytes) -> bool:
        return re.match(signature, self.head[:300], re.DOTALL) is not None

    @cached_property
    def content(self) -> bytes:
        try:
            content = read_bytes(self.path)
        except InputError:
            # If the file is too large and in a refused format, the format is the better advice.
            refuse_known_format(self.head, self.path)
            raise
        _refuse_known_binary(content, self.path)
        return content

    @cached_property
    def text(self) -> str:
        content = self.content
        try:
            text = decode(content, self.path, self.options.encoding)
        except InputError as error:
            if 0 not in content:
                raise
            cure = f"To compare any file as it is, set {setting('content', 'bytes')}."
            raise InputError(_with_cure(error, cure)) from None
        if not text.strip():
            raise file_error(self.path, "is empty. Export or copy it again.")
        _refuse_known_text(text, self.path)
        return text


_COLUMN_OPTIONS = ("unit", "rate", "values")
"""The options by which any `Column` becomes a recording."""
_ARRAY_OPTIONS = (*_COLUMN_OPTIONS, "column", "split")
_SIGNAL_OPTIONS = ("channel", "detect", "annotator")
_TABLE_OPTIONS = (*_ARRAY_OPTIONS, "decimal")


class Reader(NamedTuple):
    """A file format: how it is recognised and how it is read."""

    format: str
    suffixes: tuple[str, ...]
    """The suffixes by which its files are picked from a folder."""
    recognises: Callable[[File], bool]
    read: Callable[[File], Column | Signals | Sequence[Record | Column]]
    """Returns records; columns of numbers, whose unit, ticks and gaps are then inferred; or
    signals, in which beats are then detected."""
    has_metadata: bool = False
    """Whether its files supply ids or metadata, such as the age in a header."""
    options: tuple[str, ...] = _COLUMN_OPTIONS
    """The fields of `ReadOptions`, other than `content`, that have an effect on its files. A
    reader that uses `File.text` must list `encoding`."""
    by_products: tuple[str, ...] = ()
    """The suffixes, among its own, of files that are often derived from the records beside them."""

    @property
    def reads_signals(self) -> bool:
        return "channel" in self.options


def _workbook_columns(file: File) -> list[Column]:
    path, options = file.path, file.options
    rows = workbook_rows(file.content, path, options.worksheet, holds_series, options.decimal)
    return columns_from_rows(rows, path, options)


def _sequences(file: File) -> Sequence[Record]:
    return formats.read_sequences(file.text, file.path, file.name, file.options)


# The first that recognises a file reads it, so those that ask for `text` follow the binary ones.
READERS = {
    "bytes": Reader(
        "bytes",
        (),
        lambda file: file.options.content == "bytes",
        lambda file: [whole_files.read_as_bytes(file.path, file.name)],
        options=(),
    ),
    "text": Reader(
        "text",
        (),
        lambda file: file.options.content == "text",
        lambda file: [whole_files.read_as_text(file.path, file.name, file.options.encoding)],
        options=("encoding",),
    ),
    "protein": Reader(
        "protein",
        (),
        lambda file: file.options.content == "protein",
        _sequences,
        has_metadata=True,
        options=("encoding", "contigs"),
    ),
    "edf": Reader(
        "EDF or BDF",
        (".edf", ".bdf"),
        lambda file: file.starts_with(edf.SIGNATURE),
        lambda file: edf.read_edf(file.path),
        options=_SIGNAL_OPTIONS,
    ),
    "ishne": Reader(
        "ISHNE",
        (".ecg",),
        lambda file: file.starts_with(ishne.SIGNATURE),
        lambda file: ishne.read_ishne(file.path),
        options=_SIGNAL_OPTIONS,
    ),
    "biopac": Reader(
        "Biopac",
        (".acq",),
        lambda file: file.path.suffix.lower() == ".acq" and file.starts_with(biopac.SIGNATURE),
        lambda file: biopac.read_biopac(file.path),
        options=_SIGNAL_OPTIONS,
    ),
    "wfdb_signals": Reader(
        "WFDB",
        (),
        lambda file: wfdb_signals.is_to_detect(file.path, file.options),
        lambda file: wfdb_signals.read_signals(file.path),
        has_metadata=True,
        options=("channel", "detect"),
    ),
    "wfdb": Reader(
        "WFDB",
        (".hea",),
        lambda file: is_wfdb(file.path, file.options),
        lambda file: [read_wfdb(file.path, file.name, file.options)],
        has_metadata=True,
        options=("annotator", "rate"),
    ),
    "signal_table": Reader(
        "text",
        (),
        lambda file: tables.is_signal_table(file.path, file.options),
        lambda file: tables.read_table(file.path, file.options),
        options=(*_SIGNAL_OPTIONS, "rate", "decimal", "encoding"),
    ),
    "fit": Reader(
        "FIT",
        (".fit",),
        lambda file: devices.is_fit(file.content),
        lambda file: devices.column_from_fit(file.content, file.path),
    ),
    "numpy": Reader(
        "NumPy",
        (".npy", ".npz"),
        lambda file: array_files.is_numpy(file.content),
        lambda file: array_files.columns_from_numpy(file.content, file.path, file.options),
        options=_ARRAY_OPTIONS,
        by_products=(".npy", ".npz"),
    ),
    "matlab": Reader(
        "MATLAB",
        (".mat",),
        lambda file: array_files.is_matlab(file.content),
        lambda file: array_files.columns_from_matlab(file.content, file.path, file.options),
        options=_ARRAY_OPTIONS,
        by_products=(".mat",),
    ),
    "workbook": Reader(
        "xlsx",
        (".xlsx",),
        lambda file: is_workbook(file.content, file.path),
        _workbook_columns,
        options=(*_TABLE_OPTIONS, "worksheet"),
    ),
    "sequences": Reader(
        "sequences",
        formats.SUFFIXES,
        lambda file: formats.is_sequences(file.text),
        _sequences,
        has_metadata=True,
        options=("encoding", "contigs"),
        by_products=formats.BY_PRODUCT_SUFFIXES,
    ),
    "sections": Reader(
        "Polar or Suunto",
        (".hrm", ".sdf"),
        lambda file: devices.is_sectioned(file.text),
        lambda file: devices.column_from_sections(file.text, file.path),
        options=(*_COLUMN_OPTIONS, "encoding"),
    ),
    "table": Reader(
        "text",
        (".txt", ".csv", ".tsv", ".rr", ".rri", ".ibi", ".dat"),
        lambda file: True,
        lambda file: columns_from_text(file.text, file.path, file.options),
        options=(*_TABLE_OPTIONS, "encoding"),
    ),
}


def reader_of(file: File) -> Reader:
    """Return the first reader that recognises the file."""
    return next(reader for reader in READERS.values() if reader.recognises(file))


def signal_reader_of(file: File) -> Reader | None:
    """Return the file's reader if it is one of signals. The file is not loaded."""
    for reader in READERS.values():
        if reader is READERS["fit"]:  # the first to ask for the content
            break
        if reader.recognises(file):
            return reader if reader.reads_signals else None
    return None


def read_file(path: Path, options: ReadOptions, name: str | None = None) -> list[Record | Signals]:
    """Read the records of a file. If it holds one, that is called `name`, or after the file."""
    return read_with_reader(path, options, name)[0]


def read_with_reader(
    path: Path, options: ReadOptions, name: str | None = None
) -> tuple[list[Record | Signals], Reader]:
    """Read the records or the signals of a file, and return them with the reader that was used."""
    file = File(path, options, name or record_id(path))
    reader = reader_of(file)
    with _suggesting_setting(file, reader):
        result = reader.read(file)
        if isinstance(result, Signals):
            if "annotator" in reader.options and (marked := annotations_beside(path, options)):
                return [_annotated(result, marked, file)], READERS["wfdb"]
            return [result], reader
        items = [result] if isinstance(result, Column) else result
        columns = [item for item in items if isinstance(item, Column)]
        is_unstated = columns and not (options.values or columns[0].values)
        if is_unstated and options.rate and tables.is_sampled(columns[0].numbers):
            channels = [Channel.of(c.name or "1", options.rate, c.numbers) for c in columns]
            return [Signals(path, reader.format, channels)], READERS["signal_table"]
        return [
            to_recording(item, file.name, options, reader.format)
            if isinstance(item, Column)
            else item
            for item in items
        ], reader


def annotations_beside(path: Path, options: ReadOptions) -> Path | None:
    """Return the WFDB annotations that mark the beats of a file of signals, if they are to be used.

    PhysioNet names them r01.edf.qrs, and `heartstrings beats` r01.qrs.
    """
    ending = options.annotator or ANNOTATOR
    files = [path.with_name(f"{stem}.{ending}") for stem in (record_id(path), path.name)]
    found = (file for file in files if file != path and file.is_file() and is_wfdb(file, options))
    return None if options.detect else next(found, None)


def _annotated(signals: Signals, annotations: Path, file: File) -> Record:
    """Read the annotations of a file of signals, which gives their start and any missing rate."""
    rate = signals.channels[0].rate
    recording = read_wfdb(annotations, file.name, file.options.replace(rate=None), rate)
    start = signals.start
    return replace(
        recording,
        clock_start=start and start.seconds,
        clock_is_utc=bool(start and start.is_utc),
        reading=replace(recording.reading, first_time=signals.first_time),
    )


@contextlib.contextmanager
def _suggesting_setting(file: File, reader: Reader) -> Iterator[None]:
    """Suggest a setting if the table reader, the last resort, fails on prose or beside an ECG."""
    try:
        yield
    except InputError as error:
        if reader is not READERS["table"]:
            raise
        if tables.is_signal_table(file.path, file.options.replace(detect=True, rate=None)):
            cure = f"To detect the beats in its ECG, set {setting('detect', 'true')}."
            raise InputError(_with_cure(error, cure)) from None
        if not whole_files.looks_like_prose(file.text):
            raise
        content: Content = "protein" if may_be_protein(file.text) else "text"
        cure = f"If it is {content}, set {setting('content', content)}."
        raise NoRecordingError(_with_cure(error, cure)) from None


def _with_cure(error: InputError, cure: str) -> Notice:
    """Return the problem of a reader's error with one more sentence."""
    (notice,) = error.notices
    return replace(notice, fields=notice.fields | {"problem": f"{notice.fields['problem']} {cure}"})


def may_hold_several(path: Path, options: ReadOptions) -> bool:
    """Return whether the file may hold several records, judged by its name and the options."""
    if options.content:
        return options.content == "protein"
    return unpacked_name(path).suffix.lower() in formats.SUFFIXES


def read_head(path: Path) -> bytes:
    """Read enough bytes to tell the format, or none if the file is unreadable or a pipe."""
    with contextlib.suppress(OSError):
        if path.is_file():
            with path.open("rb") as stream:
                return stream.read(20_000)
    return b""


def opened_files(path: Path, options: ReadOptions) -> dict[Path, int]:
    """List the files that are opened when this one is read, each with its limit in bytes."""
    reader, files = signal_reader_of(File(path, options)), [path]
    if reader is READERS["wfdb_signals"]:
        files = [beside(path, "hea"), *signal_files(beside(path, "hea"))]
    elif reader:
        files += filter(None, [sidecar_of(path), annotations_beside(path, options)])
    elif not options.content and is_wfdb(path, options):
        files = list(record_files(path, options))
    limit = limits.FILE_BYTES if reader is None else limits.SIGNAL_BYTES
    if reader in (READERS["biopac"], READERS["signal_table"]):
        limit = limits.LOADED_SIGNAL_BYTES
    return {file: limit for file in files if file.exists()}


# Formats that are known but not read: what each is, and what to do with it.

_ECG = (
    "It is read only as a plain file, not compressed or piped; and among files of beats, only if "
    "it is named or `detect` is set."
)
_EXPORT = "Export the RR intervals as CSV, or one on each line."
_APPLE = (
    "an Apple Health export. It holds only scattered minutes of beats, and no continuous series. "
    "Record with a chest strap or an ECG."
)
_BINARY_FORMATS = {
    edf.SIGNATURE: f"an EDF or BDF file of signals. {_ECG}",
    ishne.SIGNATURE: f"an ISHNE Holter ECG. {_ECG}",
    rb"ANN  1\.0": "an ISHNE annotation file. Give its ECG, or export the RR intervals as CSV.",
    rb".{128}DICM": "a DICOM file. Export the ECG as EDF or CSV.",
    rb"\x89HDF": f"an HDF5 file. {_EXPORT}",
    rb"PAR1|ARROW1": f"a Parquet or Arrow table. {_EXPORT}",
    rb"SQLite format": f"an SQLite database. {_EXPORT}",
    rb"\x80[\x02-\x05][\x95\]}(c]": f"a Python pickle, which is never opened. {_EXPORT}",
    rb"%PDF": f"a PDF document. {_EXPORT}",
    rb"BAM\x01|CRAM": "a BAM or CRAM file of reads. Give assembled sequences as FASTA.",
    rb"PK.{28}apple_health_export": _APPLE,
}
_TEXT_FORMATS = {
    r"<.*?(HealthData|HKQuantity)": _APPLE,
    r"<.{0,300}?<(TrainingCenterDatabase|gpx)\b": "a TCX or GPX track, which holds heart rate and "
    "no RR intervals. Export the original FIT file.",
    r"<(!doctype|html|\?xml)": "a web page or XML, not data. Download or export it again.",
    r'\{\s*"|\[\s*\{': f"a JSON file. {_EXPORT}",
    r"@[^\n]*\n[a-z]+\n\+": "a FASTQ file of reads. Assemble them, and give the result as FASTA.",
    r"version https://git-lfs": "a Git LFS pointer, not the data. Run `git lfs pull`.",
}


def refuse_known_format(head: bytes, path: Path) -> None:
    """Raise a NoRecordingError if a file's first bytes show a format that is not read."""
    _refuse_known_binary(head, path)
    _refuse_known_text(head.decode("utf-8-sig", "replace"), path)


def _refuse_known_binary(content: bytes, path: Path) -> None:
    for signature, description in _BINARY_FORMATS.items():
        if re.match(signature, content[:300], re.DOTALL):
            raise no_recording(path, f"is {description}")


def _refuse_known_text(text: str, path: Path) -> None:
    for signature, description in _TEXT_FORMATS.items():
        if re.match(signature, text[:100_000].lstrip(), re.IGNORECASE | re.DOTALL):
            raise no_recording(path, f"is {description}")
