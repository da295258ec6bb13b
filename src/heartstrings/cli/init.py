"""The command `heartstrings init`."""

import argparse
import csv
import io
import json
import os
import re
from itertools import islice
from pathlib import Path

from heartstrings.cli.flags import add_flags, given_settings
from heartstrings.core.atomic import write_text
from heartstrings.core.console import say
from heartstrings.core.errors import file_error
from heartstrings.core.escaping import escape_formula
from heartstrings.core.paths import WORKFLOW_ROOT
from heartstrings.core.progress_bar import shown_progress
from heartstrings.io.folders import contents_of, holds_nothing, subject_rows
from heartstrings.io.options import ReadOptions, other_content_hint
from heartstrings.study.starter import StarterRow, propose_sheet

_SHEET_KEY = "    sheet: samples.csv"
_MAX_LEVELS_UP = 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("directory", type=Path, metavar="DIR")
    text = "a folder, or one file of several records, to fill in the sheet from (default: DIR)"
    parser.add_argument("recordings", type=Path, nargs="?", metavar="RECORDINGS", help=text)
    text = "the same, as a flag"
    parser.add_argument("--from", dest="source", type=Path, metavar="RECORDINGS", help=text)
    add_flags(parser, "reading", ReadOptions)


def main(arguments: argparse.Namespace) -> None:
    """Write a starter config, and a sample sheet unless there is one."""
    directory: Path = arguments.directory
    config, sheet = directory / "config.yaml", directory / "samples.csv"
    if config.exists():
        raise file_error(config, "exists already, and is not overwritten. Choose another folder.")
    source = arguments.recordings or arguments.source
    if source and not (source.is_dir() or source.is_file()):
        raise file_error(source, "is not a folder or a file. Name the one that holds the records.")
    options = ReadOptions(**given_settings(arguments, ReadOptions))
    with shown_progress():
        entries, notes, data_types = propose_sheet(source or directory, options)
    if source and not entries:
        formats = f" docs/reference/inputs.md lists the formats. {other_content_hint()}"
        problem = holds_nothing([], options.content) + ("" if options.content else formats)
        raise file_error(source, "\n".join([problem, *notes]))
    if sheet.exists():
        advice = f"Kept your {sheet}."
        data_types = _data_types_in(sheet, options) or data_types
    else:
        write_text(sheet, _sheet_text(entries, directory))
        advice = f"Wrote {sheet} with {len(entries)} records. {_advice(entries)}"
    write_text(config, _config_text(options, data_types))
    lines = [*notes, f"Wrote {config}. {advice}", f"Then: heartstrings run {directory}"]
    say("\n".join(lines))


def _data_types_in(sheet: Path, options: ReadOptions) -> set[str]:
    """Return the data type of the first readable file that a user's own sheet names, if any."""
    types = (contents_of(row.file, options).data_type for row in subject_rows(sheet) if row.file)
    return set(islice(filter(None, types), 1))


def _config_text(options: ReadOptions, data_types: set[str]) -> str:
    """Return the starter config, without the settings for heartbeats if the records have none."""
    are_strings = options.content or data_types == {"DNA"}
    name = "starter_strings.yaml" if are_strings else "starter.yaml"
    starter = (WORKFLOW_ROOT / "config" / name).read_text(encoding="utf-8")
    chosen = options.model_dump(exclude_defaults=True)
    keys = "".join(f"    {key}: {_as_yaml(value)}\n" for key, value in chosen.items())
    return starter.replace(_SHEET_KEY, keys + _SHEET_KEY)


def _as_yaml(value: object) -> str:
    is_word = isinstance(value, str) and re.fullmatch(r"[a-z][a-z\d_-]*", value)
    return str(value) if is_word else json.dumps(value, ensure_ascii=False)


def _sheet_text(entries: list[StarterRow], directory: Path) -> str:
    columns = list(dict.fromkeys(["group", *(name for e in entries for name in e.metadata)]))
    rows = [["id", "file", *columns]]
    for entry in entries:
        file = _written_path(entry.file, directory) if entry.file else ""
        metadata = (entry.metadata.get(column, "") for column in columns)
        rows.append([entry.id, file, *metadata])
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(escape_formula, row) for row in rows)
    # Without the byte-order mark, Excel garbles accents.
    return text.getvalue() if text.getvalue().isascii() else f"\ufeff{text.getvalue()}"


def _written_path(file: Path, directory: Path) -> str:
    """Return the path from the study to a file nearby, which may move with it, or the full path."""
    # A link keeps its name: what it points to may have another suffix, and no sidecar beside it.
    full = file.parent.resolve() / file.name if ".." in file.parts else file.absolute()
    relative = Path(os.path.relpath(full, directory.resolve()))
    return (full if relative.parts.count("..") > _MAX_LEVELS_UP else relative).as_posix()


def _advice(entries: list[StarterRow]) -> str:
    if not entries:
        return "Add a row for each."
    groups = {entry.metadata.get("group", "") for entry in entries}
    advice = "Fill in its `group` column, or name another column as `group_by` in the config."
    if len(groups) > 1 and "" not in groups:
        advice = "Check their groups."
    if any("session" in entry.metadata for entry in entries):
        advice += " To test changes between sessions, set `visit_by: session`."
    return advice
