"""Reading a dataset's files into the cache, and listing the records that they hold.

A file is parsed only if it or its settings are new, and then once, however many rows of the sample
sheet use it.
"""

import errno
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path

from pydantic import BaseModel

from heartstrings.core import limits
from heartstrings.core.atomic import read_checked, write_checked
from heartstrings.core.errors import InputError, error_message, file_error
from heartstrings.core.fingerprints import (
    code_fingerprint,
    digest,
    file_hash,
    without_working_folder,
)
from heartstrings.core.notices import (
    ERROR_CODE,
    Notice,
    collected_notices,
    emit,
    merge_similar,
    notice,
    setting,
    suggest,
    warn,
)
from heartstrings.core.progress import counted
from heartstrings.core.records import Record, RecordInfo, Recording
from heartstrings.io.dataset import Dataset, EventOptions, Simulation
from heartstrings.io.events import Events, is_edf, read_events
from heartstrings.io.ids import distinct_names
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import Reader, opened_files, read_with_reader
from heartstrings.io.signals.channels import Signals
from heartstrings.io.simulation import simulate
from heartstrings.io.text.decoding import casefolded
from heartstrings.preprocess.cache import Cache
from heartstrings.preprocess.event_parts import PART, event_parts
from heartstrings.preprocess.segments import END, START, extract_part
from heartstrings.study.faults import Faults
from heartstrings.study.inventory import InputFile, Inventory
from heartstrings.study.members import RecordFinder

_READING_CODE = ("io/readers.py", "preprocess/event_parts.py", "preprocess/ecg/recording.py")
_LOW_USABLE_SHARE = 0.8
# Stands for the working folder in stored notices, since a study can be moved.
_WORKING_FOLDER = "\0"


class Extracted(BaseModel):
    """What was read for one file or row of a sheet, or why it could not be read."""

    records: list[RecordInfo] = []
    sha256: str = ""
    options: list[str] = []
    """The reading options that have an effect on files of its format."""
    notices: list[Notice] = []
    fault: Notice | None = None


def extract_files(
    files: Sequence[InputFile], dataset: Dataset, seed: int, cache: Cache
) -> list[Extracted]:
    """Read some of a dataset's files, or take from the cache what they held."""
    if settings := dataset.simulate:
        return [_simulated(file.id, settings, seed, cache) for file in files]

    extracted, by_path = [Extracted(fault=file.fault) for file in files], defaultdict(list)
    for index, file in enumerate(files):
        if file.is_excluded:
            extracted[index] = Extracted()
        elif not file.fault:
            by_path[file.path].append(index)
    for indices in counted(by_path.values(), "Reading the files"):
        first = files[indices[0]]
        source = _ParsedFile(first, dataset.read_options.replace(**first.options), dataset, cache)
        for index in indices:
            extracted[index] = source.extract(files[index])
    return extracted


def _simulated(name: str, settings: Simulation, seed: int, cache: Cache) -> Extracted:
    def read() -> Extracted:
        return Extracted(records=list(map(cache.add, simulate(name, settings, seed))))

    key = [name, settings.model_dump(), seed, code_fingerprint("io/simulation.py")]
    return _cached(key, cache, read)


