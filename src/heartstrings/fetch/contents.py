"""Which of the files that a PhysioNet database lists are its records."""

import re
from collections import Counter
from collections.abc import Collection
from fnmatch import fnmatchcase
from pathlib import PurePosixPath

# No part starts with a dot, so that no name leads out of the downloads folder.
_SAFE_NAME = re.compile(r"\w[^/\\\0]*(/\w[^/\\\0]*)*")
_TEXT_ENDINGS = (".txt", ".csv", ".tsv", ".rr", ".rri", ".ibi", ".asc", ".dat")
_TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".txt")
_NO_ANNOTATORS = {"hea", "dat", "mat", "edf", "txt", "xws"}
_NOTE = re.compile(
    r"(licen[cs]e|readme|changelog|citation|(sha\d+|md5)sums)([\W_].*)?"
    r"|records|annotators|doi|notes|changes"
)
_TABLE = re.compile(
    r"([\W_]*(patients?|subjects?|participants?|info(rmation)?|demographics?|clinical|(meta)?data"
    r"|characteristics|descriptions?|details|list|table|age|gender|sex))+|\D*[\W_]info"
)


def has_headers(files: Collection[str]) -> bool:
    return any(name.endswith(".hea") for name in files)


def annotators(files: Collection[str]) -> list[str]:
    """Names that end in a dash are stale backups."""
    parts = (name.rpartition(".") for name in files if not name.endswith("-"))
    return sorted({ending for stem, _, ending in parts if f"{stem}.hea" in files} - _NO_ANNOTATORS)


def wfdb_records(listed: list[str], annotator: str, files: Collection[str]) -> dict[str, list[str]]:
    """The header and the annotations of each record that has both."""
    pairs = {name: [f"{name}.hea", f"{name}.{annotator}"] for name in listed}
    return {
        name: pair
        for name, pair in pairs.items()
        if _SAFE_NAME.fullmatch(name) and all(file in files for file in pair)
    }


def text_records(files: Collection[str], pattern: str | None) -> dict[str, list[str]]:
    """The file of each id. Without a pattern, those of the commonest ending for text."""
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
