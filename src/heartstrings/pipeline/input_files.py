"""The files of a dataset, with the ids and columns that its sheet gives them."""

import re
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from heartstrings.config.faults import Faults
from heartstrings.errors import InputError, file_error, listing
from heartstrings.read.files import list_folder, record_id
from heartstrings.read.options import ReadOptions
from heartstrings.read.sheets import SheetRow, read_sheet
from heartstrings.read.text.decoding import folded


@dataclass(frozen=True)
class Source:
    path: Path
    id: str
    facts: dict[str, str] = field(default_factory=dict)
    place: str = ""
    """The sheet and line that name it, if one does."""


def sheet_rows(dataset: dict[str, Any], faults: Faults) -> list[SheetRow]:
    if "sheet" not in dataset:
        return []
    sheet = Path(dataset["sheet"])
    try:
        rows = _read_rows(sheet, dataset)
    except InputError as error:
        faults.add((), error)
        return []
    firsts: dict[str, SheetRow] = {}
    for row in rows:
        if (first := firsts.setdefault(folded(row.id), row)) is not row:
            problem = (
                f"the id '{row.id}' is repeated from line {first.line}. Give each row its own."
            )
            faults.add((), file_error(sheet, problem, row.line))
    return list(firsts.values())


def _read_rows(sheet: Path, dataset: dict[str, Any]) -> list[SheetRow]:
    """`worksheet` may be meant for the recordings, so the sheet takes it only if it must."""
    folder = Path(dataset["folder"]) if "folder" in dataset else None
    try:
        return read_sheet(sheet, ReadOptions(encoding=dataset.get("encoding")), folder)
    except InputError:
        if "worksheet" not in dataset:
            raise
        return read_sheet(sheet, ReadOptions.from_settings(dataset), folder)


def local_sources(
    name: str, dataset: dict[str, Any], rows: list[SheetRow], faults: Faults
) -> list[Source]:
    """The files that the sheet names; or else the listed files, or those of the folder."""
    if any(row.file for row in rows):
        for row in (row for row in rows if not row.file):
            faults.add((), file_error(dataset["sheet"], "names no file. Fill it in.", row.line))
        place = f"{dataset['sheet']}, line "
        return [
            Source(row.file, row.id, row.facts, f"{place}{row.line}") for row in rows if row.file
        ]
    if "folder" not in dataset:
        if rows and "files" not in dataset:
            faults.add(
                ("datasets", name), "its sheet names no files. Add a `file` column or a `folder`."
            )
        return [Source(Path(file), record_id(Path(file))) for file in dataset.get("files", [])]
    folder = Path(dataset["folder"])
    files, others = list_folder(folder, dataset.get("pattern"))
    files = [file for file in files if str(file) != dataset.get("sheet")]
    if not files:
        problem = "holds no recordings or sequences" if folder.is_dir() else "is no folder"
        faults.add(("datasets", name, "folder"), f"{folder} {problem}. Check it, or set `pattern`.")
    elif others:
        passed = listing(file.name for file in others)
        warnings.warn(
            f"{folder}: passed over {passed}. Set `pattern` to choose files.", stacklevel=2
        )
    return [Source(file, record_id(file), subfolder_group(file, folder)) for file in files]


def subfolder_group(file: Path, folder: Path) -> dict[str, str]:
    *parents, _ = file.relative_to(folder).parts
    return {"group": parents[0]} if parents else {}


def start_time(row: SheetRow, sheet: str) -> float | None:
    """Seconds after midnight, from a `start` such as 22:30, 10:30 PM or a date with a time."""
    written = row.facts.get("start", "")
    found = re.search(
        r"(?<![\d:])([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?\s*([ap]\.?m)?", written, re.I
    )
    if not found:
        if written:
            warnings.warn(
                f"{sheet}: the column `start` holds no times such as 22:30.", stacklevel=2
            )
        return None
    hour = int(found[1]) % 12 + 12 * (found[4][0] in "pP") if found[4] else int(found[1])
    return 3600.0 * hour + 60 * int(found[2]) + int(found[3] or 0)
