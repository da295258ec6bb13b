"""The files of a dataset, with the ids and columns that its sheet gives them. None is opened."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from heartstrings.core.errors import InputError, file_error
from heartstrings.core.notices import ERROR_CODE, Notice, emit, notice, warn
from heartstrings.io import bids
from heartstrings.io.dataset import Dataset
from heartstrings.io.download.folder import Fetched
from heartstrings.io.folders import (
    holds_nothing,
    list_folder,
    passed_over,
    subfolder_groups,
    subject_rows,
)
from heartstrings.io.ids import (
    distinct_ids,
    has_folder_each,
    ids_by_ending,
    match_ids,
    record_id,
    warn_of_loose_matches,
)
from heartstrings.io.options import ReadOptions
from heartstrings.io.sheets import SheetRow, locate, read_sheet
from heartstrings.io.text.decoding import casefolded, is_plain_utf8, read_bytes
from heartstrings.io.text.numbers import MISSING
from heartstrings.preprocess.segments import END, START, Part, part_of, time_of_day
from heartstrings.study.faults import Faults


@dataclass(frozen=True)
class InputFile:
    """A file of a dataset, or the part of it that one row of the sheet picks."""

    path: Path
    id: str
    metadata: dict[str, str] = field(default_factory=dict)
    sheet_row: str = ""
    """The sheet and line that name it, if one does."""
    start: float | None = None
    """The clock time of its first beat, in seconds after midnight."""
    part: Part | None = None
    fault: Notice | None = None
    """Why there is no such file, if that is known."""
    is_excluded: bool = False
    """Whether the config excludes it, so that it is not opened."""
    options: dict[str, Any] = field(default_factory=dict)
    """Reading options that hold for this file alone."""
    events: Path | None = None
    """The file of its events, if the dataset has `parts`."""
    subject: str = ""
    """The subject that all parts of the file share, unless its row or its record names one."""


@dataclass(frozen=True)
class Inventory:
    """A dataset with its files."""

    name: str
    dataset: Dataset
    files: list[InputFile]
    """The dataset's files. A simulation counts as one."""
    picking_rows: list[SheetRow]
    """The rows of a sheet that names no files, and so picks records by id."""


def inventory_of(
    name: str, dataset: Dataset, faults: Faults, fetched: Fetched | None = None
) -> Inventory:
    """List a dataset's files. `fetched` is the outcome of its download, if it has one."""
    rows = sheet_rows(dataset, faults)
    _check_parts(name, dataset, faults)
    if dataset.simulate:
        if any(row.metadata.keys() & {START, END} for row in rows):
            problem = f"`{START}` and `{END}` are for files. Use `segments` for a simulation."
            faults.add(("datasets", name, "sheet"), problem)
        return Inventory(name, dataset, [InputFile(Path(), name)], rows)
    if dataset.service:
        files = _downloaded_files(fetched or Fetched())
    else:
        files = _local_files(name, dataset, rows, faults)
        described, _ = bids.metadata_of([file.path for file in files if not file.sheet_row])
        files = [replace(f, metadata=f.metadata | described.get(f.path, {})) for f in files]
    if not any(file.sheet_row for file in files):
        rows = matched_rows(rows, [file.id for file in files], str(dataset.sheet))
    files = list(_with_rows(files, rows, dataset, faults))
    if dataset.parts:
        files = _with_events(name, files, dataset, faults)
    files = _with_subjects(name, files)
    return Inventory(name, dataset, files, [] if any(file.sheet_row for file in files) else rows)


def _check_parts(name: str, dataset: Dataset, faults: Faults) -> None:
    keys = ("datasets", name, "parts")
    if dataset.events and not dataset.parts:
        faults.add(keys, "`events` needs `parts`, which say which labels start and end a part.")
    if dataset.parts and (dataset.simulate or dataset.has_no_beats):
        faults.add(keys, "is for files of heartbeats or ECGs. Remove it.")
    for part, rule in dataset.parts.items():
        if not rule.start and not rule.end:
            faults.add((*keys, part), "needs the label of its `start`, of its `end`, or both.")
        elif rule.duration and sum(rule.margins) >= rule.duration:
            faults.add((*keys, part), "its `margin` leaves nothing of its `duration`. Lower it.")


