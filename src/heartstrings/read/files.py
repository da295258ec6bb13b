"""Any supported file becomes records. The format is told by content, except for WFDB."""

from pathlib import Path

from heartstrings.errors import file_error
from heartstrings.read import devices, sequences
from heartstrings.read.beats import to_recording
from heartstrings.read.interval_table import column_from_rows, column_from_text
from heartstrings.read.options import ReadOptions
from heartstrings.read.rows import is_workbook, workbook_rows
from heartstrings.read.text import decode, read_bytes, tidy
from heartstrings.read.wfdb_record import is_wfdb, read_wfdb, record_files
from heartstrings.records import Record

SEQUENCE_SUFFIXES = (".fasta", ".fa", ".fna", ".fas", ".ffn", ".gb", ".gbk", ".gbff", ".genbank")
_SUFFIXES = (*SEQUENCE_SUFFIXES, ".txt", ".csv", ".tsv", ".rr", ".rri", ".ibi", ".dat", ".xlsx")
_SUFFIXES += (".hrm", ".sdf", ".fit")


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
        column = column_from_rows(workbook_rows(content, path, options), path, options)
    else:
        text = decode(content, path, options.encoding)
        if not text.strip():
            raise file_error(path, "is empty. Export or copy it again.")
        if sequences.is_genbank(text) or sequences.is_fasta(text):
            return [*sequences.read_sequences(text, path, name, options)]
        if devices.is_sectioned(text):
            column = devices.column_from_sections(text, path)
        else:
            column = column_from_text(text, path, options)
    return [to_recording(column, name, options)]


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
    headers = {path.with_suffix("") for path in files if path.suffix == ".hea"}
    records, others = [], []
    for path in files:
        if path.with_suffix("") in headers:
            records += [path] * (path.suffix == ".hea")
        elif unpacked_name(path).suffix.lower() in _SUFFIXES and not _is_note(path):
            records.append(path)
        else:
            others.append(path)
    return records, others


def _is_note(path: Path) -> bool:
    return path.stem.lower() in ("readme", "license", "notes", "samples", "sha256sums")
