"""The records of a PhysioNet database, verified by its checksums."""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Collection
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath
from urllib.parse import quote

from heartstrings.core.notices import listing, suggest
from heartstrings.io.dataset import Dataset
from heartstrings.io.download.failures import DownloadError, NotFoundError, TransientError
from heartstrings.io.download.folder import (
    Fetched,
    FetchedRecord,
    Tally,
    discard,
    keep,
    verified_provenance,
)
from heartstrings.io.download.settings import Downloading, public_address
from heartstrings.io.download.transfer import Connection, RetryPolicy
from heartstrings.io.wfdb import listed_files

# Which of the files that a PhysioNet database lists are its records.

# No part starts with a dot, so that no name leads out of the downloads folder.
_SAFE_NAME = re.compile(r"\w[^/\\\0]*(/\w[^/\\\0]*)*")
_TEXT_ENDINGS = (".txt", ".csv", ".tsv", ".rr", ".rri", ".ibi", ".asc", ".dat")
_TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".txt")
_SIGNAL_ENDINGS = (".hea", ".edf")
_NO_ANNOTATORS = {"hea", "dat", "mat", "edf", "txt", "xws"}
_NOTE = re.compile(
    r"(licen[cs]e|readme|changelog|citation|(sha\d+|md5)sums)([\W_].*)?"
    r"|records|annotators|doi|notes|changes"
)
_TABLE = re.compile(
    r"([\W_]*(patients?|subjects?|participants?|info(rmation)?|demographics?|clinical|(meta)?data"
    r"|characteristics|descriptions?|details|list|table|age|gender|sex))+|\D*[\W_]info"
)


def _has_headers(files: Collection[str]) -> bool:
    return any(name.endswith(".hea") for name in files)


def _annotators(files: Collection[str]) -> list[str]:
    """List the annotators of a database. Names that end in a dash are stale backups."""
    parts = (name.rpartition(".") for name in files if not name.endswith("-"))
    return sorted({ending for stem, _, ending in parts if f"{stem}.hea" in files} - _NO_ANNOTATORS)


def _annotated_records(
    listed: list[str], annotator: str, files: Collection[str]
) -> dict[str, list[str]]:
    """Map each listed record that has both to its header and its annotation file."""
    pairs = {name: [f"{name}.hea", f"{name}.{annotator}"] for name in listed}
    return {
        name: pair
        for name, pair in pairs.items()
        if _SAFE_NAME.fullmatch(name) and all(file in files for file in pair)
    }


def text_records(files: Collection[str], pattern: str | None) -> dict[str, list[str]]:
    """Map each id to its file. Without a pattern, take the files of the commonest text suffix."""
    paths = [path for path in _without_notes(files) if not _is_table(path)]
    paths = [path for path in paths if f"{path.with_suffix('')}.hea" not in files]
    if pattern:
        paths = [path for path in paths if _matches(path, pattern)]
    else:
        endings = Counter(_ending(path) for path in paths if _ending(path) in _TEXT_ENDINGS)
        commonest = max(endings, key=endings.__getitem__, default=None)
        paths = [path for path in paths if _ending(path) == commonest]
    stems = Counter(_unpacked(path).stem for path in paths)
    return {
        stem if stems[stem := _unpacked(path).stem] == 1 else str(path): [str(path)]
        for path in paths
    }


def subject_table(files: Collection[str]) -> str | None:
    """Return the name of the database's table of subjects, if it has one."""
    tables = [path for path in _without_notes(files) if _is_table(path)]
    tables.sort(key=lambda path: (len(path.parts), _TABLE_ENDINGS.index(path.suffix.lower())))
    return str(tables[0]) if tables else None


def _without_notes(files: Collection[str]) -> list[PurePosixPath]:
    paths = [PurePosixPath(name) for name in sorted(files) if _SAFE_NAME.fullmatch(name)]
    return [path for path in paths if not _NOTE.fullmatch(path.stem.lower())]


def _is_table(path: PurePosixPath) -> bool:
    return path.suffix.lower() in _TABLE_ENDINGS and bool(_TABLE.fullmatch(path.stem.lower()))


def _matches(path: PurePosixPath, pattern: str) -> bool:
    return any(fnmatchcase(name, pattern.replace("**/", "*")) for name in (str(path), path.name))


def _unpacked(path: PurePosixPath) -> PurePosixPath:
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def _ending(path: PurePosixPath) -> str:
    return _unpacked(path).suffix.lower()


