"""The records in a folder, the groups from its subfolders, and its tables of subjects."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from heartstrings.core.errors import InputError, NoRecordingError
from heartstrings.core.notices import Notice, collected_notices, notice
from heartstrings.core.records import Content, data_type_of
from heartstrings.io import bids
from heartstrings.io.ids import distinct_ids, match_ids, record_id, unpacked_name
from heartstrings.io.options import ReadOptions, other_content_hint
from heartstrings.io.readers import (
    READERS,
    File,
    annotations_beside,
    read_file,
    read_head,
    refuse_known_format,
    signal_reader_of,
)
from heartstrings.io.sequences import formats
from heartstrings.io.sheets import SheetRow, read_sheet, with_standard_names
from heartstrings.io.signals.channels import Signals
from heartstrings.io.signals.table_layout import sidecar_of
from heartstrings.io.text.table import Heading
from heartstrings.io.wfdb import signal_files

_NON_DATA_STEMS = ("readme", "license", "notes", "samples", "sha256sums")
_SYSTEM_FILES = ("thumbs.db", "desktop.ini")
_STUDY_PARTS = ("config.yaml", "results", "downloads")


def list_folder(
    folder: Path,
    pattern: str | None = None,
    *,
    mixed: bool = False,
    content: Content | None = None,
    detect: bool = False,
) -> tuple[list[Path], list[Path]]:
    """List the records in and below a folder, and the files that are ignored.

    Arrays, alignments and files without a suffix are often by-products of the records beside them.
    So they count only if they are the majority, or with `mixed`, and never if a record has the same
    stem. The same holds for binary ECG files beside files of beats, unless `detect` asks for them.
    """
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
    if content:
        return _split_by_content(files, folder, content)
    files = _without_companions(bids.without_descriptions(files))
    suffixes = {suffix for reader in READERS.values() for suffix in reader.suffixes}
    main_suffixes = {s for r in READERS.values() for s in r.suffixes if s not in r.by_products}
    signal_suffixes = {s for r in READERS.values() if r.reads_signals for s in r.suffixes}
    known = [
        file
        for file in files
        if file.stem.lower() not in _NON_DATA_STEMS
        and (_suffix(file) in suffixes or _is_bare_data(file))
    ]
    # Annotation files end in .ecg too. A damaged file of the other suffixes is to be reported.
    ecgs = {file for file in known if _suffix(file) in signal_suffixes}
    ecgs = {file for file in ecgs if _suffix(file) != ".ecg" or _holds_signals(file)}
    known = [file for file in known if _suffix(file) not in signal_suffixes]
    main_stems = {_stem(file) for file in known if _suffix(file) in main_suffixes}
    by_products = {file for file in known if _stem(file) not in main_stems}
    records = {file for file in known if _suffix(file) in main_suffixes}
    if mixed or len(by_products) > len(records) + len(ecgs):
        records |= by_products
    if ecgs:
        records = _with_ecgs(records, ecgs, mixed, detect)
    return [f for f in files if f in records], [f for f in files if f not in records]


def _without_companions(files: list[Path]) -> list[Path]:
    """Leave out the files that another stands for, as a WFDB header does for all of its record."""
    headers = [file for file in files if file.suffix.lower() == ".hea"]
    stems = {header.with_suffix("") for header in headers}
    companions = {file for header in headers for file in signal_files(header)}
    companions |= set(filter(None, map(sidecar_of, files)))
    options = ReadOptions()
    marked = {file: annotations_beside(file, options) for file in files}
    companions |= {beats for file, beats in marked.items() if beats and _holds_signals(file)}
    return [
        file
        for file in files
        if (file.with_suffix("") not in stems or _suffix(file) == ".hea")
        and not (companions and {file, file.absolute()} & companions)
    ]


def _with_ecgs(records: set[Path], ecgs: set[Path], mixed: bool, detect: bool) -> set[Path]:
    """Add the binary ECG files that count. Of an ECG and its exported beats, only one does."""
    if detect:
        stems = set(map(_stem, ecgs))
        return ecgs | {file for file in records if _stem(file) not in stems}
    stems = set(map(_stem, records))
    ecgs = {file for file in ecgs if _stem(file) not in stems}
    others = [] if mixed else [file for file in records if not _holds_signals(file)]
    return records | ecgs if len(ecgs) + len(records) > 2 * len(others) else records


def _holds_signals(path: Path) -> bool:
    return signal_reader_of(File(path, ReadOptions())) is not None


def _stem(path: Path) -> Path:
    return path.parent / record_id(path)


def _split_by_content(
    files: list[Path], folder: Path, content: Content
) -> tuple[list[Path], list[Path]]:
    """Split the files as `list_folder` does. Text and bytes may have any suffix."""
    study_parts = _STUDY_PARTS if (folder / "config.yaml").is_file() else ()
    files = [
        file
        for file in files
        if file.name.lower() not in _SYSTEM_FILES
        and file.relative_to(folder).parts[0] not in study_parts
    ]
    ids = distinct_ids(files)

    def is_record(file: Path) -> bool:
        if file.parent == folder and (
            file.stem.lower() in _NON_DATA_STEMS or _is_sheet_of(file, ids)
        ):
            return False
        return content != "protein" or _may_be_protein(file)

    records = set(filter(is_record, files))
    return [f for f in files if f in records], [f for f in files if f not in records]


def _is_sheet_of(path: Path, ids: list[str]) -> bool:
    rows = subject_rows(path) if path.suffix.lower() != ".txt" else []
    named = match_ids((row.file.name if row.file else row.id for row in rows), ids)
    return 2 * len(named) > min(len(rows), len(ids))


def _may_be_protein(path: Path) -> bool:
    if _suffix(path) in (*formats.SUFFIXES, *formats.PROTEIN_SUFFIXES):
        return _suffix(path) in formats.PROTEIN_SUFFIXES
    head = read_head(path).decode("utf-8-sig", "replace")
    if _suffix(path) in ("", ".txt", ".dat") and path.stem.lower() not in _NON_DATA_STEMS:
        return formats.is_sequences(head) or path.suffix.lower() == ".gz"
    return head.startswith(">")


def _suffix(path: Path) -> str:
    return unpacked_name(path).suffix.lower()


def _is_bare_data(path: Path) -> bool:
    """Return whether the file has no suffix and holds a sequence, or nothing but numbers."""
    head = "" if path.suffix else read_head(path).decode("ascii", "replace")
    is_list = head.count("\n") >= 10 and not head.strip("0123456789.,\r\n\t ")
    return bool(head) and (is_list or formats.is_sequences(head))


def passed_over(
    files: Sequence[Path], content: Content | None = None, has_pattern: bool = False
) -> Notice:
    """Make the notice that names these files, with advice on the first in a known format.

    `has_pattern` says that the user can choose files by the setting `pattern`.
    """
    names = [file.name for file in files]
    for file in [] if content else files[:20]:
        try:
            refuse_known_format(read_head(file), file)
        except NoRecordingError as error:
            advice = error.notices[0].fields["problem"]
            return notice(
                "known_format_passed_over",
                names=names,
                example=file,
                advice=advice,
                has_pattern=has_pattern,
            )
    return notice("files_passed_over", names=names, has_pattern=has_pattern)


def holds_nothing(others: Sequence[Path], content: Content | None) -> str:
    """Word the problem of a folder that has no records, only these other files."""
    wanted = {None: "recordings or sequences", "protein": "protein sequences"}.get(content, "files")
    problem = f"holds no {wanted}" + (f"; {passed_over(others, content)}" if others else ".")
    return f"{problem} {other_content_hint()}" if others and not content else problem


class Contents(NamedTuple):
    """What a file turns out to hold."""

    records: dict[str, dict[str, str]] = {}
    """The id and the metadata of each record, if there are several."""
    data_type: str = ""
    """That of its records, if it can be read."""
    fault: Notice | None = None
    is_record: bool = True
    """Whether it is meant as a record, as even a damaged one is."""


def contents_of(path: Path, options: ReadOptions) -> Contents:
    """Read a file to see what it holds, with no warning and without detecting beats."""
    try:
        with collected_notices():
            items = read_file(path, options)
            if isinstance(items[0], Signals) and not options.channel:
                items[0].possible_ecgs()
    except InputError as error:
        return Contents(fault=error.notices[0], is_record=not isinstance(error, NoRecordingError))
    records = [item for item in items if not isinstance(item, Signals)]
    several = {record.id: record.metadata for record in records if len(records) > 1}
    return Contents(several, data_type_of(records[0]) if records else "beats")


def subfolder_groups(files: Sequence[Path], folder: Path, has_own_folder: bool) -> list[str]:
    """Return the top subfolder of each file, as its group. A subject's own folder is not a
    group."""

    def group(file: Path) -> str:
        own = bids.subject_folder(file) or (file.parent if has_own_folder else file).absolute()
        return "".join(own.parent.parts[len(folder.absolute().parts) :][:1])

    return list(map(group, files))


# Tables of subjects that lie among their recordings, as in a public cohort.

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
_MAX_TABLE_BYTES = 2_000_000


def subject_rows(path: Path) -> list[SheetRow]:
    """Read a table of subjects, or return no rows if the file is something else.

    Columns such as `Gender` get their standard names.
    """
    if path.suffix.lower() not in _TABLE_SUFFIXES or path.stat().st_size > _MAX_TABLE_BYTES:
        return []
    # The top of an Apple Watch ECG, with its name and birth date, would pass for one.
    if not re.search(rb"[A-Za-z]", read_head(path)[:2000]) or _holds_signals(path):
        return []
    try:
        with collected_notices():
            rows = read_sheet(path, ReadOptions())
    except InputError:
        return []
    # In a table of beats, an id numbers the rows or stays the same.
    headings = [Heading.of(name) for name in {name for row in rows for name in row.metadata}]
    if any(_may_hold_beats(heading) for heading in headings) and not _describe_subjects(headings):
        return []
    if len({row.id for row in rows}) == 1 and len(rows) > 5:
        return []
    return list(map(with_standard_names, rows))


def _may_hold_beats(heading: Heading) -> bool:
    return (heading.names_intervals or heading.names_time) and not heading.names_statistic


def _describe_subjects(headings: Sequence[Heading]) -> bool:
    is_of_subjects = any(heading.names_trait for heading in headings)
    return is_of_subjects and not any(h.names_beats and _may_hold_beats(h) for h in headings)
