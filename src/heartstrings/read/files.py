"""Any supported file becomes records. The format is told by content, except for WFDB."""

import re
from pathlib import Path

from heartstrings.errors import file_error
from heartstrings.read import devices, sequences
from heartstrings.read.beats.interval_table import column_from_rows, holds_series
from heartstrings.read.beats.interval_text import column_from_text
from heartstrings.read.beats.recording import to_recording
from heartstrings.read.options import ReadOptions
from heartstrings.read.text.decoding import decode, read_bytes, tidy
from heartstrings.read.text.workbook import is_workbook, workbook_rows
from heartstrings.read.wfdb.record import is_wfdb, read_wfdb, record_files
from heartstrings.records import Record

SEQUENCE_SUFFIXES = (".fasta", ".fa", ".fna", ".fas", ".ffn", ".gb", ".gbk", ".gbff", ".genbank")
_TABLE_SUFFIXES = (".txt", ".csv", ".tsv", ".rr", ".rri", ".ibi", ".dat", ".xlsx")
_SUFFIXES = (*SEQUENCE_SUFFIXES, *_TABLE_SUFFIXES, ".hrm", ".sdf", ".fit")
_OTHER_TEXT = {
    r"<(!doctype|html|\?xml)": "is a web page or XML, not data. Download or export it again.",
    r"@.*\n[a-z]+\n\+": "holds FASTQ reads. Give assembled sequences as FASTA.",
    r"[acgtun\n]{30,}\Z": "has bases but no > line. Add a first line such as >name.",
    r"version https://git-lfs": "is a Git LFS pointer, not the data. Run `git lfs pull`.",
}


def unpacked_name(path: Path) -> Path:
    return Path(path.stem if path.suffix.lower() == ".gz" else path.name)


def record_id(path: Path) -> str:
    return tidy(unpacked_name(path).stem.encode(errors="replace").decode())


def read_file(path: Path, options: ReadOptions, name: str | None = None) -> list[Record]:
    name = name or record_id(path)
    if is_wfdb(path, options):
        return [read_wfdb(path, name, options)]
    content = read_bytes(path)
    if devices.is_fit(content):
        column = devices.column_from_fit(content, path)
    elif is_workbook(content, path):
        rows = workbook_rows(content, path, options.worksheet, holds_series)
        column = column_from_rows(rows, path, options)
    else:
        text = decode(content, path, options.encoding)
        _refuse_other_text(text, path)
        if sequences.is_genbank(text) or sequences.is_fasta(text):
            return [*sequences.read_sequences(text, path, name, options)]
        if devices.is_sectioned(text):
            column = devices.column_from_sections(text, path)
        else:
            column = column_from_text(text, path, options)
    return [to_recording(column, name, options)]


def _refuse_other_text(text: str, path: Path) -> None:
    if not text.strip():
        raise file_error(path, "is empty. Export or copy it again.")
    for start, problem in _OTHER_TEXT.items():
        if re.match(start, text[:100_000].lstrip(), re.IGNORECASE):
            raise file_error(path, problem)


def source_files(path: Path, options: ReadOptions) -> list[Path]:
    """Every file that reading this one opens."""
    files = record_files(path, options) if is_wfdb(path, options) else (path,)
    return [file for file in files if file.exists()]


def list_folder(folder: Path, pattern: str | None = None) -> tuple[list[Path], list[Path]]:
    """The records in and below a folder, and the files that are passed over."""
    files = [
        path
        for path in sorted(folder.glob(pattern or "**/*"))
        if path.is_file()
        and not any(
            part.startswith((".", "~$", "__MACOSX")) for part in path.relative_to(folder).parts
        )
    ]
    if pattern:
        return files, []
    headers = {path.with_suffix("") for path in files if path.suffix.lower() == ".hea"}
    records, others = [], []
    for path in files:
        if path.with_suffix("") in headers:
            records += [path] * (path.suffix.lower() == ".hea")
        elif unpacked_name(path).suffix.lower() in _SUFFIXES and not _is_note(path):
            records.append(path)
        else:
            others.append(path)
    return records, others


def _is_note(path: Path) -> bool:
    return path.stem.lower() in ("readme", "license", "notes", "samples", "sha256sums")