# Fetching and verifying the files.

HASH_LIST = "SHA256SUMS.txt"
_HASH_LINE = re.compile(r"([0-9a-fA-F]{64}) [ *]?(?:\./)?(.+)")


def database_path(dataset: Dataset) -> str:
    """Return the path of a dataset's database, at PhysioNet and in the downloads folder."""
    return f"{dataset.physionet}/{dataset.version}"


class Databases:
    """The downloader of PhysioNet datasets."""

    def __init__(self, settings: Downloading) -> None:
        network, mirror = settings.network, settings.mirror
        self._folder = Path(settings.downloads, "physionet")
        self._base = f"{mirror.rstrip('/')}/physionet" if mirror else network.physionet.rstrip("/")
        self._connection = Connection(network.timeout, is_mirror=bool(mirror))
        self._retry = RetryPolicy.of(network, mirror)

    def fetch(self, name: str, dataset: Dataset) -> Fetched:
        """Fetch the records of a dataset that are not yet stored."""
        tally, path = Tally(name, dataset.unusable == "skip"), database_path(dataset)
        database = _Database(dataset, f"{self._base}/{path}", self._folder / path, self._get, tally)
        sheet = None
        try:
            sheet = database.fetch()
        except DownloadError as error:
            tally.fail_all(error)
        return tally.outcome().model_copy(update={"sheet": sheet})

    def _get(self, address: str, verify: Callable[[bytes], object]) -> bytes:
        def attempt() -> bytes:
            verify(content := self._connection.get(address))
            return content

        return self._retry.call(attempt)


