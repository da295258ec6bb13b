"""heartstrings init"""

import argparse
import csv
import io
import os
import sys
from collections import Counter
from pathlib import Path

from heartstrings.atomic import write_text
from heartstrings.errors import InputError, file_error, listing
from heartstrings.installation import WORKFLOW_ROOT
from heartstrings.pipeline.input_files import subfolder_group
from heartstrings.read.files import (
    READERS,
    list_folder,
    read_file,
    record_id,
    unpacked_name,
)
from heartstrings.read.options import ReadOptions
from heartstrings.read.sheets import read_sheet
from heartstrings.spreadsheet_text import guard


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("directory", type=Path, metavar="DIR")
    text = "a folder to fill in the sheet from (default: DIR)"
    parser.add_argument("recordings", type=Path, nargs="?", metavar="RECORDINGS", help=text)
    text = "the same, as a flag"
    parser.add_argument("--from", dest="source", type=Path, metavar="RECORDINGS", help=text)


def main(arguments: argparse.Namespace) -> None:
    directory: Path = arguments.directory
    config, sheet = directory / "config.yaml", directory / "samples.csv"
    if config.exists():
        raise file_error(config, "exists already, and is left as it is. Choose another folder.")
    given = arguments.recordings or arguments.source
    if given and not given.is_dir():
        raise file_error(given, "is no folder. Name the folder that holds the recordings.")
    rows = _rows(given or directory, directory)
    if given and not rows:
        raise file_error(
            given, "holds no recordings or sequences. docs/inputs.md lists the formats."
        )
    sizes = Counter(group for *_, group in rows)
    is_grouped = len(sizes) > 1 and "" not in sizes
    if sheet.exists():
        advice = f"Kept your {sheet}."
    else:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(
            [("id", "file", "group"), *(map(guard, row) for row in rows)]
        )
        # Without the byte-order mark, Excel garbles accents.
        mark = "" if text.getvalue().isascii() else "\ufeff"
        write_text(sheet, mark + text.getvalue())
        advice = f"Wrote {sheet} with {len(rows)} records. "
        if not rows:
            advice += "Add a row for each."
        else:
            advice += "Check their groups." if is_grouped else "Fill in its `group` column."
    write_text(config, (WORKFLOW_ROOT / "config" / "starter.yaml").read_text(encoding="utf-8"))
    print(f"Wrote {config}. {advice}\nThen: heartstrings run {directory}", file=sys.stderr)


def _rows(recordings: Path, directory: Path) -> list[tuple[str, str, str]]:
    files, others = list_folder(recordings) if recordings.is_dir() else ([], [])
    sheets = {file: groups for file in files if (groups := _groups_in(file))}
    stated = {name: group for groups in sheets.values() for name, group in groups.items()}
    if others:
        print(f"Passed over: {listing(file.name for file in others)}.", file=sys.stderr)
    found = [(name, file) for file in files if file not in sheets for name in _ids(file)]
    uses = Counter(name.casefold() for name, _ in found)
    rows = []
    for name, file in found:
        group = stated.get(name) or subfolder_group(file, recordings).get("group", "")
        name = name if uses[name.casefold()] == 1 else file.relative_to(recordings).as_posix()
        rows.append(
            (name, Path(os.path.relpath(file.resolve(), directory.resolve())).as_posix(), group)
        )
    return rows


def _ids(file: Path) -> list[str]:
    if unpacked_name(file).suffix.lower() in READERS["sequences"].suffixes:
        return [record.id for record in read_file(file, ReadOptions())]
    return [record_id(file)]


def _groups_in(file: Path) -> dict[str, str]:
    """A spreadsheet among the recordings that says who is in which group."""
    if file.suffix.lower() not in (".csv", ".tsv", ".xlsx") or file.stat().st_size > 200_000:
        return {}
    try:
        rows = [row for row in read_sheet(file, ReadOptions()) if "group" in row.facts]
    except InputError:
        return {}
    return {record_id(row.file) if row.file else row.id: row.facts["group"] for row in rows}
