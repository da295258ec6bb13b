"""The records of PhysioNet's databases, verified by their checksums."""

import contextlib
import re
import threading
from collections.abc import Iterable, Mapping
from pathlib import Path, PurePosixPath

from heartstrings.core import limits
from heartstrings.core.notices import listing, suggest
from heartstrings.io.dataset import Dataset
from heartstrings.io.download.failures import DownloadError, NotFoundError, TransientError
from heartstrings.io.download.folder import (
    Fetched,
    FetchedRecord,
    Note,
    Tally,
    claim,
    discard,
    keep,
    partial_path,
    verified_provenance,
)
from heartstrings.io.download.meter import Meter, Transfer
from heartstrings.io.download.partial import PartialFile, locked
from heartstrings.io.download.records import (
    annotators,
    has_headers,
    id_of,
    is_edf,
    own_list,
    record_files,
    subject_table,
    text_records,
)
from heartstrings.io.download.servers import Servers
from heartstrings.io.download.settings import Downloading, public_address
from heartstrings.io.download.transfer import Connection
from heartstrings.io.download.workers import Stop, parallel_map
from heartstrings.io.signals.annotations import ANNOTATOR
from heartstrings.io.wfdb import listed_files

HASH_LIST = "SHA256SUMS.txt"
_HASH_LINE = re.compile(r"([0-9a-fA-F]{64}) [ *]?(?:\./)?(.+)")
# They start together, so that the time left counts the files of all.
_DATASETS_AT_ONCE = 32


def database_path(dataset: Dataset) -> str:
    """Return the path of a dataset's database, at PhysioNet and in the downloads folder."""
    return f"{dataset.physionet}/{dataset.version}"


class Databases:
    """The downloader of PhysioNet datasets, which all share `connections` connections."""

    def __init__(self, settings: Downloading, connections: int) -> None:
        self.folder, self.connections = Path(settings.downloads, "physionet"), connections
        self._stop = Stop()
        self.servers, self.meter = Servers(settings, self._stop), Meter("PhysioNet")
        self._slots = threading.Semaphore(connections)
        self._locks: dict[str, threading.Lock] = {}
        """A lock for each file, since two datasets may be of one database."""

    def fetch(self, datasets: Mapping[str, Dataset]) -> dict[str, Fetched]:
        """Fetch the records of the datasets that are not yet stored."""
        databases = {name: _Database(name, dataset, self) for name, dataset in datasets.items()}
        with contextlib.closing(self._stop):
            parallel_map(_Database.fetch, databases.values(), _DATASETS_AT_ONCE)
        self.meter.finish()
        return {name: database.outcome() for name, database in databases.items()}

    def hash_list(self, name: str, version: str) -> Note:
        """Fetch a database's list of checksums, unless it is stored."""
        with self._locks.setdefault(name, threading.Lock()):
            if note := verified_provenance(self.folder / name):
                return note
            with self._slots:
                content, source = self.servers.fetch(name, _get_hash_list)
            return keep(self.folder / name, content, source, version)

    def file(self, name: str, version: str, sha256: str, limit: int, transfer: Transfer) -> Note:
        """Fetch a file with this hash, unless it is stored."""
        path = self.folder / name
        with self._locks.setdefault(name, threading.Lock()):
            if note := _stored(path, sha256):
                return note
            with self._slots, locked(partial_path(path)) as stream:
                if note := _stored(path, sha256):  # by a run that shares the folder
                    return note
                partial = PartialFile(stream, sha256, limit, transfer)
                _, source = self.servers.fetch(name, partial.complete)
                claim(note := Note(path=path, source=source, version=version, sha256=sha256))
                partial_path(path).replace(path)
                return note


