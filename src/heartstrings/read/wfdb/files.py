"""Which files make up a WFDB record. An annotation file has no mark, and may have any ending."""

import glob
import re
import zlib
from pathlib import Path

from heartstrings.errors import InputError, file_error, listing
from heartstrings.read.options import ReadOptions, setting
from heartstrings.read.wfdb.annotations import opens_with_beats, states_rate
from heartstrings.read.wfdb.header import signal_names

ANNOTATORS = ("atr", "ecg", "qrs", "wqrs", "gqrs", "sqrs", "qrsc", "ann")
_OTHER_FORMATS = (b"ANN  1.0", b"ISHNE1.0", b"\x93NUMPY", b"MATLAB", b"PK\x03\x04")
_BACKUP = re.compile(r".*([^a-z0-9]|bak|backup|old|orig|save|tmp|copy)|bak\d+", re.IGNORECASE)
_HEAD_BYTES = 4096
_CONTROL = re.compile("[\0-\x08\x0e-\x19]")


def is_wfdb(path: Path, options: ReadOptions) -> bool:
    ending = path.suffix[1:].lower()
    is_named = ending == (options.annotator or "hea").lower()
    if ending == "hea" or not (head := _head(path)):
        return is_named or ending in ("hea", *ANNOTATORS)
    if head.startswith(_OTHER_FORMATS):
        return False
    if is_named or states_rate(head):
        return True
    if ending in ANNOTATORS:
        return not _is_text(head)  # other programs give these endings to text files
    return not _is_text(head) and _beside(path, "hea").exists() and _holds_beats(path, head)


def record_files(path: Path, options: ReadOptions) -> tuple[Path, Path]:
    """The header and the annotation file, given either."""
    if path.suffix.lower() != ".hea":
        return _beside(path, "hea"), path
    if options.annotator:
        return path, _beside(path, options.annotator)
    if not path.exists():
        raise file_error(path, "no such file. Check the path.")
    # The usual endings come first: beside them lie such files as the marks of breaths.
    usual = [_beside(path, annotator) for annotator in ANNOTATORS]
    found = _annotation_files(usual, options) or _annotation_files(_namesakes(path), options)
    if len(found) != 1:
        what = f"several annotation files ({listing(f.name for f in found)})" if found else None
        problem = f"has {what or 'no annotation file'} beside it. Set {setting('annotator')}."
        raise file_error(path, problem)
    return path, found[0]


def is_signal(path: Path) -> bool:
    """Whether the header beside it names it as a waveform."""
    try:
        return path.name.lower() in signal_names(_beside(path, "hea"))
    except InputError:  # reading the record reports a bad header
        return False


def _annotation_files(files: list[Path], options: ReadOptions) -> list[Path]:
    return [f for f in files if f.is_file() and is_wfdb(f, options) and not is_signal(f)]


def _namesakes(header: Path) -> list[Path]:
    return [
        file
        for file in sorted(header.parent.glob(f"{glob.escape(header.stem)}.*"))
        if file.stem == header.stem
        and file.suffix.lower() != ".hea"
        and not _BACKUP.fullmatch(file.suffix[1:])
    ]


def _holds_beats(path: Path, head: bytes) -> bool:
    # A waveform's samples can pass for beats, and a header may leave its signals out.
    return path.suffix.lower() != ".dat" and opens_with_beats(head) and not is_signal(path)


def _beside(path: Path, extension: str) -> Path:
    """The record's file with this ending, in capitals if that is how it was saved."""
    usual, upper = (path.parent / f"{path.stem}.{end}" for end in (extension, extension.upper()))
    return upper if upper.exists() and not usual.exists() else usual


def _head(path: Path) -> bytes:
    """The first bytes, unpacked. Empty if the file is unreadable, which its reader reports."""
    try:
        if not path.is_file():  # a pipe can be read only once
            return b""
        with path.open("rb") as stream:
            head = stream.read(_HEAD_BYTES)
        if head.startswith(b"\x1f\x8b"):
            return zlib.decompressobj(wbits=31).decompress(head, _HEAD_BYTES)
    except (OSError, zlib.error):
        return b""
    return head


def _is_text(head: bytes) -> bool:
    """Text has no control characters, as the codes of normal beats and the end mark are."""
    if not _CONTROL.search(head.decode("latin-1")):
        return True
    wide = (head.decode(name, "replace") for name in ("utf-16-le", "utf-16-be", "utf-32-le"))
    # Nearly any bytes are some text in UTF-16, but a table is mostly ASCII.
    texts = (text for text in wide if 2 * sum(map(str.isascii, text)) > len(text))
    return any(not _CONTROL.search(text) for text in texts)