@dataclass
class _ParsedFile:
    """One file, which is parsed when the first of its rows is not found in the cache."""

    file: InputFile
    options: ReadOptions
    event_options: EventOptions
    cache: Cache

    def extract(self, row: InputFile) -> Extracted:
        """Return what the file holds for one row, from the cache if it is there."""
        try:
            if not self.hashes:  # no key would show that the file has come
                return self._read(row)
            path, options = without_working_folder(str(row.path)), self.options.model_dump()
            code = code_fingerprint(*_READING_CODE)
            key = [
                path,
                self.hashes,
                row.id,
                bool(row.sheet_row),
                row.start,
                row.part,
                event_key(row, self.event_options),
                options,
                code,
            ]
            return _cached(key, self.cache, partial(self._read, row))
        except InputError as error:
            return Extracted(fault=error.notices[0])
        except PermissionError as error:
            return Extracted(fault=notice(ERROR_CODE, problem=error_message(error)))

    @cached_property
    def hashes(self) -> list[str]:
        return content_hashes(self.file, self.options)

    @cached_property
    def _parsed(self) -> tuple[list[Record], Reader, list[Notice]] | InputError:
        hashes = self.hashes
        try:
            with collected_notices() as notices:
                items, reader = read_with_reader(self.file.path, self.options, self.file.id)
                return list(map(self._as_record, items)), reader, notices
        except InputError as error:
            return error
        finally:
            if content_hashes(self.file, self.options) != hashes:
                raise OSError(errno.EBUSY, "it changed while it was read", str(self.file.path))

    def _as_record(self, item: Record | Signals) -> Record:
        if not isinstance(item, Signals):
            return item
        from heartstrings.preprocess.ecg.recording import recording_of  # importing numba is slow

        return recording_of(item, self.file.id, self.options.channel)

    def _read(self, row: InputFile) -> Extracted:
        if isinstance(self._parsed, InputError):
            return Extracted(fault=self._parsed.notices[0])
        records, reader, file_notices = self._parsed
        try:
            with collected_notices() as row_notices:
                infos = list(map(self.cache.add, _records_of_row(records, row, self.event_options)))
        except InputError as error:
            return Extracted(fault=error.notices[0])
        sha256, options = " ".join(self.hashes), list(reader.options)
        notices = file_notices + row_notices
        return Extracted(records=infos, sha256=sha256, options=options, notices=notices)


def _records_of_row(
    records: list[Record], row: InputFile, options: EventOptions
) -> Iterable[Record]:
    """Yield the records of a file that a row stands for, with the row's id, start and parts."""
    is_one = len(records) == 1
    for record in [_named_record(records, row)] if row.sheet_row and not is_one else records:
        if not is_one and (row.part or row.events):
            record = replace(record, facts={"subject": record.id} | record.metadata)
        if is_one or (row.sheet_row and isinstance(record, Recording)):
            record = replace(record, id=row.id)
        if row.start is not None and isinstance(record, Recording):
            record = replace(record, clock_start=row.start, clock_is_utc=False)
        parts: Sequence[Record] = [extract_part(record, row.part) if row.part else record]
        if row.events:
            own = replace(row, id=record.id, metadata=record.metadata | row.metadata)
            parts = event_parts(parts[0], _events(own, options), options.parts)
        for part in parts:
            warn_of_lost_beats(part)
            yield part


def _named_record(records: list[Record], row: InputFile) -> Record:
    """Return the record that a row's id names. S01 is named by visit2/S01 and by S01:rest too."""
    finder = RecordFinder(records)
    for name in (row.id, row.id.rpartition("/")[2]):
        if named := finder.find(name) or finder.find(name.partition(":")[0]):
            return named
    problem = f"has no record '{row.id}'. {suggest(row.id, (record.id for record in records))}"
    if not isinstance(records[0], Recording):
        problem += f" To join its records, set {setting('contigs', 'join', has_flag=False)}."
    raise file_error(row.path, problem, code="record_not_in_file")


def _events(row: InputFile, options: EventOptions) -> Events:
    """Read the events of a row's recording."""
    assert row.events
    if row.events == row.path and not is_edf(row.path):
        cure = "Name their file in the sheet's column `events`, or under the dataset's `events`."
        raise file_error(row.path, f"has no events, which `parts` needs. {cure}", code="no_events")
    return read_events(row.events, options.event_columns, _names_of(row))


def _names_of(row: InputFile) -> list[str]:
    """List the names under which a table of several subjects may hold a row's events."""
    return [row.id, row.metadata.get("subject", row.subject or row.id)]


