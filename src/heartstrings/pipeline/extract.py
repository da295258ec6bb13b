"""Reading a dataset into entries. A file is parsed only if its content or settings are new."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from heartstrings import limits
from heartstrings.atomic import read_json, write_json
from heartstrings.cache import digest, file_hash, record_path, save_record
from heartstrings.config.faults import Faults
from heartstrings.config.study import Study, source_of
from heartstrings.errors import InputError, describe, file_error, listing, suggest
from heartstrings.installation import code_fingerprint
from heartstrings.messages import collected_warnings
from heartstrings.pipeline.input_files import Source, local_sources, sheet_rows, start_time
from heartstrings.pipeline.members import Entry, find_entry
from heartstrings.read.files import read_file, source_files
from heartstrings.read.options import ReadOptions
from heartstrings.read.sheets import SheetRow
from heartstrings.read.text.decoding import folded
from heartstrings.records import Record, Recording
from heartstrings.simulate.cohorts import simulate


def read_dataset(study: Study, name: str, fetched: dict[str, Any], faults: Faults) -> list[Entry]:
    """An unreadable file is reported, and keeps an entry without a key so that checks can go on."""
    dataset, cache = study["datasets"][name], study.folders.records
    rows = sheet_rows(dataset, faults)
    if source_of(dataset) == "simulate":
        key = digest([name, dataset["simulate"], study["seed"], code_fingerprint("simulate")])
        entries = _cached(
            name, key, cache, lambda: simulate(name, dataset["simulate"], study["seed"])
        )
        return _with_sheet(entries, rows, dataset, faults)
    if source_of(dataset) == "local":
        sources = local_sources(name, dataset, rows, faults)
    else:
        sources = [Source(Path(r["path"]), r["id"], r["facts"]) for r in fetched[name]["records"]]
    starts = {folded(row.id): start_time(row, dataset["sheet"]) for row in rows}
    entries = [
        entry
        for source in sources
        for entry in _read_source(
            name, source, dataset, starts.get(folded(source.id)), cache, faults
        )
    ]
    seen: dict[str, Entry] = {}
    for entry in entries:
        if (first := seen.setdefault(entry.id, entry)) is not entry:
            files = f"{first.facts.get('file')} and {entry.facts.get('file')}"
            faults.add(("datasets", name), f"{files} both give the id '{entry.id}'. Rename one.")
    named_by_sheet = any(source.place for source in sources)
    return _with_sheet(list(seen.values()), [] if named_by_sheet else rows, dataset, faults)


def source_hashes(source: Source, options: ReadOptions) -> list[str]:
    """Oversized and absent files are left to the reader, which refuses them."""
    files = source_files(source.path, options)
    return [file_hash(f) for f in files if f.is_file() and f.stat().st_size <= limits.FILE_BYTES]


def _read_source(
    name: str,
    source: Source,
    dataset: dict[str, Any],
    start: float | None,
    cache: Path,
    faults: Faults,
) -> list[Entry]:
    options = ReadOptions.from_settings(dataset)

    def read() -> Iterable[Record]:
        for record in read_file(source.path, options, source.id):
            if start is not None and isinstance(record, Recording):
                record = replace(record, clock_start=start)
            yield record

    try:
        hashes = source_hashes(source, options)
        code = code_fingerprint("read", "records.py")
        entries = _cached(
            name, digest([hashes, source.id, asdict(options), start, code]), cache, read
        )
        if source.place and len(entries) > 1:
            if not (entry := find_entry(source.id, entries)):
                hint = suggest(source.id, (entry.id for entry in entries))
                problem = (
                    f"has no record '{source.id}'. {hint} To join its records, set `contigs: join`."
                )
                raise file_error(source.path, problem)
            entries = [entry]
    except (InputError, PermissionError) as error:
        faults.add((), f"{source.place}: {describe(error)}" if source.place else describe(error))
        entries, hashes = [Entry(name, source.id, "")], []
    origin = {"file": source.path.name, "sha256": " ".join(hashes)}
    return [replace(entry, facts=entry.facts | origin | source.facts) for entry in entries]


def _cached(name: str, key: str, cache: Path, read: Callable[[], Iterable[Record]]) -> list[Entry]:
    index = cache / f"{key}.json"
    stored = read_json(index)
    if not stored or not all(record_path(cache, e["key"]).exists() for e in stored["entries"]):
        entries = []
        with collected_warnings() as noted:
            for number, record in enumerate(read()):
                save_record(record, cache, f"{key}-{number}")
                rate = record.sampling_hz if isinstance(record, Recording) else None
                entries.append(
                    Entry("", record.id, f"{key}-{number}", record.facts, len(record), rate)
                )
        stored = {"entries": [asdict(entry) for entry in entries], "warnings": noted}
        write_json(index, stored)
    for warning in stored["warnings"]:
        warnings.warn(warning, stacklevel=2)
    return [Entry(**entry | {"dataset": name}) for entry in stored["entries"]]


def _with_sheet(
    entries: list[Entry], rows: list[SheetRow], dataset: dict[str, Any], faults: Faults
) -> list[Entry]:
    """A sheet without files picks records by id, and adds its columns to them."""
    if not rows or not entries:
        return entries
    by_id = {folded(entry.id): entry for entry in entries}
    chosen = []
    for row in rows:
        if entry := by_id.pop(folded(row.id), None):
            chosen.append(replace(entry, facts=entry.facts | row.facts))
        else:
            problem = f"there is no record '{row.id}'. {suggest(row.id, (e.id for e in entries))}"
            faults.add((), file_error(dataset["sheet"], problem, row.line))
    if by_id:
        left_out = listing(entry.id for entry in by_id.values())
        warnings.warn(
            f"{dataset['sheet']} has no row for {left_out}, so they are left out.", stacklevel=2
        )
    return chosen
