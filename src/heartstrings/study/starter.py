"""The rows that `init` proposes, from a folder's files and the tables of subjects among them."""

from collections import Counter, defaultdict
from dataclasses import replace
from os.path import commonpath
from pathlib import Path
from typing import NamedTuple

from heartstrings.core.errors import InputError
from heartstrings.core.notices import collected_notices, listing, merge_similar
from heartstrings.core.progress import counted
from heartstrings.io import bids
from heartstrings.io.folders import (
    Contents,
    contents_of,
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
    warn_of_loose_matches,
)
from heartstrings.io.options import ReadOptions
from heartstrings.io.sheets import SheetRow

_DESIGN_COLUMNS = ("group", "subject", "visit")


class StarterRow(NamedTuple):
    """A row of the sample sheet that `init` proposes."""

    id: str
    file: Path | None
    metadata: dict[str, str]


class Proposal(NamedTuple):
    """The sample sheet that `init` proposes."""

    entries: list[StarterRow]
    notes: list[str]
    """Sentences on what was ignored or assumed."""
    data_types: set[str]
    """Those of the files that can be read."""


def propose_sheet(source: Path, options: ReadOptions) -> Proposal:
    """Propose a row for each record in a folder, or in one file."""
    content, files, others = options.content, [source] * source.is_file(), list[Path]()
    if source.is_dir():
        files, others = list_folder(source, mixed=True, content=content, detect=options.detect)
    contents = {file: contents_of(file, options) for file in counted(files, "Reading the files")}
    if source in contents and (fault := contents[source].fault):
        raise InputError(fault)
    # With a content, the tables have already been separated, and a text may look like one.
    tables = _tables_of_subjects(others if content else [*files, *others], contents)
    contents = {file: held for file, held in contents.items() if file not in tables}
    notes = []
    for is_record, opening in ((False, "Ignored"), (True, "Listed, but not yet readable:")):
        faults = (c.fault for c in contents.values() if c.fault and c.is_record == is_record)
        short = (replace(fault, file=fault.file.removeprefix(f"{source}/")) for fault in faults)
        notes += [f"{opening} {fault}" for fault in merge_similar(short)]
    if others := [file for file in others if file not in tables]:
        notes.append(f"In {source}, {passed_over(others, content)}")
    entries = _entries({f: held for f, held in contents.items() if held.is_record}, options, notes)
    entries = _with_bids(entries, notes)
    for table, rows in tables.items():
        entries = _with_table(entries, table, rows, notes)
    return Proposal(entries, notes, {held.data_type for held in contents.values()} - {""})


def _tables_of_subjects(
    candidates: list[Path], contents: dict[Path, Contents]
) -> dict[Path, list[SheetRow]]:
    """Pick the tables of subjects. One with the beats of several subjects is none."""
    tables = {
        file: rows
        for file in counted(candidates, "Looking for tables of subjects")
        if (rows := subject_rows(file))
    }
    files = [file for file in contents if file not in tables]
    ids = [
        name
        for file, file_id in zip(files, distinct_ids(files), strict=True)
        for name in contents[file].records or [file_id]
    ]
    ids += dict.fromkeys(folder.name for folder in map(bids.subject_folder, files) if folder)
    return {
        file: rows
        for file, rows in tables.items()
        if 4 * len(match_ids((row.id for row in rows), ids)) >= max(min(len(rows), len(ids)), 1)
        or (_describes_subjects(rows) and not contents.get(file, Contents()).records)
    }


def _describes_subjects(rows: list[SheetRow]) -> bool:
    """Return whether the columns are of subjects. A heading such as "sample" may be above beats."""
    return any(row.file or row.metadata.keys() & {"group", "age", "sex"} for row in rows)