def event_key(row: InputFile, options: EventOptions) -> list[str]:
    """List all that a row's parts depend on, besides its recording."""
    if not row.events:
        return []
    is_hashed = row.events.is_file() and row.events.stat().st_size <= limits.SIGNAL_BYTES
    settings = options.model_dump_json(include=set(EventOptions.model_fields))
    content = file_hash(row.events) if is_hashed else ""
    return [without_working_folder(str(row.events)), content, settings, *_names_of(row)]


def warn_of_lost_beats(record: Record) -> None:
    """Warn if much of an ECG is unusable, or if a file of beats has gaps or dropped rows."""
    if not isinstance(record, Recording):
        return
    if record.signal_seconds is not None:
        if record.usable_share < _LOW_USABLE_SHARE:
            warn("little_usable", record=record.id, share_pct=100 * record.usable_share)
    elif record.dropped_rows or record.gaps:
        rows, gaps = record.dropped_rows, record.gaps
        warn("beats_lost", record=record.id, dropped_rows=rows, gaps=gaps, has_both=rows and gaps)


def content_hashes(file: InputFile, options: ReadOptions) -> list[str]:
    """Hash all that reading a file opens. Oversized and absent files are left to the reader."""
    limits = {} if file.is_excluded else opened_files(file.path, options)
    return [
        file_hash(p) for p, limit in limits.items() if p.is_file() and p.stat().st_size <= limit
    ]


def _cached(key: object, cache: Cache, read: Callable[[], Extracted]) -> Extracted:
    """Return what was read under this key before, unless that or one of its records is damaged."""
    code = code_fingerprint("preprocess/cache.py", "study/reading.py", within="preprocess/cache.py")
    name, here = f"parsed/{digest([key, code])}", f"{Path.cwd()}/"
    if stored := read_checked(cache.path_to_read(name)):
        extracted = Extracted.model_validate_json(stored)
        if all(cache.has_record(record.key) for record in extracted.records):
            return _with_folder(extracted, _WORKING_FOLDER, here)
    extracted = read()
    portable = _with_folder(extracted, here, _WORKING_FOLDER)
    write_checked(cache.folder / name, portable.model_dump_json().encode())
    return extracted


def _with_folder(extracted: Extracted, old: str, new: str) -> Extracted:
    """Replace one folder by another in the paths of the notices and the fault."""

    def moved(message: Notice) -> Notice:
        return message.with_paths(lambda text: text.replace(old, new))

    fault = extracted.fault and moved(extracted.fault)
    notices = list(map(moved, extracted.notices))
    return extracted.model_copy(update={"fault": fault, "notices": notices})