def sheet_rows(dataset: Dataset, faults: Faults) -> list[SheetRow]:
    """Read the rows of a dataset's sheet. A repeated id is added to `faults` and left out."""
    if dataset.sheet is None:
        return []
    try:
        rows = _with_unique_ids(_read_rows(Path(dataset.sheet), dataset))
    except InputError as error:
        faults.add((), error)
        return []
    firsts: dict[str, SheetRow] = {}
    for row in rows:
        if (first := firsts.setdefault(casefolded(row.id), row)) is not row:
            problem = f"the id '{row.id}' is repeated from line {first.line}."
            faults.add((), file_error(dataset.sheet, f"{problem} Give each row its own.", row.line))
    return list(firsts.values())


def _read_rows(sheet: Path, dataset: Dataset) -> list[SheetRow]:
    """Read a sheet, using `worksheet` only if it must: that may be meant for the recordings."""
    folder = Path(dataset.folder) if dataset.folder else None
    # Texts are often older than their sheet, and their encoding is then not its own.
    is_utf8 = dataset.content == "text" and is_plain_utf8(read_bytes(sheet))
    try:
        return read_sheet(
            sheet, ReadOptions(encoding=None if is_utf8 else dataset.encoding), folder
        )
    except InputError:
        if not dataset.worksheet:
            raise
        return read_sheet(sheet, dataset, folder)


def matched_rows(rows: list[SheetRow], ids: Iterable[str], sheet: str) -> list[SheetRow]:
    """Return the rows with their ids as the records spell them."""
    matches = match_ids((row.part_of or row.id for row in rows), ids)
    warn_of_loose_matches(sheet, matches)
    return [
        replace(row, part_of=matches.get(row.part_of, row.part_of), id=matches.get(row.id, row.id))
        for row in rows
    ]


def _downloaded_files(fetched: Fetched) -> list[InputFile]:
    rows = subject_rows(fetched.sheet) if fetched.sheet and fetched.sheet.is_file() else []
    matches = match_ids((row.id for row in rows), (record.id for record in fetched.records))
    metadata = {matches[row.id]: row.metadata for row in rows if row.id in matches}
    return [
        InputFile(
            r.path,
            r.id,
            metadata.get(r.id, {}) | ({"name": r.name} if r.name else {}),
            fault=notice(ERROR_CODE, record=r.id, problem=r.fault) if r.fault else None,
        )
        for r in fetched.records
    ]


def _local_files(
    name: str, dataset: Dataset, rows: list[SheetRow], faults: Faults
) -> list[InputFile]:
    """List the files that the sheet names, or else the dataset's `files` or its folder's."""
    if any(row.file for row in rows):
        return [_file_of(row, str(dataset.sheet)) for row in rows]
    ids_of = ids_by_ending if dataset.takes_whole_files else distinct_ids
    if dataset.folder is None:
        if rows and dataset.files is None:
            problem = "its sheet names no files. Add a `file` column or a `folder`."
            faults.add(("datasets", name), problem)
        paths = [Path(file) for file in dataset.files or []]
        return list(map(InputFile, paths, ids_of(paths)))
    folder = Path(dataset.folder)
    paths, others = list_folder(
        folder, dataset.pattern, content=dataset.content, detect=dataset.detect
    )
    paths = [path for path in paths if str(path) != dataset.sheet]
    if not paths:
        problem = holds_nothing(others, dataset.content) if folder.is_dir() else "is not a folder."
        cure = "set `pattern`" if faults.shows_keys else "name the files themselves"
        faults.add(("datasets", name, "folder"), f"{folder} {problem} Check it, or {cure}.")
    elif others:
        emit([replace(passed_over(others, dataset.content, faults.shows_keys), file=str(folder))])
    ids = ids_of(paths)
    are_named_by_folder = has_folder_each(paths) and ids != [record_id(path) for path in paths]
    groups = subfolder_groups(paths, folder, are_named_by_folder)
    return list(map(InputFile, paths, ids, [{"group": group} if group else {} for group in groups]))