class _Database:
    def __init__(
        self,
        dataset: Dataset,
        address: str,
        folder: Path,
        get: Callable[[str, Callable[[bytes], object]], bytes],
        tally: Tally,
    ) -> None:
        self.dataset, self.address, self.folder = dataset, address, folder
        self.get, self.tally = get, tally
        self.hashes: dict[str, str] = {}

    def fetch(self) -> Path | None:
        """Fill the tally, and return the table of subjects of a database of text files."""
        self.hashes = self._hash_list()
        if self._is_to_detect():
            self._fetch_records(self._signal_records(), may_lack=self.dataset.records is None)
            return None
        if self.dataset.annotator:
            self._fetch_records(self._wfdb_records(self.dataset.annotator), may_lack=False)
            return None
        self._fetch_records(self._text_records(), may_lack=self.dataset.records is None)
        return self._subject_table()

    def _hash_list(self) -> dict[str, str]:
        try:
            return _parse_hashes(self._file(HASH_LIST).read_bytes())
        except DownloadError as error:
            url = f"{public_address(self.address)}/{HASH_LIST}"
            if not isinstance(error, NotFoundError):
                raise DownloadError(f"{url}: {error}", error.cause) from None
            if error.cause == "mirror":
                raise DownloadError(f"{url}: not found", "mirror") from None
            what = f"version {self.dataset.version} of a database '{self.dataset.physionet}'"
            raise DownloadError(f"there is no {what} ({url} not found)", "database") from None

    def _is_to_detect(self) -> bool:
        """Return whether its signals are wanted: by the setting, or since it has nothing else."""
        dataset, files = self.dataset, self.hashes
        if dataset.pattern or not any(name.endswith(_SIGNAL_ENDINGS) for name in files):
            return False
        has_beats = _annotators(files) if _has_headers(files) else text_records(files, None)
        return dataset.detect or not (dataset.annotator or has_beats)

    def _signal_records(self) -> dict[str, list[str]]:
        """Map each listed record to its header or EDF file. A header names its own signals."""
        files = (name if name.endswith(".edf") else f"{name}.hea" for name in self._listed())
        records = {f[:-4]: [f] for f in files if f in self.hashes and _SAFE_NAME.fullmatch(f)}
        if not records:
            problem = "its RECORDS lists no signals. Fetch it by hand, and give its `folder`"
            raise DownloadError(problem, "settings")
        return records

    def _fetch_signals(self, header: str) -> None:
        """Fetch the signal files that a header names, and the segments with theirs."""
        for name in listed_files(self.folder / header):
            file = str(PurePosixPath(header).with_name(name))
            if file not in self.hashes:
                problem = f"the database lacks its signal file {name}. Leave out `detect`"
                raise DownloadError(problem, "record")
            is_new = all(note.path != self.folder / file for note in self.tally.files)
            self._file(file)
            if is_new and file.endswith(".hea"):
                self._fetch_signals(file)

    def _listed(self) -> list[str]:
        if "RECORDS" not in self.hashes:
            problem = f"its {HASH_LIST} lists no RECORDS. Fetch it by hand, and give its `folder`"
            raise DownloadError(problem, "settings")
        return self._named_file("RECORDS").read_text(errors="replace").split()

    def _wfdb_records(self, annotator: str) -> dict[str, list[str]]:
        if not _has_headers(self.hashes):
            problem = "it has no WFDB records. For a database of text files, remove `annotator`"
            raise DownloadError(problem, "settings")
        listed = self._listed()
        records = _annotated_records(listed, annotator, self.hashes)
        if not records:
            hint = suggest(annotator, _annotators(self.hashes))
            raise DownloadError(f"no record has the annotator '{annotator}'. {hint}", "settings")
        if self.dataset.records is None and (left := [n for n in listed if n not in records]):
            self.tally.warnings.append(
                f"{listing(left)} have no {annotator} file and are left out."
            )
        return records

    def _text_records(self) -> dict[str, list[str]]:
        pattern = self.dataset.pattern
        records = text_records(self.hashes, pattern)
        if _has_headers(self.hashes) and not (pattern and records):
            known = _annotators(self.hashes)
            choice = f"Choose from: {listing(known, 20)}" if known else "It has none"
            problem = f"its WFDB records need an `annotator`, the beat files' extension. {choice}"
            raise DownloadError(f"{problem}. Or set `detect: true` to use its ECGs", "settings")
        if not records:
            problem = f"no file matches '{pattern}'" if pattern else "it has no text files of data"
            cure = f"Set `pattern` to choose from: {listing(self.hashes)}"
            raise DownloadError(f"{problem}. {cure}", "settings")
        return records

    def _fetch_records(self, records: dict[str, list[str]], may_lack: bool) -> None:
        """Fetch the chosen records. With `may_lack`, those that a mirror holds are enough."""
        chosen = list(records if self.dataset.records is None else self.dataset.records)
        self.tally.total, lacking = len(chosen), []
        for name in chosen:
            files = records.get(name)
            record = FetchedRecord(id=name, path=self.folder / files[-1] if files else self.folder)
            try:
                if not files:
                    hint = suggest(name, records)
                    raise DownloadError(f"the database has no such record. {hint}", "record")
                for file in files:
                    self._file(file)
                if files[-1].endswith(".hea"):
                    self._fetch_signals(files[-1])
            except DownloadError as error:
                if may_lack and error.cause == "mirror":
                    lacking.append(name)
                else:
                    self.tally.fail(record, error)
            else:
                self.tally.add(record)
        if lacking and lacking == chosen:
            raise DownloadError(f"none of its {len(chosen)} records is there", "mirror")
        if lacking:
            self.tally.warnings.append(
                f"The mirror lacks {len(lacking)} of the database's {len(chosen)} records, which "
                f"are left out: {listing(lacking, 4)}. Set `records` to choose."
            )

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
        try:
            return self._file(name)
        except DownloadError as error:
            raise DownloadError(f"{name}: {error}", error.cause) from None

    def _file(self, name: str) -> Path:
        path, expected = self.folder / name, self.hashes.get(name)
        note = verified_provenance(path)
        if not note or expected not in (None, note.sha256):
            address = f"{self.address}/{quote(name) if '://' in self.address else name}"
            try:
                content = self.get(address, _has_hash(expected) if expected else _parse_hashes)
            except DownloadError as error:
                if error.cause == "content":  # the list itself may be what is out of date
                    discard(self.folder / HASH_LIST)
                if expected and error.cause == "address":  # the list came from that address
                    raise DownloadError(str(error), "server") from None
                raise
            note = keep(path, content, public_address(address), self.dataset.version)
        self.tally.files.append(note)
        return path


def _parse_hashes(content: bytes) -> dict[str, str]:
    lines = [
        _HASH_LINE.fullmatch(line) for line in content.decode(errors="replace").splitlines() if line
    ]
    if not lines or not all(lines):
        raise TransientError("what came is not a list of checksums", "content")
    return {line[2]: line[1].lower() for line in lines if line}


def _has_hash(expected: str) -> Callable[[bytes], None]:
    def verify(content: bytes) -> None:
        if hashlib.sha256(content).hexdigest() != expected:
            raise TransientError(f"a file's hash is not the one in {HASH_LIST}", "content")

    return verify
