"""The files of a dataset, with the ids and columns that its sheet gives them. None is opened."""

import re
import warnings
from dataclasses import dataclass, field, replace
from pathlib import Path

from heartstrings.config.dataset import Dataset
from heartstrings.config.faults import Faults
from heartstrings.errors import InputError, file_error, listing
from heartstrings.fetch.downloads import Fetched
from heartstrings.read.files import list_folder, record_id
from heartstrings.read.options import ReadOptions
from heartstrings.read.sheets import SheetRow, read_sheet
from heartstrings.read.text.decoding import folded


@dataclass(frozen=True)
class InputFile:
    path: Path
    id: str
    facts: dict[str, str] = field(default_factory=dict)
    place: str = ""
    """The sheet and line that name it, if one does."""
    start: float | None = None
    """The clock time of its first beat, in seconds after midnight."""


@dataclass(frozen=True)
class Inventory:
    name: str
    dataset: Dataset
    files: list[InputFile]
    """A simulation counts as one file."""
    picking_rows: list[SheetRow]
    """Those of a sheet that names no files, and so picks records by id."""


def inventory_of(
    name: str, dataset: Dataset, faults: Faults, fetched: Fetched | None = None
) -> Inventory:
    rows = sheet_rows(dataset, faults)
    if dataset.simulate:
        return Inventory(name, dataset, [InputFile(Path(), name)], rows)
    if dataset.service:
        records = fetched.records if fetched else []
        files = [InputFile(r.path, r.id, {"name": r.name} if r.name else {}) for r in records]
    else:
        files = _local_files(name, dataset, rows, faults)
    starts = {folded(row.id): _start_time(row, dataset) for row in rows}
    files = [replace(file, start=starts.get(folded(file.id))) for file in files]
    return Inventory(name, dataset, files, [] if any(file.place for file in files) else rows)


def sheet_rows(dataset: Dataset, faults: Faults) -> list[SheetRow]:
    if dataset.sheet is None:
        return []
    try:
        rows = _read_rows(Path(dataset.sheet), dataset)
    except InputError as error:
        faults.add((), error)
        return []
    firsts: dict[str, SheetRow] = {}
    for row in rows:
        if (first := firsts.setdefault(folded(row.id), row)) is not row:
            problem = f"the id '{row.id}' is repeated from line {first.line}."
            faults.add((), file_error(dataset.sheet, f"{problem} Give each row its own.", row.line))
    return list(firsts.values())


def _read_rows(sheet: Path, dataset: Dataset) -> list[SheetRow]:
    """`worksheet` may be meant for the recordings, so the sheet takes it only if it must."""
    folder = Path(dataset.folder) if dataset.folder else None
    try:
        return read_sheet(sheet, ReadOptions(encoding=dataset.encoding), folder)
    except InputError:
        if not dataset.worksheet:
            raise
        return read_sheet(sheet, dataset, folder)


def _local_files(
    name: str, dataset: Dataset, rows: list[SheetRow], faults: Faults
) -> list[InputFile]:
    """The files that the sheet names; or else the listed files, or those of the folder."""
    if any(row.file for row in rows):
        files = []
        for row in rows:
            place = f"{dataset.sheet}, line {row.line}"
            if row.file:
                files.append(InputFile(row.file, row.id, row.facts, place))
            else:
                faults.add((), f"{place}: names no file. Fill it in.")
        return files
    if dataset.folder is None:
        if rows and dataset.files is None:
            problem = "its sheet names no files. Add a `file` column or a `folder`."
            faults.add(("datasets", name), problem)
        return [InputFile(Path(file), record_id(Path(file))) for file in dataset.files or []]
    folder = Path(dataset.folder)
    paths, others = list_folder(folder, dataset.pattern)
    paths = [path for path in paths if str(path) != dataset.sheet]
    if not paths:
        problem = "holds no recordings or sequences" if folder.is_dir() else "is no folder"
        faults.add(("datasets", name, "folder"), f"{folder} {problem}. Check it, or set `pattern`.")
    elif others:
        passed = listing(path.name for path in others)
        warnings.warn(
            f"{folder}: passed over {passed}. Set `pattern` to choose files.", stacklevel=2
        )
    return [InputFile(path, record_id(path), subfolder_group(path, folder)) for path in paths]


def subfolder_group(file: Path, folder: Path) -> dict[str, str]:
    *parents, _ = file.relative_to(folder).parts
    return {"group": parents[0]} if parents else {}


def _start_time(row: SheetRow, dataset: Dataset) -> float | None:
    """Seconds after midnight, from a `start` such as 22:30, 10:30 PM or a date with a time."""
    written = row.facts.get("start", "")
    found = re.search(
        r"(?<![\d:])([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?\s*([ap]\.?m)?", written, re.I
    )
    if not found:
        if written:
            warnings.warn(
                f"{dataset.sheet}: the column `start` holds no times such as 22:30.", stacklevel=2
            )
        return None
    hour = int(found[1])
    if found[4]:
        hour = hour % 12 + (12 if found[4][0] in "pP" else 0)
    return 3600.0 * hour + 60 * int(found[2]) + int(found[3] or 0)
