"""Which files of a folder are records, and the groups that its subfolders give them."""

from collections.abc import Sequence
from pathlib import Path

from heartstrings.errors import InputError, NoRecordingError, listing
from heartstrings.messages import collected_warnings
from heartstrings.read import sequences
from heartstrings.read.files import READERS, File, opening_of, reader_of
from heartstrings.read.ids import record_id, unpacked_name
from heartstrings.read.options import ReadOptions
from heartstrings.read.other_formats import refuse_known_format

_NOTES = ("readme", "license", "notes", "samples", "sha256sums")
_USUAL = (
    ".txt", ".csv", ".tsv", ".rr", ".rri", ".ibi", ".dat", ".xlsx", ".hea", ".fit", ".hrm", ".sdf",
    ".fasta", ".fa", ".fna", ".fas", ".ffn", ".gb", ".gbk", ".gbff", ".genbank",
)  # fmt: skip
_JUDGED_CHARACTERS = 100_000


def list_folder(
    folder: Path, pattern: str | None = None, *, mixed: bool = False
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
    headers = {path.with_suffix("") for path in files if path.suffix.lower() == ".hea"}
    suffixes = {suffix for reader in READERS.values() for suffix in reader.suffixes}
    # The header stands for all of a WFDB record.
    files = [f for f in files if f.with_suffix("") not in headers or _ending(f) == ".hea"]
    known = [
        file
        for file in files
        if file.stem.lower() not in _NOTES and (_ending(file) in suffixes or _is_bare_data(file))
    ]
    usual = {file.parent / record_id(file) for file in known if _ending(file) in _USUAL}
    further = {file for file in known if file.parent / record_id(file) not in usual}
    records = {file for file in known if _ending(file) in _USUAL}
    if mixed or len(further) > len(records):
        records |= further
    return [f for f in files if f in records], [f for f in files if f not in records]


def _ending(path: Path) -> str:
    return unpacked_name(path).suffix.lower()


def _is_bare_data(path: Path) -> bool:
    """A file without an ending that holds a sequence, or nothing but numbers."""
    opening = "" if path.suffix else opening_of(path).decode("ascii", "replace")
    is_list = opening.count("\n") >= 10 and not opening.strip("0123456789.,\r\n\t ")
    return bool(opening) and (is_list or sequences.is_sequences(opening))


def passed_over(files: Sequence[Path]) -> str:
    """Their names, and what to do with the first that is in a known format."""
    names = f"passed over {listing(file.name for file in files)}."
    for file in files[:20]:
        try:
            refuse_known_format(opening_of(file), file)
        except NoRecordingError as error:
            return f"{names} {error}"
    return names


def why_no_record(path: Path) -> str:
    """Empty for a record, even a damaged one. A table is judged by its first rows."""
    file = File(path, ReadOptions())
    try:
        with collected_warnings():
            reader = reader_of(file)
            if reader is READERS["table"] and len(file.text) > _JUDGED_CHARACTERS:
                file.text = file.text[: file.text.rfind("\n", 0, _JUDGED_CHARACTERS)]
            if not reader.describes:
                reader.read(file)
    except InputError as error:
        return str(error) if isinstance(error, NoRecordingError) else ""
    return ""


def subfolder_groups(files: Sequence[Path], folder: Path, has_own_folder: bool) -> list[str]:
    """The subfolder that each lies in or below. A subject's own folder is no group."""
    own = 2 if has_own_folder else 1
    return ["".join(file.relative_to(folder).parts[:-own][:1]) for file in files]