def _entries(
    contents: dict[Path, Contents], options: ReadOptions, notes: list[str]
) -> list[StarterRow]:
    """Make a row for each file, or for each record of a file that holds several."""
    if not (files := list(contents)):
        return []
    root, ids = Path(commonpath([file.parent for file in files])), ids_by_ending(files)
    # A folder whose one file holds several records is a group, and not a subject.
    several = [file for file in files if contents[file].records]
    groups = subfolder_groups(files, root, has_folder_each(files) and not several)
    entries = []
    for file, file_id, group in zip(files, ids, groups, strict=True):
        for name, metadata in (contents[file].records or {file_id: {}}).items():
            own = {key: metadata[key] for key in _DESIGN_COLUMNS if key in metadata}
            entries.append(StarterRow(name, file, ({"group": group} if group else {}) | own))
    repeated = [name for name, count in Counter(e.id for e in entries).items() if count > 1]
    in_pieces = [file for file in several if contents[file].data_type != "beats"]
    if len(in_pieces) > 1 and "contigs" not in options.model_fields_set:
        problem = f"{len(in_pieces)} files hold several sequences"
        cure = f"{options.if_in_pieces}, run init with --contigs join."
        if repeated:
            raise InputError(f"{problem}, whose ids repeat. {cure} Otherwise rename them.")
        notes.append(f"{problem}, and each sequence has a row. {cure}")
    elif several and repeated:
        notes.append(
            f"Several files have records named {listing(repeated, 3)}, so their ids start with "
            "the file's. Fill in a column `subject` if some are of one person."
        )
        prefixes = {f: f"{name}/" for f, name in zip(files, ids, strict=True) if f in several}
        return [e._replace(id=prefixes.get(e.file or Path(), "") + e.id) for e in entries]
    return entries


def _with_bids(entries: list[StarterRow], notes: list[str]) -> list[StarterRow]:
    """Add what BIDS folders tell. A participant without a recording gets a row, as in any table."""
    with collected_notices() as notices:
        metadata, absent = bids.metadata_of([entry.file for entry in entries if entry.file])
    if columns := dict.fromkeys(name for own in metadata.values() for name in own):
        notes += [f"Took {listing(columns)} from the BIDS layout.", *map(str, notices)]
    if absent:
        names = listing((row["subject"] for row in absent), 3)
        notes.append(f"{len(absent)} participants have no recording, and will be skipped: {names}.")
    return [
        entry._replace(metadata=entry.metadata | metadata.get(entry.file or Path(), {}))
        for entry in entries
    ] + [StarterRow(row["subject"], None, row) for row in absent]


def _with_table(
    entries: list[StarterRow], table: Path, rows: list[SheetRow], notes: list[str]
) -> list[StarterRow]:
    """Add a table's columns. A row without a recording stays, so that the run counts it."""
    files = Counter(entry.file for entry in entries)
    by_file = {e.file.resolve(): e.id for e in entries if e.file and files[e.file] == 1}
    # A row may describe a subject, and so all of that subject's records.
    names = (name for e in entries for name in (e.id, e.metadata.get("subject", e.id)))
    matches = match_ids((row.id for row in rows), names)
    rows_of = defaultdict(list)
    for row in rows:
        rows_of[(row.file and by_file.get(row.file.resolve())) or matches.get(row.id)].append(row)
    lacking, columns = rows_of.pop(None, []), dict.fromkeys(n for row in rows for n in row.metadata)
    if not rows_of:
        ids = listing((row.id for row in rows), 3)
        notes.append(f"{table} is not used: its ids ({ids}) name none of the recordings.")
        return entries
    of_subject = {name: own for name, own in rows_of.items() if len(own) == 1}
    rows_of_entries = [
        rows_of.get(entry.id) or of_subject.get(entry.metadata.get("subject"), [])
        for entry in entries
    ]
    count = sum(map(bool, rows_of_entries))
    if not columns:
        listed = f"{count} of the {len(entries)} recordings"
        notes.append(f"{table} is not used: it lists {listed}, and says nothing else of them.")
        return entries
    notes.append(f"Took {listing(columns)} from {table}, for {count} of {len(entries)} records.")
    with collected_notices() as loose:
        warn_of_loose_matches(table, matches)
    notes += map(str, loose)
    if lacking:
        ids = listing((row.id for row in lacking), 3)
        notes.append(f"{len(lacking)} of its rows have no recording, and will be skipped: {ids}.")
    described = []
    for entry, entry_rows in zip(entries, rows_of_entries, strict=True):
        # A row that names its file may have an id of its own.
        described += [
            StarterRow(
                entry.id if row.id in matches else row.id, entry.file, entry.metadata | row.metadata
            )
            for row in entry_rows
        ] or [entry]
    return described + [StarterRow(row.id, None, row.metadata) for row in lacking]
