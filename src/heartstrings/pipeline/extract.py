"""Reading a dataset's files into the cache. One is parsed only if it or its settings are new."""

import errno
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from pydantic import BaseModel

from heartstrings import limits
from heartstrings.atomic import read_checked, write_checked
from heartstrings.cache import Cache
from heartstrings.config.dataset import Dataset
from heartstrings.errors import InputError, describe
from heartstrings.fingerprints import code_fingerprint, digest, file_hash, without_working_folder
from heartstrings.messages import collected_warnings
from heartstrings.pipeline.input_files import InputFile
from heartstrings.read.files import opened_files, read_file
from heartstrings.records import Record, RecordInfo, Recording
from heartstrings.segment.parts import cut_out
from heartstrings.simulate.cohorts import simulate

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
        key = [file.id, settings.model_dump(), seed, code_fingerprint("simulate/cohorts.py")]
        return _once(key, cache, lambda: _read(simulate(file.id, settings, seed), cache))

    if file.fault or file.is_excluded:
        return Extracted(fault="" if file.is_excluded else file.fault)

    def records() -> Iterable[Record]:
        for record in read_file(file.path, dataset, file.id):
            if file.start is not None and isinstance(record, Recording):
                record = replace(record, clock_start=file.start, clock_is_utc=False)
            yield cut_out(record, file.part) if file.part else record

    def read() -> Extracted:
        try:
            extracted = _read(records(), cache).model_copy(update={"sha256": " ".join(hashes)})
        except InputError as error:
            extracted = Extracted(fault=describe(error))
        if content_hashes(file, dataset) != hashes:
            raise OSError(errno.EBUSY, "it changed while it was read", str(file.path))
        return extracted

    try:
        if not (hashes := content_hashes(file, dataset)):  # no key would show that it has come
            return read()
        path, options = without_working_folder(str(file.path)), dataset.read_options.model_dump()
        code = code_fingerprint("read/files.py", "segment/parts.py")
        return _once([path, hashes, file.id, file.start, file.part, options, code], cache, read)
    except (InputError, PermissionError) as error:
        return Extracted(fault=describe(error))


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
    code = code_fingerprint("cache.py", "packing.py", "pipeline/extract.py", within="cache.py")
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
