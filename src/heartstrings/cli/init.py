"""heartstrings init"""

import argparse
import csv
import io
import os
import sys
from collections import Counter
from pathlib import Path

from heartstrings.atomic import write_text
from heartstrings.cli.first_sheet import Entry, first_sheet
from heartstrings.cli.flags import add_flags, given
from heartstrings.errors import file_error
from heartstrings.installation import WORKFLOW_ROOT
from heartstrings.read.options import ReadOptions
from heartstrings.spreadsheet_text import guard

_SHEET_KEY = "    sheet: samples.csv"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("directory", type=Path, metavar="DIR")
    text = "a folder to fill in the sheet from (default: DIR)"
    parser.add_argument("recordings", type=Path, nargs="?", metavar="RECORDINGS", help=text)
    text = "the same, as a flag"
    parser.add_argument("--from", dest="source", type=Path, metavar="RECORDINGS", help=text)
    add_flags(parser, "reading", ReadOptions, ["contigs"])


def main(arguments: argparse.Namespace) -> None:
    directory: Path = arguments.directory
    config, sheet = directory / "config.yaml", directory / "samples.csv"
    if config.exists():
        raise file_error(config, "exists already, and is left as it is. Choose another folder.")
    source = arguments.recordings or arguments.source
    if source and not source.is_dir():
        raise file_error(source, "is no folder. Name the folder that holds the recordings.")
    options = ReadOptions(**given(arguments, ReadOptions))
    entries, notes = first_sheet(source or directory, options)
    if source and not entries:
        problem = "holds no recordings or sequences. docs/inputs.md lists the formats."
        raise file_error(source, "\n".join([problem, *notes]))
    if sheet.exists():
        advice = f"Kept your {sheet}."
    else:
        write_text(sheet, _sheet_text(entries, directory))
        advice = f"Wrote {sheet} with {len(entries)} records. {_advice(entries)}"
    starter = (WORKFLOW_ROOT / "config" / "starter.yaml").read_text(encoding="utf-8")
    if options.contigs == "join":
        starter = starter.replace(_SHEET_KEY, f"    contigs: join\n{_SHEET_KEY}")
    write_text(config, starter)
    lines = [*notes, f"Wrote {config}. {advice}", f"Then: heartstrings run {directory}"]
    print("\n".join(lines), file=sys.stderr)


def _sheet_text(entries: list[Entry], directory: Path) -> str:
    columns = list(dict.fromkeys(["group", *(name for one in entries for name in one.facts)]))
    rows = [["id", "file", *columns]]
    for entry in entries:
        file = entry.file and Path(os.path.relpath(entry.file.resolve(), directory.resolve()))
        facts = (entry.facts.get(column, "") for column in columns)
        rows.append([entry.id, file.as_posix() if file else "", *facts])
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(guard, row) for row in rows)
    # Without the byte-order mark, Excel garbles accents.
    return text.getvalue() if text.getvalue().isascii() else f"\ufeff{text.getvalue()}"


def _advice(entries: list[Entry]) -> str:
    if not entries:
        return "Add a row for each."
    sizes = Counter(entry.facts.get("group", "") for entry in entries)
    if len(sizes) > 1 and "" not in sizes:
        return "Check their groups."
    return "Fill in its `group` column, or name another column as `group_by` in the config."