def records_of(
    inventory: Inventory, extracted: Sequence[Extracted], faults: Faults
) -> list[RecordInfo]:
    """List a dataset's records with their sheet's columns, and emit the notices of their files.

    `extracted` follows the files. One that was not read keeps a record without a key.
    """
    dataset, records, in_pieces = inventory.dataset, [], []
    paths, notices = dict[str, Path](), dict[str, list[Notice]]()
    ids_of_parts: dict[str, list[str]] = {}
    file_names = distinct_names(file.path for file in inventory.files)
    for file, read in zip(inventory.files, extracted, strict=True):
        fault = read.fault and replace(read.fault, sheet_row=file.sheet_row)
        infos = read.records or [RecordInfo(file.id, fault=fault)]
        if file.events:
            ids_of_parts[casefolded(file.id)] = [info.id for info in infos]
        elif len(infos) > 1 and infos[0].is_sequence:
            in_pieces.append(file.path.name)
        elif len(infos) > 1:
            _refuse_times_of_inner_records(inventory, infos, faults)
        if repeats := [info.id for info in infos if info.id in paths]:
            problem = f"{paths[repeats[0]]} and {file.path} both give the id '{repeats[0]}'."
            cure = _repeated_id_cure(infos, repeats[0], file, dataset)
            faults.add(("datasets", inventory.name), f"{problem} {cure}")
        origin = {} if dataset.simulate else {"file": file_names[file.path], "sha256": read.sha256}
        subject = {"subject": file.subject} if file.subject else {}
        for info in (info for info in infos if info.id not in repeats):
            paths[info.id], notices[info.id] = file.path, read.notices
            metadata = subject | info.metadata | origin | file.metadata
            if file.events and info.key:
                part = info.metadata[PART]
                metadata[PART] = part
                metadata.setdefault("visit" if "group" in metadata else "group", part)
            records.append(replace(info, metadata=metadata))
    if len(in_pieces) > 1 and "contigs" not in dataset.model_fields_set:
        warn(
            "several_sequences", count=len(in_pieces), files=in_pieces, are_proteins=dataset.content
        )
    if records and inventory.picking_rows:
        rows = [
            replace(row, id=name, metadata={}) if casefolded(row.id) in ids_of_parts else row
            for row in inventory.picking_rows
            for name in ids_of_parts.get(casefolded(row.id), [row.id])
        ]
        records = _picked(records, replace(inventory, picking_rows=rows))
    emit(merge_similar(message for record in records for message in notices.get(record.id, ())))
    _warn_of_unused_options(dataset, [read for read in extracted if read.sha256])
    may_skip = dataset.unusable == "skip"
    return [replace(record, dataset=inventory.name, may_skip=may_skip) for record in records]


def _refuse_times_of_inner_records(
    inventory: Inventory, infos: list[RecordInfo], faults: Faults
) -> None:
    """Add a fault if a sheet without files gives times for one of a table's several recordings."""
    finder = RecordFinder(infos)
    for row in inventory.picking_rows:
        if row.metadata.keys() & {START, END} and finder.find(row.part_of or row.id):
            problem = f"`{START}` and `{END}` need a column `file`, since this record shares one."
            faults.add((), file_error(str(inventory.dataset.sheet), f"{problem} Add it.", row.line))
            return


def _repeated_id_cure(infos: list[RecordInfo], name: str, file: InputFile, dataset: Dataset) -> str:
    if len(infos) == 1:
        return "Rename one."
    if infos[0].is_sequence:
        return f"{dataset.if_in_pieces}, set {setting('contigs')} to join. Otherwise rename one."
    return f"Rename one, or list them in a sample sheet with ids such as {file.id}/{name}."


def _warn_of_unused_options(dataset: Dataset, read: Sequence[Extracted]) -> None:
    used = {"content", *(name for extracted in read for name in extracted.options)}
    used |= {"encoding", "worksheet"} if dataset.sheet else set()
    formats = dict.fromkeys(extracted.records[0].reading.format for extracted in read)
    for name in dataset.read_options.model_dump(exclude_defaults=True) if read else ():
        if name not in used:
            warn("unused_reading_option", name=name, formats=list(formats))


def _picked(records: list[RecordInfo], inventory: Inventory) -> list[RecordInfo]:
    """Return the records that the sheet picks by id, in its order and with its columns."""
    finder, sheet = RecordFinder(records), str(inventory.dataset.sheet)
    matches = [finder.find(row.id) for row in inventory.picking_rows]
    picked = {record.id for record in matches if record}
    unlisted, chosen = [record.id for record in records if record.id not in picked], []
    for row, record in zip(inventory.picking_rows, matches, strict=True):
        if record is None:
            hint = suggest(row.id, unlisted) if unlisted else "Add its file, or delete the row."
            problem = f"there is no record '{row.id}'. {hint}"
            fault = notice("row_without_record", sheet, row.line, record=row.id, problem=problem)
            record = RecordInfo(row.id, fault=fault)
        chosen.append(replace(record, metadata=record.metadata | row.metadata))
    if unlisted:
        warn("records_not_in_sheet", sheet, records=unlisted)
    return chosen
