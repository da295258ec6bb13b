"""Which files of a folder are records, and the groups that its subfolders give them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from heartstrings.core.errors import InputError, NoRecordingError
from heartstrings.core.notices import Notice, collected_notices, notice
from heartstrings.core.records import Content
from heartstrings.io.ids import distinct_ids, match_ids, record_id, unpacked_name
from heartstrings.io.options import ReadOptions, other_content_hint
from heartstrings.io.readers import (
    READERS,
    File,
    naming_other_content,
    opening_of,
    reader_of,
    refuse_known_format,
)
from heartstrings.io.sequences import formats
from heartstrings.io.sheets import SheetRow, read_sheet
from heartstrings.io.text.table import Heading

_NOTES = ("readme", "license", "notes", "samples", "sha256sums")
_SYSTEM_FILES = ("thumbs.db", "desktop.ini")
_OF_A_STUDY = ("config.yaml", "results", "downloads")
_JUDGED_CHARACTERS = 100_000


def list_folder(
    folder: Path, pattern: str | None = None, *, mixed: bool = False, content: Content | None = None
) -> tuple[list[Path], list[Path]]:
    """The records in and below a folder, and the files that are passed over.

    Arrays, alignments and files without an ending are often by-products of the records beside
    them. So they count only where they are the most, or with `mixed`, and never as a namesake.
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
        return _of_content(files, folder, content)
    headers = {path.with_suffix("") for path in files if path.suffix.lower() == ".hea"}
    suffixes = {suffix for reader in READERS.values() for suffix in reader.suffixes}
    main = {s for r in READERS.values() for s in r.suffixes if s not in r.by_products}
    # The header stands for all of a WFDB record.
    files = [f for f in files if f.with_suffix("") not in headers or _ending(f) == ".hea"]
    known = [
        file
        for file in files
        if file.stem.lower() not in _NOTES and (_ending(file) in suffixes or _is_bare_data(file))
    ]
    usual = {file.parent / record_id(file) for file in known if _ending(file) in main}
    further = {file for file in known if file.parent / record_id(file) not in usual}
    records = {file for file in known if _ending(file) in main}
    if mixed or len(further) > len(records):
        records |= further
    return [f for f in files if f in records], [f for f in files if f not in records]


def _of_content(files: list[Path], folder: Path, content: Content) -> tuple[list[Path], list[Path]]:
    """Text and bytes may have any ending, so all counts that is not about the records."""
    own = _OF_A_STUDY if (folder / "config.yaml").is_file() else ()
    files = [
        file
        for file in files
        if file.name.lower() not in _SYSTEM_FILES and file.relative_to(folder).parts[0] not in own
    ]
    ids = distinct_ids(files)

    def is_record(file: Path) -> bool:
        if file.parent == folder and (file.stem.lower() in _NOTES or _is_sheet_of(file, ids)):
            return False
        return content != "protein" or _may_be_protein(file)

    records = set(filter(is_record, files))
    return [f for f in files if f in records], [f for f in files if f not in records]


def _is_sheet_of(path: Path, ids: list[str]) -> bool:
    rows = subject_rows(path) if path.suffix.lower() != ".txt" else []
    named = match_ids((row.file.name if row.file else row.id for row in rows), ids)
    return 2 * len(named) > min(len(rows), len(ids))


def _may_be_protein(path: Path) -> bool:
    if _ending(path) in (*formats.SUFFIXES, *formats.PROTEIN_SUFFIXES):
        return _ending(path) in formats.PROTEIN_SUFFIXES
    opening = opening_of(path).decode("utf-8-sig", "replace")
    if _ending(path) in ("", ".txt", ".dat") and path.stem.lower() not in _NOTES:
        return formats.is_sequences(opening) or path.suffix.lower() == ".gz"
    return opening.startswith(">")


def _ending(path: Path) -> str:
    return unpacked_name(path).suffix.lower()