def _file_of(row: SheetRow, sheet: str) -> InputFile:
    problem = f"'{row.id}' names no file. Fill it in, or delete the row."
    fault = None if row.file else notice("row_without_file", record=row.id, problem=problem)
    location = f"{sheet}, line {row.line}"
    return InputFile(row.file or Path(), row.id, row.metadata, location, fault=fault)


def _with_rows(
    files: list[InputFile], rows: list[SheetRow], dataset: Dataset, faults: Faults
) -> Iterator[InputFile]:
    """Yield the files with their rows' columns: once for each row that picks a part."""
    rows_of = defaultdict(list)
    for row in rows:
        rows_of[casefolded(row.id if row.file else row.part_of or row.id)].append(row)
    for file in files:
        if casefolded(file.id) not in rows_of:
            yield file
        for row in rows_of.get(casefolded(file.id), ()):
            yield _with_row(replace(file, id=row.id) if row.part_of else file, row, dataset, faults)


def _with_row(file: InputFile, row: SheetRow, dataset: Dataset, faults: Faults) -> InputFile:
    """Return the file with the row's columns, start time and part."""
    start = time_of_day(written := row.metadata.get("start", ""))
    if written and start is None:
        warn("start_column_unread", str(dataset.sheet), has_end="end" in row.metadata)
    try:
        return replace(
            file, metadata=file.metadata | row.metadata, start=start, part=part_of(row.metadata)
        )
    except InputError as error:
        faults.add((), file_error(str(dataset.sheet), str(error), row.line))
        return file


def _with_subjects(name: str, files: list[InputFile]) -> list[InputFile]:
    """Give the parts of one recording one subject, so that none is a reference for another."""
    cut = [file for file in files if file.part or file.events]
    subjects = {file.path.resolve(): f"{name}/{file.id}" for file in reversed(cut)}
    for file in files if subjects else ():
        if file.path.resolve() in subjects and "subject" in file.metadata:
            subjects[file.path.resolve()] = file.metadata["subject"]
    return [
        replace(file, subject=subjects.get(file.path.resolve(), "")) if subjects else file
        for file in files
    ]


def _with_events(
    name: str, files: list[InputFile], dataset: Dataset, faults: Faults
) -> list[InputFile]:
    """Give each file its events. A file of events is not a recording itself."""
    if any(file.part for file in files):
        problem = f"its sheet has `{START}` or `{END}` too. Choose the parts in only one way."
        faults.add(("datasets", name, "parts"), problem)
    files = [replace(file, events=_events_of(file, dataset)) for file in files]
    events = {file.events for file in files if file.events != file.path}
    return [file for file in files if file.sheet_row or file.path not in events]


def _events_of(file: InputFile, dataset: Dataset) -> Path:
    """Return the file that is named for a recording's events, or its BIDS file, or itself."""
    if (written := file.metadata.get("events", "")).lower() not in MISSING:
        return locate(Path(dataset.folder or Path(dataset.sheet or "").parent), written)
    if dataset.events:
        columns = file.metadata | {"id": file.id}
        written = re.sub(r"{(.*?)}", lambda m: columns.get(casefolded(m[1]), m[0]), dataset.events)
        return locate(file.path.parent, written)
    # In BIDS, it differs from its recording in the last word, and names no one device.
    stem = re.sub(r"(_recording-[^_]*)?_[^_]*$", "", record_id(file.path))
    beside = file.path.parent / f"{stem}_events.tsv"
    return beside if beside.is_file() else file.path


def _with_unique_ids(rows: list[SheetRow]) -> list[SheetRow]:
    """Add the start and end to each id that stands for several parts of recordings."""
    counts = Counter(casefolded(row.id) for row in rows)
    return [
        replace(
            row,
            id=f"{row.id}:{row.metadata.get(START, '')}-{row.metadata.get(END, '')}",
            part_of=row.id,
        )
        if counts[casefolded(row.id)] > 1 and row.metadata.keys() & {START, END}
        else row
        for row in rows
    ]
