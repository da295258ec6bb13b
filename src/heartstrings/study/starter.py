"""The rows that `init` proposes, from a folder's files and the tables of subjects among them."""

import contextlib
from collections import Counter, defaultdict
from dataclasses import replace
from os.path import commonpath
from pathlib import Path
from typing import NamedTuple

from heartstrings.core.errors import InputError
from heartstrings.core.notices import collected_notices, listing, merge_similar
from heartstrings.core.progress import counted
from heartstrings.core.records import Record
from heartstrings.io.folders import (
    list_folder,
    passed_over,
    subfolder_groups,
    subject_rows,
    why_no_record,
)
from heartstrings.io.ids import (
    distinct_ids,
    has_folder_each,
    ids_by_ending,
    match_ids,
    warn_of_loose_matches,
)
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import may_hold_several, read_file
from heartstrings.io.sheets import SheetRow


class StarterRow(NamedTuple):
    """A row of the sample sheet that `init` proposes."""

    id: str
    file: Path | None
    metadata: dict[str, str]


def propose_sheet(folder: Path, options: ReadOptions) -> tuple[list[StarterRow], list[str]]:
    """Propose the rows of a folder's sheet, with notes on what was left out or assumed."""
    content = options.content
    files, others = (
        list_folder(folder, mixed=True, content=content, detect=options.detect)
        if folder.is_dir()
        else ([], [])
    )
    # With a content, the tables have been set apart already, and a text may look like one.
    candidates = others if content else [*files, *others]
    tables = {
        file: rows
        for file in counted(candidates, "Looking for tables of subjects")
        if (rows := subject_rows(file))
    }
    ids = distinct_ids([file for file in files if file not in tables])
    tables = {file: rows for file, rows in tables.items() if _describes_subjects(rows, ids)}
    recordings = counted([file for file in files if file not in tables], "Reading the files")
    reasons = {file: why_no_record(file, options) for file in recordings}
    left_out = merge_similar(
        replace(why, file=why.file.removeprefix(f"{folder}/")) for why in reasons.values() if why
    )
    notes = [f"Left out {reason}" for reason in left_out]
    if others := [file for file in others if file not in tables]:
        notes.append(f"In {folder}, {passed_over(others, content)}")
    entries = _entries([file for file, reason in reasons.items() if not reason], options, notes)
    for table, rows in tables.items():
        entries = _with_table(entries, table, rows, notes)
    return entries, notes


def _describes_subjects(rows: list[SheetRow], ids: list[str]) -> bool:
    """Return whether a table is of subjects. A heading such as "sample" may stand above beats."""
    if any(row.file or row.metadata.keys() & {"group", "age", "sex"} for row in rows):
        return True
    return 4 * len(match_ids((row.id for row in rows), ids)) >= max(min(len(rows), len(ids)), 1)


def _entries(files: list[Path], options: ReadOptions, notes: list[str]) -> list[StarterRow]:
    """Make a row for each file, or for each record of a file that holds several."""
    if not files:
        return []
    root, ids = Path(commonpath([file.parent for file in files])), ids_by_ending(files)
    groups = subfolder_groups(files, root, has_folder_each(files))
    entries = [
        StarterRow(name, file, {"group": group} if group else {})
        for file, file_id, group in zip(files, ids, groups, strict=True)
        for name in _inner_ids(file, options) or [file_id]
    ]
    in_pieces = [file for file, count in Counter(e.file for e in entries).items() if count > 1]
    if len(in_pieces) > 1 and "contigs" not in options.model_fields_set:
        problem = f"{len(in_pieces)} files hold several sequences"
        cure = f"{options.if_in_pieces}, run init with --contigs join."
        if len({entry.id for entry in entries}) < len(entries):
            raise InputError(f"{problem}, whose ids repeat. {cure} Otherwise rename them.")
        notes.append(f"{problem}, and each sequence has a row. {cure}")
    return entries


def _inner_ids(file: Path, options: ReadOptions) -> list[str]:
    """List the ids in a file with several records. An unreadable file is left to the run."""
    if may_hold_several(file, options):
        with contextlib.suppress(InputError), collected_notices():
            ids = [item.id for item in read_file(file, options) if isinstance(item, Record)]
            return ids if len(ids) > 1 else []
    return []


def _with_table(
    entries: list[StarterRow], table: Path, rows: list[SheetRow], notes: list[str]
) -> list[StarterRow]:
    """Add a table's columns. A row without a recording stays, so that the run counts it."""
    files = Counter(entry.file for entry in entries)
    by_file = {e.file.resolve(): e.id for e in entries if e.file and files[e.file] == 1}
    matches = match_ids((row.id for row in rows), (entry.id for entry in entries))
    rows_of = defaultdict(list)
    for row in rows:
        rows_of[(row.file and by_file.get(row.file.resolve())) or matches.get(row.id)].append(row)
    lacking, columns = rows_of.pop(None, []), dict.fromkeys(n for row in rows for n in row.metadata)
    if not rows_of:
        ids = listing((row.id for row in rows), 3)
        notes.append(f"{table} is not used: its ids ({ids}) name none of the recordings.")
        return entries
    if not columns:
        listed = f"{len(rows_of)} of the {len(entries)} recordings"
        notes.append(f"{table} is not used: it lists {listed}, and says nothing else of them.")
        return entries
    notes.append(
        f"Took {listing(columns)} from {table}, for {len(rows_of)} of {len(entries)} records."
    )
    with collected_notices() as loose:
        warn_of_loose_matches(table, matches)
    notes += map(str, loose)
    if lacking:
        ids = listing((row.id for row in lacking), 3)
        notes.append(f"{len(lacking)} of its rows have no recording, and will be skipped: {ids}.")
    described = []
    for entry in entries:
        entry_rows = rows_of.get(entry.id, [])
        # A row that names its file may have an id of its own.
        described += [
            StarterRow(
                entry.id if row.id in matches else row.id, entry.file, entry.metadata | row.metadata
            )
            for row in entry_rows
        ] or [entry]
    return described + [StarterRow(row.id, None, row.metadata) for row in lacking]
