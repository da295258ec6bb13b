"""Reading a dataset's files into the cache. One is parsed only if it or its settings are new."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from pydantic import BaseModel

from heartstrings import limits
from heartstrings.atomic import read_json, write_text
from heartstrings.cache import Cache
from heartstrings.config.dataset import Dataset
from heartstrings.config.faults import Faults
from heartstrings.errors import InputError, describe, file_error, listing, suggest
from heartstrings.fingerprints import code_fingerprint, digest, file_hash
from heartstrings.messages import collected_warnings
from heartstrings.pipeline.input_files import InputFile, Inventory
from heartstrings.pipeline.members import find_record
from heartstrings.read.files import opened_files, read_file
from heartstrings.read.text.decoding import folded
from heartstrings.records import Record, RecordInfo, Recording
from heartstrings.segment.parts import cut_out
from heartstrings.simulate.cohorts import simulate


class Extracted(BaseModel):
    """What was read from one file, or why it could not be read."""

    records: list[RecordInfo] = []
    sha256: str = ""
    warnings: list[str] = []
    fault: str = ""


def extract_file(file: InputFile, dataset: Dataset, seed: int, cache: Cache) -> Extracted:
    if settings := dataset.simulate:
        key = [file.id, settings.model_dump(), seed, code_fingerprint("simulate/cohorts.py")]
        return _once(key, cache, lambda: simulate(file.id, settings, seed))

    def read() -> Iterable[Record]:
        for record in read_file(file.path, dataset, file.id):
            if file.start is not None and isinstance(record, Recording):
                record = replace(record, clock_start=file.start)
            yield cut_out(record, file.part) if file.part else record

    try:
        hashes, options = content_hashes(file, dataset), dataset.read_options.model_dump()
        code = code_fingerprint("read/files.py", "segment/parts.py")
        key = [file.path, hashes, file.id, file.start, file.part, options, code]
        return _once(key, cache, read).model_copy(update={"sha256": " ".join(hashes)})
    except (InputError, PermissionError) as error:
        return Extracted(fault=describe(error))


def content_hashes(file: InputFile, dataset: Dataset) -> list[str]:
    """Oversized and absent files are left to the reader, which refuses them."""
    paths = opened_files(file.path, dataset)
    return [file_hash(p) for p in paths if p.is_file() and p.stat().st_size <= limits.FILE_BYTES]


def is_in_cache(extracted: Extracted, cache: Cache) -> bool:
    return all(cache.record_path(record.key).exists() for record in extracted.records)


def _once(key: object, cache: Cache, read: Callable[[], Iterable[Record]]) -> Extracted:
    code = code_fingerprint("cache.py", "pipeline/extract.py", within="cache.py")
    path = cache.folder / "parsed" / f"{digest([key, code])}.json"
    if (stored := read_json(path)) and is_in_cache(extracted := Extracted(**stored), cache):
        return extracted
    with collected_warnings() as noted:
        records = [cache.add(record) for record in read()]
    extracted = Extracted(records=records, warnings=noted)
    write_text(path, extracted.model_dump_json())
    return extracted


def records_of(
    inventory: Inventory, extracted: Iterable[Extracted], faults: Faults
) -> list[RecordInfo]:
    """The dataset's records, with their sheet's columns. `extracted` follows its files."""
    records, paths = [], dict[str, Path]()
    for file, own in zip(inventory.files, extracted, strict=True):
        origin = (
            {} if inventory.dataset.simulate else {"file": file.path.name, "sha256": own.sha256}
        )
        for record in _records_in(file, own, faults):
            if record.id in paths:
                problem = f"{paths[record.id]} and {file.path} both give the id '{record.id}'."
                faults.add(("datasets", inventory.name), f"{problem} Rename one.")
            else:
                paths[record.id], facts = file.path, record.facts | origin | file.facts
                records.append(replace(record, dataset=inventory.name, facts=facts))
    return _picked(records, inventory, faults) if records and inventory.picking_rows else records


def _records_in(file: InputFile, extracted: Extracted, faults: Faults) -> list[RecordInfo]:
    """An unreadable file is reported, and keeps a record without a key so that checks can go on."""
    for warning in extracted.warnings:
        warnings.warn(warning, stacklevel=2)
    records, fault = extracted.records, extracted.fault
    if file.place and len(records) > 1:
        if record := find_record(file.id, records):
            return [record]
        hint = suggest(file.id, (record.id for record in records))
        cure = "To join its records, set `contigs: join`."
        fault = f"{file.path}: has no record '{file.id}'. {hint} {cure}"
    if fault:
        faults.add((), f"{file.place}: {fault}" if file.place else fault)
    return records if records and not fault else [RecordInfo(file.id)]


def _picked(records: list[RecordInfo], inventory: Inventory, faults: Faults) -> list[RecordInfo]:
    by_id, sheet = {folded(record.id): record for record in records}, str(inventory.dataset.sheet)
    chosen = []
    for row in inventory.picking_rows:
        if record := by_id.pop(folded(row.id), None):
            chosen.append(replace(record, facts=record.facts | row.facts))
        else:
            problem = f"there is no record '{row.id}'. {suggest(row.id, (r.id for r in records))}"
            faults.add((), file_error(sheet, problem, row.line))
    if by_id:
        left_out = listing(record.id for record in by_id.values())
        warnings.warn(f"{sheet} has no row for {left_out}, so they are left out.", stacklevel=2)
    return chosen
