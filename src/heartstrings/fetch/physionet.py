"""Headers and beat annotations of a PhysioNet database, verified by its list of hashes."""

import hashlib
import re
from collections.abc import Callable
from pathlib import Path

from heartstrings.config.dataset import Dataset
from heartstrings.errors import listing, suggest
from heartstrings.fetch.addresses import public_address
from heartstrings.fetch.downloads import Fetched, FetchedRecord, Note, intact_note, keep
from heartstrings.fetch.transfer import Client, DownloadError, PassingError

HASH_LIST = "SHA256SUMS.txt"
_HASH_LINE = re.compile(r"([0-9a-fA-F]{64}) [ *]?(?:\./)?(.+)")
_RECORD_NAME = re.compile(r"\w[\w.+-]*(/\w[\w.+-]*)*")


def database_path(dataset: Dataset) -> str:
    return f"{dataset.physionet}/{dataset.version}"


def fetch_database(
    dataset: Dataset,
    base: str,
    downloads: Path,
    client: Client,
    progress: Callable[[int, int], None],
) -> Fetched:
    folder = downloads / "physionet" / database_path(dataset)
    notes: list[Note] = []

    def fetch(name: str, expected: str | None) -> Path:
        note = intact_note(folder / name)
        if not note or expected not in (None, note.sha256):
            address = f"{base}/{database_path(dataset)}/{name}"
            content = client.get(address, _has_hash(expected) if expected else _parse_hashes)
            note = keep(folder / name, content, public_address(address), folder.name)
        notes.append(note)
        return folder / name

    hashes = _parse_hashes(fetch(HASH_LIST, None).read_bytes())
    try:
        if "RECORDS" not in hashes:
            raise DownloadError(f"its {HASH_LIST} does not list a RECORDS file")
        listed = fetch("RECORDS", hashes["RECORDS"]).read_text(errors="replace").split()
        names = _usable_records(listed, dataset, hashes)
        records = []
        for done, name in enumerate(names, 1):
            for extension in ("hea", dataset.annotator):
                path = fetch(f"{name}.{extension}", hashes[f"{name}.{extension}"])
            records.append(FetchedRecord(id=name, path=path))
            progress(done, len(names))
    except PassingError as error:
        if "hash" in str(error):  # the list itself may be what is out of date
            (folder / HASH_LIST).unlink()
        raise
    skipped = [name for name in listed if name not in names and dataset.records is None]
    warning = f"{listing(skipped)} have no {dataset.annotator} file and are left out."
    return Fetched(records=records, files=notes, warning=warning if skipped else "")


def _usable_records(listed: list[str], dataset: Dataset, hashes: dict[str, str]) -> list[str]:
    annotator = dataset.annotator
    usable = [
        name
        for name in listed
        if _RECORD_NAME.fullmatch(name)
        and f"{name}.hea" in hashes
        and f"{name}.{annotator}" in hashes
    ]
    if not usable:
        extensions = sorted(
            {name.rpartition(".")[2] for name in hashes if "." in name} - {"hea", "dat", "txt"}
        )
        raise DownloadError(
            f"no record has the annotator '{annotator}'. {suggest(annotator, extensions)}"
        )
    for name in dataset.records or []:
        if name not in usable:
            raise DownloadError(f"it has no record '{name}'. {suggest(name, usable)}")
    return usable if dataset.records is None else dataset.records


def _parse_hashes(content: bytes) -> dict[str, str]:
    lines = [
        _HASH_LINE.fullmatch(line) for line in content.decode(errors="replace").splitlines() if line
    ]
    if not lines or not all(lines):
        raise PassingError("the reply is not a list of checksums")
    return {line[2]: line[1].lower() for line in lines if line}


def _has_hash(expected: str) -> Callable[[bytes], None]:
    def verify(content: bytes) -> None:
        if hashlib.sha256(content).hexdigest() != expected:
            raise PassingError(f"its hash is not the one in {HASH_LIST}")

    return verify