class _Database:
    """The download of one dataset."""

    def __init__(self, name: str, dataset: Dataset, downloader: Databases) -> None:
        self.dataset, self.downloader = dataset, downloader
        self.path = database_path(dataset)
        self.folder = downloader.folder / self.path
        self.tally = Tally(name, dataset.unusable == "skip")
        self.hashes: dict[str, str] = {}
        self.files: dict[str, Note | DownloadError] = {}
        """What has come of each file that was wanted."""
        self.sheet: Path | None = None

    def fetch(self) -> None:
        """Fetch the records, and the table of subjects of a database of text files."""
        try:
            self.hashes = self._hash_list()
            if self._is_to_detect():
                self._fetch_records(self._signal_records(), may_lack=self.dataset.records is None)
            elif self.dataset.annotator:
                self._fetch_records(self._annotated_records(self.dataset.annotator), may_lack=False)
            else:
                self._fetch_records(self._text_records(), may_lack=self.dataset.records is None)
                self.sheet = self._subject_table()
        except DownloadError as error:
            self.tally.fail_all(error)

    def outcome(self) -> Fetched:
        """Print and return what has come of it, once no dataset is being fetched."""
        results = self.files.values()
        if any(isinstance(one, DownloadError) and one.cause == "content" for one in results):
            discard(self.folder / HASH_LIST)  # the list itself may be what is out of date
        self.tally.files = [note for note in results if isinstance(note, Note)]
        return self.tally.outcome().model_copy(update={"sheet": self.sheet})

    def _hash_list(self) -> dict[str, str]:
        name = f"{self.path}/{HASH_LIST}"
        try:
            self.files[HASH_LIST] = note = self.downloader.hash_list(name, self.dataset.version)
            return _parse_hashes(note.path.read_bytes())
        except DownloadError as error:
            url = public_address(self.downloader.servers.site.address(name))
            if not isinstance(error, NotFoundError):
                raise DownloadError(f"{url}: {error}", error.cause) from None
            if error.cause == "mirror":
                raise DownloadError(f"{url}: not found", "mirror") from None
            what = f"version {self.dataset.version} of a database '{self.dataset.physionet}'"
            raise DownloadError(f"there is no {what} ({url} not found)", "database") from None

    def _is_to_detect(self) -> bool:
        """Return whether its signals are wanted: by the setting, or since it has little else."""
        dataset, files = self.dataset, self.hashes
        edf_count = sum(map(is_edf, files))
        if dataset.pattern or not (edf_count or has_headers(files)):
            return False
        if dataset.detect or dataset.annotator:
            return dataset.detect
        if has_headers(files):
            return not annotators(files)
        return edf_count > len(text_records(files, None))

    def _listed(self) -> list[str]:
        """Return the entries of RECORDS, with those of each folder's RECORDS in its place."""
        if "RECORDS" not in self.hashes:
            problem = f"its {HASH_LIST} lists no RECORDS. Fetch it by hand, and give its `folder`"
            raise DownloadError(problem, "settings")
        entries, known = self._entries("RECORDS"), set(self.hashes)
        chosen = self.dataset.records or []
        if chosen and all(f"{n}.hea" in known or f"{n}.edf" in known for n in chosen):
            # A database may have thousands of other folders.
            known &= {f"{folder}/RECORDS" for n in chosen for folder in PurePosixPath(n).parents}
        while any(lists := [own_list(entry, known) for entry in entries]):
            self._fetch_files(filter(None, lists))
            entries = [
                inner
                for entry, name in zip(entries, lists, strict=True)
                for inner in (self._entries(name) if name else [entry])
            ]
        return entries

    def _entries(self, name: str) -> list[str]:
        words = self._named_file(name).read_text(errors="replace").split()
        return [name.removesuffix("RECORDS") + word.removeprefix("./") for word in words]

    def _signal_records(self) -> dict[str, list[str]]:
        """Map each listed record to its header or EDF file, and that to any beats beside it."""
        listed, records = self._listed(), {}
        for entry in listed:
            # The reader takes such beats wherever it finds them, unless `detect` is set.
            marked = is_edf(entry) and not self.dataset.detect
            files = record_files(entry, ANNOTATOR, self.hashes) if marked else []
            if files := files or record_files(entry, None, self.hashes):
                records[id_of(entry)] = files
        if not records:
            problem = "its RECORDS lists no signals. Fetch it by hand, and give its `folder`"
            raise DownloadError(problem, "settings")
        self._warn_of_left_out(listed, records, "header or EDF")
        return records

    def _annotated_records(self, annotator: str) -> dict[str, list[str]]:
        if not (has_headers(self.hashes) or any(map(is_edf, self.hashes))):
            problem = "it has no WFDB records. For a database of text files, remove `annotator`"
            raise DownloadError(problem, "settings")
        listed = self._listed()
        records = {id_of(n): fs for n in listed if (fs := record_files(n, annotator, self.hashes))}
        if not records:
            known = annotators(self.hashes)
            hint = suggest(annotator, known) if known else "Remove it, and the beats are detected"
            if annotator in known:
                hint = "Check `records`, or fetch it by hand and give its `folder`"
            raise DownloadError(f"no record has the annotator '{annotator}'. {hint}", "settings")
        self._warn_of_left_out(listed, records, annotator)
        return records

    def _warn_of_left_out(self, listed: list[str], ids: Mapping[str, object], lacked: str) -> None:
        if self.dataset.records is None and (left := [n for n in listed if id_of(n) not in ids]):
            self.tally.warnings.append(f"{listing(left)} have no {lacked} file and are excluded.")

    def _text_records(self) -> dict[str, list[str]]:
        pattern = self.dataset.pattern
        records = text_records(self.hashes, pattern)
        if has_headers(self.hashes) and not (pattern and records):
            known = annotators(self.hashes)
            choice = f"Choose from: {listing(known, 20)}" if known else "It has none"
            problem = f"its WFDB records need an `annotator`, the beat files' extension. {choice}"
            raise DownloadError(f"{problem}. Or set `detect: true` to use its ECGs", "settings")
        if not records:
            problem = f"no file matches '{pattern}'" if pattern else "it has no text files of data"
            cure = f"Set `pattern` to choose from: {listing(self.hashes)}"
            raise DownloadError(f"{problem}. {cure}", "settings")
        if not pattern and any(map(is_edf, self.hashes)):
            self.tally.warnings.append(
                "Its text files are used, and not its EDF files. Set `detect: true` for those, or "
                "`pattern` to keep to the text files."
            )
        return records

    def _fetch_records(self, records: dict[str, list[str]], may_lack: bool) -> None:
        """Fetch the chosen records. With `may_lack`, those that a mirror holds are enough."""
        chosen = list(records if self.dataset.records is None else self.dataset.records)
        needed = {name: records.get(name, []) for name in chosen}
        # Headers name signal files, or segments whose headers name those.
        for _ in range(2):
            self._fetch_files(file for files in needed.values() for file in files)
            for name in needed:
                if name in records and records[name][-1].endswith(".hea"):
                    needed[name] = self._with_signals(needed[name])
        self._fetch_files(file for files in needed.values() for file in files)
        lacking = []
        for name in chosen:
            path = self.folder / records[name][-1] if name in records else self.folder
            record = FetchedRecord(id=name, path=path)
            try:
                if name not in records:
                    hint = suggest(name, records)
                    raise DownloadError(f"the database has no such record. {hint}", "record")
                for file in needed[name]:
                    self._file(file)
            except DownloadError as error:
                if may_lack and error.cause == "mirror":
                    lacking.append(name)
                else:
                    self.tally.fail(record, error)
            else:
                self.tally.records.append(record)
        if lacking and lacking == chosen:
            raise DownloadError(f"none of its {len(chosen)} records is there", "mirror")
        if lacking:
            self.tally.warnings.append(
                f"The mirror lacks {len(lacking)} of the database's {len(chosen)} records, which "
                f"are excluded: {listing(lacking, 4)}. Set `records` to choose."
            )

    def _with_signals(self, files: list[str]) -> list[str]:
        """Add the files that are named by those of the headers that have come."""
        headers = [f for f in files if f.endswith(".hea") and isinstance(self.files.get(f), Note)]
        named = [
            str(PurePosixPath(header).with_name(name))
            for header in headers
            for name in listed_files(self.folder / header)
        ]
        return list(dict.fromkeys(files + named))

    def _subject_table(self) -> Path | None:
        name = subject_table(self.hashes)
        try:
            return self._named_file(name) if name else None
        except DownloadError as error:
            if error.cause != "mirror":
                raise
            self.tally.warnings.append(f"The mirror lacks {name}, the table of subjects.")
            return None

    def _named_file(self, name: str) -> Path:
        self._fetch_files([name])
        try:
            return self._file(name)
        except DownloadError as error:
            raise DownloadError(f"{name}: {error}", error.cause) from None

    def _file(self, name: str) -> Path:
        """Return the path of a file that was wanted, or raise the reason why it has not come."""
        if name not in self.files:
            problem = f"the database lacks its signal file {name}. Remove `detect`"
            raise DownloadError(problem, "record")
        if isinstance(result := self.files[name], DownloadError):
            raise result
        return result.path

    def _fetch_files(self, names: Iterable[str]) -> None:
        """Fetch those of the files that the database has, side by side, and note what came."""
        transfers = {
            name: self.downloader.meter.expect((self.path, PurePosixPath(name).suffix))
            for name in dict.fromkeys(names)
            if name in self.hashes and name not in self.files
        }
        threads = self.downloader.connections
        results = parallel_map(lambda name: self._try(name, transfers[name]), transfers, threads)
        self.files |= zip(transfers, results, strict=True)

    def _try(self, name: str, transfer: Transfer) -> Note | DownloadError:
        dataset = self.dataset
        is_no_signal = name.endswith(("RECORDS", ".hea", f".{dataset.annotator or ANNOTATOR}"))
        limit = limits.FILE_BYTES if is_no_signal else limits.SIGNAL_BYTES
        try:
            with contextlib.closing(transfer):
                path, sha256 = f"{self.path}/{name}", self.hashes[name]
                return self.downloader.file(path, dataset.version, sha256, limit, transfer)
        except DownloadError as error:
            # The address cannot be wrong, since the list came from there.
            return DownloadError(str(error), "server") if error.cause == "address" else error


def _stored(path: Path, sha256: str) -> Note | None:
    note = verified_provenance(path)
    return note if note and note.sha256 == sha256 else None


def _get_hash_list(connection: Connection, address: str) -> bytes:
    _parse_hashes(content := connection.get(address))
    return content


def _parse_hashes(content: bytes) -> dict[str, str]:
    lines = [
        _HASH_LINE.fullmatch(line) for line in content.decode(errors="replace").splitlines() if line
    ]
    if not lines or not all(lines):
        raise TransientError("the reply is not a list of checksums", "content")
    return {line[2]: line[1].lower() for line in lines if line}