def _is_bare_data(path: Path) -> bool:
    """A file without an ending that holds a sequence, or nothing but numbers."""
    opening = "" if path.suffix else opening_of(path).decode("ascii", "replace")
    is_list = opening.count("\n") >= 10 and not opening.strip("0123456789.,\r\n\t ")
    return bool(opening) and (is_list or formats.is_sequences(opening))


def passed_over(files: Sequence[Path], content: Content | None = None) -> Notice:
    """Make the notice that names these files, with advice on the first in a known format."""
    names = [file.name for file in files]
    for file in [] if content else files[:20]:
        try:
            refuse_known_format(opening_of(file), file)
        except NoRecordingError as error:
            advice = error.notices[0].fields["problem"]
            return notice("known_format_passed_over", names=names, example=file, advice=advice)
    return notice("files_passed_over", names=names)


def holds_nothing(others: Sequence[Path], content: Content | None) -> str:
    """What is said of a folder without records."""
    wanted = {None: "recordings or sequences", "protein": "protein sequences"}.get(content, "files")
    problem = f"holds no {wanted}" + (f"; {passed_over(others, content)}" if others else ".")
    return f"{problem} {other_content_hint()}" if others and not content else problem


def why_no_record(path: Path, options: ReadOptions) -> Notice | None:
    """Return why a file is no record, or None for a record, even a damaged one.

    A table is judged by its first rows.
    """
    file = File(path, options)
    try:
        with collected_notices():
            reader = reader_of(file)
            if reader is READERS["table"] and len(file.text) > _JUDGED_CHARACTERS:
                file.text = file.text[: file.text.rfind("\n", 0, _JUDGED_CHARACTERS)]
            if not reader.describes:
                with naming_other_content(file, reader):
                    reader.read(file)
    except InputError as error:
        return error.notices[0] if isinstance(error, NoRecordingError) else None
    return None


def subfolder_groups(files: Sequence[Path], folder: Path, has_own_folder: bool) -> list[str]:
    """The subfolder that each lies in or below. A subject's own folder is no group."""
    own = 2 if has_own_folder else 1
    return ["".join(file.relative_to(folder).parts[:-own][:1]) for file in files]


# Tables of subjects that lie among their recordings, as in a public cohort.

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
_MOST_BYTES = 2_000_000
_USUAL_NAMES = {
    "age": r"age (in )?(years?|yrs?|y)",
    "sex": r"gender",
    "group": r"groups|(study|treatment) group|gruppe|groupe|grupo",
}


def subject_rows(path: Path) -> list[SheetRow]:
    """Empty if the file is no such table. Columns such as `Gender` get their usual names."""
    if path.suffix.lower() not in _SUFFIXES or path.stat().st_size > _MOST_BYTES:
        return []
    if not re.search(rb"[A-Za-z]", opening_of(path)[:2000]):
        return []
    try:
        with collected_notices():
            rows = read_sheet(path, ReadOptions())
    except InputError:
        return []
    # In a table of beats, an id numbers the rows or stays the same.
    headings = [Heading.of(name) for name in {name for row in rows for name in row.metadata}]
    if any(_may_hold_beats(heading) for heading in headings) and not _describes(headings):
        return []
    if len({row.id for row in rows}) == 1 and len(rows) > 5:
        return []
    return [replace(row, metadata=_with_usual_names(row.metadata)) for row in rows]


def _may_hold_beats(heading: Heading) -> bool:
    return (heading.names_intervals or heading.names_time) and not heading.names_statistic


def _describes(headings: Sequence[Heading]) -> bool:
    is_of_subjects = any(heading.names_trait or heading.words == "group" for heading in headings)
    return is_of_subjects and not any(h.names_beats and _may_hold_beats(h) for h in headings)


def _with_usual_names(metadata: Mapping[str, str]) -> dict[str, str]:
    def usual(name: str) -> str:
        words = Heading.of(name).words
        found = (own for own, pattern in _USUAL_NAMES.items() if re.fullmatch(pattern, words))
        return next((own for own in found if own not in metadata), name)

    return {usual(name): value for name, value in metadata.items()}
