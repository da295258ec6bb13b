"""Reading a dataset's files into the cache. One is parsed only if it or its settings are new."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from pydantic import BaseModel

from heartstrings import limits
from heartstrings.atomic import read_json, write_text
from heartstrings.cache import Cache
from heartstrings.config.dataset import Dataset
from heartstrings.errors import InputError, describe
from heartstrings.fingerprints import code_fingerprint, digest, file_hash
from heartstrings.messages import collected_warnings
from heartstrings.pipeline.input_files import InputFile
from heartstrings.read.files import opened_files, read_file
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

    if file.fault or file.is_excluded:
        return Extracted(fault="" if file.is_excluded else file.fault)

    def read() -> Iterable[Record]:
        for record in read_file(file.path, dataset, file.id):
            if file.start is not None and isinstance(record, Recording):
                record = replace(record, clock_start=file.start, clock_is_utc=False)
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
    paths = [] if file.is_excluded else opened_files(file.path, dataset)
    return [file_hash(p) for p in paths if p.is_file() and p.stat().st_size <= limits.FILE_BYTES]


def is_in_cache(extracted: Extracted, cache: Cache) -> bool:
    return all(cache.has_record(record.key) for record in extracted.records)


def _once(key: object, cache: Cache, read: Callable[[], Iterable[Record]]) -> Extracted:
    code = code_fingerprint("cache.py", "packing.py", "pipeline/extract.py", within="cache.py")
    name = f"parsed/{digest([key, code])}.json"
    stored = read_json(cache.to_read(name))
    if stored and is_in_cache(extracted := Extracted(**stored), cache):
        return extracted
    with collected_warnings() as noted:
        records = [cache.add(record) for record in read()]
    extracted = Extracted(records=records, warnings=noted)
    write_text(cache.folder / name, extracted.model_dump_json())
    return extracted
