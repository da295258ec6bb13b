"""Reading a dataset's files into the cache. One is parsed only if it or its settings are new."""

import errno
import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from pydantic import BaseModel

from heartstrings.core import limits
from heartstrings.core.alike import merged
from heartstrings.core.atomic import read_checked, write_checked
from heartstrings.core.console import collected_warnings
from heartstrings.core.errors import InputError, error_message, file_error
from heartstrings.core.fingerprints import (
    code_fingerprint,
    digest,
    file_hash,
    without_working_folder,
)
from heartstrings.core.notices import listing, setting, suggest
from heartstrings.core.records import Record, RecordInfo, Recording
from heartstrings.io.dataset import Dataset
from heartstrings.io.readers import opened_files, read_file
from heartstrings.io.simulation import simulate
from heartstrings.io.text.decoding import folded
from heartstrings.preprocess.cache import Cache
from heartstrings.preprocess.segments import extract_part
from heartstrings.study.faults import Faults
from heartstrings.study.inventory import InputFile, Inventory
from heartstrings.study.members import find_record

# Stands for the working folder in stored messages, since a study can be moved.
_HERE = "\0"


class Extracted(BaseModel):
    """What was read from one file, or why it could not be read."""

    records: list[RecordInfo] = []
    sha256: str = ""
    warnings: list[str] = []
    fault: str = ""


def extract_file(file: InputFile, dataset: Dataset, seed: int, cache: Cache) -> Extracted:
    if settings := dataset.simulate:
        key = [file.id, settings.model_dump(), seed, code_fingerprint("io/simulation.py")]
        return _once(key, cache, lambda: _read(simulate(file.id, settings, seed), cache))

    if file.fault or file.is_excluded:
        return Extracted(fault="" if file.is_excluded else file.fault)

    def records() -> Iterable[Record]:
        for record in read_file(file.path, dataset, file.id):
            if file.start is not None and isinstance(record, Recording):
                record = replace(record, clock_start=file.start, clock_is_utc=False)
            yield extract_part(record, file.part) if file.part else record

    def read() -> Extracted:
        try:
            extracted = _read(records(), cache).model_copy(update={"sha256": " ".join(hashes)})
        except InputError as error:
            extracted = Extracted(fault=error_message(error))
        if content_hashes(file, dataset) != hashes:
            raise OSError(errno.EBUSY, "it changed while it was read", str(file.path))
        return extracted

    try:
        if not (hashes := content_hashes(file, dataset)):  # no key would show that it has come
            return read()
        path, options = without_working_folder(str(file.path)), dataset.read_options.model_dump()
        code = code_fingerprint("io/readers.py", "preprocess/segments.py")
        return _once([path, hashes, file.id, file.start, file.part, options, code], cache, read)
    except (InputError, PermissionError) as error:
        return Extracted(fault=error_message(error))


def content_hashes(file: InputFile, dataset: Dataset) -> list[str]:
    """Oversized and absent files are left to the reader, which refuses them."""
    paths = [] if file.is_excluded else opened_files(file.path, dataset)
    return [file_hash(p) for p in paths if p.is_file() and p.stat().st_size <= limits.FILE_BYTES]


def _read(records: Iterable[Record], cache: Cache) -> Extracted:
    with collected_warnings() as noted:
        added = [cache.add(record) for record in records]
    return Extracted(records=added, warnings=noted)


def _once(key: object, cache: Cache, read: Callable[[], Extracted]) -> Extracted:
    """Give what was read under this key before, unless that or one of its records is damaged."""
    code = code_fingerprint("preprocess/cache.py", "study/reading.py", within="preprocess/cache.py")
    name, here = f"parsed/{digest([key, code])}", f"{Path.cwd()}/"
    if stored := read_checked(cache.to_read(name)):
        extracted = Extracted.model_validate_json(stored)
        if all(cache.has_record(record.key) for record in extracted.records):
            return _with_folder(extracted, _HERE, here)
    extracted = read()
    write_checked(
        cache.folder / name, _with_folder(extracted, here, _HERE).model_dump_json().encode()
    )
    return extracted


def _with_folder(extracted: Extracted, old: str, new: str) -> Extracted:
    fault, *warnings = (text.replace(old, new) for text in (extracted.fault, *extracted.warnings))
    return extracted.model_copy(update={"fault": fault, "warnings": warnings})


# A dataset's records, from what was read of its files and from its sheet.


def records_of(
    inventory: Inventory, extracted: Iterable[Extracted], faults: Faults
) -> list[RecordInfo]:
    """`extracted` follows the files. One that was not read keeps a record without a key."""
    records, paths, noted, in_pieces = [], dict[str, Path](), dict[str, list[str]](), []
    joining = f"{inventory.dataset.if_in_pieces}, set {setting('contigs')} to join."
    for file, own in zip(inventory.files, extracted, strict=True):
        origin = (
            {} if inventory.dataset.simulate else {"file": file.path.name, "sha256": own.sha256}
        )
        found = _records_in(file, own)
        if len(found) > 1:
            in_pieces.append(file.path)
        if twice := [record.id for record in found if record.id in paths]:
            problem = f"{paths[twice[0]]} and {file.path} both give the id '{twice[0]}'."
            cure = f"{joining} Otherwise rename one." if len(found) > 1 else "Rename one."
            faults.add(("datasets", inventory.name), f"{problem} {cure}")
        for record in (record for record in found if record.id not in twice):
            paths[record.id], noted[record.id] = file.path, own.warnings
            records.append(replace(record, metadata=record.metadata | origin | file.metadata))
    if len(in_pieces) > 1 and "contigs" not in inventory.dataset.model_fields_set:
        names = listing(path.name for path in in_pieces)
        warnings.warn(
            f"{len(in_pieces)} files hold several sequences ({names}), "
            f"and each sequence is compared on its own. {joining}",
            stacklevel=2,
        )
    if records and inventory.picking_rows:
        records = _picked(records, inventory)
    for warning in merged(text for record in records for text in noted.get(record.id, ())):
        warnings.warn(warning, stacklevel=2)
    may_skip = inventory.dataset.unusable == "skip"
    return [replace(record, dataset=inventory.name, may_skip=may_skip) for record in records]


def _records_in(file: InputFile, extracted: Extracted) -> list[RecordInfo]:
    records, fault = extracted.records, extracted.fault
    if file.place and len(records) > 1:
        if record := find_record(file.id, records):
            return [record]
        hint = suggest(file.id, (record.id for record in records))
        cure = "To join its records, set `contigs: join`."
        fault = f"{file.path}: has no record '{file.id}'. {hint} {cure}"
    if fault:
        return [RecordInfo(file.id, fault=f"{file.place}: {fault}" if file.place else fault)]
    return records or [RecordInfo(file.id)]


def _picked(records: list[RecordInfo], inventory: Inventory) -> list[RecordInfo]:
    by_id, sheet = {folded(record.id): record for record in records}, str(inventory.dataset.sheet)
    found = [by_id.pop(folded(row.id), None) for row in inventory.picking_rows]
    chosen = []
    for row, record in zip(inventory.picking_rows, found, strict=True):
        if record is None:
            hint = suggest(row.id, by_id) if by_id else "Add its file, or delete the row."
            fault = file_error(sheet, f"there is no record '{row.id}'. {hint}", row.line)
            record = RecordInfo(row.id, fault=str(fault))
        chosen.append(replace(record, metadata=record.metadata | row.metadata))
    if by_id:
        left_out = listing(record.id for record in by_id.values())
        warnings.warn(f"{sheet} has no row for {left_out}, so they are left out.", stacklevel=2)
    return chosen
